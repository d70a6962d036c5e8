"""The columns and tables that plugins add, and the constraints that they make of them."""

import re
from collections.abc import Callable, Sequence
from typing import TypeVar

import attrs

from hfs_core import InputError, Instance
from hfs_tables import vocabulary
from hfs_tables.book_columns import BookColumn
from hfs_tables.books.amounts import Amounts
from hfs_tables.books.columns import Column, Names, key_of
from hfs_tables.books.dates import Dates
from hfs_tables.books.parts import Kind, Part
from hfs_tables.books.plant import Machine, Plant, Stage
from hfs_tables.books.rounding import Rounding
from hfs_tables.cells import Cell, brief, listed, text_of
from hfs_tables.declared import TIMES, rest_of, squeezed
from hfs_tables.labels import plain
from hfs_tables.numerals import is_skip
from hfs_tables.options import Options

T = TypeVar("T")
Found = dict[BookColumn, list[Column]]
# A column and a row of it.
Place = tuple[Column, int]

_BETWEEN_NAMES = re.compile(r"[,;+&/|\n]|\band\b")


def claim_columns(orders: list[Column], parts: list[Part], options: Options) -> Found:
    """The book's columns for each declared one. They lose any other meaning that they have."""
    found: Found = {}
    for wanted in options.declared:
        own = [part for part in parts if part.name == wanted.table]
        columns = orders if wanted.table == "Orders" else [c for p in own for c in p.columns]
        found[wanted] = [c for c in columns if rest_of(c.heading, wanted) is not None]
        for column in found[wanted]:
            column.is_added = True
        if own and own[0].kind is Kind.ADDED:
            if len(own) > 1:
                raise InputError(
                    f"{listed(part.sheet.called for part in own)} are each a table of "
                    f"{wanted.table.lower()}; join them, or leave one out with --ignore"
                )
            is_first = wanted is next(c for c in options.declared if c.table == wanted.table)
            found[wanted] = found[wanted] or columns[:is_first]
        if options.size and (wanted.table, wanted.heading) == ("Orders", "Size"):
            names = Names((text_of(c.heading) for c in orders), "column", "the table of orders")
            try:
                found[wanted] = [orders[names.find(options.size)]]
            except ValueError as reason:
                raise InputError(f"--size: {reason}") from None
    return found


