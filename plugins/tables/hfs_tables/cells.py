"""What every kind of file is decoded to: sheets of cells."""

from collections.abc import Iterable
from datetime import timedelta

import attrs

from hfs_core import InputError

# None stands for a cell that a short line of text lacks; an empty cell is "".
Cell = str | float | timedelta | None

# Room for the longest schedule that a sheet can hold.
MAX_CELLS = 10_000_000


class Fault(str):
    """A cell with no value: an error such as #REF!, or a formula that was never calculated."""


UNSAVED_FORMULA = Fault("=…")


class NoTableError(InputError):
    """The sheet holds something else than what is looked for, so another sheet may be meant."""


@attrs.frozen
class Sheet:
    """Rows of cells from A1. Only text has a ``separator``, and only a workbook's sheet a name.

    A sheet that is too large to load has no rows, and a ``refusal`` that says so.
    """

    rows: list[list[Cell]]
    name: str = ""
    separator: str = ""
    hidden: bool = False
    hidden_rows: frozenset[int] = frozenset()
    hidden_columns: frozenset[int] = frozenset()
    refusal: str = ""


def is_blank(cell: Cell) -> bool:
    return cell is None or cell == ""


def text_of(cell: Cell) -> str:
    """The cell as a spreadsheet would show it."""
    if isinstance(cell, float):
        return f"{cell:.0f}" if cell.is_integer() else f"{cell:.15g}"
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds())), 60)
        sign = "-" if cell < timedelta(0) else ""
        return f"{sign}{minutes // 60}:{minutes % 60:02}" + (f":{seconds:02}" if seconds else "")
    return cell or ""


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
