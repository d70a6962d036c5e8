"""The kernels for plans, against the validator and a simulation that goes tick by tick."""

from unittest import mock

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_anneal.plans import arrays
from hfs_anneal.plans.annealing import Annealing
from hfs_anneal.plans.energies import Energies
from hfs_anneal.plans.recipe import MIX
from tests.factories import as_instance, factories
from tests.factory_simulation import operation
from tests.shops import OBJECTIVES, dated_shops

OBJECTIVE = st.sampled_from(OBJECTIVES)
SHOPS = dated_shops(jobs=25) | st.builds(as_instance, factories(jobs=20, stages=4), OBJECTIVE)
SO_HOT_THAT_ANY_MOVE_IS_MADE = 1e18


def begun(shop, listed_spans=2048):
    costing = hfs.Costing(shop)
    with mock.patch.multiple(arrays, _FEWEST_SPANS=1, _MOST_SPANS=listed_spans):
        shared = arrays.shop_arrays(costing)
    annealing = Annealing(costing, shared, np.random.default_rng(0))
    energy = Energies(costing, shared).for_cost(0)
    annealing.compile(energy, MIX)
    annealing.take_list(np.arange(shop.n_jobs), energy, 1)
    return annealing, energy


def present(shop, annealing):
    schedule = hfs.Schedule(shop, annealing.plan.start.T, annealing.plan.machine.T)
    assert hfs.check(shop, schedule) == []
    return schedule


def energy_of(schedule, energy):
    past = schedule.completion - energy.target
    late = past - energy.grace
    last_ends = {}
    for (job, stage), machine in np.ndenumerate(schedule.machine):
        last_ends[stage, machine] = max(
            last_ends.get((stage, machine), 0), schedule.end[job, stage]
        )
    return (
        energy.weights @ ((late > 0) * (np.minimum(late, energy.cap) + energy.jump))
        + energy.per_worst * max(past.max(), 0)
        + energy.per_makespan * schedule.makespan_ticks
        + energy.per_last_end * sum(last_ends.values())
    )


def is_among(energy, energies):
    return np.isclose(energies, energy, rtol=1e-12, atol=0).any()


@given(SHOPS.filter(lambda shop: shop.times.any()), st.sampled_from([1, 2048]))
def test_the_lanes_and_the_best_plan_cost_what_they_claim(shop, listed_spans):
    annealing, energy = begun(shop, listed_spans)
    assert is_among(energy_of(present(shop, annealing), energy), annealing.room.energies)
    # In a pool the lanes may also find better machines at stages that the chosen move leaves alone.
    mix = MIX if max(shop.machines) == 1 else MIX._replace(all_stages=100)
    scores = [annealing.score]
    for _ in range(10):
        if annealing.walk_plan(energy, mix, 1, SO_HOT_THAT_ANY_MOVE_IS_MADE):
            schedule = present(shop, annealing)
            assert is_among(energy_of(schedule, energy), annealing.room.energies)
            scores.append((schedule.cost_ticks, schedule.makespan_ticks))
    assert annealing.score == min(scores)
    annealing.walk_plan(energy, MIX, 200, 1.0)
    present(shop, annealing)
    best = annealing.best_schedule()
    assert hfs.check(shop, best) == []
    assert annealing.score == (best.cost_ticks, best.makespan_ticks)


@given(SHOPS.filter(lambda shop: shop.n_jobs > 1 and shop.times.any()))
def test_the_best_list_has_the_energy_that_it_claims(shop):
    annealing, energy = begun(shop)
    annealing.walk_lists(energy, 20, 1.0)
    annealing.plan_best_list(energy)
    assert is_among(energy_of(present(shop, annealing), energy), annealing.lowest_list_energy)


@given(factories(jobs=12, stages=1), st.sampled_from([1, 2048]))
def test_each_operation_starts_as_early_as_the_simulation_allows(data, listed_spans):
    shop = as_instance(data)
    if shop.times.any():
        annealing, energy = begun(shop, listed_spans)
        annealing.walk_plan(energy, MIX, 30, 5.0)
        schedule, before = present(shop, annealing), {}
        for job in schedule.start[:, 0].argsort():
            if (machine := schedule.machine[job, 0]) >= 0:
                state = before.get(machine, (0, None))
                end, _, start = operation(data, job, 0, machine, data["release"][job], *state)
                assert (schedule.start[job, 0], schedule.end[job, 0]) == (start, end)
                before[machine] = end, job
