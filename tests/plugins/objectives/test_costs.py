"""What a plan costs: on paper, tick by tick, and in the engine."""

import itertools

import attrs
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_core.decoding.evaluator import why_not
from hfs_core.decoding.run import Run
from hfs_core.plans.engine_plan import EnginePlan
from hfs_core.toolkit import NO_PLAN
from hfs_energy import Power
from hfs_factory import Factory
from tests import factory_simulation
from tests.constrained import NAMES, constrained_shop, random_moves
from tests.factories import WITH_OVERTIME
from tests.plugins.objectives.plain import WHOLE_PLAN, as_instance, as_plan, costs_of, tiny_shop

ALL = ",".join(WHOLE_PLAN)
SHOPS = st.builds(
    tiny_shop,
    st.integers(0, 10**6),
    st.integers(1, 6),
    st.lists(st.integers(1, 3), min_size=1, max_size=3),
    st.just(WITH_OVERTIME) | st.sets(st.sampled_from(WITH_OVERTIME)),
    st.just(60),
)


def test_a_machine_with_a_break_on_paper():
    """Setup 0-1, J1 1-3, idle 3-4, closed 4-6, idle 6-6.5, setup 6.5-8, J2 8-8.5."""
    setups = {"family": [0, 1], "first": [1, 9], "between": [[0, 1.5], [9, 0]]}
    shop = hfs.Instance(
        [[2, 0], [0.5, 0]],
        **{"due_from": [5, 0], "due": [7, 8], "early_weights": [0.1, 9], "weights": [9, 3]},
        variant=Factory([{"setups": setups, "calendar": {"closed": [[4, 6]]}}, {}]),
        constraints=[Power([4, 100], [0.2, 100])],
        objective=ALL,
    )
    schedule = hfs.Schedule(shop, [[10, 0], [80, 0]], [[0, 0], [0, 0]])
    assert hfs.check(shop, schedule) == []
    assert schedule.costs == pytest.approx(
        {"setup_time": 2.5, "earliness_tardiness": 0.1 * 2 + 3 * 0.5, "energy": 4 * 5 + 0.2 * 1.5}
    )
    mixed = attrs.evolve(schedule, instance=shop.replace(objective="sum(makespan=2, energy=0.5)"))
    assert mixed.cost == 2 * 8.5 + 0.5 * 20.3


def test_a_load_counts_once_on_paper():
    """Setup 0-2, J1 and J2 together 2-7, idle 7-9, J3 9-10."""
    setups = {"family": [0, 0, 0], "first": [2], "between": [[0]]}
    rules = ["batches(capacity=2)", Power(3, 1)]
    shop = hfs.Instance(
        [[3], [5], [1]], due=9, variant=Factory([{"setups": setups}]), constraints=rules
    )
    schedule = hfs.Schedule(shop.replace(objective=ALL), [[2], [2], [9]], [[0]] * 3)
    assert hfs.check(shop, schedule) == []
    assert schedule.costs == {"setup_time": 2, "earliness_tardiness": 5, "energy": 3 * 8 + 2}


def test_setups_within_the_times_on_paper():
    """They are 1 of J1's 3, and 2 of J2's 4. The machine is idle from 3 to 5."""
    rules = [hfs.plugins().constraints["included_setups"]([[[1, 2]]]), Power(3, 1)]
    shop = hfs.Instance(
        [[3], [4]], release=[0, 5], constraints=rules, objective="setup_time,energy"
    )
    assert hfs.Schedule(shop, [[0], [5]], [[0], [0]]).goal_costs == (3, 3 * 7 + 2)
    assert hfs.evaluator(shop, name="numpy").score([[0, 1], [0, 1]]).rank(0)[:2] == (3, 3 * 7)


@given(SHOPS, st.permutations(WHOLE_PLAN))
def test_costs_tick_by_tick(shop, names):
    instance = as_instance(shop, ",".join([*names, "flow_time"]))
    schedule = hfs.evaluator(instance, name="numpy").schedule(range(instance.n_jobs))
    assert hfs.check(instance, schedule) == []
    plain = costs_of(shop, as_plan(schedule))
    assert schedule.costs == pytest.approx({name: plain[name] for name in schedule.costs})


