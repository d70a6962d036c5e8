"""Finding the list of operations on a sheet, among titles, notes and added columns."""

import enum
import itertools
from collections.abc import Callable, Iterator
from typing import TypeVar

import attrs

from hfs_core import InputError, notice
from hfs_tables.cells import Cell, ErrorCell, Sheet, column_letters, is_blank, text_of
from hfs_tables.interpreting.times import fault_of
from hfs_tables.labels import Label, heading_of, label_of, plain
from hfs_tables.roles import Role, role_of

T = TypeVar("T")

JOB, STAGE, MACHINE, START, END = range(5)
LONGEST_PREAMBLE = 40
_COLUMNS = (Label.JOB, Label.STAGE, Label.MACHINE, Label.START, Label.END)


class Extra(enum.Enum):
    """The further columns that are read, by their headings."""

    ACTUAL_START = "Actual start"
    ACTUAL_END = "Actual end"
    EXPECTED_END = "Expected end"
    ACTUAL_MACHINE = "Actual machine"
    PINNED = "Pinned"
    STATUS = "Status"
    FAMILY = "Family"
    SET_UP_FOR = "Set up for"
    DURATION = "Duration"
    PAUSE = "Pause"
    DUE = "Due"


_OWN = "Order's "
_BY_HEADING = {plain(each.value): each for each in Extra}
_BY_ROLE = {Role[name]: Extra[name] for name in ("ACTUAL_START", "ACTUAL_END", "EXPECTED_END")}


def _extra_of(cell: Cell) -> Extra | None:
    if (text := text_of(cell)).startswith(_OWN):
        return None
    role = role_of(cell)
    return _BY_HEADING.get(plain(text.replace("_", " "))) or (role and _BY_ROLE.get(role))


def own_heading(heading: str) -> str:
    """The heading of one of the orders' own columns, such that it is not taken for the plan's."""
    is_taken = _extra_of(heading) or plain(heading).upper() in (each.name for each in _COLUMNS)
    return _OWN + heading if is_taken else heading


@attrs.frozen
class Listing:
    """The rows of a sheet that list operations, each cut down to job, stage, machine and times."""

    sheet: Sheet
    columns: list[int]
    rows: dict[int, list[Cell]]
    extras: dict[Extra, list[int]]

    def filled(self, extra: Extra) -> Iterator[tuple[int, int, int, Cell]]:
        """The cells under a heading that are not empty, after their index, row and column."""
        for column in self.extras.get(extra, ()):
            for index, at in enumerate(self.rows):
                row = self.sheet.rows[at]
                if column < len(row) and not is_blank(row[column]):
                    yield index, at, column, row[column]

    def cells(self, field: int) -> list[Cell]:
        return [row[field] for row in self.rows.values()]

    def read(self, field: int, convert: Callable[[Cell], T]) -> list[T]:
        """A column's values. Each different cell is converted once. Only an end may be empty."""
        known: dict[Cell, T] = {}
        for at, row in self.rows.items():
            if (cell := row[field]) not in known:
                try:
                    if isinstance(cell, ErrorCell) or cell is None or (cell == "" and field != END):
                        raise InputError(fault_of(cell if cell is not None else ""))
                    known[cell] = convert(cell)
                except InputError as error:
                    raise InputError(f"{self.place(at, field)}: {error}") from None
        return [known[row[field]] for row in self.rows.values()]

    def place(self, at: int, field: int) -> str:
        return self.place_of(at, self.columns[field])

    def place_of(self, at: int, column: int) -> str:
        sheet = f"sheet {self.sheet.name}: " if self.sheet.name else ""
        return f"{sheet}row {at + 1}, column {column_letters(column)}"


def listing_of(sheet: Sheet) -> Listing | None:
    filled = (at for at, row in enumerate(sheet.rows) if not all(map(is_blank, row)))
    lacking = None
    for top in itertools.islice(filled, LONGEST_PREAMBLE):
        header, extras = sheet.rows[top][:200], dict[Extra, list[int]]()
        labels = [label_of(heading_of(cell).name) for cell in header]
        for column, extra in enumerate(map(_extra_of, header)):
            if extra:
                extras.setdefault(extra, []).append(column)
                labels[column] = Label.OTHER
        missing = [label for label in _COLUMNS if label not in labels]
        if not missing:
            columns = [_column_of(label, labels, sheet.rows[top]) for label in _COLUMNS]
            return Listing(sheet, columns, _rows_under(sheet, top, columns), extras)
        if len(missing) == 1:
            lacking = missing[0].name.title()
    if lacking and sheet.name:
        # It may hold edits, which would be lost without a word.
        notice(f"the sheet {sheet.name} is not read, as it has no column {lacking}")
    return None


def _column_of(label: Label, labels: list[Label], header: list[Cell]) -> int:
    """Job, rather than an Order or a Product that someone has added beside it."""
    found = [column for column, each in enumerate(labels) if each is label]
    return max(found, key=lambda c: text_of(header[c]).strip().upper() == label.name)


def _rows_under(sheet: Sheet, top: int, columns: list[int]) -> dict[int, list[Cell]]:
    header, rows, width = sheet.rows[top], {}, max(columns) + 1
    for at, row in enumerate(sheet.rows[top + 1 :], top + 1):
        padded = row if len(row) >= width else [*row, *[None if sheet.separator else ""] * width]
        cells = [padded[column] for column in columns]
        if row != header and not _is_a_note(cells):
            rows[at] = cells
    return rows


def _is_a_note(cells: list[Cell]) -> bool:
    """Or a total. If the row was an operation after all, the check finds it missing."""
    if "" not in cells and None not in cells:
        return False
    job, stage, machine, start, end = (text_of(cell).strip() for cell in cells)
    if not (job and stage) and label_of(job or stage) is Label.TOTAL:
        return True
    return (
        not (job or (stage and (start or end)))
        or not (stage or machine)
        or not (machine or start or end)
    )
