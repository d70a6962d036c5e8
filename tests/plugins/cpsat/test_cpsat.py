import signal
import subprocess
import sys
import time

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from tests.shops import dated_shops, dates, plain, random_shop, shops
from tests.simulation import lowest_cost, optimum

cp_model = pytest.importorskip("ortools.sat.python.cp_model")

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


@pytest.fixture
def ctrl_c():
    """A background shell ignores SIGINT, and so would this process."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, before)


def test_the_callback_and_ctrl_c_stop_it(ctrl_c):
    def interrupt(progress):
        if progress.makespan:
            ctrl_c()

    for callback, cause in (interrupt, "interrupt"), (lambda state: state.makespan, "callback"):
        assert hfs.solve(HARD, "cpsat", time_limit=3600, progress=callback).cut_short == cause


def test_a_second_ctrl_c_stops_a_solver_that_has_not_begun(ctrl_c, monkeypatch):
    solve, seconds = cp_model.CpSolver.solve, []

    def begin_late(solver, *arguments):
        time.sleep(0.3)
        solve(solver, *arguments)
        seconds.append(solver.wall_time)

    def interrupt_twice(progress):
        if progress.makespan:
            ctrl_c()
            ctrl_c()

    monkeypatch.setattr(cp_model.CpSolver, "solve", begin_late)
    with pytest.raises(KeyboardInterrupt):
        hfs.solve(HARD, "cpsat", time_limit=60, progress=interrupt_twice)
    assert seconds[0] < 30


def test_the_compiled_solver_loads_before_pandas():
    program = """
import sys, hfs_core
hfs_core.solve(hfs_core.Instance([[1]], 1), "cpsat", evaluator="numpy")
print(*(name for name in sys.modules if name in ("pandas", "ortools.sat.python.cp_model_helper")))
"""
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True)
    assert loaded.split() == ["ortools.sat.python.cp_model_helper", "pandas"]


def test_six_decimals_on_a_shop_too_large_for_the_solvers_integers():
    shop = hfs.Instance(np.random.default_rng(0).uniform(0, 7e5, (3000, 4)).round(6), 1)
    start = hfs.solve(shop, "dispatch", evaluator="numpy").schedule
    assert shop.times.size * start.makespan_ticks > 2**63
    result = hfs.solve(shop, "cpsat", time_limit=3, start=start, evaluator="numpy")
    assert result.lower_bound < result.makespan <= start.makespan


@given(shops(jobs=4, stages=3, machines=(1, 2)), st.sampled_from([40, 400, 10**6]))
def test_with_rounded_times_the_bound_stays_true(shop, room):
    """A small limit makes small shops round, some of their times down to nothing."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("hfs_cpsat.goal.MAX_SUM_OF_VALUES", room)
        result = hfs.solve(shop, "cpsat(start=spt)", evaluator="numpy")
    start = hfs.solve(shop, "cpsat(start=spt)", time_limit=0, evaluator="numpy")
    assert result.lower_bound <= optimum(*plain(shop)) <= result.makespan <= start.makespan


def test_with_rounded_times_it_still_proves_more_than_the_plain_bound(monkeypatch):
    """Four variables up to 2000 need steps of 9. A job takes 111 steps, and two take 1998 ticks."""
    monkeypatch.setattr("hfs_cpsat.goal.MAX_SUM_OF_VALUES", 1000)
    result = hfs.solve(hfs.Instance([[1000]] * 3, 2), "cpsat")
    assert (result.lower_bound, result.makespan) == (1998, 2000)


@given(dated_shops(jobs=4, stages=3, machines=(1, 1, 2)), st.sampled_from([2**61, 2**61, 2000]))
def test_every_objective_against_brute_force(shop, room):
    """With little room the times are rounded, and only the bound must hold."""
    lowest = lowest_cost(shop.objective.name, *plain(shop), *dates(shop))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("hfs_cpsat.goal.MAX_SUM_OF_VALUES", room)
        result = hfs.solve(shop, "cpsat(start=spt)", evaluator="numpy")
    assert result.lower_bound <= lowest <= result.cost
    assert result.optimal or room < 2**61


def test_an_objective_that_it_cannot_model_is_refused():
    mine = hfs.Objective("mine", lambda ends, jobs: ends.sum(axis=1))
    with pytest.raises(hfs.InputError, match="no model of the objective mine"):
        hfs.solve(HARD, "cpsat", objective=mine)


@pytest.mark.parametrize("workers", [1, 4])
def test_it_uses_a_limit_of_cpu_time_up(workers, monkeypatch):
    """On this clock the process gets a quarter of the CPU, as on a busy machine."""
    real = time.process_time
    monkeypatch.setattr(time, "process_time", lambda: real() / 4)
    result = hfs.solve(HARD, "cpsat", time_limit="150 ms cpu", workers=workers)
    assert not result.optimal
    assert result.cpu_seconds >= 0.15


@pytest.mark.parametrize("spec", ["cpsat", "ig(start=cpsat)", "neh(order=cpsat)"])
def test_it_refuses_a_limit_on_evaluations(spec):
    with pytest.raises(hfs.InputError, match=r"cpsat \(from hfs-cpsat\): it does not count"):
        hfs.solve(random_shop(8, 3), spec, time_limit="1000 evaluations")


def test_a_limit_of_cpu_time_covers_all_its_workers(monkeypatch):
    """On this clock each second costs ten, as with ten busy cores."""
    monkeypatch.setattr(time, "process_time", lambda: 10 * time.perf_counter())
    result = hfs.solve(HARD, "cpsat", time_limit="6 s cpu", workers=2)
    assert result.cpu_seconds >= 6 > result.seconds
