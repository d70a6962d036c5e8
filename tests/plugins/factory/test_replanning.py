import json
from datetime import datetime

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core
from hfs_core import InputError, Instance, replan, solve
from hfs_core.toolkit import why_late
from hfs_factory import Factory
from tests.shops import dated_shops

SETUPS = {"first": [5, 5], "between": [[0, 10], [10, 0]]}


def shop(jobs="ABC", down=(), unbroken=False, start="2027-01-04T06:00", **changes):
    """A saw, then two ovens. Each job takes 20 and then 60, and only C is of the second family."""
    ovens = [{"name": "Old", "calendar": {"closed": list(down)}}, {"name": "New"}]
    setups = SETUPS | {"family": [int(job == "C") for job in jobs]}
    variant = Factory([{"setups": setups}, {"machines": ovens, "unbroken": unbroken}])
    names = {"jobs": jobs, "stages": ["Saw", "Oven"], "clock": "h:mm", "start": start}
    return Instance([[20, 60]] * len(jobs), [1, 2], variant=variant, **names, **changes)


def rows(schedule):
    return {row[:2]: row[2:] for row in schedule.operations()}


# Saw: A 5-25, B 25-45, C 55-75. Old oven: A 25-85, C 85-145. New oven: B 45-105.
PLAN = solve(shop(), lambda _: [0, 1, 2]).schedule


@pytest.mark.parametrize("now", [0, 30, 50, "2027-01-04 6:50", datetime(2027, 1, 4, 7), 999])
def test_nothing_moves_for_no_gain(now):
    """At 50 the setup for C is half done."""
    assert rows(replan(shop(), PLAN, now, "mch").schedule) == rows(PLAN)


def test_a_subclass_with_its_own_decode_is_replanned_as_a_factory():
    class Mine(Factory):
        def decode(self, *arguments):
            return super().decode(*arguments)

    mine = shop().replace(variant=Mine(**shop().variant.to_data()))
    assert rows(replan(mine, PLAN, 30, "neh").schedule) == rows(PLAN)


def test_a_rush_order_goes_next_and_the_rest_moves_only_as_it_must():
    today = shop("ABCR", due={"R": 145}, objective="tardiness")
    new = rows(replan(today, PLAN, 30, "neh").schedule)
    assert (new["R", "Saw"], new["R", "Oven"]) == ((1, 45, 65), (1, 85, 145))
    assert [key for key, old in rows(PLAN).items() if new[key] != old] == [
        ("C", "Saw"),
        ("C", "Oven"),
    ]


def test_a_cancelled_order_makes_room_and_no_setup_runs_in_the_past():
    new = rows(replan(shop("AC"), PLAN, 24, "neh").schedule)
    assert (new["C", "Saw"], new["C", "Oven"]) == ((1, 35, 55), (2, 55, 115))
    assert rows(replan(shop("AC"), PLAN, 30, "neh").schedule)["C", "Saw"] == (1, 40, 60)


def test_a_breakdown_pauses_what_runs_and_sends_the_rest_elsewhere(caplog):
    new = rows(replan(shop(down=[[50, 500]]), PLAN, 50, "neh").schedule)
    assert new["A", "Oven"] == (1, 25, 535)
    assert "now ends at 2027-01-04 14:55 instead of 2027-01-04 07:25" in caplog.text
    assert new["C", "Oven"][0] == 2


def test_a_breakdown_spoils_an_unbroken_operation(caplog):
    new = rows(replan(shop(down=[[50, 500]], unbroken=True), PLAN, 50, "neh").schedule)
    assert sorted([new["A", "Oven"], new["C", "Oven"]]) == [(2, 105, 165), (2, 165, 225)]
    assert "A at Oven started at 2027-01-04 06:25 in the plan, but downtime" in caplog.text


def test_work_cannot_have_started_before_its_release(caplog):
    assert rows(replan(shop(release={"B": 40}), PLAN, 30, "neh").schedule)["B", "Saw"][1] >= 40
    assert "cannot have run as planned, and will be planned again: B at Saw" in caplog.text


@pytest.mark.parametrize(
    ("today", "now", "message"),
    [
        (shop(objective="tardiness"), 30, "needs due times"),
        (shop(), "tomorrow", "cannot read the time 'tomorrow'; write it like '2027-01-04 06:00'"),
        (shop(), "10:00", "needs a day"),
        (shop(start=None), "2027-01-04", "this shop has no dates"),
    ],
)
def test_what_cannot_be_is_refused(today, now, message):
    with pytest.raises(InputError, match=message):
        replan(today, PLAN, now, "neh")


@given(dated_shops(jobs=6, stages=3, ranges=[(0, 9)]), st.integers(0, 30), st.booleans())
def test_started_work_stays_and_the_rest_is_no_worse(today, now, as_factory):
    if as_factory:
        family = [job % 2 for job in range(today.n_jobs)]
        stage = {"calendar": {"period": 20, "open": [[2, 17]]}, "lags": family}
        stages = [
            stage | {"unbroken": k == 1, "setups": SETUPS | {"family": family, "needs_job": k == 2}}
            for k in range(today.n_stages)
        ]
        today = today.replace(variant=Factory(stages))
    old = solve(today, lambda _: range(today.n_jobs)).schedule
    new = replan(today, old, now, "neh", evaluator="numpy").schedule
    started, visits = old.start < now, today.times > 0
    assert hfs_core.check(today, new) == []
    assert np.array_equal(new.start[started], old.start[started])
    assert np.array_equal(new.machine[started], old.machine[started])
    assert (new.start[visits & ~started] >= now).all()
    assert new.cost < old.cost or new == old
    for each in why_late(new):
        job = today.jobs.index(each.job)
        parts = [each.work, each.setups, each.closed, each.lags, *each.waits.values()]
        assert min(parts) >= 0 and sum(parts) == new.completion[job] - today.release[job]


def test_why_late_on_paper():
    """C waits 55 for the saw, of which 15 are setups. Then it waits 10, and pauses for 30."""
    today = shop(down=[[100, 130]], due={"C": 70})
    (late,) = why_late(hfs_core.Schedule(today, PLAN.start, PLAN.machine))
    assert late[:8] == ("C", 105, 80, 15, 30, 0, {"Saw": 40, "Oven": 10}, 15)
    assert late.text.endswith("Even alone in the shop it would be 0:15 late.")


def test_the_command_says_what_moved(hfs, tmp_path):
    """Today's shop counts from an hour earlier, and lists its ovens the other way round."""
    old, today, new = (tmp_path / f"{name}.json" for name in ("old", "today", "new"))
    hfs_core.write(solve(shop(), lambda _: [0, 1, 2]), old)
    hfs_core.write(shop("ACR", start="2027-01-04T05:00"), today)
    data = json.loads(today.read_text())
    data["variant"]["stages"][1]["machines"].reverse()
    today.write_text(json.dumps(data))
    done = hfs("solve", today, "--start", old, "--now", "2027-01-04 06:30", "-o", new)
    assert "Replanned from 2027-01-04 06:30: 2 operations had started" in done.stdout, done.stderr
    assert "New: R\nGone: B\n  C on Saw 1: from 2027-01-04 06:55 to" in done.stdout
    assert rows(hfs_core.read_schedule(new, hfs_core.read(today)))["A", "Oven"] == (2, 85, 145)
    assert "--now needs" in hfs("solve", today, "--now", "5").stderr
