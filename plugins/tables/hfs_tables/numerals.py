"""The ways in which one cell can spell a number or a duration."""

import functools
import re
from datetime import timedelta
from decimal import Decimal
from typing import NamedTuple

from hfs_tables import vocabulary
from hfs_tables.cells import Cell, ErrorCell, Formatted
from hfs_tables.labels import unit_named, word_set

SECONDS_IN = {"s": 1, "min": 60, "h": 3600, "d": 86400, "h:mm": 1, "h:mm:ss": 1}

_LONGEST_NUMERAL = 60
_DASHES = frozenset(["-", "--", "---", "–", "\u2014", "−", "\uff0d"])
_WIDE_FORMS = {code: code - 0xFEE0 for code in range(0xFF0B, 0xFF1B)} | {ord("−"): ord("-")}
_SPACED_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(?:[\s'’]\d{3})+(?:[.,]\d+)?")
_WITH_POINT = re.compile(
    r"[+-]?(?:(?:[1-9]\d{0,2}(?:,\d{3})+|\d+)(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d{1,2})?"
)
_ERROR = re.compile(r"\?+|#[A-Z/0]+[!?]?|#+|=.*|err:\d+", re.I)
_SWAP_MARKS = str.maketrans(".,", ",.")
_WITH_UNIT = re.compile(r"(.*\d)\s*([^\W\d_]+\.?)")
_HOURS_AND_MINUTES = re.compile(r"(\d+)\s*(?:h|hrs?|std)\s*([0-5]?\d)\s*(?:m|mins?)?", re.I)
_CLOCK = re.compile(r"(-?)(\d+):([0-5]\d)(?::([0-5]\d))?(?:[.,](\d+))?(?:\s*([ap])m|\s*h)?", re.I)


class Numeral(NamedTuple):
    """A cell's value if the decimal mark is a point, and if it is a comma; None if it can't be.

    With a ``unit`` of ``h:mm`` or ``h:mm:ss``, the value is in seconds.
    """

    point: Decimal | None
    comma: Decimal | None
    unit: str | None = None

    @property
    def is_ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma

    def value(self, mark: str | None = None) -> Decimal:
        first, second = (self.comma, self.point) if mark == "comma" else (self.point, self.comma)
        number = second if first is None else first
        assert number is not None
        return number


def is_skip(cell: Cell) -> bool:
    return cell is None or cell == "" or cell in _DASHES


def is_number(cell: Cell) -> bool:
    return numeral_of(cell) is not None


def is_word(cell: Cell) -> bool:
    """Whether the cell holds text that stands for no value."""
    return not is_skip(cell) and not isinstance(cell, ErrorCell) and numeral_of(cell) is None


def is_unknown_time(cell: Cell) -> bool:
    """What stands in for a time that nobody knows yet, or an error as a CSV file has it."""
    if not isinstance(cell, str):
        return False
    return cell.lower() in word_set(vocabulary.UNKNOWN_TIME) or bool(_ERROR.fullmatch(cell))


def whole_number(cell: Cell) -> int | None:
    numeral = numeral_of(cell)
    # A column's format often covers its machine count too.
    if numeral is None or (numeral.unit and not isinstance(cell, Formatted)):
        return None
    return int(numeral.value()) if numeral.value() == int(numeral.value()) else None


def counts_up(cells: list[Cell]) -> bool:
    """Whether the cells are running numbers, such as 1, 2, 3."""
    first = whole_number(cells[0]) if cells else None
    return first is not None and all(whole_number(c) == n for n, c in enumerate(cells, first))


@functools.lru_cache(maxsize=1 << 17)
def numeral_of(cell: Cell) -> Numeral | None:
    if isinstance(cell, float):
        # A spreadsheet keeps fifteen digits; the rest is binary noise.
        number = Decimal(int(cell)) if cell.is_integer() else Decimal(f"{cell:.15g}")
        return Numeral(number, number, getattr(cell, "unit", None)) if number.is_finite() else None
    if isinstance(cell, timedelta):
        seconds = Decimal(round(cell / timedelta(milliseconds=1))) / 1000
        return Numeral(seconds, seconds, "h:mm:ss" if seconds % 60 else "h:mm")
    if not cell or len(cell) > _LONGEST_NUMERAL:
        return None
    if cell.isdecimal():
        return Numeral(Decimal(cell), Decimal(cell))
    text = cell.strip().removeprefix("'").translate(_WIDE_FORMS)
    return _plain(text) or _clock(text) or _with_unit(text)


def _plain(text: str) -> Numeral | None:
    if _SPACED_THOUSANDS.fullmatch(text):
        text = re.sub(r"[\s'’]", "", text)
    point, comma = (
        Decimal(spelling.replace(",", "")) if _WITH_POINT.fullmatch(spelling) else None
        for spelling in (text, text.translate(_SWAP_MARKS))
    )
    return None if point is None and comma is None else Numeral(point, comma)


def _clock(text: str) -> Numeral | None:
    if not (match := _CLOCK.fullmatch(text)):
        return None
    sign, hours, minutes, seconds, fraction, half = match.groups("")
    # A spreadsheet that takes 0:35 for a time of day saves it as 12:35 AM.
    hour = int(hours) % 12 + 12 * (half.lower() == "p") if half else int(hours)
    total = hour * 3600 + int(minutes) * 60 + int(seconds or 0)
    value = (total + Decimal(f"0.{fraction}0") * (1 if seconds else 60)) * (-1 if sign else 1)
    return Numeral(value, value, "h:mm:ss" if seconds else "h:mm")


def _with_unit(text: str) -> Numeral | None:
    if match := _HOURS_AND_MINUTES.fullmatch(text):
        minutes = Decimal(int(match[1]) * 60 + int(match[2]))
        return Numeral(minutes, minutes, "min")
    match = _WITH_UNIT.fullmatch(text)
    if match and (unit := unit_named(match[2])) and (numeral := _plain(match[1])):
        return numeral._replace(unit=unit)
    return None
