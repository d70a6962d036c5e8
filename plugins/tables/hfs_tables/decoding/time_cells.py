"""Dates and durations. A workbook stores both as a number of days, and only a format says so."""

import enum
import re
from datetime import datetime, timedelta

from hfs_tables.cells import Cell, ErrorCell

# Excel counts a 29 February 1900 that never was, so this is right from March 1900 on.
DAY_ZERO_1900, DAY_ZERO_1904 = datetime(1899, 12, 30), datetime(1904, 1, 1)


class Shows(enum.Enum):
    """What a number format shows. ``h:mm`` is a `CLOCK`, and ``[h]:mm`` is `ELAPSED`."""

    NUMBER = enum.auto()
    DATE = enum.auto()
    DATE_AND_TIME = enum.auto()
    CLOCK = enum.auto()
    ELAPSED = enum.auto()


# The formats that a file need not spell out (ECMA-376, 18.8.30), with those of Asia.
_BUILT_IN = {
    **dict.fromkeys([*range(14, 18), *range(27, 37), *range(50, 59)], Shows.DATE),
    **dict.fromkeys([*range(71, 75), 81], Shows.DATE),
    **dict.fromkeys([22, 77], Shows.DATE_AND_TIME),
    **dict.fromkeys([*range(18, 22), 32, 33, 45, 47, 75, 76, 78, 80], Shows.CLOCK),
    **dict.fromkeys([46, 79], Shows.ELAPSED),
}
# A smaller number is a duration. Without a year and a time, that is all before 1927.
_FIRST_DATE = {Shows.DATE: 10_000, Shows.CLOCK: 10_000, Shows.DATE_AND_TIME: 61}
_ELAPSED = re.compile(r"\[(?:h+|m+|s+)\]")
_LITERAL = re.compile(r'"[^"]*"|[\\_*].')
_NO_FIELD = re.compile(r"\[[^\]]*\]|general|standard|(?<=s)[.,]0+")


def what_format_shows(number: int, code: str | None) -> Shows:
    """By a format's code, such as ``[h]:mm``, or else by its number."""
    if not code:
        return _BUILT_IN.get(number, Shows.NUMBER)
    first = _LITERAL.sub("", code).split(";")[0].lower()
    if _ELAPSED.search(first):
        return Shows.ELAPSED
    fields = set(_NO_FIELD.sub("", first))
    if fields & set("0#?"):
        return Shows.NUMBER
    if fields & set("hs"):
        return Shows.DATE_AND_TIME if "y" in fields else Shows.CLOCK
    return Shows.DATE if fields & set("dmy") else Shows.NUMBER


def time_cell(days: float, shows: Shows, day_zero: datetime) -> Cell:
    """A duration, or a date as text. Midnight is written only if the cell shows it.

    That matters: an order that is due on a day is due at the day's end.
    """
    try:
        value = timedelta(milliseconds=round(days * 86_400_000))
        if shows is Shows.ELAPSED or days < _FIRST_DATE[shows]:
            return value
        text = str(day_zero + value)
    except (OverflowError, ValueError):
        return ErrorCell("#NUM!")
    return text.removesuffix(" 00:00:00") if shows is Shows.DATE else text
