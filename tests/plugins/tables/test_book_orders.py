"""The orders of a book, their names and their own columns; and the machines that make them."""

import pytest

import hfs_core
from hfs_core import InputError, Timetable
from hfs_core.model.identity import with_todays_names
from tests.plugins.tables.test_books import as_folder, rows_of

TIMES = "Product,Saw,Paint / Chair,2,1 / Desk,6,9 / Oak shelf,3,4"


@pytest.fixture
def book(tmp_path_factory):
    def read(options=None, **changes):
        tables = {name: rows_of(text) for name, text in ({"times": TIMES} | changes).items()}
        return hfs_core.read(as_folder(tables, tmp_path_factory.mktemp("book")), **options or {})

    return read


def as_listed(shop):
    return hfs_core.evaluator(shop, name="numpy").schedule(range(shop.n_jobs))


def renamed(old, new):
    """Today's name for each job of the old shop's plan, or None if it is gone."""
    plan = Timetable(as_listed(old).operations(), sequence=old.jobs)
    return [name if name in new.jobs else None for name in with_todays_names(plan, new).sequence]


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("Product,Quantity", ["Chair,10", "Chair,20", "Chair,30", "Desk,10"]),
        ("Product,Quantity,Due", ["Chair,10,50", "Chair,10,70", "Oak shelf,1,2", "Oak shelf,2,1"]),
        ("Product,Quantity,Customer", ["Chair,5,Ann", "Chair,5,Bo & Co", "Chair,6,Ann"]),
        ("Order,Product,Quantity", ["7,Chair,1", "7,Oak shelf,1", "8,Chair,1", "7 b,Desk,2"]),
        ("Order,Line,Product,Quantity", ["S,10,Chair,1", "S,20,Chair,2", "S,30,Desk,1"]),
    ],
)
def test_an_order_is_found_again_whichever_row_comes_or_goes(book, header, rows):
    whole = book(orders=" / ".join([header, *rows]))
    for gone in range(len(rows)):
        less = book(orders=" / ".join([header, *rows[:gone], *rows[gone + 1 :]]))
        assert renamed(whole, less) == [*less.jobs[:gone], None, *less.jobs[gone:]]
        more = book(orders=" / ".join([header, *rows[:gone], *rows[gone + 1 :], rows[gone]]))
        assert renamed(less, more) == list(more.jobs[:-1])


def test_names_that_were_numbered_by_their_rows_still_match(book):
    shop = book(orders="Product,Quantity / Chair,10 / Chair,20")
    assert shop.jobs == ("Chair ×10", "Chair ×20")
    numbered = shop.replace(jobs=["Chair (1)", "Chair (2)"], details={})
    assert renamed(numbered, shop) == list(shop.jobs)
    assert renamed(numbered, book(orders="Product,Quantity / Chair,20")) == [None, "Chair"]


def test_such_a_plan_is_read_from_its_file(book, tmp_path):
    shop = book(orders="Product,Quantity / Chair,10 / Chair,20")
    old = shop.replace(jobs=["Chair (1)", "Chair (2)"], details={})
    hfs_core.write(result := hfs_core.solve(old, "neh", evaluator="numpy"), tmp_path / "plan.csv")
    assert (
        hfs_core.read_schedule(tmp_path / "plan.csv", shop).start == result.schedule.start
    ).all()


def test_rows_that_are_alike_cannot_be_told_apart_once_one_is_gone(book):
    two, three = (book(orders="Product,Quantity" + " / Chair,5" * count) for count in (2, 3))
    assert renamed(two, three) == ["Chair ×5 (1)", "Chair ×5 (2)"]
    with pytest.raises(InputError, match="not clear which order is which"):
        renamed(three, two)


def test_the_planners_own_columns_stay_with_the_orders(book):
    shop = book(orders="Order,Product,Qty,Customer,Due / A,Desk,40,Ann,99")
    assert shop.details == {"A": {"Product": "Desk", "Qty": "40", "Customer": "Ann"}}


@pytest.mark.parametrize("heading", ["Due", "Release", "Weight"])
def test_one_bad_cell_is_an_error_at_that_cell(read, refusal, heading):
    text = f"Job,{heading},Saw / A,20,5 / B,tbd,6 / C,30,7"
    assert f"row 3, column B ({heading}): 'tbd'" in refusal(text)
    assert f"--ignore {heading}" in refusal(text)
    assert read(text, ignore=heading) == read("Job,Saw / A,5 / B,6 / C,7")


@pytest.mark.parametrize("stages", ["Stage,Machines / Saw,2", "Stage,Machines,Unbroken / Saw,2,no"])
def test_a_count_must_agree_with_the_machines_that_are_listed(book, stages):
    with pytest.raises(InputError, match="Saw has 2 machines here, but 3"):
        book(stages=stages, machines="Machine,Stage / A,Saw / B,Saw / C,Saw")