@attrs.define
class Reading:
    """The `OrderBook` that plugins get."""

    shop: Instance
    said: list[str]
    _found: Found
    _plant: Plant
    _amounts: Amounts
    _dates: Dates
    _rounding: Rounding
    _asked: list[Column] = attrs.field(factory=list)

    def constrained(self, options: Options) -> Instance:
        """The shop with what each plugin makes of its columns."""
        shop, sizes = self.shop, []
        for plugin in options.added:
            self._asked = []
            is_there = any(not c.is_empty for each in plugin.columns for c in self._found[each])
            if is_there and (constraint := plugin.read(self)):
                try:
                    shop = shop.with_constraints(constraint)
                except InputError as error:
                    places = dict.fromkeys(c.sheet.at(f"column {c.title}") for c in self._asked)
                    raise InputError(f"{listed(places)}: {error}") from None
            sizes += [c for c in self._asked if key_of(c.title) == key_of(options.size or "")]
        if options.size and not sizes:
            self._amounts.notes.append("--size has no effect, as nothing in the book needs a size")
        return shop

    @property
    def machines(self) -> list[tuple[int, int]]:
        return [(s, k) for s, count in enumerate(self.shop.machines) for k in range(count)]

    def has(self, column: BookColumn, stage: int | None = None) -> bool:
        return any(not is_skip(c) for each in self._columns(column, stage) for c in each.cells)

    def texts(self, column: BookColumn, stage: int | None = None) -> list[str | None]:
        spellings: dict[str, str] = {}

        def text(cell: Cell) -> str:
            return spellings.setdefault(key_of(text_of(cell)), text_of(cell))

        return self._values(column, stage, lambda each: each.each(text))

    def numbers(self, column: BookColumn, stage: int | None = None) -> list[float | None]:
        return self._values(column, stage, lambda each: self._numbers(each, column))

    def rows_named(self, column: BookColumn, names: BookColumn) -> list[list[int]]:
        noun, keys = names.heading.lower(), self.texts(names)
        for row, key in enumerate(keys):
            if key is None:
                raise self.error(names, row, f"the {noun} has no name")
            if keys.index(key) < row:
                raise self.error(names, row, f"the {noun} {key} is listed twice; keep one row")
        known = Names(filter(None, keys), noun, f"the table {names.table}")

        def rows(cell: Cell) -> list[int]:
            if is_skip(cell):
                return []
            if not keys:
                headings = listed(c.heading for c in self._found if c.table == names.table)
                raise ValueError(
                    f"the book lists no {noun} {brief(cell)!r}. Add a table {names.table} with "
                    f"the columns {headings}, or leave this column out with --ignore"
                )
            text = text_of(cell)
            each = [text] if known.get(text) is not None else _BETWEEN_NAMES.split(text)
            return sorted({known.find(name.strip()) for name in each if name.strip()})

        return [each or [] for each in self._values(column, None, lambda c: c.each(rows))]

    def error(
        self, column: BookColumn, entry: int, reason: str, stage: int | None = None
    ) -> InputError:
        if place := self._places(column, stage)[entry]:
            return InputError(f"{place[0].place(place[1])}: {reason}")
        return InputError(next((c.sheet.at(reason) for c in self._beside(column)), reason))

    def say(self, text: str) -> None:
        self.said.append(text)

    def _beside(self, wanted: BookColumn) -> list[Column]:
        """The columns that plugins read in the same table."""
        return [c for each, own in self._found.items() if each.table == wanted.table for c in own]

    def _columns(self, wanted: BookColumn, stage: int | None) -> list[Column]:
        rest = "" if stage is None else squeezed(self.shop.stages[stage])
        return [c for c in self._found[wanted] if (rest_of(c.heading, wanted) or "") == rest]

    def _places(self, wanted: BookColumn, stage: int | None) -> list[Place | None]:
        """The cell of each entry. Several tables may describe a stage, but only one fill it in."""
        plant: dict[str, Sequence[Stage | Machine]]
        plant = {"Stages": self._plant.stages, "Machines": self._plant.machines()}
        owners = plant.get(wanted.table, ())
        rows = max((len(column.cells) for column in self._beside(wanted)), default=0)
        count = self.shop.n_jobs if wanted.table == "Orders" else len(owners) or rows
        places: list[Place | None] = [None] * count
        for column in self._columns(wanted, stage):
            for entry, other in enumerate(places):
                if (row := owners[entry].rows.get(id(column.table)) if owners else entry) is None:
                    continue
                if not other or is_skip(other[0].cells[other[1]]):
                    places[entry] = column, row
                elif not is_skip(column.cells[row]):
                    raise InputError(
                        f"{column.place(row)}: this is also given at {other[0].place(other[1])}; "
                        "keep one of the two"
                    )
        return places

    def _values(
        self, wanted: BookColumn, stage: int | None, convert: Callable[[Column], Sequence[T]]
    ) -> list[T | None]:
        values = {}
        for column in self._columns(wanted, stage):
            values[column], column.used = convert(column), True
            self._asked.append(column)
        return [
            None if not at or is_skip(at[0].cells[at[1]]) else values[at[0]][at[1]]
            for at in self._places(wanted, stage)
        ]

    def _numbers(self, column: Column, wanted: BookColumn) -> list[float | None]:
        empty = vocabulary.NO_LIMIT if wanted.is_limit else ()
        cells = ["" if plain(text_of(cell)) in empty else cell for cell in column.cells]
        column, values = attrs.evolve(column, cells=cells), list[float | None]()
        try:
            if wanted.holds == "duration":
                values += self._amounts.durations(column)
            elif wanted.holds in TIMES:
                values += self._dates.moments(column, self._amounts, wanted.holds == "deadline")
            else:
                values += self._amounts.numbers(column, 0)
        except InputError as error:
            raise InputError(f"{error}. If it means something else here, see --ignore") from None
        numbers = [value or 0 for value in values]
        if wanted.holds in TIMES:
            numbers = self._rounding(numbers).tolist()
        for cell, number in zip(cells, numbers, strict=True):
            if wanted.holds == "count" and number % 1:
                raise column.error(cell, f"{brief(cell)} must be a whole number")
        return [
            None if is_skip(cell) else number if number % 1 else int(number)
            for cell, number in zip(cells, numbers, strict=True)
        ]
