"""Lateness, resources, tables and pictures of plans under constraints."""

import csv
import pickle
import re
from collections import Counter

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings

import hfs_core as hfs
from hfs_cli.summary import summary
from hfs_core.toolkit import why_late
from hfs_factory import FactoryBuilder
from hfs_gantt.chart import Chart
from tests.constrained import FACTORY, PLANT, constrained_shop, constrained_shops
from tests.plugins import planned
from tests.plugins.bakery import bakery, by_hand, with_a_crane
from tests.plugins.gantt.shops import as_listed

BAKERS, ROOM = "waiting for an operator (Bakers)", "waiting for room in the buffer before S2"


def parts(schedule):
    assert hfs.check(schedule.instance, schedule) == []
    return {e.job: {k: v for k, v in e.parts.items() if v} for e in why_late(schedule)}


def sheets(result, path):
    hfs.write(result, path)
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


def column(rows, title):
    return [row[rows[0].index(title)] for row in rows[1:]]


def test_why_the_bakery_is_late():
    """Mix 1 stands still from 10 to 20, while the baker is at Mix 2. Bun and Roll wait for it."""
    assert parts(bakery().schedule) == {
        "Rye": {"work": 50, "waiting for its load to fill": 10},
        "Spelt": {"work": 50, BAKERS: 10},
        "Bun": {"work": 50, "waiting for Mix": 10, BAKERS: 10, "waiting for Oven": 30},
        "Roll": {"work": 50, "waiting for Mix": 20, BAKERS: 10, "waiting for Oven": 20},
    }


def test_a_lateness_is_still_the_released_tuple():
    late = pickle.loads(pickle.dumps(why_late(bakery().schedule)[0]))
    *figures, text = late
    assert figures == ["Bun", 100, 50, 0, 0, 0, {"Mix": 20, "Oven": 30}, 50]
    assert f"10 {BAKERS}" in text and late.parts[BAKERS] == 10


@pytest.mark.parametrize(
    ("rule", "firsts", "expected"),
    [
        # J2 is finished at 2 and stays until 11. J3 follows it.
        ({"blocking": {}}, [0, 1, 11], {"waiting for a blocked machine": 9, "waiting for S1": 2}),
        ({"buffers": {"before": 0}}, [0, 1, 11], {ROOM: 9, "waiting for S1": 2}),
        # S1 stands still before J2, from 1 to 7, and before J3, from 8 to 17.
        (
            {"max_wait": {"after": 3}},
            [0, 7, 17],
            {"held back by a waiting limit": 15, "waiting for S1": 2},
        ),
        (
            {"no_wait": {}},
            [0, 10, 20],
            {"held back so as not to wait later": 18, "waiting for S1": 2},
        ),
        # J2 could have started at 7, and J3 at 17, so the limit is not to blame for the rest.
        (
            {"max_wait": {"after": 3}},
            [0, 9, 19],
            {"held back by a waiting limit": 13, "waiting for S1": 6},
        ),
    ],
)
def test_a_slow_second_stage_holds_up_the_first(rule, firsts, expected):
    start = np.column_stack([firsts, [1, 11, 21]])
    found = parts(by_hand([[1, 10]] * 3, 1, start, 0 * start, **rule))["J3"]
    assert found.pop("waiting for S2", 0) == 20 - firsts[2]
    assert found == {"work": 11, **expected}


def test_a_job_waits_for_its_own_line_only_while_another_is_free():
    """J2 waits for J1 from 2 to 11 on line 1. Line 2 is busy with J3 from 4 to 7."""
    times, start = [[1, 10], [1, 1], [4, 3]], [[0, 1], [1, 11], [0, 4]]
    found = parts(by_hand(times, 2, start, [[0, 0], [0, 0], [1, 1]], lines={"of": 2}))["J2"]
    assert found == {
        "work": 2,
        "waiting for S1": 1,
        "waiting for S2": 3,
        "waiting for its own line": 6,
    }


def test_a_crew_is_to_blame_before_the_limit_that_passes_its_delay_on():
    """J2 needs the baker for 4. The gap from 0 to 2 is too short, and J1 has her until 7."""
    crew = {"crews": [{"name": "Bakers", "size": 1, "machines": [[0, 0], [0, 1]]}]}
    plan = [[5, 1], [4, 1]], 2, [[2, 7], [7, 11]], [[0, 0], [1, 1]]
    assert parts(by_hand(*plan, no_wait={}, crews=crew))["J2"] == {"work": 5, BAKERS: 7}


