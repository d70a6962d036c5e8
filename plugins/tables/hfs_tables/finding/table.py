"""A table that remembers where on its sheet each cell is."""

import re
from collections import Counter
from collections.abc import Sequence

import attrs

from hfs_core import InputError
from hfs_tables.cells import Cell, brief, column_index, column_letters, is_blank, listed, text_of
from hfs_tables.labels import Label, heading_of, label_of, plain
from hfs_tables.numerals import is_number, is_word
from hfs_tables.statement import Statement

_SAMPLE = 300


@attrs.frozen
class Table:
    """Rows of equal length. ``row_at`` and ``column_at`` give their places on the sheet, from 0.

    A table with no header has a blank one, and no ``header_at``.
    """

    header: list[Cell]
    rows: list[list[Cell]]
    row_at: list[int]
    column_at: list[int]
    header_at: int | None
    separator: str = ""
    transposed: bool = False

    @property
    def columns(self) -> range:
        return range(len(self.header))

    def column(self, column: int) -> list[Cell]:
        return [row[column] for row in self.rows]

    def labelled(self, *labels: Label) -> list[int]:
        return [c for c in self.columns if label_of(self.header[c]) in labels]

    def holds_words(self, column: int) -> bool:
        counts = Counter([row[column] for row in self.rows[:_SAMPLE]]).items()
        words = sum(count for cell, count in counts if isinstance(cell, str) and is_word(cell))
        return words > 0 and words > sum(count for cell, count in counts if is_number(cell))

    def with_rows(self, kept: Sequence[int]) -> "Table":
        rows, row_at = [self.rows[r] for r in kept], [self.row_at[r] for r in kept]
        return attrs.evolve(self, rows=rows, row_at=row_at)

    def row_place(self, row: int) -> str:
        return _line(self.row_at[row], across=not self.transposed)

    def column_place(self, column: int) -> str:
        return _line(self.column_at[column], across=self.transposed)

    def place(self, row: int, column: int) -> str:
        """Such as ``row 4, column B``."""
        parts = [self.row_place(row), self.column_place(column)]
        return ", ".join(reversed(parts) if self.transposed else parts)

    def title(self, column: int) -> str:
        """What to call a column in a message."""
        return brief(self.header[column]) or self.column_place(column)

    def state_column(self, statement: Statement, column: int, role: str, reason: str) -> None:
        statement.take(self.column_place(column), role, reason, self.header[column])

    def find_column(self, wanted: str, flag: str) -> int:
        """The column that the user means by a name, a letter or a number."""
        for spelling in (text_of, lambda cell: heading_of(cell).name):
            for form in (str, plain):
                found = [c for c in self.columns if form(spelling(self.header[c])) == form(wanted)]
                if len(found) > 1:
                    places = listed(map(self.column_place, found))
                    raise InputError(f"{flag} {wanted} could be {places}; give letters or numbers")
                if found:
                    return found[0]
        at = -1
        if re.fullmatch("[0-9]{1,7}", wanted):
            at = int(wanted) - 1
        elif re.fullmatch("[A-Za-z]{1,3}", wanted) and not self.transposed:
            at = column_index(wanted.upper())
        if at in self.column_at:
            return self.column_at.index(at)
        titles = listed((self.title(c) for c in self.columns if not is_blank(self.header[c])), 30)
        raise InputError(
            f"{flag} names {wanted}, which the table lacks. "
            + (f"It has {titles}" if titles else "It has no header, so give letters or numbers")
        )


def _line(index: int, across: bool) -> str:
    return f"row {index + 1}" if across else f"column {column_letters(index)}"
