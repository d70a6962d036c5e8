"""Dates and durations. A workbook stores both as a number of days, and only a format says so."""

import enum
import re
from datetime import datetime, timedelta

from hfs_tables.cells import Cell, ErrorCell

# Excel counts a 29 February 1900 that never was, so this is right from March 1900 on.
DAY_ZERO_1900, DAY_ZERO_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)
# A cell is a duration if it is too small to be a date of our time.
_LONGEST_DURATION = timedelta(days=10_000)


class Shows(enum.Enum):
    """What a number format shows. A `CLOCK` has hours, minutes or seconds, and may have a date."""

    NUMBER = enum.auto()
    DATE = enum.auto()
    CLOCK = enum.auto()


# The formats that a file need not spell out (ECMA-376, 18.8.30), with those of East Asia.
_BUILT_IN = {
    **dict.fromkeys([*range(14, 18), *range(27, 37), *range(50, 59)], Shows.DATE),
    **dict.fromkeys([*range(71, 75), 81], Shows.DATE),
    **dict.fromkeys([*range(18, 23), 32, 33, 45, 46, 47, *range(75, 81)], Shows.CLOCK),
}
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_NO_FIELD = re.compile(r"\[[^\]]*\]|general|standard|(?<=s)[.,]0+")


def what_format_shows(number: int, code: str | None) -> Shows:
    """By a format's code, such as ``[h]:mm``, or else by its number."""
    if not code:
        return _BUILT_IN.get(number, Shows.NUMBER)
    first = _LITERAL.sub("", code).split(";")[0].lower()
    if _ELAPSED.search(first):
        return Shows.CLOCK
    fields = set(_NO_FIELD.sub("", first))
    if fields & set("0#?"):
        return Shows.NUMBER
    if fields & set("hs"):
        return Shows.CLOCK
    return Shows.DATE if fields & set("dmy") else Shows.NUMBER


def time_cell(value: timedelta, shows: Shows, day_zero: datetime) -> Cell:
    """A duration, or a date as text. Midnight is written only if the cell shows it.

    That matters: an order that is due on a day is due at the day's end.
    """
    value = timedelta(milliseconds=round(value / timedelta(milliseconds=1)))
    if abs(value) < _LONGEST_DURATION:
        return value
    try:
        text = str(day_zero + value)
    except OverflowError:
        return ErrorCell("#NUM!")
    return text if shows is Shows.CLOCK else text.removesuffix(" 00:00:00")
