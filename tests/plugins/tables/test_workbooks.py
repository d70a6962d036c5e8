"""Reading xlsx, xls and ods files."""

import datetime
import io
import zipfile

import openpyxl
import pytest
import xlsxwriter

import hfs_core
from tests.plugins.tables.files import (
    ROWS,
    SHOP,
    TEXT,
    WORKBOOKS,
    changed,
    ods,
    ods_cell,
    patched,
    saved,
    xlsx,
)

every_format = pytest.mark.parametrize(("suffix", "build"), WORKBOOKS.items())


@every_format
def test_the_sheet_with_the_times_is_found(read, suffix, build):
    sheets = {
        "Notes": [["Ask Ann"]],
        "Settings": [["Shift", 480], ["Breaks", 30]],
        "Empty": [],
        "Times": [["Week 12"], [], *(["", *row] for row in ROWS)],
    }
    assert read(build(sheets), suffix) == SHOP
    assert read(build(sheets), ".csv") == SHOP


@every_format
def test_several_tables_need_the_flag(read, refusal, suffix, build):
    workbook = build({"Week 1": changed(2, 1, 99), "Week 2": ROWS})
    assert "Week 1 and Week 2. Choose one with --sheet" in refusal(workbook, suffix)
    assert read(workbook, suffix, sheet="week 2") == read(workbook, suffix, sheet=2) == SHOP
    assert "has Week 1 and Week 2" in refusal(workbook, suffix, sheet="Week 3")


def test_a_typing_error_does_not_switch_to_another_sheet(refusal):
    assert "several sheets" in refusal(xlsx({"New": changed(2, 1, "3l"), "Old": ROWS}), ".xlsx")


@every_format
def test_a_visible_sheet_goes_before_a_hidden_one(read, notes, suffix, build):
    assert read(build({"Now": ROWS, "Old": changed(2, 1, 99)}, hidden=["Old"]), suffix) == SHOP
    assert "not Old (hidden)" in notes()


def test_machine_counts_on_a_sheet_of_their_own(read):
    counts = [["Stage", "Machines"], ["Packing", 3], ["Cutting", 2], ["Gluing", 1]]
    assert read(xlsx({"Times": [ROWS[0], *ROWS[2:]], "Shop": counts}), ".xlsx") == SHOP


@every_format
def test_an_error_cell_is_never_a_skipped_stage(refusal, suffix, build):
    message = refusal(build({"Times": changed(4, 3, "#REF!")}), suffix)
    assert "sheet Times: row 5, column D (Sill, Packing): the cell holds the error #REF!" in message


@every_format
def test_durations(read, suffix, build):
    rows = [["Job", "Cut", "Dry"], ["A", *(datetime.timedelta(minutes=m) for m in (35, 1810))]]
    shop = read(build({"Times": rows}), suffix)
    assert (shop.times.tolist(), shop.clock) == ([[35, 1810]], "h:mm")
    rows[1][1] = datetime.timedelta(seconds=61)
    shop = read(build({"Times": rows}), suffix)
    assert (shop.times.tolist(), shop.clock) == ([[61, 108_600]], "h:mm:ss")


def test_durations_formatted_as_times_of_day(read):
    workbook = openpyxl.load_workbook(
        io.BytesIO(xlsx({"T": [["Job", "A", "B"], ["x", 1.25, 0.5]]}))
    )
    workbook.active["B2"].number_format = workbook.active["C2"].number_format = "h:mm"
    assert read(saved(workbook), ".xlsx").times.tolist() == [[1800, 720]]


@pytest.mark.parametrize(("value", "shown"), [(datetime.date(2026, 5, 1), "2026"), (True, "TRUE")])
def test_a_date_or_a_truth_value_is_no_time(refusal, value, shown):
    assert f"(Door, Cutting): '{shown}" in refusal(xlsx({"T": changed(2, 1, value)}), ".xlsx")


def with_formula(*value):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file) as workbook:
        sheet = workbook.add_worksheet()
        for r, row in enumerate(ROWS):
            sheet.write_row(r, 0, row)
        sheet.write_formula(2, 1, "=30+1", None, *value)
    return file.getvalue()


def test_formulas_count_by_their_saved_values(read, refusal):
    assert read(with_formula(31), ".xlsx") == SHOP
    # One library saves no value, and the other saves 0.
    for workbook in (xlsx({"T": changed(2, 1, "=30+1")}), with_formula()):
        assert "(Door, Cutting): the formula has no saved value" in refusal(workbook, ".xlsx")


