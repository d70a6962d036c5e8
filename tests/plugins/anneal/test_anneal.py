import itertools
import signal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_core.toolkit import job_order
from tests.shops import plain, random_shop, shops
from tests.simulation import optimum, score

SHOP = random_shop(30, 8)
QUICK = "anneal(effort=0.05)"


def test_it_is_the_default():
    assert hfs.resolve().name == "anneal"


@given(shops(jobs=4, stages=4), st.sampled_from(["lpt", "spt", "palmer", "neh(reverse=true)"]))
def test_bound_optimum_anneal_and_start_are_in_order(shop, start):
    best = optimum(*plain(shop))
    result = hfs.solve(shop, "anneal", effort=0.2)
    assert result.lower_bound <= best <= result.makespan

    def order(context):
        return job_order(context, start)

    begun = hfs.solve(shop, order if start in ("lpt", "spt") else start)
    assert best <= hfs.solve(shop, f"anneal(start={start}, effort=0.01)").makespan <= begun.makespan


@given(shops(jobs=4, stages=4, ranges=[(0, 9), (1, 99)]))
def test_it_finds_the_optimum_of_tiny_shops(shop):
    assert hfs.solve(shop, "anneal").makespan == optimum(*plain(shop))


def test_it_finds_a_schedule_that_no_single_list_gives():
    """Either job list ends at 14, but if J2 overtakes J1 halfway, the last end is 12."""
    times = [[1, 4, 4, 1], [4, 1, 1, 4]]
    assert {score(times, [1] * 4, order)[0] for order in itertools.permutations(range(2))} == {14}
    assert hfs.solve(hfs.Instance(times), "anneal").makespan == 12


@pytest.mark.parametrize(
    "shop",
    [
        SHOP,
        random_shop(300, 4, 2),
        random_shop(40, 6, 2, low=0, high=4, seed=1),
        random_shop(120, 4, 20),
        random_shop(200, 3, 70),
        random_shop(30, 6, 2, high=10**12),
        hfs.Instance(SHOP.times / 1000 + 1e-7, SHOP.machines),
    ],
    ids=["plain", "300 jobs", "skips", "20 machines", "70 machines", "huge times", "decimals"],
)
def test_it_improves_on_its_start_in_every_kind_of_shop(shop):
    start = hfs.solve(shop, "palmer")
    assert hfs.solve(shop, QUICK, start=start.schedule).makespan < start.makespan


def test_a_start_that_is_already_good_is_kept():
    good = hfs.solve(SHOP, "anneal(effort=0.5)").schedule
    for effort in 0, 0.001, 0.02:
        assert hfs.solve(SHOP, "anneal", 1, start=good, effort=effort).makespan <= good.makespan


def test_the_unit_of_time_does_not_matter():
    scaled = hfs.Instance(SHOP.times * 3_000_000_007, SHOP.machines)
    assert hfs.solve(scaled, QUICK).makespan == hfs.solve(SHOP, QUICK).makespan * 3_000_000_007


def test_a_common_factor_raises_the_bound():
    """Three jobs of 10 on two machines: the plain bound is 15, but an end is a multiple of 10."""
    result = hfs.solve(hfs.Instance([[10]] * 3, 2), "anneal")
    assert (result.makespan, result.optimal) == (20, True)


def test_it_stops_at_the_lower_bound():
    """With a limit of an hour, this test ends only because the search does."""
    shop = random_shop(30, 4, [4, 1, 4, 4])
    result = hfs.solve(shop, "anneal(start=spt)", time_limit=3600)
    assert result.optimal
    assert result.cut_short is None


def test_workers_repeat_themselves_and_include_the_single_search():
    alone = hfs.solve(SHOP, QUICK, 5)
    first, second = (hfs.solve(SHOP, QUICK, 5, workers=3) for _ in range(2))
    assert first.schedule == second.schedule
    assert first.makespan <= alone.makespan


def test_the_seed_matters():
    assert hfs.solve(SHOP, QUICK, 1).schedule != hfs.solve(SHOP, QUICK, 2).schedule


@pytest.mark.parametrize("workers", [1, 2])
def test_progress_shows_the_best_so_far_and_can_stop_it(workers):
    seen = []

    def watch(progress):
        seen.append(progress)
        return sum(each.makespan is not None for each in seen) >= 10

    result = hfs.solve(SHOP, "anneal", time_limit=3600, progress=watch, workers=workers)
    makespans = [each.makespan for each in seen if each.makespan]
    assert result.cut_short == "callback"
    assert makespans == sorted(makespans, reverse=True)
    assert result.makespan <= makespans[-1] < hfs.solve(SHOP, "neh").makespan


def test_ctrl_c_gives_the_best_so_far():
    def interrupt(progress):
        if progress.makespan:
            signal.raise_signal(signal.SIGINT)

    result = hfs.solve(SHOP, "anneal", time_limit=3600, progress=interrupt)
    assert result.cut_short == "interrupt"
    assert result.makespan <= hfs.solve(SHOP, "neh").makespan


@pytest.mark.parametrize("limit", [0, 0.05])
def test_a_time_limit_ends_it_normally(limit):
    assert hfs.solve(SHOP, "anneal(effort=1e9)", time_limit=limit).cut_short is None


def test_the_default_start_of_a_large_shop_is_not_neh():
    class NoInsertions(hfs.plugins().evaluators["numba"]):
        def score_insertions(self, sequence, job):
            raise AssertionError("NEH ran")

    shop = random_shop(5000, 2, 3)
    assert hfs.solve(shop, "anneal(effort=0.01)", evaluator=NoInsertions).gap < 1


def test_two_starts_are_refused():
    with pytest.raises(hfs.InputError, match="two starts"):
        hfs.solve(SHOP, "anneal(start=neh)", start=hfs.solve(SHOP, "palmer").schedule)


def test_too_many_workers_are_refused():
    with pytest.raises(hfs.InputError, match="at most 256"):
        hfs.solve(SHOP, "anneal(workers=100000)")


@pytest.mark.parametrize("name", ["anneal", "cpsat"])
def test_the_known_optimum_of_a_public_instance(data, name):
    if name == "cpsat":
        pytest.importorskip("ortools")
    assert hfs.solve(hfs.read(data / "benchmarks/naderi2023/0.txt"), name).makespan == 28


def test_a_plan_with_gaps_is_tightened():
    shop = hfs.Instance([[2, 3], [4, 1]])
    loose = hfs.Schedule(shop, np.array([[10, 50], [0, 70]]), np.zeros((2, 2), int))
    assert hfs.solve(shop, "anneal", start=loose).makespan == 7
