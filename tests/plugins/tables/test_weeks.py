"""A planner's week with the command: an order book, and each morning yesterday's workbook."""

import csv
import datetime
import json
import os
import random

import openpyxl
import pytest

import hfs_core
from tests.plugins.tables.files import xlsx
from tests.weeks import assert_sound, work_until

MONDAY = datetime.datetime(2027, 1, 4, 6)
HOUR = datetime.timedelta(hours=1)
STAGES = ["Saw", "Paint", "Pack"]
TIMES = {"Chair": [3, 5, 2], "Desk": [6, 9, 3], "Shelf": [4, None, 2], "Table": [7, 6, 4]}
QUICK = "-H", "palmer", "--evaluator", "numpy"


def write_book(path, orders, **more):
    sheets = {
        "Orders": [["Order", "Product", "Colour", "Customer", "Due"], *orders],
        "Times": [["Product", *(f"{s} (h)" for s in STAGES)], *([k, *v] for k, v in TIMES.items())],
        "Machines": [
            ["Machine", "Stage"],
            ["Old saw", "Saw"],
            ["New saw", "Saw"],
            ["Booth", "Paint"],
            ["Bench", "Pack"],
        ],
        "Setups": [
            ["Stage", "From", "To", "Hours"],
            ["Paint", "*", "*", 1],
            ["Paint", "black", "white", 4],
        ],
        "Settings": [["Setting", "Value"], ["Start", MONDAY], ["Objective", "tardiness"]],
    }
    path.write_bytes(xlsx(sheets | {name: rows for name, rows in more.items() if len(rows) > 1}))


def at(hours):
    return None if hours is None else MONDAY + hours * HOUR


def work_list(path):
    """The workbook, and the cells of each row of its sheet Machines by job, stage and heading."""
    book = openpyxl.load_workbook(path)
    header, *rows = book["Machines"].rows
    rows = [{top.value: cell for top, cell in zip(header, row, strict=True)} for row in rows]
    return book, {(row["Job"].value, row["Stage"].value): row for row in rows}


def operations(path):
    """In hours."""
    return [
        (
            *cell,
            row["Machine"].value,
            *(round((row[k].value - MONDAY) / HOUR) for k in ("Start", "End")),
        )
        for cell, row in work_list(path)[1].items()
    ]


def type_into(path, changes):
    book, rows = work_list(path)
    for cell, values in changes.items():
        for heading, value in values.items():
            rows[cell][heading].value = value
    book.save(path)


