"""The best waiting and the best plan, against all orders, machines and start times."""

import functools
import itertools

import numpy as np
import pytest

import hfs_core as hfs
from hfs_factory import Factory
from hfs_front import front
from tests.constrained import NAMES
from tests.factory_simulation import simulate
from tests.plugins.objectives import plain
from tests.plugins.objectives.test_costs import plant

HORIZON = 20
WAITING = [
    "earliness_tardiness",
    "energy",
    "sum(earliness_tardiness=1, energy=0.7)",
    "sum(energy=1, flow_time=0.2)",
    "makespan,energy",
    "tardiness,earliness_tardiness",
    "energy,earliness_tardiness",
    "max(makespan, 15),earliness_tardiness",
    "max(flow_time, 999),earliness_tardiness",
    "max(energy, 999),flow_time",
]
OTHERS = [
    "setup_time",
    "tardiness,setup_time,makespan",
    "sum(setup_time=0.25, late_jobs=3, max_tardiness=1)",
    "sum(makespan=1.5, energy=1)",
    "max(energy, 30.05),flow_time,energy",
]
WITHOUT_BREAKS = ("machines", "setups", "lags", "skips", "release")
WITH_BREAKS = (*WITHOUT_BREAKS, "shifts", "downtime", "unbroken")


def short_shop(seed, sizes, features):
    """One that leaves room for waiting before the horizon."""
    for attempt in itertools.count(100 * seed):
        shop = plain.tiny_shop(attempt, *sizes[seed % len(sizes)], features)
        ends = [end for _, _, end in simulate(shop, range(len(shop["times"]))).values()]
        if len(ends) > 2 and max(ends) <= HORIZON - 6:
            return shop


@functools.cache
def solved(seed, features):
    shop = short_shop(seed, [(3, (1, 1)), (3, (2,)), (2, (2, 1))], features)
    return shop, plain.every_cost(shop, HORIZON)


def assert_is_lowest(schedule, shop, every):
    """A plan that ends after the horizon may be better than all that were listed."""
    objective = schedule.instance.objective
    own = plain.goal_costs(objective, plain.costs_of(shop, plain.as_plan(schedule)))
    best = plain.lowest(objective, every)
    assert hfs.check(schedule.instance, schedule) == []
    assert own == best or (schedule.makespan > HORIZON and own < best), objective.name


@pytest.mark.parametrize("seed", range(12))
def test_the_waiting_is_the_best_for_the_orders(seed):
    shop = short_shop(seed, [(3, (1, 1)), (4, (1,)), (3, (1, 2))], WITHOUT_BREAKS)
    every = None
    for objective in WAITING:
        instance = plain.as_instance(shop, objective)
        schedule = hfs.evaluator(instance, name="numpy").schedule(range(instance.n_jobs))
        every = every or plain.every_cost(shop, HORIZON, plain.orders_of(plain.as_plan(schedule)))
        assert_is_lowest(schedule, shop, every)


@pytest.mark.parametrize("seed", range(8))
def test_the_waiting_in_larger_shops_equals_a_linear_program(seed):
    """Its variables are the starts, and each job's earliness and tardiness."""
    linprog = pytest.importorskip("scipy.optimize").linprog
    shop = plain.tiny_shop(seed, 12, (2, 1, 3), ("release",), latest_due=90)
    instance = plain.as_instance(shop, "sum(earliness_tardiness=1, energy=1)")
    schedule = hfs.evaluator(instance, name="numpy").schedule(range(12))
    variables, times = np.eye(12 * 5).reshape(12, 5, -1), instance.times
    cost, fixed, rows = 0, 0, []
    for job, (*start, early, late) in enumerate(variables):
        rows += [(-start[0], -shop["release"][job])]
        rows += [(start[s] - start[s + 1], -times[job, s]) for s in (0, 1)]
        if shop["due"][job] is not None:
            rows += [(start[2] - late, shop["due"][job] - times[job, 2])]
            rows += [(-start[2] - early, times[job, 2] - shop["due_from"][job])]
            cost += shop["early_weights"][job] * early + shop["weights"][job] * late
    for (stage, k), order in plain.orders_of(plain.as_plan(schedule)).items():
        start, work, idle = variables[order, stage], times[order, stage], shop["idle"][stage][k]
        rows += zip(start[:-1] - start[1:], -work[:-1], strict=True)
        cost += idle * (start[-1] - start[0])
        fixed += shop["work"][stage][k] * work.sum() - idle * work[:-1].sum()
    assert schedule.cost == pytest.approx(linprog(cost, *zip(*rows, strict=True)).fun + fixed)


