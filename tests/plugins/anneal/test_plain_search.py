"""Anneal where its kernels do not compile."""

import itertools

import numpy as np
import pytest
from hypothesis import given

import hfs_core as hfs
from hfs_anneal import running
from hfs_anneal.plain import stage_annealing
from tests.shops import plain, random_shop, shops
from tests.simulation import score

SHOP = random_shop(30, 8)
QUICK = "anneal(effort=0.05)"


@pytest.fixture(autouse=True)
def failing_kernel(monkeypatch):
    def refuse(*_):
        raise hfs.EvaluatorUnavailable("no sweep")

    monkeypatch.setattr(stage_annealing, "ready", refuse)
    monkeypatch.setattr(running._Kernels, "failed", False)


def test_it_says_so_once_keeps_the_evaluator_and_repeats_itself(caplog):
    first, second, other = (hfs.solve(SHOP, QUICK, seed, evaluator="numba") for seed in (1, 1, 2))
    assert caplog.text.count("plain Python") == caplog.text.count("no sweep") == 1
    assert first.schedule == second.schedule != other.schedule
    assert first.makespan < hfs.solve(SHOP, "neh").makespan


@given(shops(jobs=4, stages=4))
def test_it_finds_the_best_list_of_tiny_shops(shop):
    orders = itertools.permutations(range(shop.n_jobs))
    best = min(score(*plain(shop), order)[0] for order in orders)
    assert hfs.solve(shop, "anneal(start=spt, effort=0.5)").makespan <= best


def test_a_start_that_no_list_gives_is_kept():
    """Either job list ends at 14."""
    shop = hfs.Instance([[1, 4, 4, 1], [4, 1, 1, 4]])
    start = hfs.Schedule(shop, np.array([[0, 1, 7, 11], [1, 5, 6, 7]]), np.zeros((2, 4), int))
    assert hfs.solve(shop, "anneal", start=start).makespan == 12


def test_it_stops_at_the_lower_bound():
    shop = random_shop(30, 4, [4, 1, 4, 4])
    assert hfs.solve(shop, "anneal(start=spt)", time_limit=3600).optimal


def test_progress_shows_the_best_so_far_and_can_stop_it():
    seen = []

    def watch(progress):
        seen.extend([progress.makespan] if progress.makespan else [])
        return len(seen) >= 10

    result = hfs.solve(SHOP, "anneal(workers=2)", time_limit=3600, progress=watch)
    assert result.cut_short == "callback"
    assert seen == sorted(seen, reverse=True)
    assert result.makespan == seen[-1]


@pytest.mark.parametrize("limit", [0, 0.05])
def test_a_time_limit_ends_it_normally(limit):
    assert hfs.solve(SHOP, "anneal(effort=1e9)", time_limit=limit).cut_short is None
