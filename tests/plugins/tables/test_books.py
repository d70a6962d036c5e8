"""Order books: several tables, joined by name."""

import csv
import datetime
import io
import json
import re
import shlex

import pytest

import hfs_core
from hfs_core import InputError
from hfs_factory import FactoryBuilder
from tests.plugins.tables import files

BOOK = {
    "orders": "Order,Product,Quantity,Colour,Release,Due,Weight / "
    "Größe 1,Chair,200,white,,2027-01-15,2 / B,Desk,10,black,2027-01-05,2027-01-13 12:00,1",
    "times": "Product,Sawing (min/piece),Painting (min/piece) / Chair,2,1 / Desk,6,9",
    "machines": "Machine,Stage,Speed,Shift / Fast,Sawing,2,Day / Slow,Sawing,1,Night / "
    "Booth,Painting,1,Day",
    "stages": "Stage,Wait after (min),Unbroken / Sawing,15,no / Painting,,yes",
    "setups": "Stage,From,To,Minutes / Painting,start,*,5 / Painting,*,*,10 / "
    "Painting,black,white,30",
    "shifts": "Shift,Days,From,To / Day,Mon-Fri,06:00,14:00 / Night,Mon-Tue,22:00,06:00",
    "downtime": "Machine,From,To / Fast,2027-01-05 07:00,2027-01-05 09:00",
    "settings": "Setting,Value / Start,2027-01-04 06:00 / Objective,tardiness",
}
DATE = re.compile(r"(\d{4})-(\d\d)-(\d\d)")


def by_hand():
    """The same shop, with every time multiplied out on paper."""
    shop = FactoryBuilder(start="2027-01-04 06:00")
    shop.add_stage("Sawing", ["Fast", "Slow"], lag=15)
    shop.add_stage("Painting", ["Booth"], unbroken=True)
    times = {"Fast": 200, "Slow": 400, "Painting": 200}
    shop.add_job("Größe 1", times, family="white", due=11 * 1440 + 18 * 60, weight=2)
    times = {"Fast": 30, "Slow": 60, "Painting": 90}
    shop.add_job("B", times, family="black", release=18 * 60, due=9 * 1440 + 6 * 60)
    shop.set_setups("Painting", {("black", "white"): 30}, default=10, first=5)
    shop.add_shift("Mon-Fri", "06:00", "14:00")
    shop.add_shift("Mon-Tue", "22:00", "06:00", on="Slow")
    shop.add_downtime(25 * 60, 27 * 60, on="Fast")
    return shop.build("tardiness")


def rows_of(text):
    return [line.split(",") for line in text.split(" / ")]


def typed(cell):
    if DATE.match(cell):
        return (datetime.datetime if ":" in cell else datetime.date).fromisoformat(cell)
    if re.fullmatch(r"\d\d:\d\d", cell):
        return datetime.time.fromisoformat(cell)
    return int(cell) if cell.isdigit() else cell


def as_workbook(tables, path):
    title = [["Week 1 at the works"], []]
    sheets = {name: title + [list(map(typed, row)) for row in tables[name]] for name in tables}
    path.write_bytes(files.xlsx(sheets))
    return path


def as_folder(tables, folder, separator=",", encoding="utf-8"):
    folder.mkdir(exist_ok=True)
    for name, rows in tables.items():
        csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
        (folder / f"{name}.csv").write_bytes(text.getvalue().encode(encoding))
    return folder


@pytest.fixture
def book(tmp_path):
    """Writes the book with some tables replaced, or left out for None, and gives its folder."""

    def written(edit=str, *form, **changes):
        tables = {name: rows_of(edit(text)) for name, text in (BOOK | changes).items() if text}
        return as_folder(tables, tmp_path / "book", *form)

    return written


def test_a_folder_its_files_and_a_workbook_give_the_shop_worked_out_by_hand(book, tmp_path, notes):
    workbook = as_workbook({name: rows_of(BOOK[name]) for name in BOOK}, tmp_path / "book.xlsx")
    for source in book(), sorted(book().iterdir()), workbook:
        assert hfs_core.read(source) == by_hand()
    assert "does not use" not in notes()


