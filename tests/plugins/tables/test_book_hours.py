"""Shifts, overtime and downtime in an order book. The plan starts on Monday 4 January 2027."""

import pytest

import hfs_core
from hfs_core import InputError
from tests.plugins.tables import files
from tests.plugins.tables.test_books import as_folder, rows_of

BOOK = {
    "times": "Job,Saw (min),Paint (min) / A,60,30",
    "shifts": "Shift,Days,From,To / Day,Mon-Fri,06:00,14:00",
    "settings": "Setting,Value / Start,2027-01-04 00:00",
}
SATURDAY = "Machine,From,To / Saw,2027-01-09 08:00,2027-01-09 12:00"


@pytest.fixture
def book(tmp_path_factory):
    def read(options=None, **changes):
        tables = {name: rows_of(text) for name, text in (BOOK | changes).items()}
        return hfs_core.read(as_folder(tables, tmp_path_factory.mktemp("book")), **options or {})

    return read


def hours(shop, day, stage=0):
    """The whole hours of that day, from Monday as 0, in which the stage's first machine works."""
    starts = ((24 * day + hour) * 60 for hour in range(24))
    return [t // 60 % 24 for t in starts if not list(shop.closed(stage, 0, t, t + 60))]


@pytest.mark.parametrize(
    "table",
    [
        {"overtime": SATURDAY},
        {"Überstunden": SATURDAY.replace("Machine,From,To", "Maschine,Von,Bis")},
        {"extra shifts": "Stage,Date,From,To / Saw,2027-01-09,8:00,12:00"},
        {"sheet4": "Overtime in January /  / " + SATURDAY},
    ],
)
def test_overtime_opens_a_machine_once(book, table):
    shop = book(**table)
    assert hours(shop, 5) == [8, 9, 10, 11]
    assert hours(shop, 5, stage=1) == hours(shop, 12) == []


def test_overtime_for_all_and_downtime_within_it(book, notes):
    shop = book(overtime=SATURDAY.replace("Saw", ""), repairs=SATURDAY.replace("12:00", "10:00"))
    assert (hours(shop, 5), hours(shop, 5, stage=1)) == ([10, 11], [8, 9, 10, 11])
    assert "the downtime holds" in notes()


@pytest.mark.parametrize(
    ("name", "heading"),
    [("operator availability", "Machine"), ("visits", "Machine"), ("holidays", "Employee")],
)
def test_an_unknown_table_is_no_downtime(book, notes, name, heading):
    assert book(**{name: f"{heading},From,To / Saw,2027-01-04 08:00,2027-01-04 12:00"}) == book()
    assert f"does not use {name}.csv" in notes()


def test_a_second_shift_does_not_open_the_machines_that_name_none(book):
    shifts = BOOK["shifts"] + " / Saturday,Sat,08:00,10:00"
    with pytest.raises(InputError, match="none is named for Saw 1 and Paint 1"):
        book(shifts=shifts)
    assert hours(book({"no_shift": "all-shifts"}, shifts=shifts), 5) == [8, 9]
    shop = book(shifts=shifts, stages="Stage,Shift / Saw,Day + Saturday / Paint,always")
    assert (hours(shop, 5), len(hours(shop, 6, stage=1))) == ([8, 9], 24)


@pytest.mark.parametrize(
    "rows",
    [
        "Night,Mon-Fri,22:00,02:00 / Night,Mon-Fri,03:00,06:00",
        "Night,Mon-Fri,03:00,06:00 / Night,Mon-Fri,22:00,02:00",
        "Night,Mon-Fri,22:00,02:00 / Night,Tue-Sat,03:00,06:00",
        "Night,Mon-Fri,22:00,24:00 / Night,Mon-Fri,00:00,02:00 / Night,Mon-Fri,03:00,06:00",
    ],
)
def test_a_night_with_a_break_begins_on_the_named_days(book, rows):
    shop = book(shifts=f"Shift,Days,From,To / {rows}")
    assert (hours(shop, 0), hours(shop, 5)) == ([22, 23], [0, 1, 3, 4, 5])


@pytest.mark.parametrize(
    ("rows", "advice"),
    [
        ("Day,Mon-Fri,8:00,5:00", "21 hours. Write 17:00"),
        ("Day,Mon-Fri,7,3.30", "Write 15:30"),
        ("Day,Mon-Fri,8:00,12:00 / Day,Mon-Fri,1:00,5:00", "Write 13:00"),
    ],
)
def test_an_afternoon_without_pm_is_asked_about(book, rows, advice):
    with pytest.raises(InputError, match=advice):
        book(shifts=f"Shift,Days,From,To / {rows}")


def test_am_and_pm_settle_it(book):
    assert len(hours(book(shifts="Days,From,To / Mon-Fri,8:00,5:00 am"), 1)) == 21
    assert len(hours(book(shifts="Days,From,To / Mon-Fri,8:00,5:00 pm"), 1)) == 9


@pytest.mark.parametrize("serial", ["46391.25", "46391"])
def test_a_start_that_has_lost_its_format(book, serial):
    start = book(settings=f"Setting,Value / Start,{serial}").start
    assert str(start) == f"2027-01-04 0{6 * ('.' in serial)}:00:00"


def test_a_hidden_sheet_is_not_merged_with_the_visible_one(read, book, notes):
    sheets = {name: rows_of(text) for name, text in BOOK.items()}
    sheets["old shifts"] = rows_of("Shift,Days,From,To / Day,Sat,06:00,14:00")
    assert read(files.xlsx(sheets, hidden=["old shifts"]), ".xlsx") == book()
    assert "hidden sheet old shifts is left out" in notes()