@pytest.mark.parametrize("result", [b"><f>1-1</f><v>0</v>", b' t="str"><f>""</f><v></v>'])
def test_a_calculated_formula_may_skip_a_stage(read, result):
    workbook = patched(with_formula(31), b"><f>30+1</f><v>31</v>", result)
    workbook = patched(workbook, b' fullCalcOnLoad="1"', b"", "xl/workbook.xml")
    assert read(workbook, ".xlsx").times[0].tolist() == [0, 12, 7]


def test_uncalculated_totals_do_no_harm(read):
    assert read(xlsx({"T": [*ROWS, ["Total", *["=SUM(B3:B5)"] * 3]]}), ".xlsx") == SHOP


def test_hidden_rows_and_columns_are_pointed_out(read, notes):
    workbook = openpyxl.load_workbook(io.BytesIO(xlsx({"T": ROWS})))
    workbook.active.row_dimensions[4].hidden = workbook.active.column_dimensions["C"].hidden = True
    assert read(saved(workbook), ".xlsx") == SHOP
    assert "read like the rest: row 4 and column C" in notes()


def test_a_csv_file_that_was_opened_into_one_column(read):
    assert read(xlsx({"T": [[line] for line in TEXT.splitlines()]}), ".xlsx") == SHOP


def test_empty_formatting_far_out_is_passed_over(read):
    far = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
    assert read(patched(xlsx({"T": ROWS}), b"</sheetData>", far), ".xlsx") == SHOP
    rows = (
        '<table:table-row table:number-rows-repeated="1048000">'
        '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
    )
    assert read(ods({"T": ROWS}, more_rows=rows), ".ods") == SHOP


def test_values_far_out_are_refused_before_memory_is_taken(refusal):
    far = b'<row r="90000"><c r="ZZ90000"><v>1</v></c></row></sheetData>'
    message = refusal(patched(xlsx({"T": ROWS}), b"</sheetData>", far), ".xlsx")
    assert "reach to row 90,000 and column ZZ" in message
    cell = ods_cell(1).replace(
        "<table:table-cell", '<table:table-cell table:number-columns-repeated="9999"'
    )
    rows = f'<table:table-row table:number-rows-repeated="999999">{cell}</table:table-row>'
    assert "past the limit" in refusal(ods({"T": ROWS}, more_rows=rows), ".ods")


def test_a_workbook_that_unpacks_past_the_limit(refusal):
    file = io.BytesIO(xlsx({"T": ROWS}))
    with (
        zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open("xl/sharedStrings2.xml", "w") as part,
    ):
        for _ in range(201):
            part.write(b" " * 10**6)
    assert "unpacks to more than the limit of 200 MB" in refusal(file.getvalue(), ".xlsx")


@every_format
def test_a_workbook_that_was_cut_short(refusal, suffix, build):
    workbook = build({"T": ROWS})
    assert "damaged or cut short" in refusal(workbook[: len(workbook) // 4], suffix)


def test_a_workbook_with_a_password(refusal):
    container = bytes.fromhex("d0cf11e0a1b11ae1") + "EncryptedPackage".encode("utf-16-le")
    assert "has a password" in refusal(container, ".xlsx")


@pytest.mark.parametrize("suffix", [".xlsx", ".ods", ".csv"])
def test_a_short_table_above_very_many_empty_rows(tmp_path, suffix):
    """Borders that are drawn far down a sheet leave such rows."""
    if suffix == ".xlsx":
        rows = "".join(f'<row r="{n}"><c r="A{n}" s="0"/></row>' for n in range(10, 90_000))
        end = b"</sheetData>"
        content = patched(xlsx({"T": ROWS}), end, rows.encode() + end)
    elif suffix == ".ods":
        rows = "<table:table-row><table:table-cell/></table:table-row>" * 90_000
        content = ods({"T": ROWS}, more_rows=rows)
    else:
        lines = [",".join("" if c is None else str(c) for c in row) for row in ROWS]
        content = "\n".join([*lines, *[",,,"] * 90_000]).encode()
    (path := tmp_path / f"shop{suffix}").write_bytes(content)
    assert hfs_core.read(path) == SHOP
