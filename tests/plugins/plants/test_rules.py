"""The validators and cpsat, against the plain statement of the rules in rules.py."""

import random

import numpy as np
import pytest

import hfs_core as hfs
from hfs_core.toolkit import starting_schedule
from tests.plugins.plants.rules import OTHERS, PLANT, as_shop, broken, cheaper_plan, draw
from tests.plugins.plants.rules import routes as routes_of

FIRST_WORDS = {
    "max_wait": "wait too long",
    "buffers": "buffer full",
    "crews": "crew too small",
    "lines": "wrong line",
    "batches": "load too large",
}


def as_schedule(shop, plan):
    start, machine = np.zeros((2, *shop.times.shape), int)
    for cell, place in plan.items():
        start[cell], machine[cell] = place
    return hfs.Schedule(shop, start, machine)


def as_plan(schedule):
    cells = map(tuple, np.argwhere(schedule.instance.times).tolist())
    return {cell: (schedule.start.item(cell), schedule.machine.item(cell)) for cell in cells}


def with_others(name, seed):
    rng = random.Random(f"{name} {seed}")
    return {name, *rng.sample([*PLANT, *OTHERS], rng.choice([0, 1, 2, 4, 7]))}


def gives_up(context, start):
    raise hfs.NoPlanError("it found no place")


def compare_with_brute_force(name, seed, patch):
    data = draw(f"{name} {seed}", with_others(name, seed))
    shop = as_shop(data)
    # Plain Python takes seconds to find that a limit on waiting does not suit the shifts.
    has_start = seed % 3 and not ("calendars" in data.names and shop.goes_job_by_job)
    start = starting_schedule if has_start else gives_up
    patch.setattr("hfs_cpsat.search.starting_schedule", start)
    try:
        result = hfs.solve(shop, "cpsat(start=lpt)", evaluator="numpy", time_limit=200)
    except hfs.NoPlanError as error:
        assert "proved" in str(error)
        assert cheaper_plan(data, 10**9, horizon=12) is None
        return
    assert result.optimal
    assert hfs.check(shop, result.schedule) == []
    assert broken(data, as_plan(result.schedule)) == (set(), result.schedule.completion.tolist())
    assert cheaper_plan(data, result.cost) is None
    assert seed or cheaper_plan(data, result.cost + 1), "brute force must find what there is"


@pytest.mark.parametrize("name", [*PLANT, *OTHERS])
def test_cpsat_proves_the_optimum_of_brute_force(name, monkeypatch):
    pytest.importorskip("ortools")
    for seed in range(3):
        compare_with_brute_force(name, seed, monkeypatch)


@pytest.mark.parametrize("name", PLANT)
def test_the_validator_agrees_with_the_plain_rule(name):
    """A walk by small steps, among the plans that break no other rule."""
    verdicts = set()
    for seed in range(8):
        names = with_others(name, seed) - {"no_wait"}
        names -= {"calendars"} if "max_wait" in names else set()
        data, rng = draw(seed, names, jobs=4), random.Random(seed)
        for it in data.stages:  # Such a setup can be longer than the job may wait.
            it.needs_job &= "max_wait" not in names
        shop = as_shop(data)
        try:
            plan = as_plan(hfs.evaluator(shop, name="numpy").schedule(range(4)))
        except hfs.NoPlanError:  # A setup may need the crew that still works on the job.
            continue
        for _ in range(80):
            job, stage = rng.choice([(j, s) for j, way in enumerate(routes_of(data)) for s in way])
            able = [k for k, row in enumerate(data.stages[stage].times) if row[job]]
            near = rng.choice([place[0] for (_, s), place in plan.items() if s == stage])
            start = rng.choice([near, max(0, plan[job, stage][0] + rng.randint(-3, 3))])
            moved = plan | {(job, stage): (start, rng.choice(able))}
            if (faults := broken(data, moved)[0]) <= {name}:
                plan, found = moved, hfs.check(shop, as_schedule(shop, moved))
                assert {line.split(":")[0] for line in found} == {FIRST_WORDS[e] for e in faults}
                verdicts.add(bool(faults))
    assert verdicts == {True, False}


def crew(during):
    return {"crews": [{"size": 1, "machines": [[0, 0], [0, 1]], "during": during}]}


SETUP = {"family": [0, 0], "first": [2], "between": [[0]]}


@pytest.mark.parametrize(
    ("name", "data", "times", "machines", "start", "machine", "step"),
    [
        # J1 waits from 2 to 5.
        ("max_wait", {"after": 3}, [[2, 2]], 1, [[0, 5]], 0, (0, 1, 1)),
        # J2 has the place until 5. J3 needs it from when J4 starts.
        (
            "buffers",
            {"before": 1},
            [[1, 4], [1, 1], [1, 1], [1, 0]],
            1,
            [[0, 1], [1, 5], [2, 6], [5, 0]],
            0,
            (3, 0, -1),
        ),
        ("crews", crew("work"), [[3], [3]], 2, [[2], [5]], [[0], [1]], (1, 0, -1)),
        ("crews", crew("setup"), [[3], [3]], 2, [[2], [4]], [[0], [1]], (1, 0, -1)),
        ("crews", crew("both"), [[3], [3]], 2, [[2], [7]], [[0], [1]], (1, 0, -1)),
        # J2 follows J1, and one tick sooner it is in J1's load.
        ("batches", {"capacity": 9, "sizes": 5}, [[1], [1]], 1, [[0], [1]], 0, (1, 0, -1)),
    ],
)
def test_one_tick_breaks_the_rule(name, data, times, machines, start, machine, step):
    rules = [hfs.plugins().constraints[name].from_data(data)]
    if name == "crews":
        rules.append(hfs.plugins().constraints["setups"]([{"setups": SETUP}]))
    shop, start = hfs.Instance(times, machines, constraints=rules), np.array(start)
    machine = np.broadcast_to(machine, start.shape)
    assert hfs.check(shop, hfs.Schedule(shop, start, machine)) == []
    start[step[:2]] += step[2]
    (fault,) = hfs.check(shop, hfs.Schedule(shop, start, machine))
    assert fault.startswith(FIRST_WORDS[name])


def test_one_machine_breaks_the_rule_of_lines():
    """This rule has no time in it. The machine of no line between them hides nothing."""
    lines = hfs.plugins().constraints["lines"]([["A", "B"], [None], ["A", "B"]])
    shop = hfs.Instance([[1, 1, 1]], [2, 1, 2], constraints=[lines])
    assert hfs.check(shop, hfs.Schedule(shop, [[0, 1, 2]], [[1, 0, 1]])) == []
    (fault,) = hfs.check(shop, hfs.Schedule(shop, [[0, 1, 2]], [[1, 0, 0]]))
    assert fault.startswith("wrong line: J1 starts on S3 1 of line A at 2")