@given(SHOPS, st.randoms(use_true_random=False))
def test_partial_sequences_tick_by_tick(shop, rng):
    parts = [attrs.evolve(hfs.plugins().objectives[name], waiting=None) for name in WHOLE_PLAN]
    evaluator = hfs.evaluator(as_instance(shop, hfs.in_order(*parts, "tardiness")), name="numpy")
    jobs = range(len(shop["times"]))
    for length in rng.choices(jobs, k=3):
        batch = [rng.sample(jobs, length + 1) for _ in range(3)]
        scores = evaluator.score(batch)
        for row, sequence in enumerate(batch):
            plain = costs_of(shop, factory_simulation.simulate(shop, sequence), sequence)
            wanted = [plain[name] for name in (*WHOLE_PLAN, "tardiness", "makespan")]
            assert scores.rank(row) == pytest.approx(wanted)


def plant(names, seed, objective, jobs=5, machines=(2, 1, 2)):
    shop, rng = constrained_shop(names, seed, jobs, machines), np.random.default_rng(seed)
    for name in {"power", *names}.difference(NAMES):
        shop = shop.with_constraints(hfs.plugins().constraints[name].example(shop, rng))
    due = shop.due * 2 / shop.ticks_per_unit
    windows = {
        "due": due,
        "due_from": (due - 2).clip(0),
        "early_weights": rng.integers(0, 9, jobs) / 2,
    }
    return shop.replace(objective=objective, **windows)


PLANTS = [(), *[(name,) for name in hfs.plugins().constraints], tuple(set(NAMES) - {"no_wait"})]
PLANTS += [("setups", "calendars", name) for name in ("batches", "blocking", "included_setups")]


@pytest.mark.parametrize("names", PLANTS, ids=lambda names: "+".join(sorted(names)))
def test_the_engine_scores_what_the_schedule_costs(names):
    objectives = ALL, "sum(energy=0.3, makespan=1), late_jobs", "max(makespan, 45), energy"
    for seed, objective in enumerate(objectives):
        shop, rng = plant(names, seed, objective), np.random.default_rng(seed)
        evaluator, plan = hfs.evaluator(shop, name="numpy"), EnginePlan(shop, Run())
        batch = rng.random((3, shop.n_jobs)).argsort(axis=1)
        partial, scores = evaluator.score(batch[:, :3]), evaluator.score(batch)
        assert evaluator.score(batch[::-1, :3]).rank(0) == partial.rank(2)
        assert evaluator.score_insertions(batch[0, 1:], batch[0, 0]).rank(0) == scores.rank(0)
        for row in np.flatnonzero(scores.makespan < NO_PLAN):
            _agree(scores.rank(row), start := evaluator.schedule(batch[row]))
            plan.take_schedule(start)
            moves = random_moves(shop, rng, 3)
            of_moves = plan.score(moves)
            for number in np.flatnonzero(of_moves.makespan < NO_PLAN):
                plan.take_schedule(start)
                plan.apply(hfs.Moves(*(each[number] for each in moves)))
                _agree(of_moves.rank(number), plan.schedule())
                _agree(plan.scores.rank(0), plan.schedule())


def _agree(rank, schedule):
    assert hfs.check(schedule.instance, schedule) == []
    assert rank == (*schedule.goal_costs, schedule.makespan_ticks)
    bounds = hfs.Costing(schedule.instance).bounds
    assert all(a is None or a <= b for a, b in zip(bounds, schedule.goal_costs, strict=True))


@pytest.mark.parametrize("names", [(), ("setups",), ("blocking",), ("no_wait",)], ids=str)
def test_no_evaluator_that_gives_only_completion_times_takes_them(names):
    """One on the engine weighs every candidate, unless it scores in a way of its own."""
    shop = plant(names, 0, ALL)
    for kind in hfs.plugins().evaluators.values():
        if not kind.__module__.startswith(("hfs_core", "hfs_numba")):
            assert why_not(kind, shop, hfs.StageRules.of(shop)), kind


def test_decimals_change_nothing_but_the_unit():
    for seed, name in itertools.product(range(3), WHOLE_PLAN[1:]):
        whole = plant((), seed, name)
        dates = {key: getattr(whole, key) / 100 for key in ("times", "release", "due", "due_from")}
        same = {key: getattr(whole, key) for key in ("weights", "early_weights", "constraints")}
        small = hfs.Instance(machines=whole.machines, **dates, **same, objective=name)
        ours, theirs = (
            hfs.evaluator(each, name="numpy").schedule(range(5)) for each in (whole, small)
        )
        assert ours.cost == pytest.approx(100 * theirs.cost)
