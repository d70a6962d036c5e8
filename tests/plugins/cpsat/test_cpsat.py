import signal

import pytest
from hypothesis import given

import hfs_core as hfs
from tests.shops import plain, random_shop, shops
from tests.simulation import optimum

HARD = random_shop(30, 8)


@given(shops(jobs=4, stages=4))
def test_it_proves_the_optimum_of_brute_force(shop):
    result = hfs.solve(shop, "cpsat(start=spt)")
    assert result.makespan == result.lower_bound == optimum(*plain(shop))


@given(shops(jobs=6, stages=4, machines=(1, 2, 3), ranges=[(0, 9), (1, 20)]))
def test_bound_proven_optimum_anneal_and_its_start_are_in_order(shop):
    proven, start = hfs.solve(shop, "cpsat", time_limit=600), hfs.solve(shop, "palmer")
    found = hfs.solve(shop, "anneal(start=palmer, effort=0.1)")
    assert proven.optimal
    assert shop.lower_bound_ticks <= found.lower_bound <= proven.makespan
    assert proven.makespan <= found.makespan <= start.makespan


def test_it_proves_more_than_the_plain_bound():
    """Three jobs of 0.5 on two machines: the plain bound is 0.8, and the optimum 1."""
    shop = hfs.Instance([[0.5]] * 3, 2)
    assert hfs.solve(shop, "neh").lower_bound == 0.8
    assert hfs.solve(shop, "cpsat").lower_bound == 1


@pytest.mark.parametrize("limit", [0, 0.2])
def test_out_of_time_it_claims_no_proof_and_keeps_its_start(limit):
    start = hfs.solve(HARD, "neh").schedule
    result = hfs.solve(HARD, "cpsat", time_limit=limit, start=start)
    assert result.lower_bound < result.makespan <= start.makespan


def test_the_callback_and_ctrl_c_stop_it():
    def interrupt(progress):
        if progress.makespan:
            signal.raise_signal(signal.SIGINT)

    for callback, cause in (interrupt, "interrupt"), (lambda state: state.makespan, "callback"):
        assert hfs.solve(HARD, "cpsat", time_limit=3600, progress=callback).cut_short == cause
