"""A column of any table of the book, which knows its place and whether it was used."""

import difflib
from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import attrs

from hfs_core import InputError
from hfs_tables.cells import Cell, ErrorCell, Sheet, brief, is_blank, listed, text_of
from hfs_tables.finding.table import Table
from hfs_tables.interpreting.times import fault_of
from hfs_tables.labels import plain
from hfs_tables.roles import Role, role_of

T = TypeVar("T")


@attrs.define(eq=False)
class Column:
    """``rows`` are the table's rows that the cells are from. ``is_added``: by a plugin."""

    sheet: Sheet
    table: Table
    index: int
    rows: Sequence[int]
    cells: list[Cell]
    used: bool = False
    is_added: bool = False
    is_left_out: bool = False
    is_in_name: bool = False

    @classmethod
    def of(cls, sheet: Sheet, table: Table, index: int) -> "Column":
        return cls(sheet, table, index, range(len(table.rows)), table.column(index))

    @property
    def heading(self) -> Cell:
        return self.table.header[self.index]

    @property
    def role(self) -> Role | None:
        return None if self.is_added else role_of(self.heading)

    @property
    def title(self) -> str:
        return self.table.title(self.index)

    @property
    def is_empty(self) -> bool:
        return all(map(is_blank, self.cells))

    def picked(self, rows: Sequence[int]) -> "Column":
        cells, origins = ([each[r] for r in rows] for each in (self.cells, self.rows))
        return attrs.evolve(self, rows=origins, cells=cells)  # type: ignore[arg-type]

    def place(self, row: int) -> str:
        return self.sheet.at(f"{self.table.place(self.rows[row], self.index)} ({self.title})")

    def error(self, cell: Cell, reason: object) -> InputError:
        return InputError(f"{self.place(self.cells.index(cell))}: {reason}")

    def each(self, convert: Callable[[Cell], T]) -> list[T]:
        """Converts each different cell once. A ValueError becomes a message with the place."""
        values = {}
        for cell in dict.fromkeys(self.cells):
            if isinstance(cell, ErrorCell):
                raise self.error(cell, fault_of(cell))
            try:
                values[cell] = convert(cell)
            except InputError:
                raise
            except ValueError as reason:
                raise self.error(cell, reason) from None
        self.used = True
        return list(map(values.__getitem__, self.cells))


class Names:
    """The names of one table, as another table may spell them: in any case, without accents."""

    def __init__(self, names: Iterable[str], noun: str, where: str) -> None:
        self._exact = {name: number for number, name in enumerate(names)}
        self._plain: dict[str, int] | None = None
        self._noun, self._where = noun, where

    def get(self, cell: Cell) -> int | None:
        if (text := text_of(cell)) in self._exact:
            return self._exact[text]
        if self._plain is None:
            self._plain = {key_of(name): number for name, number in reversed(self._exact.items())}
        return self._plain.get(key_of(text))

    def find(self, cell: Cell) -> int:
        if (number := self.get(cell)) is not None:
            return number
        if is_blank(cell):
            raise ValueError(f"the cell is empty, and needs a name from {self._where}")
        near = nearest(text_of(cell), self._exact, 0.5)
        hint = f"Did you mean {near!r}?" if near else f"It has {listed(map(brief, self._exact))}"
        raise ValueError(f"{self._where} has no {self._noun} {brief(cell)!r}. {hint}")


def key_of(name: str) -> str:
    """A spreadsheet turns 007 into 7 in one table and not in another."""
    return name.lstrip("0") if name.isdecimal() else plain(name)


def nearest(name: str, known: Iterable[str], cutoff: float) -> str | None:
    spellings = {plain(each)[:100]: each for each in known}
    found = difflib.get_close_matches(plain(name)[:100], spellings, 1, cutoff)
    return spellings[found[0]] if found else None
