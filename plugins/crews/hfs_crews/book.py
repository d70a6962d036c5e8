"""The table Crews, and the columns Crew and Setup crew, in an order book."""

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
Needs = dict[tuple[int, int], str]
"""What each stage and machine needs a crew for."""


def _read(book: OrderBook) -> Crews | None:
    needs: dict[int, Needs] = {}
    for column, (during, is_sure) in _NEEDS.items():
        has_better = any(book.has(c) for c, each in _NEEDS.items() if each == (during, True))
        if book.has(column) and (is_sure or (book.has(NAME) and not has_better)):
            named = book.rows_named(column, NAME)
            for number, machine in enumerate(book.machines):
                entry = number if column.table == "Machines" else machine[0]
                for own in (needs.setdefault(row, {}) for row in named[entry]):
                    own[machine] = during if own.get(machine, during) == during else "both"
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
        if not (ways := _with_setups_only_where_any(book, needs[row])):
            notice(f"the crew {name} has nothing to do, as its machines have no table of setups")
            continue
        words = list(ways.values())
        when: Json = words if len(set(words)) > 1 else words[0]
        crews.append({"name": name, "size": size, "machines": list(ways), "during": when})
        said.append(f"{name} ({size})")
    if not crews:
        return None
    book.say(f"crews {', '.join(said)}")
    return Crews(crews)


def _with_setups_only_where_any(book: OrderBook, needs: Needs) -> Needs:
    """A machine without setups goes with the others, so that one word mostly holds for all."""
    ways = {each: way for each, way in needs.items() if book.shop.families(each[0]) is not None}
    usual = "both" if set(ways.values()) == {"both"} else "work"
    works = {each: usual for each, way in needs.items() if each not in ways and way != "setup"}
    return dict(sorted((ways | works).items()))


COLUMNS = BookColumns([NAME, SIZE, *_NEEDS], _read)
