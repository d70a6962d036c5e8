"""Planning again under any set of constraints."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_core.toolkit import NO_PLAN
from tests.constrained import constrained_shop, constrained_shops


def as_listed(shop):
    evaluator = hfs.evaluator(shop, name="numpy")
    has_plan = evaluator.score([range(shop.n_jobs)]).makespan[0] < NO_PLAN
    return evaluator.schedule(range(shop.n_jobs)) if has_plan else None


@settings(max_examples=40)
@given(constrained_shops(jobs=5), st.floats(0, 1), st.sampled_from(["makespan", "tardiness"]))
def test_started_work_stays_and_the_rest_is_no_worse(shop, share, objective):
    shop = shop.replace(objective=objective)
    if (old := as_listed(shop)) is None:
        return
    now = int(share * old.makespan_ticks)
    new = hfs.replan(shop, old, now, "palmer", evaluator="numpy").schedule
    started = old.start < now
    assert hfs.check(shop, new) == []
    assert np.array_equal(new.start[started], old.start[started])
    assert np.array_equal(new.machine[started], old.machine[started])
    assert (new.start[(shop.times > 0) & ~started] >= now).all()
    assert new.cost < old.cost or new == old


def test_a_rush_order_may_not_make_started_dough_wait():
    """A is mixed by 2 and must be baked by 3. So R, due at 8, gets the oven only after A, at 12."""
    before = hfs.Instance([[2, 10]], jobs=["A"], constraints=["max_wait(after=1)"])
    today = hfs.Instance(
        [[2, 10], [2, 3]],
        jobs=["A", "R"],
        due={"R": 8},
        objective="tardiness",
        constraints=before.constraints,
    )
    new = hfs.replan(today, as_listed(before), 1, "neh", evaluator="numpy").schedule
    assert new.start.tolist() == [[0, 2], [9, 12]]


def test_nobody_joins_a_load_that_has_started():
    before = hfs.Instance([[4], [9]], jobs="AB", constraints=["batches(capacity=3)"])
    old = hfs.Schedule(before, np.zeros((2, 1), int), np.zeros((2, 1), int))
    today = hfs.Instance([[4], [9], [2]], jobs="ABC", constraints=before.constraints)
    new = hfs.replan(today, old, 1, "neh", evaluator="numpy").schedule
    assert (new.start.ravel().tolist(), new.end.ravel().tolist()) == ([0, 0, 9], [9, 9, 11])


def test_a_limit_that_is_already_past_is_named_and_stops_nothing(caplog):
    old = hfs.Schedule(hfs.Instance([[2, 3]]), np.array([[0, 20]]), np.zeros((1, 2), int))
    today = old.instance.with_constraints("max_wait(after=1)")
    new = hfs.replan(today, old, 10, "neh", evaluator="numpy").schedule
    assert (new.start.tolist(), new.past.overdue.tolist()) == ([[0, 10]], [[False, True]])
    assert "can no longer be kept for J1 at S2" in caplog.text
    assert hfs.check(today, new) == []
    assert hfs.check(today, hfs.Schedule(today, new.start, new.machine)) != []


def test_the_default_search_improves_the_rest():
    shop = constrained_shop(("blocking",), 1, 12, [2, 1, 2])
    old = as_listed(shop)
    new = hfs.replan(shop, old, 5, "anneal(effort=0.2)").schedule
    assert new.makespan < old.makespan
    assert np.array_equal(new.start[old.start < 5], old.start[old.start < 5])
