"""The columns that plugins add to order books."""

import pytest

import hfs_core
from hfs_core import InputError
from hfs_core.model.constraint import saved_form
from tests.plugins.tables import files
from tests.plugins.tables.test_books import as_folder, rows_of, typed

BOOK = {
    "orders": "Order,Product,Quantity,Size / A,Rye,2,4 / B,Bun,3,6.5 / C,Rye,1,",
    "times": "Product,Mix (min),Bake (min),Pack (min) / Rye,10,40,5 / Bun,12,30,8",
    "machines": "Machine,Stage,Line,Crew,Setup crew / M1,Mix,North,Bakers; Hoist,Bakers / "
    "M2,Mix,South,bakers,Bakers / Oven,Bake,,, / P1,Pack,north,Bakers, / P2,Pack,South,-,",
    "stages": "Stage,Max wait after,Buffer before,Capacity / Mix,20,, / Bake,45,2,10 / Pack,,0,",
    "crews": "Crew,Size / Bakers,2 / Hoist,1",
    "setups": "Stage,From,To,Minutes / Mix,*,*,5",
}
BAKERS = {"name": "Bakers", "size": 2, "machines": [[0, 0], [0, 1], [2, 0]], "during": "both"}
HOIST = {"name": "Hoist", "size": 1, "machines": [[0, 0]], "during": "work"}
BY_HAND = {
    "max_wait": {"after": [20, 45, None]},
    "buffers": {"before": [None, 2, 0]},
    "batches": {"stages": [None, {"capacity": 10, "sizes": [4, 6.5, 1]}, None]},
    "lines": {"of": [["North", "South"], [None], ["North", "South"]]},
    "crews": {"crews": [BAKERS, HOIST]},
}
ORDERS = "Order,Mix,Bake,Pack / A,10,40,5 / B,12,30,8"


def rules(shop):
    return {form.pop("name"): form for form in map(saved_form, shop.constraints)}


@pytest.fixture
def small(tmp_path):
    """Writes these tables only, and gives their folder."""
    return lambda **tables: as_folder(
        {k: rows_of(v) for k, v in tables.items() if v}, tmp_path / "b"
    )


@pytest.fixture
def book(small):
    def written(table="orders", old="", new=""):
        assert old in BOOK[table]
        return small(**BOOK | {table: BOOK[table].replace(old, new)})

    return written


def test_every_column_in_every_form(book, tmp_path, notes):
    sheets = {name: [list(map(typed, row)) for row in rows_of(BOOK[name])] for name in BOOK}
    (tmp_path / "b.xlsx").write_bytes(files.xlsx(sheets))
    (tmp_path / "b.ods").write_bytes(files.ods(sheets))
    unnamed = as_folder({f"t{n}": rows_of(t) for n, t in enumerate(BOOK.values())}, tmp_path / "n")
    for source in book(), tmp_path / "b.xlsx", tmp_path / "b.ods", unnamed:
        assert rules(hfs_core.read(source)) == BY_HAND
    assert "does not use" not in notes()
    for said in "limits after Mix, Bake", "Bake (2)", "(up to 10)", "North, South", "Bakers (2)":
        assert said in notes()


@pytest.mark.parametrize(
    ("table", "old", "new"),
    [
        ("stages", "Max wait after", "Max. waiting time [min]"),
        ("stages", "Max wait after", "max_wait_min"),
        ("stages", "Max wait after,Buffer before,Capacity", "MAX WARTEZEIT,Puffer,Kapazitat (kg)"),
        ("stages", "Capacity", "Capacity \uff08trays\uff09"),
        ("stages", "Bake,45", "Bake,0:45"),
        ("stages", "Bake,45", "Bake,0.75 h"),
        ("stages", "Mix,20,,", "Mix,20,unlimited,-"),
        ("machines", "Line,Crew,Setup crew", "Production line,Operator,Set-up crew"),
        ("machines", "Bakers; Hoist", "hoist and Bakers"),
        ("crews", "Crew,Size", "Team,Members"),
        ("crews", "Crew,Size", "Name,People"),
    ],
)
def test_other_spellings(book, table, old, new):
    assert rules(hfs_core.read(book(table, old, new))) == BY_HAND


