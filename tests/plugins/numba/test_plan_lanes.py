"""Plans on the lanes, against the validator and a simulation that goes tick by tick."""

from unittest import mock

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_anneal.plans.aims import aims_of
from hfs_anneal.plans.recipe import energy_for
from hfs_anneal.plans.walks import Walking
from hfs_numba.plan_lanes import arrays
from tests.constrained import random_moves
from tests.factories import as_instance, factories
from tests.factory_simulation import operation
from tests.shops import OBJECTIVES, dated_shops

OBJECTIVE = st.sampled_from(OBJECTIVES)
SHOPS = dated_shops(jobs=25) | st.builds(as_instance, factories(jobs=20, stages=4), OBJECTIVE)
LISTED_SPANS = st.sampled_from([1, 2048])


def plan_of(shop, listed_spans=2048):
    with mock.patch.multiple(arrays, _FEWEST_SPANS=1, _MOST_SPANS=listed_spans):
        plan = hfs.Context(shop).plans.new()
    assert plan.batch == 16
    plan.take_sequence(np.arange(shop.n_jobs), 1)
    return plan


def score_of(schedule):
    assert hfs.check(schedule.instance, schedule) == []
    return schedule.cost_ticks, schedule.makespan_ticks


@given(SHOPS, LISTED_SPANS)
def test_a_move_and_a_list_cost_what_they_scored(shop, listed_spans):
    plan, rng = plan_of(shop, listed_spans), np.random.default_rng(0)
    for chosen in rng.integers(20, size=8):
        scores = plan.score(moves := random_moves(shop, rng, 20))
        plan.apply(moves.at(chosen))
        assert score_of(plan.schedule()) == (scores.cost[chosen], scores.makespan[chosen])
    lists = rng.random((18, shop.n_jobs)).argsort(axis=1)
    scores = plan.score_sequences(lists, 1)
    plan.take_sequence(lists[17], 1)
    assert score_of(plan.schedule()) <= (scores.cost[17], scores.makespan[17])


@given(SHOPS.filter(lambda shop: shop.times.any()))
def test_the_best_plan_of_a_walk_costs_what_it_claims(shop):
    plan = plan_of(shop)
    walking = Walking(plan, np.random.default_rng(0))
    walking.plan_best_list()
    first = tuple(walking.best_rank)
    walking.run(energy_for(plan, aims_of(plan.costing)[0]), False, 200, 1.0, 0)
    best = walking.best_schedule()
    assert (*score_of(best), best.busy()[1].sum()) == tuple(walking.best_rank) <= first


@given(factories(jobs=12, stages=1), LISTED_SPANS)
def test_each_operation_starts_as_early_as_the_simulation_allows(data, listed_spans):
    shop, rng = as_instance(data), np.random.default_rng(0)
    plan = plan_of(shop, listed_spans)
    for _ in range(10):
        plan.apply(random_moves(shop, rng, 1))
    schedule, before = plan.schedule(), {}
    for job in schedule.start[:, 0].argsort():
        if (machine := schedule.machine[job, 0]) >= 0:
            state = before.get(machine, (0, None))
            end, _, start = operation(data, job, 0, machine, data["release"][job], *state)
            assert (schedule.start[job, 0], schedule.end[job, 0]) == (start, end)
            before[machine] = end, job
