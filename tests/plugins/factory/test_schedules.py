"""The validator, and what a schedule shows: setups, pauses, closed hours and utilisation."""

import json
import re

import numpy as np
import pytest
from hypothesis import given

import hfs_core
from hfs_core import Instance, Schedule, Span, check
from hfs_factory import Factory
from hfs_factory.constraints import timeline
from hfs_factory.constraints.working_hours import Calendars
from tests import factory_simulation as simulation
from tests.factories import as_instance, factories

STAGES = [
    {
        "machines": [
            {"name": "Saw", "times": [40, 30]},
            {"name": "Old saw", "times": [60, None], "calendar": {"closed": [[0, 120]]}},
        ],
        "lags": [15, 0],
    },
    {
        "calendar": {"period": 1440, "open": [[0, 100], [130, 510]]},
        "setups": {"family": [0, 1], "first": [10, 10], "between": [[0, 5], [30, 0]]},
    },
]


def workshop(**painting):
    return Instance(
        [[40, 60], [30, 10]],
        [2, 1],
        jobs=["Desk", "Chair"],
        stages=["Cutting", "Painting"],
        clock="h:mm",
        start="2027-01-04T06:00",
        variant=Factory([STAGES[0], STAGES[1] | painting]),
    )


def as_listed(shop):
    return hfs_core.solve(shop, lambda _: range(shop.n_jobs), evaluator="numpy").schedule


@given(factories())
def test_no_operation_can_start_one_tick_earlier(data):
    schedule = as_listed(shop := as_instance(data))
    for job, stage in np.argwhere(shop.times):
        start = schedule.start.copy()
        start[job, stage] -= 1
        faults = check(shop, Schedule(shop, start, schedule.machine))
        assert any(shop.jobs[job] in fault for fault in faults)


@given(factories())
def test_setups_pauses_and_closed_hours_tick_by_tick(data):
    schedule = as_listed(shop := as_instance(data))
    expected, previous, totals = set(), {}, np.zeros((2, shop.n_stages))
    for (job, stage), (machine, start, end) in simulation.simulate(
        data, range(shop.n_jobs)
    ).items():
        calendar = simulation.machine_data(data, stage, machine)["calendar"]
        works = [simulation.is_open(calendar, tick) for tick in range(end)]
        setup = simulation.operation(
            data, job, stage, machine, 0, 0, previous.get((stage, machine))
        )[1]
        previous[stage, machine] = job
        totals[:, stage] += sum(works[start:]), setup
        before = [tick for tick in range(start) if works[tick]][::-1]
        expected |= {("setup", job, stage, machine, tick) for tick in before[:setup]}
        expected |= {("pause", job, stage, machine, t) for t in range(start, end) if not works[t]}
        closed = shop.variant.closed(shop, stage, machine, start // 2, end)
        ticks = [tick for span in closed for tick in range(*span)]
        assert ticks == [tick for tick in range(start // 2, end) if not works[tick]]
    assert {(*s[:4], tick) for s in schedule.spans() for tick in range(s.start, s.end)} == expected
    end = max(schedule.makespan_ticks, 1)
    open_times = hfs_core.Variant.open_times(shop.variant, shop, end)
    assert open_times == shop.variant.open_times(shop, end)
    shares = totals / np.maximum([sum(each) for each in open_times], 1)
    assert np.allclose([schedule.utilisation(), schedule.utilisation(setups=True)], shares)
    by_spans = hfs_core.Variant.busy(shop.variant, schedule)
    assert np.array_equal(by_spans, shop.variant.busy(schedule))


def test_a_worked_example():
    """The desk is cut until 40 and arrives at 55. Its 60 minutes of paint pause from 100 to 130."""
    schedule = as_listed(workshop())
    assert schedule.start.tolist() == [[0, 55], [40, 150]]
    assert schedule.spans() == [
        Span("setup", 0, 1, 0, 45, 55),
        Span("pause", 0, 1, 0, 100, 130),
        Span("setup", 1, 1, 0, 145, 150),
    ]
    assert as_listed(workshop(unbroken=True)).start[:, 1].tolist() == [130, 195]


@pytest.mark.parametrize(
    ("start", "machine", "painting", "fault"),
    [
        ([[0, 55], [120, 160]], 1, {}, "wrong machine: Chair at Cutting on Old saw starts at"),
        ([[0, 129], [40, 200]], 0, {}, "machine closed: Desk at Painting on Painting 1 starts at"),
        (
            [[0, 54], [40, 150]],
            0,
            {},
            "lag too short: Desk .* lag of 0:15 ends at 2027-01-04 06:55",
        ),
        (
            [[0, 55], [40, 149]],
            0,
            {},
            "setup too short: Chair .* after Desk needs 0:05 .* has 0:04",
        ),
        ([[0, 55], [40, 150]], 0, {"unbroken": True}, "broken operation: Desk .* 2027-01-04 08:25"),
    ],
)
def test_each_violation_names_the_job_the_machine_and_the_rule(start, machine, painting, fault):
    shop = workshop(**painting)
    (found,) = check(shop, Schedule(shop, start, [[0, 0], [machine, 0]]))
    assert re.match(fault, found)


def test_the_validator_does_not_trust_the_ends(monkeypatch):
    monkeypatch.setattr(Calendars, "ends", lambda self, shop, start, machine, work: start + work)
    shop = workshop()
    (found,) = check(shop, Schedule(shop, [[0, 55], [40, 150]], [[0, 0], [0, 0]]))
    assert found.startswith("wrong working time: Desk at Painting on Painting 1 has 0:45 of work")


def test_a_saved_plan_is_checked_also_with_finer_times(hfs, tmp_path):
    hfs_core.write(workshop(), tmp_path / "shop.json")
    solved = hfs("solve", tmp_path / "shop.json", "-H", "neh", "-o", tmp_path / "plan.json")
    assert "Busy  Setups" in solved.stdout
    plan = json.loads((tmp_path / "plan.json").read_text())
    del plan["makespan"]
    for shift, code in (0.5, 0), (-1, 1):
        for key in "start", "end":
            plan["operations"][-1][key] += shift
        (tmp_path / "plan.json").write_text(json.dumps(plan))
        assert hfs("check", tmp_path / "shop.json", tmp_path / "plan.json").exit_code == code


def test_the_bottleneck_has_the_least_open_time_to_spare():
    """The second stage works 36-40, 45-50, 76-80 and 85-87. It was also open from 5 to 10."""
    hours = {"calendar": {"period": 40, "open": [[5, 10], [36, 40]]}}
    schedule = as_listed(Instance([[30, 15]], variant=Factory([{}, hours])))
    assert (schedule.makespan, schedule.utilisation()) == (87, [30 / 87, 15 / 20])
    assert (schedule.instance.bottleneck, schedule.bottleneck) == (0, 1)


def test_countless_pauses_are_not_listed(monkeypatch, caplog):
    monkeypatch.setattr(timeline, "MOST_PAUSES", 100)
    shop = Instance([[10**12]], variant=Factory([{"calendar": {"period": 2, "open": [[0, 1]]}}]))
    schedule = as_listed(shop)
    assert schedule.makespan == 2 * 10**12 - 1
    assert schedule.utilisation() == [1]
    assert schedule.spans() == []
    assert "not listed" in caplog.text
