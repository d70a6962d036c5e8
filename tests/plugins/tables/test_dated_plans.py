"""Plans under other objectives and variants, with dates and names: written, edited and read."""

import csv
from datetime import datetime, timedelta
from decimal import Decimal

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import hfs_core
from hfs_core import InputError, Instance
from tests.plugins import planned
from tests.plugins.gantt.shops import as_listed
from tests.plugins.tables.test_plans import NAMES, csv_rows

HEADER = "job,stage,machine,start,end\n"


def dated(times, clock="h:mm", start="2027-01-04 23:00"):
    return lambda: as_listed(Instance(times, 2, clock=clock, start=start, due=[60, None]))


PLANS = {
    "friday": planned.friday,
    "names": lambda: planned.with_names([*(name for name in NAMES if name[0] != " "), "2", "1"]),
    "stranger": planned.cleaning,
    "tenths": dated([["0.1", 60], ["1439.9", "7.3"]]),
    "milliseconds": dated([["0.001", "3599.999"], [7, "86400.507"]], "h:mm:ss"),
    "finer": dated([["0.000001", 60], [3, "0.333333"]]),
    "seconds": dated([[1, 60], [3, 4]], start="2027-01-04 06:00:20"),
    "old": dated([[1, 60], [3, 4]], start="1900-01-04 06:00"),
    "past 9999": dated([[10**10, 60], [3, 4]]),
}


@pytest.fixture
def written(tmp_path):
    def write(result, suffix=".xlsx"):
        hfs_core.write(result, path := tmp_path / f"plan{suffix}")
        return path

    return write


def table(path, sheet):
    header, *rows = openpyxl.load_workbook(path)[sheet].values
    return [dict(zip(header, row, strict=True)) for row in rows]


def summary(path):
    return {row[0]: row[1] for row in openpyxl.load_workbook(path)["Summary"].values}


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
@pytest.mark.parametrize("kind", PLANS)
def test_a_plan_reads_back_to_the_tick(written, notes, kind, suffix):
    result = PLANS[kind]()
    assert hfs_core.read_schedule(written(result, suffix), result.instance) == result.schedule
    assert notes() == ""


