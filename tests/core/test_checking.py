import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_core import Operation, Timetable
from tests.shops import shops

SHOP = hfs.Instance([[4, 5], [2, 0], [2, 1]], [2, 1], jobs="ABC", stages=["Saw", "Paint"])
GOOD = [
    Operation("A", "Saw", 1, 0, 4),
    Operation("B", "Saw", 2, 0, 2),
    Operation("C", "Saw", 2, 2, 4),
    Operation("A", "Paint", 1, 4, 9),
    Operation("C", "Paint", 1, 9, 10),
]


def changed(row, **values):
    return [*GOOD[:row], GOOD[row]._replace(**values), *GOOD[row + 1 :]]


@pytest.mark.parametrize(
    ("operations", "violation"),
    [
        (changed(2, start=1, end=3), "overlap: B (0 to 2) and C (1 to 3) on Saw machine 2"),
        (
            changed(3, start=3.5, end=8.5),
            "stage out of order: A at Paint starts at 3.5, before its earlier stages end at 4",
        ),
        (changed(3, end=8), "wrong duration: A at Paint lasts 4, but needs 5"),
        (GOOD[1:], "missing operation: A at Saw"),
        ([*GOOD, GOOD[0]], "repeated operation: A is at Saw more than once"),
        (changed(0, machine=3), "unknown machine: A at Saw is on machine 3, but the stage has 2"),
        (changed(0, machine=0), "unknown machine: A at Saw is on machine 0, but the stage has 2"),
        (changed(4, start=10, end=11), "wrong makespan: 10 is stated, but the last end is 11"),
        (changed(1, start=-1, end=1), "negative start: B at Saw starts at -1"),
        ([*GOOD, Operation("B", "Paint", 1, 2, 3)], "extra operation: B skips Paint"),
        ([*GOOD, Operation("Z", "Saw", 1, 4, 5)], "unknown job: 'Z' is not in the shop"),
        ([*GOOD, Operation("A", "Dry", 1, 4, 5)], "unknown stage: 'Dry' is not in the shop"),
    ],
)
def test_each_violation_is_named_and_no_other(operations, violation):
    assert hfs.check(SHOP, Timetable(GOOD, 10)) == []
    assert hfs.check(SHOP, Timetable(operations, 10)) == [violation]


def test_a_long_operation_overlaps_all_that_it_covers():
    rows = [
        Operation(job, "S1", 1, a, b) for job, a, b in [("J1", 0, 9), ("J2", 1, 2), ("J3", 5, 6)]
    ]
    assert len(hfs.check(hfs.Instance([[9], [1], [1]]), Timetable(rows))) == 2


def feasible_by_definition(shop, schedule):
    cells = list(map(tuple, np.argwhere(shop.times)))
    start, end, machine = schedule.start, schedule.end, schedule.machine
    for a, b in itertools.combinations(cells, 2):
        if a[0] == b[0] and start[b] < end[a]:
            return False
        if a[1] == b[1] and machine[a] == machine[b] and start[a] < end[b] and start[b] < end[a]:
            return False
    return all(start[c] >= 0 and 0 <= machine[c] < shop.machines[c[1]] for c in cells)


@given(shops(jobs=6, stages=3, machines=(1, 2, 3)), st.integers(0, 2**32))
def test_the_validator_agrees_with_the_definition_on_disturbed_schedules(shop, seed):
    rng, good = np.random.default_rng(seed), hfs.solve(shop, "dispatch").schedule
    for _ in range(10):
        arrays = [good.start.copy(), good.machine.copy()]
        arrays[rng.integers(2)].flat[rng.integers(shop.times.size)] += rng.integers(-2, 3)
        schedule = hfs.Schedule(shop, *arrays)
        violations = hfs.check(shop, schedule)
        assert (not violations) == feasible_by_definition(shop, schedule)
        assert hfs.check(shop, Timetable(schedule.operations())) == violations
