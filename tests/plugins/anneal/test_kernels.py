"""The compiled parts against plain Python."""

import numpy as np
import pytest
from hypothesis import assume, given

from hfs_anneal.budget import Budget, Slice
from hfs_anneal.list_annealing import ListAnnealing
from hfs_anneal.stage_annealing import StageAnnealing
from tests.shops import plain, shops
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
    budget = Budget(1 / 64)
    slices = list(budget.phase(0.5, 1 / 8192))
    assert slices == [Slice(3 * done / 64, 3) for done in range(22)]
    assert list(budget.phase(0.5, 1 / 8192)) == []
    assert Slice(0.5, 1).between(8, 2) == pytest.approx(4)
