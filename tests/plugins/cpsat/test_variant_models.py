"""The models of no-wait, blocking and factories, against searches that try everything."""

import functools
import itertools

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hfs_core as hfs
from tests.factories import as_instance, factories, tiny_factory
from tests.factory_simulation import every_outcome
from tests.shops import OBJECTIVES, dated_shops

pytest.importorskip("ortools")


def lowest_cost_tick_by_tick(shop):
    """In each tick, any set of jobs does one tick of work, if the variant and machines allow."""
    routes = [np.repeat(range(shop.n_stages), row).tolist() for row in shop.times]
    release, costing, blocking = (
        shop.release.tolist(),
        hfs.Costing(shop),
        "blocking" in shop.features,
    )
    join = max if shop.objective.name in ("makespan", "max_tardiness") else int.__add__

    @functools.cache
    def cost(job, end):
        return int(costing.of(np.array([[end]]), np.array([job]))[0])

    def choices(job, done, clock):
        """Whether it works, and the stage where it takes up a machine."""
        route = routes[job]
        if clock >= release[job] and done < len(route):
            yield 1, route[done]
        if done in (0, len(route)):
            yield 0, None
        elif blocking and route[done] != route[done - 1]:
            yield 0, route[done - 1]

    @functools.cache
    def rest(clock, progress):
        if progress == tuple(map(len, routes)):
            return 0
        lowest = 2**62
        for step in itertools.product(*(choices(*each, clock) for each in enumerate(progress))):
            works, stages = zip(*step, strict=True)
            fits = all(stages.count(s) <= count for s, count in enumerate(shop.machines))
            if fits and (any(works) or clock < max(release)):
                after = tuple(map(int.__add__, progress, works))
                ended = [j for j, route in enumerate(routes) if works[j] and after[j] == len(route)]
                costs = [cost(job, clock + 1) for job in ended]
                lowest = min(lowest, functools.reduce(join, costs, rest(clock + 1, after)))
        return lowest

    empty = [cost(job, release[job]) for job, route in enumerate(routes) if not route]
    return functools.reduce(join, empty, rest(0, (0,) * shop.n_jobs))


@pytest.mark.parametrize("variant", ["no_wait", "blocking"])
@settings(max_examples=30)
@given(dated_shops(jobs=4, stages=3, machines=(1, 1, 2), ranges=[(0, 3), (1, 3)]))
def test_no_wait_and_blocking_against_brute_force(variant, shop):
    shop = shop.replace(variant=variant)
    result = hfs.solve(shop, "cpsat(start=lpt)", evaluator="numpy")
    assert result.lower_bound == result.cost == lowest_cost_tick_by_tick(shop)


@given(factories(jobs=4, machines=2), st.sampled_from(OBJECTIVES))
def test_factories_against_brute_force(data, objective):
    shop = as_instance(data, objective)
    result = hfs.solve(shop, "cpsat(start=lpt)", evaluator="numpy")
    lowest = hfs.Costing(shop).of(np.array(every_outcome(data))).min()
    assert result.lower_bound == result.cost == lowest


@settings(max_examples=40)
@given(factories(jobs=5), st.sampled_from(OBJECTIVES))
def test_bound_proven_optimum_anneal_and_its_start_are_in_order(data, objective):
    shop = as_instance(data, objective)
    start = hfs.solve(shop, "palmer")
    found = hfs.solve(shop, "anneal(effort=0.3)", start=start.schedule)
    proven = hfs.solve(shop, "cpsat", start=found.schedule, time_limit=600)
    assert proven.optimal
    assert hfs.Costing(shop).bound <= proven.cost <= found.cost <= start.cost


def test_a_factory_that_is_too_large_gets_its_start_back(monkeypatch, caplog):
    monkeypatch.setattr("hfs_cpsat.model._MOST_CHOICES", 10)
    shop = as_instance(tiny_factory(1, 9, [2, 2]))
    start = hfs.solve(shop, "palmer", evaluator="numpy").schedule
    assert hfs.solve(shop, "cpsat", start=start, evaluator="numpy").schedule == start
    assert "too large" in caplog.text
