"""After the objective, anneal goes on to later objectives, the makespan and the setups."""

import itertools

import numpy as np
import pytest

import hfs_core as hfs
from hfs_anneal.plans.cooling import passing_temperature
from hfs_factory import Factory

WHITE, BLACK = 0, 1


def painting(oven):
    """Eight jobs of two colours in turn. One painter needs 5 to change; an oven follows."""
    setups = {"family": [WHITE, BLACK] * 4, "between": [[0, 5], [5, 0]]}
    factory = Factory([{"setups": setups}, {}])
    return hfs.Instance([[2, oven]] * 8, variant=factory, due=1000)


@pytest.mark.parametrize("objective", ["makespan", "tardiness", "late_jobs"])
def test_setups_that_cost_nothing_are_still_avoided(objective):
    """The oven hides all changes: any order ends at 2 + 8 × 20. One change is enough."""
    shop = painting(oven=20).replace(objective=objective)
    start = hfs.evaluator(shop).schedule(range(8))
    found = hfs.solve(shop, "anneal", start=start).schedule
    assert (start.makespan, start.busy()[1].sum()) == (162, 35)
    assert (found.makespan, found.busy()[1].sum()) == (162, 5)


def test_no_tardiness_is_no_reason_to_stop():
    """The painter works 16 and changes once, and the last job then takes 1 in the oven."""
    shop = painting(oven=1).replace(objective="tardiness")
    result = hfs.solve(shop, "anneal", start=hfs.evaluator(shop).schedule(range(8)))
    assert (result.cost, result.makespan, result.optimal) == (0, 22, True)


def test_a_later_objective_never_spoils_an_earlier_one():
    """The first three jobs are due so soon that they go in turn: white, black, white."""
    shop = painting(oven=1).replace(due=[3, 10, 17, *[1000] * 5])
    assert hfs.solve(shop, objective="tardiness,setup_time").costs == {
        "tardiness": 0,
        "setup_time": 15,
    }
    assert hfs.solve(shop, objective="setup_time,tardiness").costs["setup_time"] == 5


def test_objectives_in_python_are_lowered_in_order_too():
    shop = hfs.Instance([[3], [1], [4], [2]], due=[99, 99, 4, 99])
    squares = hfs.Objective("squares", lambda completion, jobs: (completion**2).sum(axis=1))
    ends = (np.cumsum([4, *rest]) for rest in itertools.permutations([3, 1, 2]))
    result = hfs.solve(
        shop, "anneal", evaluator="numpy", objective=hfs.in_order("tardiness", squares)
    )
    assert result.costs == {"tardiness": 0, "squares": min((each**2).sum() for each in ends)}


@pytest.mark.parametrize("rise", [1e-6, 7.0, 1e9])
def test_the_temperature_lets_the_wanted_share_pass(rise):
    assert passing_temperature(np.full(9, rise), 0.05) == pytest.approx(rise / np.log(20), rel=0.05)


def test_a_stage_that_the_objective_ignores_keeps_no_job_waiting():
    """The oven is faster than the painter, so in order of arrival no job waits for it."""
    found = hfs.solve(painting(oven=1), objective="setup_time").schedule
    assert (found.cost, found.makespan) == (5, 22)
    assert (found.start == found.arrival)[:, 1].all()


def test_missing_data_is_not_blamed_on_the_search():
    with pytest.raises(hfs.InputError, match=r"^the machines' power is missing"):
        hfs.solve(painting(oven=1), objective="energy")
