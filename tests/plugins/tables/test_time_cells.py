"""A number of days and its format, in each kind of workbook. Day 46391 is 4 January 2027."""

from datetime import timedelta
from pathlib import Path

import openpyxl
import pytest
import xlwt
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from hfs_core import Source
from hfs_tables.decoding import sheets_of
from tests.plugins.tables.files import ods, patched, saved

CASES = [
    (0.99999, "h:mm", timedelta(seconds=86399.136)),
    (1 - 1e-12, "h:mm", timedelta(days=1)),
    (2 - 1e-12, "hh:mm:ss", timedelta(days=2)),
    (-0.25, "h:mm", timedelta(hours=-6)),
    (-1.5, "mm:ss.0", timedelta(hours=-36)),
    (60.5, "h:mm AM/PM", timedelta(days=60.5)),
    (75.25, 'd "days" h:mm', timedelta(days=75.25)),
    (3, 'd "days"', timedelta(days=3)),
    (0.0625, "[mm]", timedelta(minutes=90)),
    (1.25, '[h] "h"', timedelta(hours=30)),
    (0.5, "[Blue][SS].00", timedelta(hours=12)),
    (-20_000, "[h]:mm", timedelta(days=-20_000)),
    (46391.25, "hh:mm", "2027-01-04 06:00:00"),
    (46391, "yyyy-mm-dd", "2027-01-04"),
    (46391, "[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", "2027-01-04"),
    (46391, 'd mmm "shift"', "2027-01-04"),
    (46391.25, "dd.mm.yyyy", "2027-01-04 06:00:00"),
    (46391, "m/d/yy h:mm", "2027-01-04 00:00:00"),
    (46391, "ddd dd.mm. hh:mm;@", "2027-01-04 00:00:00"),
    (46391 - 1e-10, "yyyy-mm-dd h:mm:ss", "2027-01-04 00:00:00"),
    (1.5, "General", 1.5),
    (1.5, '0.0 "sheets";[Red]-0.0', 1.5),
    (1.5, "[Magenta]#,##0.00 [$kr-41D]", 1.5),
    (1.5, "0.00E+00", 1.5),
]


def as_xlsx(cases, from_1904):
    workbook = openpyxl.Workbook()
    if from_1904:
        workbook.epoch = CALENDAR_MAC_1904
    for column, (value, code) in enumerate(cases, 1):
        workbook.active.cell(1, column, value).number_format = code
    return saved(workbook)


def as_xls(cases, from_1904):
    workbook = xlwt.Workbook()
    workbook.dates_1904 = from_1904
    sheet = workbook.add_sheet("T")
    for column, (value, code) in enumerate(cases):
        sheet.write(0, column, value, xlwt.easyxf(num_format_str=code))
    return saved(workbook)


def cells_of(data):
    return sheets_of(Source(Path("book"), data))[0].rows[0]


@pytest.mark.parametrize("from_1904", [False, True])
@pytest.mark.parametrize("build", [as_xlsx, as_xls])
def test_a_cell_is_what_its_format_shows(build, from_1904):
    cases = [(value - 1462 * (from_1904 and value > 1462), code) for value, code, _ in CASES]
    assert cells_of(build(cases, from_1904)) == [expected for *_, expected in CASES]


def test_a_cell_may_give_its_style_before_its_address():
    workbook = patched(as_xlsx([(-0.25, "h:mm")], False), b'r="A1" s="1"', b"s='1' r='A1'")
    assert cells_of(workbook) == [timedelta(hours=-6)]


def test_a_cell_without_an_address_is_still_a_date():
    workbook = patched(as_xlsx([(46391.25, "yyyy-mm-dd hh:mm")], False), b' r="A1"', b"")
    assert cells_of(workbook) == ["2027-01-04 06:00:00"]


@pytest.mark.parametrize(
    ("kind", "value", "shown", "expected"),
    [
        ("date", "2027-01-04", "04.01.27", "2027-01-04"),
        ("date", "2027-01-04", "04.01.27 00:00", "2027-01-04 00:00:00"),
        ("date", "2027-01-04", "1/4/27 12:00 AM", "2027-01-04 00:00:00"),
        ("date", "2027-01-04T00:00:00", "4 Jan 2027", "2027-01-04"),
        ("date", "2027-01-04T06:00:00", "4 Jan 2027", "2027-01-04 06:00:00"),
        ("date", "1899-12-31T06:00:00", "31 06:00", timedelta(hours=30)),
        ("time", "PT1113390H00M00S", "06:00", "2027-01-04 06:00:00"),
        ("time", "PT1113390H00M00S", "1113390:00", timedelta(hours=1113390)),
        ("time", "-PT06H00M00S", "18:00", timedelta(hours=-6)),
    ],
)
def test_an_open_document_cell_is_what_it_shows(kind, value, shown, expected):
    cell = f'<table:table-cell office:value-type="{kind}" office:{kind}-value="{value}">'
    row = f"<table:table-row>{cell}<text:p>{shown}</text:p></table:table-cell></table:table-row>"
    assert cells_of(ods({"T": []}, more_rows=row)) == [expected]


@pytest.mark.parametrize(("code", "days"), [("yyyy-mm-dd", 2), ("yyyy-mm-dd hh:mm", 1)])
def test_only_a_bare_date_is_due_at_the_end_of_its_day(read, code, days):
    workbook = openpyxl.Workbook()
    for row in ["Order", "Cut (min)", "Pack (min)", "Due"], ["Desk", 30, 10, 46392]:
        workbook.active.append(row)
    workbook.active["D2"].number_format = code
    assert read(saved(workbook), ".xlsx", start_date="2027-01-04").due.tolist() == [days * 1440]