@pytest.mark.parametrize(
    ("table", "old", "new", "message"),
    [
        ("machines", "; Hoist", "; Hoyst", r"machines.csv: row 2, column D.*Did you mean 'Hoist'"),
        ("crews", BOOK["crews"], "", r"machines.csv: row 2, column D.*Add a table Crews"),
        ("crews", "Hoist,1", "Hoist,", r"crews.csv: row 3, column B.*Hoist has no size"),
        ("crews", "Size", "Notes", r"crews.csv: the crew Bakers has no size"),
        ("crews", "Hoist,1", "Hoist,1.5", r"crews.csv: row 3, column B.*whole number"),
        ("crews", "Hoist,1", "Hoist,1 / bakers,3", r"crews.csv: row 4, column A.*twice"),
        ("crews", "Bakers,2", "Bakers,0", r"crews.csv: column Size.*constraint crews: A"),
        ("machines", "P2,Pack,South", "P2,Pack,Suoth", r"machines.csv: row 3, column C.*at Pack"),
        ("orders", "6.5", "10.5", r"orders.csv: row 3, column D.*B has the size 10.5.*holds 10"),
        ("orders", "6.5", "XL", r"orders.csv: row 3, column D.*not a number.*--ignore"),
        ("orders", "6.5", "inf", r"orders.csv: row 3, column D.*not a number"),
        ("stages", "45,2", "45,-2", r"stages.csv: row 3, column C"),
        ("stages", "45,2", "soon,2", r"stages.csv: row 3, column B.*not a number or a duration"),
        ("stages", "Capacity / Mix,20,,", "Wait after / Mix,20,,21", r"row 2, column B.*wait 21"),
        ("stages", "Capacity", "Buffer", r"row 3, column D.*also given at.*row 3, column C"),
    ],
)
def test_a_mistake_is_named_with_its_place(book, table, old, new, message):
    with pytest.raises(InputError, match=message):
        hfs_core.read(book(table, old, new))


def test_a_crew_may_do_other_things_on_each_machine(book):
    crew = rules(hfs_core.read(book("machines", "bakers,Bakers", "bakers,")))["crews"]["crews"][0]
    assert (crew["machines"], crew["during"]) == (BAKERS["machines"], ["both", "work", "work"])


def test_another_column_as_the_size(book, small):
    def sizes(folder, **options):
        return rules(hfs_core.read(folder, **options))["batches"]["stages"][1]["sizes"]

    assert sizes(book(), size="quantity") == [2, 3, 1]
    assert sizes(book(), ignore="Size") == [1, 1, 1]
    with pytest.raises(InputError, match=r"--size.*Did you mean 'Quantity'"):
        sizes(book(), size="Quantiy")
    assert sizes(small(settings="Setting,Value / Size,Quantity")) == [2, 3, 1]


@pytest.mark.parametrize(
    ("stages", "expected"),
    [
        ("Stage,Max wait after / Mix,2.5", {"max_wait": {"after": [2.5, None, None]}}),
        ("Stage,Buffer before / Bake,1 / Pack,0", {"buffers": {"before": [None, 1, 0]}}),
        ("Stage,Machines,Capacity (pcs/h) / Bake,1,90", {}),
    ],
)
def test_only_orders_and_stages(small, stages, expected):
    shop = hfs_core.read(small(orders=ORDERS, other=stages))
    assert rules(shop) == expected and shop.stages == ("Mix", "Bake", "Pack")


@pytest.mark.parametrize(
    "table", ["Stage,Machines,Crew / Mix,2,Ann", "Machine,Crew / Mix 2,Ann / Mix 1,Ann"]
)
def test_a_crew_for_machines_with_no_names(small, table):
    orders = ORDERS.replace(" / A", " / Machines,2,1,1 / A")
    shop = hfs_core.read(small(orders=orders, other=table, crews="Crew,Size / Ann,1"))
    assert rules(shop)["crews"]["crews"][0]["machines"] == [[0, 0], [0, 1]]


def test_the_most_exact_waiting_limit_counts(small):
    orders = (
        "Order,Mix,Bake,Pack,Max wait,Max wait after Bake / A,1,4,5,,7 / B,2,3,8,9, / C,1,1,1,,"
    )
    shop = hfs_core.read(small(orders=orders, stages="Stage,Max wait after / Mix,3"))
    assert rules(shop) == {"max_wait": {"after": [[3, 9, 3], [7, 9, None], None]}}


