"""The compiled parts against plain Python."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from hfs_anneal.budget import Budget, Slice
from hfs_anneal.plain.end_annealing import EndAnnealing
from hfs_anneal.plain.list_annealing import GreedyListAnnealing, ListAnnealing
from hfs_anneal.plain.stage_annealing import StageAnnealing
from hfs_core import Instance, solve
from hfs_core.toolkit import johnson
from tests.shops import plain, random_shop, shops
from tests.simulation import simulate

SMALL_TIMES = [(1, 2), (0, 9), (1, 99), (200, 70_000)]


def makespan_if_feasible(shop, starts):
    """No job is at two stages at once, and no stage ever holds more jobs than it has machines."""
    times, machines = plain(shop)
    ready = [0] * len(times)
    for stage, count in enumerate(machines):
        spans = [(j, starts[stage][j], row[stage]) for j, row in enumerate(times) if row[stage]]
        for job, start, time in spans:
            assert start >= ready[job]
            assert sum(other <= start < other + length for _, other, length in spans) <= count
            ready[job] = start + time
    return max(ready)


@given(shops(jobs=40, ranges=SMALL_TIMES))
def test_a_list_has_the_makespan_that_it_claims(shop):
    assume(shop.n_jobs > 1 and shop.times.any())
    annealing = ListAnnealing(shop, np.random.default_rng(0))
    annealing.compile()
    annealing.restart(np.arange(shop.n_jobs))
    for steps in 1, 7, 50:
        annealing.run(Slice(0.0, steps))
        assert makespan_if_feasible(shop, annealing.starts()) == annealing.makespan


@given(shops(jobs=25, ranges=SMALL_TIMES))
def test_a_sweep_has_the_makespan_that_it_claims_and_loading_loses_nothing(shop):
    assume(shop.times.any())
    for mirrored, facing in enumerate([shop, shop.mirror()]):
        starts = np.zeros(shop.times.T.shape, int)
        for (job, stage), (_, start, _) in simulate(*plain(facing), range(shop.n_jobs)).items():
            starts[stage, job] = start
        annealing = StageAnnealing(shop, np.random.default_rng(0))
        annealing.compile()
        annealing.load(starts, bool(mirrored))
        assert annealing.best_makespan <= makespan_if_feasible(facing, starts)
        for steps in 1, 1, 10:
            assert makespan_if_feasible(shop, annealing.best_starts) <= annealing.best_makespan
            annealing.run(Slice(0.5, steps))


def test_a_budget_of_work_is_cut_into_equal_slices():
    """Half of 1/64 s of work in steps of 1/8192 s is 64 steps: 3 in each of at least 20 slices."""
    budget, slices = Budget(1 / 64), []
    walk = SimpleNamespace(
        step_work=1 / 8192, step_evaluations=1, counts_itself=True, run=slices.append
    )
    for _ in range(2):
        list(budget.anneal(walk, 0.5))
        assert slices == [Slice(3 * done / 64, 3) for done in range(22)]
    assert Slice(0.5, 1).between(8, 2) == pytest.approx(4)


@given(st.integers(12, 40), st.integers(1, 6), st.sampled_from([2, 99, 70_000]))
def test_a_greedy_list_has_the_makespan_that_it_claims(jobs, stages, high):
    shop = Instance(random_shop(jobs, stages, high=high).times, 1)
    annealing = GreedyListAnnealing(shop, np.random.default_rng(0))
    annealing.compile()
    for _ in range(2):
        annealing.restart(np.arange(jobs))
        for steps in 1, 7, 500:
            annealing.run(Slice(0.0, steps))
            assert makespan_if_feasible(shop, annealing.starts()) == annealing.makespan


def test_a_greedy_list_of_two_stages_is_as_good_as_johnsons():
    shop = Instance(random_shop(30, 2).times, 1)
    annealing = GreedyListAnnealing(shop, np.random.default_rng(0))
    annealing.compile()
    annealing.restart(np.arange(30))
    annealing.run(Slice(1.0, 2000))
    optimum = simulate(*plain(shop), johnson(*shop.times.T).tolist())
    assert annealing.makespan == max(end for _, _, end in optimum.values())


@pytest.mark.parametrize("seed", range(3))
def test_an_opening_leaves_the_bottleneck_as_little_idle_as_any(seed):
    """Of 9 jobs, the first 3 count, and the last 2 are kept: 210 openings to try."""
    times = np.random.default_rng(seed).integers(1, 100, (9, 3)) * [1, 1, 3]
    shop = Instance(times, [2, 2, 2])

    def idle(jobs):
        last_ends = {}
        for (_, stage), (machine, _, end) in simulate(*plain(shop), list(jobs)).items():
            if stage == 2:
                last_ends[machine] = max(end, last_ends.get(machine, 0))
        return sum(last_ends.values()) - times[list(jobs), 2].sum()

    annealing = EndAnnealing(shop, np.random.default_rng(0))
    annealing.compile()
    annealing.restart(np.arange(9), kept=2)
    annealing.run(Slice(0.0, 2000))
    best = annealing.best.tolist()
    assert sorted(best[:7]) == list(range(7)) and best[7:] == [7, 8]
    assert idle(best[:3]) == min(map(idle, itertools.permutations(range(7), 3)))


def test_a_shop_with_a_clear_bottleneck_reaches_its_bound():
    shop = Instance(random_shop(120, 12).times, [3] * 8 + [2] + [3] * 3)
    assert solve(shop, "anneal").optimal


def test_a_flow_shop_may_have_its_jobs_overtake():
    """Jobs A = 4 1 1 4 and B = 1 4 4 1 need 14 in one order, and 12 if A overtakes B halfway.
    Here the times are ten times that. Ten tiny jobs bring in the greedy search.
    """
    shop = Instance([[40, 10, 10, 40], [10, 40, 40, 10], *[[1] * 4] * 10])
    states = []
    result = solve(shop, "anneal(effort=3)", progress=states.append)
    assert result.makespan < 140
    assert states[-1].fraction == pytest.approx(1) or result.optimal
    assert result.schedule == solve(shop, "anneal(effort=3)").schedule