def tick_by_tick(schedule, job):
    shop, found, reasons = schedule.instance, Counter(), schedule.wait_reasons()
    claims = [s._replace(kind="setups", job=-1) for s in schedule.spans() if s.kind == "setup"]
    order, ready = [s.kind for s in reasons if s.start < s.end], shop.release[job]
    for stage in np.flatnonzero(shop.times[job]):
        machine, start, end = (
            t[job, stage] for t in (schedule.machine, schedule.start, schedule.end)
        )
        for tick in range(ready, end):
            own = [
                s.kind
                for s in claims + reasons
                if s[1:4] in ((job, stage, machine), (-1, stage, machine))
                and s.start <= tick < s.end
            ]
            if any(shop.closed(stage, machine, tick, tick + 1)):
                found["closed hours"] += 1
            elif tick >= start:
                found["work"] += 1
            else:
                rest = f"waiting for {shop.stages[stage]}"
                found[min(own, key=["setups", *order].index, default=rest)] += 1
        lag = shop.lags[job, stage] * (shop.next_stage[job, stage] >= 0)
        found["lags"] += lag
        ready = end + lag
    return +found


@settings(max_examples=20)
@given(constrained_shops())
def test_the_parts_are_those_of_each_tick_and_add_up(shop):
    schedule = as_listed(shop.replace(due=0)).schedule
    for late in why_late(schedule):
        job = shop.jobs.index(late.job)
        assert {k: v for k, v in late.parts.items() if v} == tick_by_tick(schedule, job)
        flow = schedule.completion[job] - shop.release[job]
        assert sum(late.parts.values()) == sum(late[2:6]) + sum(late.waits.values()) == flow


@settings(max_examples=20)
@given(constrained_shops(("setups", "lags", "buffers", "batches", "crews"), jobs=8))
def test_a_finished_job_is_on_its_machine_or_in_a_buffer_that_has_room(shop):
    schedule = as_listed(shop).schedule
    shared, blocked = (
        schedule.shared_resources(),
        [s for s in schedule.spans() if s.kind == "blocked"],
    )
    for each in shared:
        used = Counter(tick for use in each.uses for tick in range(use.start, use.end))
        assert each.most_in_use() == max(used.values(), default=0) <= each.size
        assert np.diff(each.full()).sum() == list(used.values()).count(each.size)
    for _, _, stage, machine, start, end in blocked:
        there = schedule.machine[:, stage] == machine
        later = there & (schedule.start[:, stage] >= start)
        assert (schedule.setup_start[later, stage] >= end).all()
    for buffer in (each for each in shared if each.before):
        for job, stage in np.argwhere(shop.next_stage == buffer.before):
            own = [s for s in blocked if s[1:3] == (job, stage)]
            own += [s for s in buffer.uses if s.job == job]
            ticks = [tick for span in own for tick in range(span.start, span.end)]
            assert ticks == list(
                range(schedule.end[job, stage], schedule.start[job, buffer.before])
            )


def test_the_workbook_shows_loads_lines_crews_and_buffers(tmp_path):
    book = sheets(bakery(), tmp_path / "plan.xlsx")
    work = book["Machines"]
    assert column(work, "Line") == ["North"] * 3 + ["South"] + [None] * 4
    assert column(work, "Load") == [None] * 4 + ["Rye + Spelt"] * 2 + ["Bun + Roll"] * 2
    assert column(work, "Blocked") == [None, None, 20] + [None] * 5
    assert book["Resources"][1:4] == [
        ("Buffer before Oven", "Rye", "Oven", 10, 20, 10),
        ("Buffer before Oven", "Bun", "Oven", 30, 60, 30),
        ("Bakers", "Rye", "Mix 1", 0, 10, 10),
    ]
    assert ("Oven", 1, 80, 0.8, None) in book["Summary"]
    assert ("Bakers", 1, 1, 40, 40) in book["Summary"]
    assert column(book["Orders"], "Waiting for an operator (Bakers)") == [10, 10, None, 10]


def test_the_hours_of_a_crew_leave_out_the_night(tmp_path):
    """The job runs on Friday from 06:00 to 14:00, and on Monday until 10:00."""
    factory = FactoryBuilder(start="2027-01-08 06:00")
    factory.add_stage("Mill", ["Mill"])
    factory.add_shift("Mon-Fri", "06:00", "14:00")
    factory.add_job("Gear", {"Mill": 720})
    book = sheets(as_listed(factory.build().with_constraints("crews(size=1)")), tmp_path / "a.xlsx")
    (row,) = (row for row in book["Summary"] if row[0] == "Crew")
    assert [each.total_seconds() / 3600 for each in row[3:]] == [12, 76]


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("more", [PLANT, ("no_wait", "batches"), ("blocking", "crews")])
def test_plans_read_back(more, seed, tmp_path, capsys):
    result = as_listed(shop := constrained_shop((*FACTORY, *more), seed, 6, [2, 1, 2]))
    for path in tmp_path / "plan.xlsx", tmp_path / "plan.csv":
        hfs.write(result, path)
        assert hfs.read_schedule(path, shop) == result.schedule
    assert capsys.readouterr().err == ""