@pytest.mark.parametrize(
    ("orders", "stages", "machines"),
    [
        (ORDERS, "Mix,2 / Bake,3 / Pack,1", (2, 3, 1)),
        (ORDERS, "Bake,3", (1, 3, 1)),
        (ORDERS, "Mix, / Bake,3 / Pack,", None),
        (f"{ORDERS} / Machines,1,1,1", "Bake,3", None),
        ("Order,Size,Mix,Bake,Pack / A,2,10,40,5 / B,1,12,30,8", "Bake,3", None),
    ],
)
def test_a_bare_list_of_capacities(small, notes, orders, stages, machines):
    shop = hfs_core.read(small(orders=orders, stages=f"Stage,Capacity / {stages}"))
    assert shop.machines == (machines or (1, 1, 1))
    assert shop.stages_with_loads == (() if machines else (1,))
    assert ("read as the number of machines" in notes()) == bool(machines)


def test_the_same_words_with_other_meanings(small, notes):
    folder = small(
        orders="Order,Line,Product,Size / A,1,Rye,S / B,2,Bun,XL",
        times=BOOK["times"],
        machines="Machine,Stage,Operator,Capacity / M1,Mix,Ann,8",
        setups="Stage,From,To,Minutes / Mix,S,XL,5",
    )
    shop = hfs_core.read(folder)
    assert not shop.constraints and list(shop.families(0)) == ["S", "XL"]
    assert "does not use Line" in notes() and "Capacity belongs in a table of stages" in notes()


def test_columns_whose_plugins_are_missing_are_named(book, hfs):
    off = "hfs-max-wait,buffers,crews,lines,batches"
    run = hfs("--disable", off, "solve", book(), "-H", "dispatch", "--evaluator", "numpy")
    assert run.exit_code == 0
    for name in "Line, Crew and Setup crew", "stages.csv", "crews.csv", "Size":
        assert f"does not use {name}" in run.stderr


def test_unknown_columns_of_stages_are_not_taken_for_times(small, notes):
    shop = hfs_core.read(small(orders=ORDERS, stages="Stage,Heat,Noise / Mix,3,1 / Bake,4,2"))
    assert shop.jobs == ("A", "B") and "does not use Heat and Noise in stages.csv" in notes()


STRANGER = """
import hfs_core
from hfs_tables import BookColumn, BookColumns

COLUMNS = [
    BookColumn("Orders", "Earliest delivery", "date"),
    BookColumn("Orders", "Early weight", "number"),
    BookColumn("Machines", "Idle power", "number"),
    BookColumn("Tariffs", "Tariff", "text"),
    BookColumn("Tariffs", "Ends", "deadline"),
]

def read(book):
    book.say(str([(book.texts if c.holds == "text" else book.numbers)(c) for c in COLUMNS]))

@hfs_core.hookimpl(optionalhook=True)
def hfs_book_columns():
    return [BookColumns(COLUMNS, read)]
"""


def test_a_strangers_columns(small, hfs, tmp_path):
    """The plan starts at 6:00, so the next day begins after 18 hours and ends after 42."""
    (tmp_path / "stranger.py").write_text(STRANGER)
    folder = small(
        orders="Order,Mix (min),Early weight,Earliest delivery / A,5,0.5,2027-01-05 / B,6,,",
        machines="Machine,Stage,Idle power (kW) / M1,Mix, / M2,Mix,1.5",
        tariffs="Tariff,Ends / Night,2027-01-05",
        settings="Setting,Value / Start,2027-01-04 06:00",
    )
    run = hfs("--plugins-dir", tmp_path, "solve", folder, "-H", "neh", "--evaluator", "numpy")
    assert "[[1080, None], [0.5, None], [None, 1.5], ['Night'], [2520]]" in run.stderr
    assert "1 stage" in run.output and "due" not in run.output


@pytest.mark.parametrize(
    ("plant", "names"),
    [
        ("bakery", {"max_wait", "batches"}),
        ("machine-shop", {"crews", "buffers"}),
        ("electronics", {"lines", "batches"}),
    ],
)
def test_a_plants_template_is_planned_and_checked(hfs, tmp_path, notes, plant, names):
    folder, workbook, plan = tmp_path / "week", tmp_path / "week.xlsx", tmp_path / "plan.json"
    for path in folder, workbook:
        assert hfs("template", "--plant", plant, path).exit_code == 0
    shop = hfs_core.read(workbook)
    assert shop == hfs_core.read(folder) and set(rules(shop)) == names
    assert "does not use" not in notes()
    hfs_core.write(hfs_core.solve(shop, "dispatch", evaluator="numpy"), plan)
    assert hfs("check", workbook, plan).exit_code == 0


def test_a_plant_does_not_fit_one_table(hfs, tmp_path):
    assert "several tables" in hfs("template", "--plant", "bakery", tmp_path / "a.csv").stderr
