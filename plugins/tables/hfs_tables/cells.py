"""What every kind of file is decoded to: sheets of cells."""

from collections.abc import Callable, Iterable
from datetime import timedelta
from pathlib import PurePath

import attrs

from hfs_core import InputError
from hfs_core.limits import MAX_JOBS, check_size

# None stands for a cell that a short line of text lacks; an empty cell is "".
Cell = str | float | timedelta | None

# Room for the longest schedule that a sheet can hold.
MAX_CELLS = 10_000_000
_HEAD_CELLS, _LEAST_HEAD = 500_000, 60


class ErrorCell(str):
    """A cell with no value: an error such as #REF!, or a formula that was never calculated."""


UNSAVED_FORMULA = ErrorCell("=…")
MERGED = ErrorCell("<merged>")


class Formatted(float):
    """A number whose unit stands in its cell's format, as in ``0 "min"``."""

    unit: str

    def __new__(cls, number: float, unit: str) -> "Formatted":
        made = super().__new__(cls, number)
        made.unit = unit
        return made

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Formatted) and (self.real, self.unit) == (other.real, other.unit)

    def __hash__(self) -> int:
        return hash((self.real, self.unit))


class Assigned(str):
    """A heading to which the user has given a ``role``. It is matched as its ``meaning`` is."""

    role: str
    meaning: str

    def __new__(cls, text: str, role: str, meaning: str) -> "Assigned":
        made = super().__new__(cls, text)
        made.role, made.meaning = role, meaning
        return made


def meaning_of(cell: Cell) -> Cell:
    return cell.meaning if type(cell) is Assigned else cell


def assigned_role(cell: Cell) -> str | None:
    return cell.role if type(cell) is Assigned else None


class TooLargeError(InputError):
    """The table has more jobs or stages than a shop may have."""


class NoTableError(InputError):
    """The sheet holds something else than what is looked for, so another sheet may be meant."""


@attrs.frozen
class Sheet:
    """Rows of cells from A1. Only text has a ``separator``, and only a workbook's sheet a name.

    A sheet that is too large to load has no rows, and a ``refusal`` that says so. Of a long one,
    only the head is loaded at first: it has ``height`` rows in all, and ``load(rows)`` gives more.
    ``file`` is given where a shop has several. Where a sheet has several tables, each is a sheet
    too, with its first cell as its ``corner`` and the text above it as its ``caption``. ``role`` is
    the kind of table that the user says it is.
    """

    rows: list[list[Cell]]
    name: str = ""
    separator: str = ""
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    refusal: str = ""
    file: str = ""
    height: int = 0
    load: Callable[[int], "Sheet"] | None = None
    corner: str = ""
    caption: str = ""
    role: str = ""

    @property
    def title(self) -> str:
        return self.caption or self.name or PurePath(self.file).stem

    @property
    def short_name(self) -> str:
        """What to call it among the others, as ``--sheet`` takes it."""
        return "!".join(filter(None, [self.name or self.file, self.corner]))

    @property
    def called(self) -> str:
        """What to call it in a message; nothing for the only table of a text file."""
        table = self.corner and f"the table at {self.corner}"
        return ", ".join(filter(None, [self.file, self.name and f"sheet {self.name}", table]))

    def at(self, text: object) -> str:
        return f"{self.called}: {text}" if self.called else str(text)

    def loaded(self, rows: int | None = None) -> "Sheet":
        """With at least that many rows, or with all."""
        if self.load is None:
            return self
        return attrs.evolve(self.load(rows or self.height), file=self.file, role=self.role)


def head_rows(width: int) -> int:
    """How many rows to load at first: enough to see that a table is past the limits."""
    return max(_LEAST_HEAD, min(MAX_JOBS * 6 // 5, _HEAD_CELLS // max(width, 1)))


def check_table_size(jobs: int, stages: int) -> None:
    try:
        check_size(jobs, stages)
    except InputError as error:
        raise TooLargeError(str(error)) from None


def too_long(sheet: "Sheet", error: TooLargeError) -> InputError:
    """Only the head of the sheet was read, so its count of jobs would be wrong."""
    if "jobs" not in str(error):
        return InputError(f"in the first {len(sheet.rows):,} rows, {error}")
    limit = f"{MAX_JOBS:,} jobs"
    return InputError(f"the table has about {sheet.height:,} rows, past the limit of {limit}")


def is_blank(cell: Cell) -> bool:
    return cell is None or cell == ""


def text_of(cell: Cell) -> str:
    """The cell as a spreadsheet would show it."""
    if type(cell) is str:
        return cell
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        sign = "-" if cell < timedelta(0) else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return str(cell or "")


def brief(cell: Cell) -> str:
    """The cell, short enough for a message."""
    text = " ".join(text_of(cell).split())
    return text if len(text) <= 40 else f"{text[:39]}…"


def listed(names: Iterable[str], most: int = 12) -> str:
    """Such as ``A, B and C``."""
    shown = list(names)
    if len(shown) > most:
        shown[most - 1 :] = [f"{len(shown) - most + 1} more"]
    return " and ".join(filter(None, [", ".join(shown[:-1]), *shown[-1:]]))


def quoted(text: str) -> str:
    """As it is typed on a command line."""
    return text if text.isalnum() else f'"{text}"'


def column_letters(index: int) -> str:
    front, last = divmod(index, 26)
    return (column_letters(front - 1) if front else "") + chr(ord("A") + last)


def column_index(letters: str) -> int:
    number = 0
    for letter in letters:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def too_large(rows: int, columns: int) -> str:
    """Why a sheet with values that far out is not loaded."""
    return (
        f"its values reach to row {rows:,} and column {column_letters(columns - 1)}, which is past "
        f"the limit of {MAX_CELLS:,} cells; delete the stray cells, or copy the table to a new file"
    )