@settings(max_examples=settings().max_examples // 3)
@given(
    ticks=st.lists(st.integers(1, 10**7), min_size=2, max_size=2),
    decimals=st.integers(0, 8),
    clock=st.sampled_from(["h:mm", "h:mm:ss"]),
    start=st.datetimes(datetime(1890, 1, 1), datetime(2200, 1, 1)),
    digits=st.sampled_from([16, 19, 23, 26]),
)
def test_any_start_and_tick_read_back(written, ticks, decimals, clock, start, digits):
    times = [[Decimal(each).scaleb(-decimals)] for each in ticks]
    result = as_listed(Instance(times, clock=clock, start=start.isoformat()[:digits]))
    for suffix in ".csv", ".xlsx":
        assert hfs_core.read_schedule(written(result, suffix), result.instance) == result.schedule


def test_the_manuals_objective_and_variant(extras, written):
    result = planned.on_time_with_a_buffer()
    facts = summary(path := written(result))
    assert (facts["On time"], facts["Makespan"], facts["Late"]) == (5, 11, 1)
    assert facts["Quality"] == "Not proven optimal"
    assert "Lower bound" not in facts
    orders = [list(row.values())[:5] for row in table(path, "Orders")]
    assert orders == [["J2", 8, 11, 3, None], ["J1", 7, 5, None, 2]]
    for suffix in ".xlsx", ".csv":
        assert hfs_core.read_schedule(written(result, suffix), result.instance).cost == 5


def test_a_count_of_jobs_is_not_shown_as_a_time(written):
    shop = Instance([[90], [90]], clock="h:mm", due=100, objective="late_jobs")
    assert summary(written(as_listed(shop)))["Late jobs"] == 1


def test_a_strangers_spans_get_columns(written):
    header, bread, _, pie = csv_rows(written(planned.cleaning(), ".csv"))
    assert header[5:] == ["duration", "wash_down", "pause", "blocked"]
    assert bread[2:] == ["Left oven", "0", "40", "40", "20", "0", "0"]
    assert pie[2:] == ["Right oven", "0", "70", "60", "0", "10", "10"]


def test_each_machine_has_a_page_with_its_setups(written):
    rows = table(path := written(planned.friday()), "Machines")
    assert rows[3] == {
        **dict.fromkeys(["Actual start", "Actual end", "Expected end", "Pinned"]),
        **{"Stage": "Paint", "Machine": "Big booth", "Job": "Desk", "Family": "black"},
        **{"Setup": timedelta(minutes=10), "Setup from": datetime(2027, 1, 8, 6, 50)},
        **{"Start": datetime(2027, 1, 8, 7), "End": datetime(2027, 1, 11, 7)},
        **{"Duration": timedelta(hours=8), "Pause": timedelta(hours=64)},
        "Due": datetime(2027, 1, 8),
    }
    assert [each.id for each in openpyxl.load_workbook(path)["Machines"].row_breaks.brk] == [4, 5]


def test_the_orders_sheet_says_why(written):
    desk, chair, stool = table(path := written(planned.friday()), "Orders")
    assert (desk["Promised"], desk["Planned"]) == (datetime(2027, 1, 8), datetime(2027, 1, 11, 7))
    assert (desk["Late by"], desk["Closed hours"]) == (timedelta(hours=55), timedelta(hours=64))
    assert "Even alone in the shop it would be 55:00 late" in desk["Why"]
    assert (chair["Promised"], chair["Early by"]) == (datetime(2027, 1, 8, 12), timedelta(hours=2))
    assert stool["Why"] is stool["Late by"] is None
    # A whole day is shown with no time, and as the day that ends then.
    formats = [cell.number_format for cell in openpyxl.load_workbook(path)["Orders"]["B"][1:3]]
    assert formats == ["ddd yyyy-mm-dd", "ddd yyyy-mm-dd hh:mm"]


def test_each_reason_stands_beside_its_own_order(written):
    shop = Instance([[1], [2], [3], [4]], 4, due=[0, 9, 1, 3])
    rows = table(written(as_listed(shop)), "Orders")
    expected = [("J3", 2, 3), ("J1", 1, 1), ("J4", 1, 4), ("J2", None, None)]
    assert [(row["Order"], row["Late by"], row["Work"]) for row in rows] == expected


def test_no_name_is_a_formula_or_markup(written):
    result = PLANS["names"]()
    cells = {cell for row in csv_rows(written(result, ".csv")) for cell in row}
    assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]
    workbook = openpyxl.load_workbook(written(result))
    cells = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]