def test_tables_are_known_by_their_headings_alone(tmp_path):
    tables = {f"sheet{number}": rows_of(text) for number, text in enumerate(BOOK.values())}
    assert hfs_core.read(as_folder(tables, tmp_path)) == by_hand()


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_separators_and_encodings(book, separator, encoding):
    assert hfs_core.read(book(str, separator, encoding)) == by_hand()


@pytest.mark.parametrize(
    "spelling", [r"\3.\2.\1", r"\3/\2/\1", r"\2/\3/\1", r"\1/\2/\3", r"\3 Jan \1", r"\3-Jan-\1"]
)
def test_date_spellings(book, spelling):
    assert hfs_core.read(book(lambda text: DATE.sub(spelling, text))) == by_hand()


@pytest.mark.parametrize("case", [str.upper, str.lower])
@pytest.mark.parametrize("table", BOOK)
def test_letter_case(book, table, case):
    shop = hfs_core.read(book(**{table: case(BOOK[table])}))
    plans = [hfs_core.solve(each, "neh", evaluator="numpy").schedule for each in (shop, by_hand())]
    assert plans[0].end.tolist() == plans[1].end.tolist()
    assert shop.due.tolist() == by_hand().due.tolist()


def test_a_date_with_two_readings_asks(book):
    folder = book(orders="Order,Product,Due / A,Chair,03/04/2027", setups=None)
    with pytest.raises(InputError, match=r"3 April .--dates day-first. or 4 March"):
        hfs_core.read(folder)
    days = [
        hfs_core.read(folder, dates=each).due[0] // 1440 for each in ("day-first", "month-first")
    ]
    assert days == [89, 59]


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("orders", "B,Desk", "B,Dsek", r"orders.csv: row 3, column B.*'Dsek'.*Did you mean 'Desk'"),
        ("orders", "200", "-200", r"orders.csv: row 2, column C.*-200"),
        ("machines", "Night", "Nigth", r"machines.csv: row 3.*Did you mean 'Night'"),
        ("machines", "Booth,Painting", "Booth,Paintng", r"machines.csv: row 4.*'Painting'"),
        ("machines", "Sawing,2", "Sawing,0", r"machines.csv: row 2, column C"),
        ("machines", "1,Day", "1,Day / Total,,4,", r"machines.csv: row 5.*looks like a total"),
        ("orders", "B,Desk", "B,", r"orders.csv: row 3, column B.*needs a name from times.csv"),
        ("stages", "yes", "perhaps", r"stages.csv: row 3.*neither yes nor no"),
        ("shifts", "Mon-Fri", "Mon-Xyz", r"shifts.csv: row 2.*names no days"),
        ("shifts", "14:00", "25:00", r"shifts.csv: row 2.*no time of day"),
        ("shifts", "14:00", "07:00", r"Größe 1"),
        ("downtime", "Fast", "Fats", r"downtime.csv: row 2.*Did you mean 'Fast'"),
        ("downtime", "09:00", "05:00", r"must end after it begins"),
        ("settings", "tardiness", "tardyness", r"settings.csv: row 3.*tardiness"),
        ("settings", "2027-01-04 06:00", "soon", r"'soon', is no date"),
    ],
)
def test_a_mistake_is_named_with_its_place(book, table, old, new, message):
    with pytest.raises(InputError, match=message):
        hfs_core.read(book(**{table: BOOK[table].replace(old, new)}))


def test_dates_without_a_start_are_left_out(book, notes):
    folder = book(settings=None)
    assert not hfs_core.read(folder).has_due
    assert all(f"does not use {each}" in notes() for each in ("Due", "shifts.csv", "downtime.csv"))
    assert "--start-date" in notes()
    assert hfs_core.read(folder, start_date="2027-01-04 06:00", objective="tardiness") == by_hand()


@pytest.mark.parametrize("table", ["machines", "stages", "setups", "shifts", "downtime"])
@pytest.mark.parametrize("headings_stay", [False, True])
def test_a_table_may_be_deleted_or_emptied(book, table, headings_stay):
    changes = {table: BOOK[table].split(" / ")[0] if headings_stay else None}
    shop = hfs_core.read(book(**{"downtime": None} | changes), no_shift="all-shifts")
    assert shop.due.tolist() == by_hand().due.tolist()