def cpsat(instance):
    pytest.importorskip("ortools")
    result = hfs.solve(instance, "cpsat", evaluator="numpy", time_limit=600)
    assert result.optimal, instance.objective.name
    return result


@pytest.mark.parametrize("features", [WITHOUT_BREAKS, WITH_BREAKS], ids=["open", "breaks"])
@pytest.mark.parametrize("seed", range(6))
def test_cpsat_proves_the_optimum(seed, features):
    shop, every = solved(seed, features)
    for objective in (WAITING + OTHERS)[seed % 2 :: 2]:
        assert_is_lowest(cpsat(plain.as_instance(shop, objective)).schedule, shop, every)


@pytest.mark.parametrize("seed", range(6))
def test_anneal_finds_the_optimum(seed):
    """These objectives have the same parts, so they are compiled only once."""
    shop, every = solved(seed, WITHOUT_BREAKS)
    sums = (f"sum(earliness_tardiness={a}, energy={b})" for a, b in ((1, 0), (0, 1), (1, 0.7)))
    for objective in *sums, "earliness_tardiness,energy":
        instance = plain.as_instance(shop, objective)
        assert_is_lowest(hfs.solve(instance, "anneal", 0, "3000 evaluations").schedule, shop, every)


@pytest.mark.parametrize("seed", range(3))
def test_cpsat_finds_the_whole_front(seed):
    pytest.importorskip("ortools")
    shop, every = solved(seed, WITHOUT_BREAKS)
    names = "makespan", "earliness_tardiness"
    found = front(plain.as_instance(shop, None), names, "cpsat", points=50, evaluator="numpy")
    points = np.unique(np.column_stack([every[name] for name in names]).round(6), axis=0)
    unbeaten = points[points[:, 1] < np.minimum.accumulate([np.inf, *points[:-1, 1]])]
    assert np.array([each for each in found.points if each[0] <= HORIZON]) == pytest.approx(
        unbeaten
    )


def test_cpsat_waits_far_beyond_the_work():
    """The second machine opens at 6, 19, 32... So the job can end at 501, or at 488."""
    stages = [{"calendar": {"period": p, "open": [[at, at + 1]]}} for p, at in ((11, 0), (13, 6))]
    shop = hfs.Instance([[1, 1]], due=500, variant=Factory(stages), objective="earliness_tardiness")
    assert cpsat(shop).cost == 1


@pytest.mark.parametrize("name", [*NAMES[4:], "included_setups"])
def test_cpsat_beside_a_constraint_is_no_worse_than_any_sequence(name):
    """A proof also shows that the model's cost is that of its plan."""
    objective = "sum(setup_time=2, energy=0.1, earliness_tardiness=1)"
    shop = plant(
        ("setups", name, "batches" if name == "included_setups" else name), 1, objective, 3
    )
    assert cpsat(shop).cost <= hfs.solve(shop, "neh", evaluator="numpy").cost


def test_cpsat_refuses_to_forbid_waiting():
    with pytest.raises(hfs.InputError, match="leave out wait=false"):
        cpsat(hfs.Instance([[1], [2]], due=9, objective="earliness_tardiness(wait=false)"))


def test_cpsat_does_not_take_another_objective_of_the_same_name_for_ours():
    mine = hfs.PlanObjective("setup_time", lambda tables, plan: plan.start.sum())
    with pytest.raises(hfs.InputError, match="no model of the objective setup_time"):
        cpsat(hfs.Instance([[1], [2]], objective=mine))


def test_cpsat_claims_no_proof_where_its_integers_cannot_hold_the_weights(caplog):
    pytest.importorskip("ortools")
    shop = plant(("setups",), 1, "sum(setup_time=1.23456789012e-9, energy=98765.4321)")
    assert not hfs.solve(shop, "cpsat", evaluator="numpy").optimal
    assert "too many decimals" in caplog.text
