"""Writing schedules and templates, and reading schedules back."""

import csv
import datetime
import io

import openpyxl
import pytest

import hfs_core
from hfs_core import InputError, Instance
from tests.plugins.tables.files import SHOP, TEXT

NAMES = [
    *("=1+1", "+Table", "-5", "@Desk", " =2", "'quoted", "007", "7", "0042", "1.50", "3-4"),
    *("1234567890123456789", "1E5", "<r>x</r>", "a;=1", 'say "hi", Ann', "_x0041_", "门", "TRUE"),
    "http://example.invalid",
]
AWKWARD = Instance([[n + 1, 3] for n in range(len(NAMES))], 2, jobs=NAMES, stages=["=A1", "01"])
SHOPS = {
    "names": AWKWARD,
    "decimals": Instance([["1.234", "0.001"], ["1200.5", "2.125"]]),
    "minutes": Instance([[90, 1500], [35, 0]], clock="h:mm"),
    "seconds": Instance([[61, 90_000], [35, 7]], clock="h:mm:ss"),
}


def solved(shop):
    return hfs_core.solve(shop, "dispatch", evaluator="numpy")


@pytest.fixture
def written(tmp_path):
    def write(shop, suffix):
        hfs_core.write(solved(shop), path := tmp_path / f"plan{suffix}")
        return path

    return write


def csv_rows(path):
    return list(csv.reader(io.StringIO(path.read_text("utf-8-sig"), newline="")))


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
@pytest.mark.parametrize("kind", SHOPS)
def test_a_schedule_reads_back(written, kind, suffix):
    shop = SHOPS[kind]
    assert hfs_core.read_schedule(written(shop, suffix), shop) == solved(shop).schedule


def test_csv_has_a_row_for_each_operation(written):
    path = written(SHOP, ".csv")
    header, *rows = csv_rows(path)
    assert path.read_bytes().startswith(b"\xef\xbb\xbfjob,")
    assert header == ["job", "stage", "machine", "start", "end", "duration"]
    expected = [
        [*map(str, op), str(op.end - op.start)] for op in solved(SHOP).schedule.operations()
    ]
    assert sorted(rows) == sorted(expected)


def test_clock_times_come_back_as_clock_times(written):
    shop = Instance([[90, 1500]], clock="h:mm")
    assert csv_rows(written(shop, ".csv"))[2][3:] == ["1:30", "26:30", "25:00"]
    end = openpyxl.load_workbook(written(shop, ".xlsx"))["Machines"]["E3"]
    assert (end.value, end.number_format) == (datetime.timedelta(minutes=1590), "[h]:mm")


def test_no_name_is_a_formula(written):
    cells = {cell for row in csv_rows(written(AWKWARD, ".csv")) for cell in row}
    assert not [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))]
    assert {"'=1+1", "0042", "门"} <= cells
    workbook = openpyxl.load_workbook(written(AWKWARD, ".xlsx"))
    cells = [cell for sheet in workbook for row in sheet.iter_rows() for cell in row]
    assert not [cell for cell in cells if cell.data_type == "f" or cell.hyperlink]
    # openpyxl does not undo the format's escape of _x0041_.
    assert {cell.value for cell in workbook["Jobs"]["A"]} >= set(NAMES) - {"_x0041_"}


def test_the_workbook_lists_by_machine_and_by_job(written):
    result, workbook = solved(SHOP), openpyxl.load_workbook(written(SHOP, ".xlsx"))
    assert workbook.sheetnames == ["Summary", "Machines", "Jobs"]
    assert {row[0]: row[1] for row in workbook["Summary"].values}["Makespan"] == result.makespan
    operations = result.schedule.operations()
    operations.sort(key=lambda op: (SHOP.stages.index(op.stage), op.machine, op.start))
    work = [(op.stage, op.machine, op.job, op.start, op.end) for op in operations]
    assert [row[:5] for row in workbook["Machines"].values][1:] == work
    operations.sort(key=lambda op: (result.sequence.index(op.job), op.start))
    routes = list(workbook["Jobs"].values)[1:]
    assert [row[:5] for row in routes] == operations
    for job in SHOP.jobs:
        rows = [row for row in routes if row[0] == job]
        assert sum(row[5] + row[6] for row in rows) == rows[-1][4]


def test_a_csv_file_that_a_german_excel_saved_again(written):
    shop = Instance([["1.234", 2], ["0.125", 1000]], jobs=["007", "Tür"], stages=["Säge", "B"])
    path = written(shop, ".csv")
    header, *rows = csv_rows(path)
    rows = [["Plan"], [], ["Notiz", *map(str.title, header)], *(["", *r] for r in reversed(rows))]
    text = "\r\n".join(map(";".join, rows)).replace(".", ",").replace("007", "7")
    path.write_bytes(text.encode("cp1252"))
    assert hfs_core.read_schedule(path, shop) == solved(shop).schedule


def test_notes_and_totals_under_a_schedule(written):
    path = written(SHOP, ".csv")
    with path.open("a", encoding="utf-8") as file:
        file.write("Total,,12,200,352,152\n,Sum,12,200,352\nAsk Ann\n,,,,,152\n")
    assert hfs_core.read_schedule(path, SHOP) == solved(SHOP).schedule


