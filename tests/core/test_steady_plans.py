"""Few moves, freezing, pins, promises and differences."""

import itertools
import random
import signal
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_cli
import hfs_core as hfs
from hfs_core import Report
from tests.constrained import constrained_shops
from tests.core.test_replanning import as_listed


def replan(shop, plan, now, **settings):
    return hfs.replan(shop, plan, now, "palmer", evaluator="numpy", **settings).schedule


def turns(schedule, cells):
    """The jobs of each machine in order, of those that ``cells`` picks."""
    found = {}
    for job, stage in sorted(np.argwhere(cells).tolist(), key=lambda c: schedule.start[*c]):
        found.setdefault((stage, schedule.machine[job, stage]), []).append(job)
    return found


def one_machine(jobs, due):
    return hfs.Instance([[4]] * len(jobs), jobs=jobs, due=due, objective="tardiness")


@pytest.mark.parametrize(
    ("due", "order"),
    [
        ({"B": 99, "C": 99, "R": 8}, "ARBC"),
        ({"B": 8, "C": 99, "R": 8}, "ABRC"),  # B is just on time, so R is late instead.
        ({"B": 99, "C": 99, "R": 99}, "ABCR"),
    ],
)
def test_a_rush_order_cuts_in_only_where_nobody_becomes_late(due, order):
    old = as_listed(one_machine("ABC", {"A": 99}))
    new = replan(one_machine("ABCR", due), old, 1, moves="few")
    assert "".join(row.job for row in new.operations()) == order


def test_a_delay_changes_turns_only_to_save_an_order():
    """A ends at 6, not 4. C would then end at 14."""
    late = {"moves": "few", "reports": [Report("A", "S1", 0, expected_end=6)]}
    for due, starts in (14, [0, 6, 10]), (12, [0, 10, 6]):
        shop = one_machine("ABC", {"C": due})
        assert replan(shop, as_listed(shop), 3, **late).start.ravel().tolist() == starts


def test_an_early_end_pulls_work_forward_only_for_a_late_order():
    early = {"moves": "few", "reports": [Report("A", "S1", 0, 1)]}
    for due, starts in (12, [0, 4, 8]), (9, [0, 1, 5]):
        shop = one_machine("ABC", {"C": due})
        assert replan(shop, as_listed(shop), 1, **early).start.ravel().tolist() == starts


def test_a_due_time_that_was_brought_forward_is_a_change():
    old, sooner = as_listed(one_machine("ABC", {"C": 12})), one_machine("ABC", {"C": 8})
    assert replan(sooner, old, 1, moves="few").start.ravel().tolist() == [0, 8, 4]
    assert replan(sooner, as_listed(sooner), 1, moves="few").start.ravel().tolist() == [0, 4, 8]


def test_frozen_work_goes_before_a_rush_order():
    old, today = as_listed(one_machine("ABC", {"A": 99})), one_machine("ABCR", {"R": 8})
    assert replan(today, old, 1, freeze=4).start.ravel().tolist() == [0, 4, 12, 8]
    with pytest.raises(hfs.InputError, match="plain number"):
        replan(today, old, 1, freeze="8h")


def test_a_pin_that_cannot_be_kept_is_named():
    shop, told = one_machine("AB", {"B": 9}), [Report("A", "S1", 0, expected_end=6)]
    with pytest.raises(hfs.NoPlanError, match="B at S1 is pinned to 4"):
        replan(shop, as_listed(shop), 1, reports=told, pinned=[("B", "S1")])


def test_work_before_a_reported_stage_is_done_and_work_after_a_running_one_is_not():
    shop = hfs.Instance([[2, 2, 2]])
    new = replan(shop, as_listed(shop), 9, reports=[Report("J1", "S2", start=1)])
    assert [row[3:] for row in new.operations()] == [(0, 1), (1, 9), (9, 11)]
    assert new.status.tolist() == [["finished", "running", "moved"]]


def test_a_job_that_started_before_its_release_goes_on():
    shop = hfs.Instance([[2, 2]], release=9)
    new = replan(shop, as_listed(shop), 3, reports=[Report("J1", "S1", 0, 2)])
    assert (new.start.tolist(), new.makespan) == ([[0, 3]], 5)


def test_no_bound_is_claimed_for_a_past_that_beat_the_model():
    shop = hfs.Instance([[5, 5]])
    result = hfs.replan(shop, as_listed(shop), 1, "palmer", reports=[Report("J1", "S1", 0, 1)])
    assert (result.makespan, result.lower_bound) == (6, None)


@given(constrained_shops(jobs=5), st.integers(0, 10**6))
def test_any_possible_reports_give_a_plan(shop, seed):
    """They follow each job's route, and keep to no other rule."""
    rng, reports = random.Random(seed), []
    if (old := as_listed(shop)) is None:
        return
    now = rng.randint(0, old.makespan)
    for job, times in zip(shop.jobs, shop.times, strict=True):
        route = np.flatnonzero(times)[: rng.randint(0, shop.n_stages)]
        moments = iter(sorted(rng.randint(0, now) for _ in range(2 * len(route))))
        for stage, start, end in zip(route, moments, moments, strict=False):
            told = rng.choice([(start, end), (start, end), (start, None), (None, end)])
            if rng.random() < 0.8:
                reports.append(Report(job, shop.stages[stage], *told))
    new = replan(shop, old, now, reports=reports, moves=rng.choice(["few", "free"]))
    rows = {row[:2]: row for row in new.operations()}
    for report in reports:
        assert report.start in (None, rows[report[:2]].start)
        assert report.end in (None, rows[report[:2]].end)
    assert hfs.check(shop, new.timetable()) == []
    assert replan(shop, new, now, moves="few") == new