def test_names_of_loads_crews_and_lines_stay_text(tmp_path):
    result = bakery(["=1+1", "<b>", "$a$", "@x"], "=<i>$c$", "=2+2")
    assert column(sheets(result, tmp_path / "a.xlsx")["Resources"], "Resource")[-1] == "=<i>$c$"
    hfs.write(result, tmp_path / "a.csv")
    rows = list(csv.reader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines()))
    assert (column(rows, "line")[0], column(rows, "load")[4]) == ("'=2+2", "'=1+1 + <b>")
    hfs.write(result, tmp_path / "a.svg")
    texts = re.findall(">([^<]*)</text>", (tmp_path / "a.svg").read_text("utf-8"))
    assert {"=1+1 + &lt;b&gt;", "$a$ + @x", "=&lt;i&gt;$c$", "1 · =2+2"} <= set(texts)


def test_a_chart_has_one_bar_for_a_load_and_a_band_for_each_resource():
    chart = Chart(bakery().schedule)
    assert [band.name for band in chart.bands] == ["Mix", "Buffer before Oven", "Oven", "Bakers"]
    assert [chart.labels_of(bar)[0] for bar in chart.rows[3].bars] == ["Rye + Spelt", "Bun + Roll"]
    assert (chart.bottleneck.name, chart.rows[3].busy, chart.busy) == ("Oven", 0.8, 120 / 300)


def test_the_terminal_shows_loads_lines_and_resources():
    text = "\n".join(summary(bakery(), None, False))
    for words in "|Rye+Spelt=", "South", "Bakers: at most 1 of 1 in use", f"10 {BAKERS}":
        assert words in text


def test_a_factory_looks_the_same_as_constraints(tmp_path):
    variant = planned.paint_shop(booths=("Paint 1", "Paint 2"))
    spelled = variant.replace(variant=None, constraints=variant.all_constraints)
    results = [as_listed(shop) for shop in (variant, spelled)]
    one, other = (Chart(each.schedule) for each in results)
    assert one.kinds == other.kinds == ["setup"] and len(one.pauses)
    for name in "spans", "pauses", "work", "busy", "height":
        assert np.array_equal(getattr(one, name), getattr(other, name))
    assert (one.closed, one.bands) == (other.closed, other.bands)
    assert one.colouring.families == other.colouring.families == ["black", "white"]
    one, other = (sheets(each, tmp_path / "plan.xlsx") for each in results)
    assert one["Orders"] == other["Orders"]
    assert [row[2:] for row in one["Machines"]] == [row[2:] for row in other["Machines"]]
    assert summary(results[0], None, False)[1:] == summary(results[1], None, False)[1:]


def test_a_strangers_constraint_gets_all_that_ours_get(tmp_path):
    result = with_a_crane()
    assert parts(result.schedule)["B"] == {
        "work": 20,
        "waiting for S1": 15,
        "waiting for the crane": 5,
    }
    book, chart = sheets(result, tmp_path / "plan.xlsx"), Chart(result.schedule)
    assert column(book["Machines"], "Lift") == [5, 5]
    assert book["Resources"][2] == ("Crane", "B", "S1 1", 15, 20, 5)
    assert (chart.kinds, chart.bands[1].name, chart.rows[0].title) == (
        ["lift"],
        "Crane",
        "1 · Yard",
    )


@pytest.mark.parametrize(
    ("rule", "words"),
    [
        ({"max_wait": {"after": 1}}, "wait too long: J2 waits 14 from 17 between S1 and S2"),
        ({"no_wait": {}}, "wait: J2 waits for 14 before S2, from 17"),
        ({"blocking": {}}, "blocked: J3 starts on S1 1, which J2 blocks until 31"),
        ({"buffers": {"before": 0}}, "J2 must leave its machine at 17, but the buffer before S2"),
        ({"crews": {"size": 1}}, "J1 on S2 1 needs a member of Crew at 11"),
        ({"lines": {"of": 2}}, "J3 starts on S2 2 of line Line 2 at 23"),
    ],
)
def test_a_violation_names_the_job_the_place_and_the_time(rule, words):
    start, machine = [[0, 11], [11, 31], [17, 23]], [[0, 0], [0, 0], [0, 1]]
    schedule = by_hand([[11, 20], [6, 1], [6, 1]], 2, start, machine, **rule)
    assert [line for line in hfs.check(schedule.instance, schedule) if words in line]


def test_so_does_that_of_a_load():
    schedule = by_hand([[1]] * 3, 1, [[7]] * 3, [[0]] * 3, batches={"capacity": 2})
    (line,) = hfs.check(schedule.instance, schedule)
    assert line.startswith("load too large: J1, J2, J3 start on S1 1 at 7 ")