def test_a_name_that_could_be_two_jobs(tmp_path):
    (path := tmp_path / "plan.csv").write_text("job,stage,machine,start,end\n7,S1,1,0,1")
    with pytest.raises(InputError, match="row 2, column A: 7 could be '07' and '007'"):
        hfs_core.read_timetable(path, Instance([[1], [1]], jobs=["07", "007"]))


def delay_last_operation(path, sheet_name, by):
    workbook = openpyxl.load_workbook(path)
    row = max(workbook[sheet_name].iter_rows(min_row=2), key=lambda row: row[4].value)
    row[3].value, row[4].value = row[3].value + by, row[4].value + by
    workbook.save(path)


@pytest.mark.parametrize("sheet", ["Machines", "Jobs"])
def test_the_edited_sheet_is_the_one_read(written, notes, sheet):
    path = written(SHOP, ".xlsx")
    delay_last_operation(path, sheet, 10)
    assert hfs_core.read_schedule(path, SHOP).makespan == solved(SHOP).makespan + 10
    assert f"from the edited sheet {sheet}" in notes()


def test_a_sheet_that_lost_a_heading_is_pointed_out(written, notes):
    workbook = openpyxl.load_workbook(path := written(SHOP, ".xlsx"))
    workbook["Machines"]["D1"] = "Kick-off"
    workbook.save(path)
    assert hfs_core.read_schedule(path, SHOP) == solved(SHOP).schedule
    assert notes() == "the sheet Machines is not read, as it has no column Start"


def test_two_sheets_edited_apart_are_refused(written):
    path = written(SHOP, ".xlsx")
    delay_last_operation(path, "Machines", 10)
    delay_last_operation(path, "Jobs", 20)
    with pytest.raises(InputError, match="Machines and Jobs give different schedules"):
        hfs_core.read_timetable(path, SHOP)


@pytest.mark.parametrize(
    ("row", "code", "message"),
    [
        ("Door,Cutting,1,0,30", 1, "wrong duration: Door at Cutting"),
        ("Gate,Cutting,1,0,31", 1, "unknown job: 'Gate'"),
        ("Door,Cutting,M5,0,31", 1, "unknown machine"),
        ("Door,Cutting,1,soon,31", 2, "row 2, column D: 'soon' is not"),
        ("Door,Cutting,1,0", 2, "row 2, column E: the cell is empty"),
        ("Door,Cutting,left,0,31", 2, "'left' is not the number of a machine"),
        ("Door,Cutting,1,0,0:31", 2, "the shop's times are plain numbers"),
    ],
)
def test_check_names_what_an_edit_broke(hfs, tmp_path, row, code, message):
    (shop := tmp_path / "shop.csv").write_text(TEXT)
    (plan := tmp_path / "plan.csv").write_text(f"job,stage,machine,start,end\n{row}\n")
    run = hfs("check", shop, plan)
    assert run.exit_code == code
    assert message in run.output


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_schedule_and_a_shop_are_not_mixed_up(written, tmp_path, suffix):
    with pytest.raises(InputError, match="this is a schedule, not a shop"):
        hfs_core.read(written(SHOP, suffix))
    (shop := tmp_path / "shop.csv").write_text(TEXT)
    with pytest.raises(InputError, match="no schedule was found"):
        hfs_core.read_timetable(shop, SHOP)


@pytest.mark.parametrize("suffix", [".csv", ".tsv", ".xlsx"])
def test_the_template_is_the_example_and_spares_an_existing_file(hfs, notes, tmp_path, suffix):
    (path := tmp_path / f"orders{suffix}").write_text("mine")
    run = hfs("template", path)
    assert (run.exit_code, path.read_text()) == (2, "mine")
    assert "--force" in run.stderr
    assert hfs("template", path, "--force", *["--one-table"] * (suffix == ".xlsx")).exit_code == 0
    before = notes()
    assert hfs_core.read(path) == hfs_core.read()
    assert notes() == before
    assert list(tmp_path.iterdir()) == [path]


def test_a_template_of_another_kind(hfs, tmp_path):
    assert ".xlsx, .csv or .tsv" in hfs("template", tmp_path / "orders.pdf").stderr


@pytest.mark.parametrize("noun", ["job", "stage"])
@pytest.mark.parametrize("name", ["x" * 32_768, "🪑" * 16_384], ids=["letters", "emoji"])
def test_a_name_too_long_for_a_cell_is_refused_and_csv_keeps_it(written, tmp_path, noun, name):
    shop = Instance([[1, 2], [3, 4]], **{f"{noun}s": ["short", name]})
    with pytest.raises(InputError, match=f"name of {noun} 2, .* has 32,768 characters"):
        written(shop, ".xlsx")
    assert not list(tmp_path.iterdir())
    assert hfs_core.read_schedule(written(shop, ".csv"), shop) == solved(shop).schedule


def test_the_longest_name_comes_back_whole_and_a_cut_title_is_said(written, caplog):
    shop = Instance([[1, 2]], jobs=["x" * 32_767], name="🪑" * 20_000)
    path = written(shop, ".xlsx")
    assert hfs_core.read_schedule(path, shop) == solved(shop).schedule
    assert openpyxl.load_workbook(path)["Summary"]["A1"].value.endswith("🪑…")
    assert "the shop's name is cut" in caplog.text