@settings(max_examples=settings().max_examples // 3)
@given(name=st.text(st.sampled_from("_x0041 \t\n\r\x07<&>é🪑\uffff"), min_size=1).filter(str.strip))
def test_any_name_comes_back_from_a_workbook(written, name):
    result = as_listed(Instance([[1]], jobs=[name]))
    assert hfs_core.read_timetable(written(result), result.instance).operations[0].job == name


def first_start(tmp_path, *cells, shop=None):
    with (path := tmp_path / "typed.csv").open("w", newline="", encoding="utf-8") as file:
        file.write(HEADER)
        csv.writer(file).writerows(["Desk", "Cut", "Saw", cell, cell] for cell in cells)
    return hfs_core.read_timetable(path, shop or planned.paint_shop()).operations[0].start


@pytest.mark.parametrize(
    "typed",
    [
        *("2027-01-08T14:00:00", "2027/1/8 14:00", "8.1.2027 14:00", "08.01.27 14.00"),
        *("8.1. 14 Uhr", "8 Jan 2027 2:00 PM", "January 8th, 2027 at 2pm", "08-JAN-27 14:00"),
        *("Fri 8 Jan 14:00", "Fr. 2027-01-08 14:00", "8 janvier 2027 14h00", "8/1/2027 14:00"),
        *(
            "1/8/2027 2:00 p.m.",
            "2027年1月8日 14:00",
            " 2027-01-08  14:00 ",
            "8 de enero de 2027 14:00",
        ),
    ],
)
def test_spellings_of_a_date(tmp_path, typed):
    assert first_start(tmp_path, typed) == 480


def test_midnight(tmp_path):
    for typed in "2027-01-09", "2027-01-08 24:00", "9 Jan 2027 12:00 AM":
        assert first_start(tmp_path, typed) == 18 * 60


def test_day_or_month_first(tmp_path, notes):
    april = 85 * 1440
    assert first_start(tmp_path, "03/04/2027 6:00", "13/04/2027 6:00") == april
    assert first_start(tmp_path, "04/03/2027 6:00", "04/13/2027 6:00") == april
    assert notes() == ""
    assert first_start(tmp_path, "01/11/2027 6:00") == 3 * 1440
    assert "with the month first" in notes()
    with pytest.raises(InputError, match=r"row 2, column D: .* the day or the month could come"):
        first_start(tmp_path, "03/04/2027 6:00")


@pytest.mark.parametrize("typed", ["14:00", "480", "2027-02-30 06:00", "2027-01-08 25:00", "soon"])
def test_among_dates_what_is_no_date_is_refused(tmp_path, typed):
    with pytest.raises(InputError, match=f"row 3, column D: '{typed}' is not a date and time"):
        first_start(tmp_path, "2027-01-08 06:00", typed)


def test_a_date_needs_a_start_and_a_plan_without_dates_counts_from_it(tmp_path):
    assert first_start(tmp_path, "26:30") == first_start(tmp_path, "1590") == 1590
    with pytest.raises(InputError, match="is a date, but the shop has no start"):
        first_start(tmp_path, "2027-01-08 06:00", shop=Instance([[1]], clock="h:mm"))


def edit(path, job, stage, **cells):
    """Changes a row of the sheet Machines, and turns the order of its rows."""
    rows, workbook = table(path, "Machines")[::-1], openpyxl.load_workbook(path)
    for at, row in enumerate(rows, 2):
        changes = cells if (row["Job"], row["Stage"]) == (job, stage) else {}
        for column, value in enumerate((row | changes).values(), 1):
            workbook["Machines"].cell(at, column).value = value
    workbook.save(path)


@pytest.mark.parametrize(
    ("cells", "code", "said"),
    [
        ({"Machine": "big BOOTH", "Start": "11.1.2027 7:00", "End": None}, 0, "tardiness 55:00"),
        ({"Start": "Mon 11 Jan 1pm", "End": None}, 0, "tardiness 61:30"),
        ({"Machine": "Big booth"}, 1, "Stool (2027-01-08 11:00 to 2027-01-08 12:30) on Big booth"),
        (
            {"Start": datetime(2027, 1, 9, 9), "End": None},
            1,
            "Stool at Paint on Small booth starts",
        ),
        ({"Machine": "Oven"}, 1, "is on none of its machines: Big booth, Small booth"),
        ({"Start": "11:30"}, 2, "sheet Machines: row 2, column G: '11:30' is not a date"),
    ],
)
def test_check_takes_a_plan_that_was_edited_by_hand(hfs, written, tmp_path, cells, code, said):
    hfs_core.write(planned.paint_shop(), shop := tmp_path / "shop.json")
    edit(path := written(planned.friday()), "Stool", "Paint", **cells)
    run = hfs("check", shop, path)
    assert run.exit_code == code
    assert said in run.output


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_yesterdays_plan_against_todays_shop(written, notes, suffix):
    """Chair is cancelled, Rush is new, a booth is added in front, and the plan starts later."""
    booths = ("New booth", "Small booth", "Big booth")
    today = planned.paint_shop("2027-01-08 08:00", booths, ["Rush", "Stool", "Desk"])
    path = written(planned.friday(), suffix)
    stool = ("Stool", "Paint", 2, 180, 270)
    if suffix == ".xlsx":
        edit(path, "Stool", "Paint", Machine="New booth")
        stool = ("Stool", "Paint", 1, 180, 270)
    found = hfs_core.read_timetable(path, today).operations
    assert len(found) == 6
    assert {("Desk", "Paint", 3, -60, 4260), ("Chair", "Cut", 1, -60, 60), stool} <= set(found)


@pytest.mark.parametrize("booths", [("Booth 1", "Booth 2"), ("1", "2")])
def test_a_machine_that_is_gone_is_not_taken_for_another(written, notes, booths):
    path = written(as_listed(planned.paint_shop(booths=booths)), ".csv")
    today = planned.paint_shop(booths=(booths[0], "7"))
    machines = [row.machine for row in hfs_core.read_timetable(path, today).operations]
    assert machines == [1, 1, 1, 1, 0, 0]
    assert notes() == f"row 6, column C: Paint has no machine {booths[1]!r}"