@pytest.mark.parametrize("seed", range(int(os.environ.get("HFS_EXAMPLES", 30)) // 7))
def test_a_week(seed, hfs, tmp_path):
    """Progress goes into the workbook in even weeks, and into the book in odd ones."""
    rng, book, plan = random.Random(seed), tmp_path / "book.xlsx", tmp_path / "0.xlsx"

    def order(name, due):
        return [name, rng.choice([*TIMES]), rng.choice(["black", "white", "oak"]), "Ott", at(due)]

    orders, facts = [order(f"A-{k}", rng.randrange(30, 120)) for k in range(8)], {}
    more = {
        "Shifts": [["Shift", "Days", "From", "To"], ["Day", "Mon-Sun", "06:00", "18:00"]],
        "Downtime": [["Machine", "From", "To"]],
        "Progress": [["Order", "Stage", "Machine", "Actual start", "Actual end"]],
    }
    write_book(book, orders, **more)
    assert hfs("solve", book, *QUICK, "-o", plan).exit_code == 0
    for day in range(1, 5):
        now = 24 * day
        news = work_until(now, operations(plan), facts, rng)
        if seed % 2:
            more["Progress"] += [[*cell, k, at(a), at(b)] for cell, (k, a, b) in news.items()]
        else:
            told = {
                c: {"Actual start": at(a), "Actual end": at(b)} for c, (_, a, b) in news.items()
            }
            type_into(plan, told)
        orders = [each for each in orders if facts.get((each[0], "Pack"), [None])[-1] is None]
        if rng.random() < 0.5 or not orders:
            orders.insert(0, order(f"Rush {day}", now + 30))
        else:
            more["Downtime"].append([rng.choice(["Old saw", "Booth"]), at(now), at(now + 7)])
        write_book(book, orders, **more)
        old, plan = plan, tmp_path / f"{day}.xlsx"
        when = "--now", at(now), "--unreported", "not-started"
        done = hfs("solve", book, "--start", old, *when, *QUICK, "-o", plan)
        assert done.exit_code == 0, done.stderr
        routes = {o[0]: [s for s, t in zip(STAGES, TIMES[o[1]], strict=True) if t] for o in orders}
        assert_sound(operations(plan), facts, now, routes)
        assert (checked := hfs("check", book, plan)).exit_code == 0, checked.stdout


ORDERS = [
    ["B", "Chair", "black", "Ott", at(10)],
    ["W", "Chair", "white", "+Ræ", at(30)],
    ["S", "Shelf", "white", "Ott", at(50)],
]


@pytest.fixture
def monday(hfs, tmp_path, monkeypatch):
    """In hours, B runs 0-3, 3-8 and 8-10; W 0-3, 12-17 and 17-19; and S 3-7 and 10-12."""
    monkeypatch.chdir(tmp_path)
    write_book(tmp_path / "book.xlsx", ORDERS)
    shop = hfs_core.read("book.xlsx")
    start, machine = [[0, 3, 8], [0, 12, 17], [3, 0, 10]], [[0, 0, 0], [1, 0, 0], [0, 0, 0]]
    plan = hfs_core.Schedule(shop, [[60 * t for t in row] for row in start], machine)
    for suffix in "xlsx", "csv", "json":
        hfs_core.write(hfs_core.solve(shop, lambda _: plan), f"plan.{suffix}")

    def replan(hours, *more, start="plan.xlsx", to="new.xlsx"):
        return hfs(
            "solve", "book.xlsx", "--start", start, "--now", at(hours), *QUICK, "-o", to, *more
        )

    return replan


def places(path="new.xlsx"):
    return {row[:2]: row[2:] for row in operations(path)}


@pytest.mark.parametrize("suffix", ["xlsx", "csv", "json"])
def test_the_booth_remembers_black_for_two_days(monday, hfs, tmp_path, suffix):
    """B and W are deleted. V comes at 13, and only then can its 4 hours of setup begin."""
    write_book(tmp_path / "book.xlsx", ORDERS[2:])
    first = monday(11, start=f"plan.{suffix}", to=f"first.{suffix}")
    assert "Gone: B, W" in first.stdout, first.stderr
    write_book(tmp_path / "book.xlsx", [*ORDERS[2:], ["V", "Chair", "white", "Ott", at(15)]])
    assert monday(13, start=f"first.{suffix}").exit_code == 0
    assert places()["V", "Paint"] == ("Booth", 17, 22)
    assert work_list("new.xlsx")[1]["V", "Paint"]["Setup"].value == 4 * HOUR
    assert hfs("check", "book.xlsx", "new.xlsx").exit_code == 0


def test_a_typed_end_is_a_report(monday):
    type_into("plan.xlsx", {("B", "Saw"): {"End": at(2)}, ("B", "Paint"): {"End": at(9)}})
    assert "typed over counts as a report: B at Saw, B at Paint" in monday(5).stderr
    new, rows = places(), work_list("new.xlsx")[1]
    assert [new["B", s][1:] for s in STAGES] == [(0, 2), (3, 9), (9, 11)]
    assert (rows["B", "Saw"]["Actual end"].value, rows["B", "Paint"]["Expected end"].value) == (
        at(2),
        at(9),
    )
    assert [rows["B", s]["Status"].value for s in STAGES] == ["finished", "running", "moved"]


@pytest.mark.parametrize(
    ("suffix", "old", "new"),
    [
        ("csv", "09:00,2027-01-04 14:00", "09:00,2027-01-04 15:00"),
        ("json", '"end": 480', '"end": 540'),
    ],
)
def test_a_typed_end_in_text(monday, tmp_path, suffix, old, new):
    path = tmp_path / f"plan.{suffix}"
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    assert monday(5, start=path).exit_code == 0
    assert places()["B", "Paint"] == ("Booth", 3, 9)


@pytest.mark.parametrize(
    ("cell", "values", "message"),
    [
        (("W", "Pack"), {"End": at(25)}, "has not started. Empty that End"),
        (("B", "Saw"), {"Actual start": at(2), "Actual end": at(1)}, "before its start"),
        (("B", "Saw"), {"Actual end": at(6)}, "after now (2027-01-04 11:00)"),
        (("B", "Saw"), {"Actual end": "done"}, "sheet Machines: row 2, column"),
        (("W", "Pack"), {"Expected end": at(25)}, "give its Actual start too"),
    ],
)
def test_only_the_impossible_is_refused(monday, cell, values, message):
    type_into("plan.xlsx", {cell: values})
    assert message in (done := monday(5)).stderr
    assert done.exit_code == 2


def test_progress_needs_the_time(monday, hfs, tmp_path):
    type_into("plan.xlsx", {("B", "Saw"): {"Actual end": at(2)}})
    assert "give it as in --now" in hfs("solve", "book.xlsx", "--start", "plan.xlsx").stderr
    write_book(
        tmp_path / "book.xlsx",
        ORDERS,
        Progress=[["Order", "Stage", "Actual end"], ["B", "Saw", at(2)]],
    )
    assert "give it as in --now" in hfs("solve", "book.xlsx").stderr
    shop = hfs_core.read("book.xlsx")
    hfs_core.write(shop, "shop.json")
    again = hfs_core.read("shop.json")
    assert (hfs_core.Reports.of(again), again.details) == (
        [("B", "Saw", None, 120, None, None)],
        shop.details,
    )


def test_work_on_another_machine_and_before_the_start(monday, hfs):
    told = {"Machine": "New saw", "Actual start": at(-1), "Actual end": at(1)}
    type_into("plan.xlsx", {("B", "Saw"): told})
    assert "will be planned again: W at Saw" in monday(2).stderr
    assert places()["B", "Saw"] == ("New saw", 0, 1)
    assert work_list("new.xlsx")[1]["B", "Saw"]["Actual start"].value == at(-1)
    assert hfs("check", "book.xlsx", "new.xlsx").exit_code == 0


def test_check_still_holds_the_rest_to_the_rules(monday, hfs):
    type_into("plan.xlsx", {("B", "Paint"): {"Actual start": at(3), "Actual end": at(10)}})
    monday(11)
    type_into("new.xlsx", {("W", "Paint"): {"Start": at(13), "End": None}})
    assert "setup too short: W at Paint" in hfs("check", "book.xlsx", "new.xlsx").stdout
    type_into("new.xlsx", {("W", "Paint"): {"Start": at(10), "End": None}})
    assert "too late to start: W at Paint" in hfs("check", "book.xlsx", "new.xlsx").stdout


def test_a_pin_lasts(monday):
    type_into(
        "plan.xlsx", {("S", "Pack"): {"Pinned": "x"}, ("B", "Paint"): {"Expected end": at(9)}}
    )
    monday(5, "--moves", "free")
    assert (places()["S", "Pack"], places()["B", "Pack"]) == (("Bench", 10, 12), ("Bench", 12, 14))
    assert work_list("new.xlsx")[1]["S", "Pack"]["Pinned"].value == "yes"


def test_own_columns_and_statuses_are_in_every_file(monday, tmp_path):
    write_book(tmp_path / "book.xlsx", [*ORDERS, ["N", "Shelf", "oak", "Ott", at(99)]])
    monday(5, "-o", "new.csv", "-o", "new.json")
    row = work_list("new.xlsx")[1]["W", "Saw"]
    assert (row["Customer"].value, row["Customer"].data_type) == ("+Ræ", "s")
    rows = list(csv.DictReader((tmp_path / "new.csv").read_text("utf-8-sig").splitlines()))
    assert {row["Customer"] for row in rows} == {"Ott", "'+Ræ"}
    data = json.loads((tmp_path / "new.json").read_text())
    assert (data["now"], data["details"]["W"]["Customer"]) == (300, "+Ræ")
    for listed in rows, data["operations"]:
        status = {(row["job"], row["stage"]): row["status"] for row in listed}
        assert [status["B", s] for s in STAGES] == ["finished", "running", "planned"]
        assert status["N", "Saw"] == "new"


def test_a_freeze_needs_its_unit(monday):
    assert "needs a unit, as in 8h" in monday(5, "--freeze", "8").stderr
    assert monday(5, "--freeze", "0").exit_code == 0


def test_a_new_order_leaves_the_old_cost_known_under_two_objectives(monday, hfs, tmp_path):
    write_book(tmp_path / "book.xlsx", [*ORDERS, ["R", "Chair", "black", "Ott", at(16)]])
    monday(5)
    both, alone = (
        hfs("diff", "book.xlsx", "plan.xlsx", "new.xlsx", "--objective", each).stdout
        for each in ("tardiness,setup_time", "tardiness")
    )
    assert both.startswith("Tardiness: from ")
    assert both == alone


def test_energy_has_one_figure_and_a_window_its_own_day(hfs, tmp_path, monkeypatch):
    """2 hours at the power 3."""
    monkeypatch.chdir(tmp_path)
    opens = datetime.datetime(2027, 1, 5)
    write_book(
        tmp_path / "book.xlsx",
        [],
        Orders=[["Order", "Product", "Earliest delivery", "Due"], ["A", "Desk", opens, at(50)]],
        Times=[["Product", "Saw (h)"], ["Desk", 2]],
        Machines=[["Machine", "Stage", "Power"], ["Old saw", "Saw", 3]],
        Setups=[["Stage", "From", "To", "Hours"], ["Saw", "*", "*", 1]],
    )
    outputs = "-o", "plan.xlsx", "-o", "plan.html"
    said = hfs("solve", "book.xlsx", *QUICK, "--objective", "energy", *outputs)
    assert "Energy 6 (power × hours; " in said.stdout, said.stderr
    assert "optimal in energy" in said.stdout
    assert "Energy (power × hours)" in (tmp_path / "plan.html").read_text("utf-8")
    book = openpyxl.load_workbook("plan.xlsx")
    facts = {row[0]: row[1] for row in book["Summary"].values}
    assert facts["Energy (power × hours)"] == facts["Lower bound"] == 6
    columns = zip(*book["Orders"].values, strict=True)
    assert [cell for title, cell in columns if title == "Earliest delivery"] == [opens]


@pytest.mark.parametrize(
    ("typed", "said"),
    [("r-1", "R-1 can be"), ("shelf LEE", "R-10 can be"), ("Lee", "several"), ("Desk", "unknown")],
)
def test_words_of_a_new_order_name_it(monday, hfs, tmp_path, typed, said):
    new = [["R-1", "Chair", "black", "Lee", at(40)], ["R-10", "Shelf", "black", "Lee", at(40)]]
    write_book(tmp_path / "book.xlsx", [*ORDERS, *new])
    ask = "promise", "book.xlsx", *QUICK[2:], "--start", "plan.xlsx", "--now", at(30)
    assert said in hfs(*ask, "--order", typed).output


def test_promise_and_diff(monday, hfs, tmp_path):
    """R is sawn by 8. Painted at once, it would keep W from 16 until 21, and so make it late."""
    orders = [ORDERS[0], [*ORDERS[1][:4], at(20)], ORDERS[2]]
    write_book(tmp_path / "old.xlsx", orders)
    write_book(tmp_path / "book.xlsx", [*orders, ["R", "Chair", "black", "Ott", at(16)]])
    ask = "promise", "book.xlsx", *QUICK[2:], "--start", "plan.xlsx", "--now", at(5), "--order", "R"
    said = hfs(*ask, "-o", "safe.xlsx").stdout
    assert "R can be ready on Tuesday 2027-01-05 07:00, with no other order made late" in said
    assert "At the earliest it is ready on Monday 2027-01-04 21:00" in said
    assert "W by 4:00" in said
    assert json.loads(hfs(*ask, "--json").stdout)["promise"]["ready"] == 25 * 60
    assert "Did you mean" in hfs(*ask[:-1], "RR").stderr
    assert (
        "counts as finished on Monday 2027-01-04 16:00"
        in hfs(*ask[:-3], at(11), ask[-2], "B").stdout
    )
    monday(5, "--moves", "free")
    for files in (
        ["book", "plan", "new"],
        ["old", "book", "plan", "new"],
        ["old", "plan", "book", "new"],
    ):
        said = hfs("diff", *(f"{each}.xlsx" for each in files)).stdout
        assert "Tardiness: from 0:00 to 4:00" in said
        assert "On time before, and late now: W by 4:00\nNew: R" in said
        assert "  W on Booth: from 2027-01-04 18:00 to 2027-01-04 23:00" in said
    assert "No operation moved" in hfs("diff", "old.xlsx", "plan.xlsx", "plan.csv").stdout


def test_a_plan_whose_dates_have_all_become_serial_numbers(monday, tmp_path):
    rows = (
        "job,stage,machine,start,end,actual end\nB,Saw,Old saw,46391.25,46391.375,46391.333333333\n"
    )
    (tmp_path / "serials.csv").write_text(rows)
    plan = hfs_core.read_timetable("serials.csv", hfs_core.read("book.xlsx"))
    assert (plan.operations[0][3:], plan.progress[0].end) == ((0, 180), 120)