def test_quantities_count_only_where_times_are_per_piece(read, notes):
    text = "Job,Quantity,Saw,Paint / A,200,2,1"
    assert read(text).times.tolist() == [[2, 1]]
    assert "--per-piece yes" in notes()
    assert read(text, per_piece="yes").times.tolist() == [[400, 200]]
    assert read("Job,Quantity,Saw (min/piece) / A,200,2").times.tolist() == [[400]]


def test_a_priority_is_a_weight_only_on_request(read, notes):
    text = "Job,Priority,Saw / A,1,5 / B,3,5"
    assert read(text).weights.tolist() == [1, 1]
    assert "--priority" in notes()
    assert read(text, priority="1-highest").weights.tolist() == [3, 1]
    assert read(text, priority="1-lowest").weights.tolist() == [1, 3]


def test_due_dates_in_words_are_left_out(read, notes):
    assert not read("Job,Due,Saw / A,next week,5").has_due
    assert "does not use Due" in notes()


def test_an_endless_decimal_is_rounded_up(book, notes):
    shop = hfs_core.read(book(machines=BOOK["machines"].replace("Sawing,2", "Sawing,3")))
    assert shop.to_units(shop.times[0, 0]) == 133.4
    assert "rounded up, such as 133.3333333… to 133.4" in notes()


def test_a_matrix_of_setups_is_the_same_as_a_list(book):
    matrix = "Painting,white,black / start,5,5 / white,0,10 / black,30,0"
    assert hfs_core.read(book(setups=matrix)) == by_hand()


def test_a_plan_in_the_folder_is_no_part_of_the_book(book, hfs):
    folder = book()
    plans = ["-o", folder / "plan.xlsx", "-o", folder / "plan.csv"]
    assert hfs("solve", folder, "-H", "neh", *plans).exit_code == 0
    assert hfs("check", folder, folder / "plan.xlsx").exit_code == 0


def test_the_template_is_one_book_in_both_forms(hfs, tmp_path, notes):
    for name in "book", "book.xlsx":
        assert hfs("template", tmp_path / name).exit_code == 0
        assert "--force" in hfs("template", tmp_path / name).stderr
    shop = hfs_core.read(tmp_path / "book.xlsx")
    assert shop == hfs_core.read(tmp_path / "book") and "does not use" not in notes()
    # Forty chairs at 6, 4, 12, 8 and 3 minutes each, on a saw of speed 2.
    assert shop.times[0].tolist() == [120, 160, 480, 320, 120]


@pytest.mark.parametrize(
    "text",
    ["Job,Saw\n" + "".join(f"J{n},1\n" for n in range(30_000)), "Job" + ",S" * 30_000 + "\nA,1\n"],
    ids=["rows", "columns"],
)
def test_a_table_past_the_limits(refusal, text):
    assert "limit" in refusal(text)


def test_the_outside_order_book_in_three_forms(data, tmp_path):
    folder = data / "factory" / "order-book"
    tables = {p.stem: list(csv.reader(p.read_text("utf-8").splitlines())) for p in folder.iterdir()}
    expected = hfs_core.read(folder.with_suffix(".json"))
    forms = as_workbook(tables, tmp_path / "book.xlsx"), as_folder(tables, tmp_path / "book", ";")
    for shop in map(hfs_core.read, (folder, *forms)):
        assert shop == expected
        assert hfs_core.solve(shop, "neh").cost == hfs_core.solve(expected, "neh").cost


def test_the_outside_files_that_users_reported(data, hfs):
    with (data / "reported" / "expected.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert rows
    for row in rows:
        path, flags = data / "reported" / row["file"], shlex.split(row["flags"])
        run = hfs("solve", path, *flags, "-H", "neh", "--evaluator", "numpy")
        assert {0: "read", 2: "ask"}[run.exit_code] in row["outcome"], row
        if run.exit_code == 0:
            options = {flag[2:]: value for flag, value in zip(flags[::2], flags[1::2], strict=True)}
            shop = hfs_core.read(path, **options)
            times = (shop.times / shop.ticks_per_unit).tolist()
            assert times == json.loads(row["times"]), row