@given(constrained_shops(jobs=5), st.integers(0, 10**6))
def test_frozen_and_pinned_work_stays_under_any_rules(shop, seed):
    rng, shop = random.Random(seed), shop.replace(objective="flow_time")
    if (old := as_listed(shop)) is None or not shop.times.any():
        return
    now, freeze, pin = rng.randint(0, 5), rng.randint(0, 9), rng.choice(old.operations())
    new = replan(shop, old, now, freeze=freeze, pinned=[pin[:2]])
    frozen = (shop.times > 0) & (old.start < now + freeze)
    assert turns(new, frozen) == turns(old, frozen)
    assert pin[:4] in [row[:4] for row in new.operations()]


@pytest.mark.parametrize("seed", range(8))
def test_a_promise_on_one_machine_is_that_of_trying_every_place(seed):
    rng = np.random.default_rng(seed)
    times, due = rng.integers(1, 9, 6), rng.integers(5, 35, 6)
    old = as_listed(hfs.Instance(times[:5, None], due=due[:5]))
    found = hfs.promise(hfs.Instance(times[:, None], due=due), old, 0, "J6", evaluator="numpy")
    ends, allowed = old.completion, np.maximum(old.completion, due[:5])
    safe = next(k for k in itertools.count() if (ends[k:] + times[5] <= allowed[k:]).all())
    assert found.ready <= times[:safe].sum() + times[5]
    assert (found.result.schedule.completion[:5] <= allowed).all()
    assert found.earliest == times[5]
    harm = found.earliest_result.schedule.completion[:5] - allowed
    assert found.at_cost_of == {f"J{k + 1}": each for k, each in enumerate(harm) if each > 0}


def test_a_promise_may_need_the_other_jobs_in_a_new_order(monkeypatch):
    """The heuristic's plan counts if it harms nobody. Here it tries every order."""
    times, due = [[2, 9], [9, 2], [8, 1], [1, 8], [3, 3]], [30, 30, 30, 30, 5]
    old = hfs.solve(hfs.Instance(times[:4], due=due[:4]), lambda _: [1, 2, 0, 3], evaluator="numpy")
    seen = []

    def every_order(request, shop, heuristic, start, settings):
        seen.append((shop.due.tolist(), shop.weights.tolist()))
        orders = itertools.permutations(range(5))
        found = (hfs.solve(shop, lambda _, o=o: o, evaluator="numpy") for o in orders)
        return min(found, key=lambda each: each.cost)

    monkeypatch.setattr("hfs_replan.promising.solve_for", every_order)
    monkeypatch.setattr("hfs_replan.promising._Answers.try_moves", _only_the_earliest)
    found = hfs.promise(hfs.Instance(times, due=due), old.schedule, 0, "J5")
    allowed = np.maximum(old.schedule.completion, 30)
    assert seen == [([*allowed, 0], [1000] * 4 + [1]), ([*allowed, 0], [1] * 4 + [1000])]
    assert found.ready == 6
    assert (found.result.schedule.completion[:4] <= allowed).all()
    assert found.result.objective == "makespan"


def _only_the_earliest(answers):
    answers._steady.improve(answers._steady.job_moves, 4, answers._is_sooner)


def test_one_job_that_goes_to_the_front_is_the_only_one_to_lose_its_turn():
    shop = one_machine("ABCD", {"C": 12})
    old, new = as_listed(shop), hfs.Schedule(shop, [[4], [8], [12], [0]], [[0]] * 4)
    found = hfs.diff(shop, old, new)
    assert (found.displaced, len(found.moved), found.newly_late) == (1, 4, {"C": 4})
    assert (found.costs, next(iter(found.ends.items()))) == ((0, 4), ("D", (16, 4)))


def test_a_heuristic_keeps_a_parameter_that_replan_has_too():
    seen = []

    @hfs.heuristic()
    def mine(context, moves: int = 1):
        seen.append(moves)
        return range(context.instance.n_jobs)

    shop = one_machine("AB", 9)
    hfs.replan(shop, as_listed(shop), 1, mine, moves=7)
    assert seen == [7]


def test_without_time_the_old_plan_is_only_mended():
    old, today = as_listed(one_machine("AB", 99)), one_machine("ABR", 99)
    result = hfs.replan(today, old, 1, lambda _: 1 / 0, time_limit=0)
    assert (result.heuristic, result.schedule.start.ravel().tolist()) == ("mended", [0, 4, 8])


def test_ctrl_c_while_the_command_is_imported_gives_one_line(monkeypatch, capfd):
    def interrupted(**_):
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr("hfs_cli.group.main", interrupted)
    monkeypatch.setattr("os._exit", sys.exit)
    try:
        with pytest.raises(SystemExit, match="130"):
            hfs_cli.run()
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    assert capfd.readouterr().err == "Interrupted.\n"