def test_one_machine_under_two_stages_does_one_thing_at_a_time(book, notes):
    shop = book(machines="Machine,Stage / Robot,Saw / Robot,Paint")
    assert as_listed(shop).makespan == shop.times.sum()
    assert "Saw and Paint share one machine, Robot" in notes()
    assert not book(machines="Machine,Stage / M1,Saw / M2,Saw / M1,Paint").constraints


@pytest.mark.parametrize(
    ("column", "more"), [("Family", ""), ("Finish", " / Paint,matt,gloss,9"), ("Gruppe", "")]
)
def test_any_change_goes_by_the_column_of_the_families(book, notes, column, more):
    orders = f"Order,Product,{column} / A,Chair,matt / B,Desk,matt / C,Desk,gloss"
    shop = book(orders=orders, setups=f"Stage,From,To,Time / Saw,*,*,5{more}")
    assert shop.families(0) == ["matt", "matt", "gloss"]
    assert f"setups by {column} at Saw" in notes()


def test_the_setups_of_a_routing_are_shown_as_setups(book, tmp_path):
    """A's setup of 90 minutes pauses over the first night, after 60."""
    shop = book(
        times="Job,Stage,Time (min),Setup (min) / A,Saw,30,90 / B,Saw,20,0",
        shifts="Days,From,To / Mon-Fri,06:00,14:00",
        settings="Setting,Value / Start,2027-01-04 13:00",
    )
    plan = as_listed(shop)
    assert [each.ravel().tolist() for each in plan.busy()] == [[30, 20], [90, 0]]
    assert [s[4:] for s in plan.spans() if s.kind == "setup"] == [(0, 60), (1020, 1050)]
    hfs_core.write(shop, tmp_path / "shop.json")
    assert hfs_core.read(tmp_path / "shop.json") == shop


@pytest.mark.parametrize(
    ("column", "change"), [("Colour", "black,white"), ("Varnish", "x,y"), ("Note", "Desk,Desk")]
)
def test_the_setups_may_name_only_families_that_are_finished(book, column, change):
    orders = f"Order,Product,{column} / A,Chair,oak"
    shop = book(orders=orders, setups=f"From,To,Time / *,*,5 / {change},9")
    assert shop.families(0) == ["Chair" if column == "Note" else "oak"]


BY_ORDER = "Order,Saw,Paint / SO-1,2,1 / SO-2,6,9 / SO-3,3,4"


@pytest.mark.parametrize(
    ("orders", "change", "options", "family"),
    [
        ("Order,Due / SO-3,9", "SO-1,SO-2", {}, "SO-3"),
        ("Order,Colour / SO-3,Light green", "Light grey,red", {}, "Light green"),
        ("Order,Colour / SO-3,Gloss", "Gloss XL,red", {}, "Gloss"),
        ("Order,Colour / SO-3,black", "blank,black", {}, "black"),
        ("Order,Colour / SO-3,9010", "7016,3020", {}, "9010"),
        ("Order,Zone,Resin / SO-3,west,PU", "PE,ABS", {"columns": "Resin=family"}, "PU"),
    ],
)
def test_a_finished_order_is_deleted_in_one_table_only(
    book, notes, orders, change, options, family
):
    progress = "Order,Stage,Actual start,Actual end / SO-1,Saw,0,2"
    setups = f"From,To,Time / *,*,5 / {change},9"
    shop = book(options, times=BY_ORDER, orders=orders, setups=setups, progress=progress)
    assert (shop.jobs, shop.times.tolist(), shop.families(0)) == (("SO-3",), [[3, 4]], [family])
    assert "not planned: SO-1 and SO-2" in notes()


def test_a_stage_stays_when_its_last_order_is_deleted(book, notes):
    times = "Order,Stage,Minutes / B,Saw,20 / B,Paint,60 / C,Saw,5"
    machines = "Machine,Stage / S1,Saw / D1,Drill / D2,Drill / P1,Paint"
    shop = book(times=times, machines=machines)
    assert (shop.times.tolist(), shop.machines) == ([[20, 0, 60], [5, 0, 0]], (1, 2, 1))
    assert "no order has an operation at Drill" in notes()
    with pytest.raises(InputError, match="Did you mean 'Paint'"):
        book(times=times, machines=f"{machines} / P2,Pint")


@pytest.mark.parametrize(("units", "due"), [(",,-,-", 2), (",,pcs,(h)", 120), ("-,-,-,hours", 120)])
def test_the_orders_may_have_a_row_of_units(book, units, due):
    shop = book({"unit": "min"}, orders=f"Order,Product,Qty,Due / {units} / A,Chair,3,2")
    assert (shop.times.tolist(), shop.due.tolist()) == ([[6, 3]], [due])


def test_a_window_for_delivery(read):
    """From the start of the 5th, 18 hours after the plan's start, to the end of the 6th."""
    text = "Job,Earliest delivery,Due,Early weight,Saw (min) / A,2027-01-05,2027-01-06,3,10"
    shop = read(text, start_date="2027-01-04 06:00")
    assert (shop.due_from[0], shop.due[0], shop.early_weights[0]) == (18 * 60, 66 * 60, 3)
    assert not shop.release.any()
