"""Anneal on shops with dates, and on factories."""

import signal
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_anneal import running
from hfs_anneal.plans import walks
from hfs_factory import Factory
from tests.factories import as_instance, factories, tiny_factory
from tests.factory_simulation import every_outcome
from tests.shops import OBJECTIVES, dated_shops, dates, plain, random_shop
from tests.simulation import lowest_cost

QUICK = "anneal(effort=0.05)"
FACTORY = as_instance(tiny_factory(3, 25, [2, 3, 1, 2]), "flow_time")
DATED = random_shop(30, 5, [2, 3, 1, 2, 2]).replace(
    release=range(0, 600, 20), due=range(1200, 300, -30), objective="tardiness"
)


def score(result):
    return result.cost, result.makespan


def assert_in_order(shop, optimum):
    begun = hfs.solve(shop, "palmer")
    result = hfs.solve(shop, "anneal(effort=0.3)", start=begun.schedule)
    assert hfs.Costing(shop).bound <= optimum <= result.cost
    assert score(result) <= score(begun)


@given(dated_shops(jobs=4, stages=3))
def test_bound_optimum_anneal_and_start_are_in_order(shop):
    if shop.features:
        assert_in_order(shop, lowest_cost(shop.objective.name, *plain(shop), *dates(shop)))


@given(factories(jobs=4, machines=2), st.sampled_from(OBJECTIVES))
def test_bound_optimum_anneal_and_start_are_in_order_in_factories(data, objective):
    shop = as_instance(data, objective)
    assert_in_order(shop, hfs.Costing(shop).of(np.array(every_outcome(data))).min())


@pytest.mark.parametrize("objective", OBJECTIVES)
@pytest.mark.parametrize("shop", [DATED, FACTORY], ids=["dates", "factory"])
def test_it_is_no_worse_than_neh_and_keeps_a_good_start(shop, objective):
    good = hfs.solve(shop, "anneal(effort=0.2)", objective=objective)
    assert good.cost <= hfs.solve(shop, "neh", objective=objective).cost
    for effort in 0, 0.01:
        again = hfs.solve(good.instance, "anneal", 1, start=good.schedule, effort=effort)
        assert score(again) <= score(good)


def test_it_finds_a_plan_that_no_list_gives():
    """As in the plain shop, either list ends at 14, and J2 must overtake J1 to end at 12."""
    shop = hfs.Instance([[1, 4, 4, 1], [4, 1, 1, 4]], due=[12, 12], objective="max_tardiness")
    assert [hfs.solve(shop, lambda _, o=order: o).cost for order in ([0, 1], [1, 0])] == [2, 2]
    assert hfs.solve(shop).cost == 0


@pytest.mark.parametrize("objective", ["tardiness", "late_jobs", "max_tardiness"])
def test_with_no_job_late_it_stops_but_first_makes_the_plan_short(objective):
    """With a limit of an hour, this test ends only because the search does."""
    shop = random_shop(12, 4, 2)
    result = hfs.solve(shop.replace(due=[10**4] * 12), objective=objective, time_limit=3600)
    assert (result.cost, result.cut_short) == (0, None)
    assert result.makespan < hfs.solve(shop, "neh").makespan


def test_times_past_32_bits_are_exact():
    """One tick decides which job is late, and so the order."""
    big = 10**14
    shop = hfs.Instance(
        [[big], [big + 1], [big]], due=[2 * big, 3 * big + 1, big], weights=[1, 9, 1]
    )
    result = hfs.solve(shop, "anneal(start=lpt)", objective="late_jobs")
    assert (result.cost, result.schedule.sequence.tolist()) == (0, [2, 0, 1])


def test_a_long_horizon_costs_nothing():
    """Work of 10**12 ticks, at 3 ticks in every 5, with downtime near the end."""
    hours = {"period": 5, "open": [[1, 4]], "closed": [[10**12, 10**12 + 10**6]]}
    shop = hfs.Instance([[9 * 10**11], [3]], variant=Factory([{"calendar": hours}]))
    assert hfs.solve(shop, objective="flow_time").cost == 4 + (15 * 10**11 + 10**6 + 4)


def test_the_seed_decides_and_workers_include_the_single_search():
    alone, other = hfs.solve(DATED, QUICK, 5), hfs.solve(DATED, QUICK, 6)
    first, second = (hfs.solve(DATED, QUICK, 5, workers=3) for _ in range(2))
    assert first.schedule == second.schedule
    assert alone.schedule == hfs.solve(DATED, QUICK, 5).schedule != other.schedule
    assert first.cost <= alone.cost


@pytest.mark.parametrize("workers", [1, 2])
def test_progress_shows_the_best_cost_and_can_stop_it(workers):
    seen = []

    def watch(progress):
        seen.extend([progress.cost] if progress.cost else [])
        return len(seen) >= 10

    result = hfs.solve(FACTORY, "anneal", time_limit=3600, progress=watch, workers=workers)
    assert result.cut_short == "callback"
    assert seen == sorted(seen, reverse=True)
    assert result.cost == seen[-1]


def test_ctrl_c_gives_the_best_so_far():
    def interrupt(progress):
        if progress.cost:
            signal.raise_signal(signal.SIGINT)

    assert hfs.solve(DATED, time_limit=3600, progress=interrupt).cut_short == "interrupt"


@pytest.mark.parametrize("limit", [0, 0.05])
def test_a_time_limit_ends_it_normally(limit):
    assert hfs.solve(FACTORY, "anneal(effort=1e9)", time_limit=limit).cut_short is None


def test_it_goes_on_in_plain_python_if_a_kernel_fails(monkeypatch, caplog):
    def refuse(*_):
        raise hfs.EvaluatorUnavailable("no lanes")

    monkeypatch.setattr(walks, "ready", refuse)
    monkeypatch.setattr(running._Kernels, "failed", False)
    assert hfs.solve(DATED, "anneal(start=lpt, effort=0.05)").cost < hfs.solve(DATED, "palmer").cost
    assert "no lanes" in caplog.text


def test_a_subclass_of_the_factory_keeps_its_own_constraints():
    class LateStart(Factory):
        name = "late_start"

        def decode(self, *arguments):
            start, machine = super().decode(*arguments)
            return start + 7, machine

        def violations(self, schedule):
            return ["too early"] * int(schedule.start.min() < 7)

    shop = random_shop(4, 2).replace(variant=LateStart())
    assert hfs.solve(shop, QUICK).schedule.start.min() == 7


def test_it_works_without_the_factory_plugin():
    program = (
        "import sys; sys.modules['hfs_factory'] = None; import hfs_core as hfs\n"
        "shop = hfs.Instance([[3, 1], [1, 1]], objective='flow_time')\n"
        "print(hfs.solve(shop, 'anneal').cost, 'hfs_anneal.plans.search' in sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == ["7", "True"]
