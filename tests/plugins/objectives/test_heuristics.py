"""Every heuristic runs under these objectives, and a search heeds the later ones."""

import itertools

import attrs
import numpy as np
import pytest

import hfs_core as hfs
from hfs_core import testing
from hfs_core.toolkit import random_restarts
from tests.plugins.objectives.test_costs import ALL, plant

# No job can be late, so every plan is at the bound of the first objective.
LOOSE = hfs.Instance(
    np.random.default_rng(1).integers(1, 30, (5, 2)),
    due=999,
    weights=[1, 9, 2, 7, 4],
    objective="tardiness,late_jobs,flow_time",
)


def solve(shop, heuristic, **settings):
    return hfs.solve(shop, heuristic, evaluator="numpy", **settings)


@pytest.mark.parametrize("name", sorted(set(hfs.plugins().heuristics) - {"anneal", "cpsat"}))
def test_every_heuristic_gives_a_checked_plan(name):
    for names, objective in ((), "energy"), (("setups",), ALL):
        shop = plant(names, 2, objective, jobs=4, machines=[2, 1])
        result = solve(shop, name, time_limit="40 evaluations")
        assert hfs.check(shop, result.schedule) == []
        assert result.lower_bound <= result.cost == result.costs[objective.split(",")[0]]


@pytest.mark.parametrize("spec", ["ig(iterations=5)", "ga(size=16, steps=15, start=lpt)", "cpsat"])
def test_a_search_goes_on_to_the_last_objective(spec):
    if spec == "cpsat":
        pytest.importorskip("ortools")
    orders = list(itertools.permutations(range(5)))
    least = (
        hfs.evaluator(LOOSE.replace(objective="flow_time"), name="numpy").score(orders).cost.min()
    )
    assert solve(LOOSE, spec).schedule.goal_costs == (0, 0, least)


def test_a_search_that_ends_worse_in_a_later_objective_gives_its_start():
    worse = hfs.Heuristic(lambda context: context.start.sequence[::-1], "worse", search=True)
    start = solve(LOOSE, "neh").schedule
    assert solve(LOOSE, worse, start=start).schedule == start


def test_restarts_keep_the_best_in_a_later_objective():
    """The short job with the high weight should overtake at the second stage."""
    dates = {"due": 99, "weights": [1, 1, 9], "objective": "tardiness,flow_time"}
    shop = hfs.Instance([[1, 5], [1, 5], [1, 1]], **dates)
    found = solve(shop, lambda context: random_restarts(context, np.arange(3), 20))
    assert found.costs["flow_time"] == 6 + 9 * 7 + 12


def first_machine(tables, plan):
    return plan.machine_work[:, 0].sum()


def counts_its_calls(calls, plan):
    calls[0] += 1
    return calls[0]


def per_job(tables, plan):
    return 1 / plan.completion.min()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"lower_bound": lambda shop: 1000}, "bound is above the cost"),
        ({"treats_machines_alike": lambda *_: True}, "machines of stage 1 are not alike"),
        ({"cost": counts_its_calls, "tables": lambda shop: np.zeros(1)}, "the plans before"),
        ({"cost": per_job}, "'one stage'.*gave the cost inf"),
    ],
)
@pytest.mark.filterwarnings("ignore:divide by zero")
def test_the_public_check_finds_a_fault(changes, message, monkeypatch):
    monkeypatch.setattr(hfs.plugins(), "plans", {})  # So nothing is compiled.
    monkeypatch.setattr(hfs.plugins(), "evaluators", {})
    with pytest.raises(AssertionError, match=message):
        testing.check_objective(attrs.evolve(hfs.PlanObjective("mine", first_machine), **changes))


def test_ours_pass_the_public_check(monkeypatch):
    monkeypatch.setattr(hfs.plugins(), "plans", {})
    monkeypatch.setattr(hfs.plugins(), "evaluators", {})
    testing.check_objective(ALL, constraints=["power"])


def test_a_load_looks_the_same_in_whatever_order_it_was_placed():
    def by_index(tables, plan):
        by_job = plan.previous_job + 10 * plan.work + 100 * plan.setup
        return (by_job.T @ 3.0 ** np.arange(5)).sum() + (plan.first_job + 7 * plan.last_job).sum()

    shop = plant(("batches", "setups", "included_setups"), 5, hfs.PlanObjective("mine", by_index))
    evaluator, loads = hfs.evaluator(shop, name="numpy"), 0
    for order in list(itertools.permutations(range(5)))[::9]:
        schedule = evaluator.schedule(order)
        assert evaluator.score([order]).cost[0] == pytest.approx(schedule.cost)
        loads += len(schedule.loads())
    assert loads > 5
