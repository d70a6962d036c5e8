"""The table Crews, and the columns Crew and Setup crew, in an order book."""

from typing import NamedTuple

from hfs_core import notice
from hfs_core.toolkit import Json
from hfs_crews.constraint import Crews
from hfs_tables import BookColumn, BookColumns, OrderBook

_CREW = ("Crews", "Crew name", "Work crew", "Mannschaft", "Kolonne", "Cuadrilla", "Squadra")
_SETUP_CREW = ("Setup crews", "Changeover crew", "Rüstteam", "Rüstmannschaft")
# These often only say who works there. They count if the book lists crews, and has no Crew.
_PEOPLE = ("Team", "Teams", "Operator", "Operators", "Bediener", "Opérateur", "Operario")
_SETTERS = ("Setter", "Setters", "Setup team", "Einrichter", "Régleur")
_SIZE = (
    *("Crew size", "Team size", "Members", "People", "Persons", "Workers", "Headcount", "Count"),
    *("Number", "Größe", "Anzahl", "Personen", "Effectif", "Tamaño", "Personas"),
)

NAME = BookColumn("Crews", "Crew", "text", _CREW + _PEOPLE)
SIZE = BookColumn("Crews", "Size", "count", _SIZE)
# For each column, what the crew is needed for, and whether the heading leaves no doubt.
_NEEDS = {
    BookColumn(table, headings[0], "text", headings[1:]): (during, is_sure)
    for table in ("Machines", "Stages")
    for headings, during, is_sure in (
        (("Crew", *_CREW), "work", True),
        (("Setup crew", *_SETUP_CREW), "setup", True),
        (_PEOPLE, "work", False),
        (_SETTERS, "setup", False),
    )
}
_TASKS = {"work": "only the work", "setup": "only the setups", "both": "the work and the setups"}


class Need(NamedTuple):
    """What a machine needs a crew for, and the cell that says so."""

    during: str
    column: BookColumn
    entry: int


Needs = dict[tuple[int, int], Need]
Machines = tuple[tuple[int, int], ...]


def _read(book: OrderBook) -> Crews | None:
    needs: dict[int, Needs] = {}
    for column, (during, is_sure) in _NEEDS.items():
        has_better = any(book.has(c) for c, each in _NEEDS.items() if each == (during, True))
        if book.has(column) and (is_sure or (book.has(NAME) and not has_better)):
            named = book.rows_named(column, NAME)
            for number, machine in enumerate(book.machines):
                entry = number if column.table == "Machines" else machine[0]
                for own in (needs.setdefault(row, {}) for row in named[entry]):
                    is_both = machine in own and own[machine].during != during
                    own[machine] = Need("both" if is_both else during, column, entry)
    if not needs:
        return None
    crews: list[Json] = []
    said = []
    for row, (name, size) in enumerate(zip(book.texts(NAME), book.numbers(SIZE), strict=True)):
        if row not in needs:
            notice(f"no machine needs the crew {name}")
            continue
        if size is None:
            reason = f"the crew {name} has no size; give the number of its members under Size"
            raise book.error(SIZE, row, reason)
        during, machines = _one_way(book, name, needs[row])
        if not machines:
            notice(f"the crew {name} has nothing to do, as its machines have no table of setups")
            continue
        crews.append({"name": name, "size": size, "machines": machines, "during": during})
        said.append(f"{name} ({size})")
    if not crews:
        return None
    book.say(f"crews {', '.join(said)}")
    return Crews(crews)


def _one_way(book: OrderBook, name: str | None, needs: Needs) -> tuple[str, Machines]:
    """A crew serves all its machines in one way. That is open where a machine has no setups."""
    ways = {each: need for each, need in needs.items() if book.shop.families(each[0]) is not None}
    works = [each for each in needs if each not in ways and needs[each].during != "setup"]
    first = next(iter(ways), None)
    during = ways[first].during if first else "work"
    odd = [each for each in ways if ways[each].during != during] + works * (during == "setup")
    if first and odd:
        here, there = (book.shop.machine_names[stage][k] for stage, k in (odd[0], first))
        reason = (
            f"the crew {name} does {_TASKS[needs[odd[0]].during]} of {here}, but {_TASKS[during]} "
            f"of {there}. A crew does the same on all its machines: name it in the same columns "
            "for each, or split it into two crews"
        )
        raise book.error(needs[odd[0]].column, needs[odd[0]].entry, reason)
    return during, tuple(sorted([*ways, *works]))


COLUMNS = BookColumns([NAME, SIZE, *_NEEDS], _read)
