"""Points in time: dates, or numbers in the shop's unit. Both count from the plan's start."""

import datetime
import re
from collections.abc import Iterable
from decimal import Decimal

from hfs_core import InputError
from hfs_tables.books.amounts import Amounts
from hfs_tables.books.columns import Column
from hfs_tables.cells import Cell, brief, text_of
from hfs_tables.numerals import SECONDS_IN, is_skip, numeral_of
from hfs_tables.roles import Role, mentions, unit_of
from hfs_tables.spelled_dates import (
    FIRST_SERIAL,
    LAST_SERIAL,
    SERIAL_ZERO,
    DateReadings,
    as_date,
    has_time_of_day,
    seconds_of,
    spelled,
)

DAY = 24 * 60 * 60
NEEDS_A_START = "give --start-date, such as '2027-01-04 06:00', or a Start in a table of Settings"

_COMPACT = re.compile(r"((?:19|2\d)\d\d)(0[1-9]|1[0-2])([0-2]\d|3[01])")
_IN_PLAIN_ORDER = re.compile(r"\d{4}-\d\d-\d\d(?:[ T]\d\d:\d\d(?::\d\d)?)?")
_WIDEST_SERIALS = 1_100
_SOME_YEARS = (datetime.datetime(2030, 6, 1), datetime.datetime(2040, 6, 1))


class AmbiguousError(InputError):
    """A cell can be read in two ways, and an option says which."""


class Dates:
    """``columns`` are all those with dates, since one 25/03 tells how to read every 03/04."""

    def __init__(self, start: str | None, order: str | None, columns: Iterable[Column]) -> None:
        self._near, self._known = _SOME_YEARS[0], dict[str, DateReadings | None]()
        self.start: datetime.datetime | None = None
        self._order = order
        if start is None:
            return
        text = _COMPACT.sub(r"\1-\2-\3", as_date(start))
        readings = {spelled(text, year) for year in _SOME_YEARS}
        if len(readings) > 1 or (first := readings.pop()) is None:
            raise InputError(f"the start, {brief(start)!r}, is no date such as 2027-01-04 06:00")
        self._near = _date(next(filter(None, first)))
        if order is None:
            texts = {cell for column in columns for cell in set(column.cells) if type(cell) is str}
            found = [first, *filter(None, map(self._spelled, texts))]
            only = {"day-first" if a else "month-first" for a, b in found if None in (a, b)}
            self._order = only.pop() if len(only) == 1 else None
        self.start = _date(self._chosen(first, start, "the start"))

    def moments(self, column: Column, amounts: Amounts, end_of_day: bool) -> list[float | None]:
        """None for an empty cell. A date with no time of day is the day's end, or its beginning."""
        mark, stated = amounts.mark_of(column), unit_of(column.heading)
        are_serials = not stated and self._are_serials(column, mark)
        if are_serials and self.start:
            amounts.notes.append(
                column.sheet.at(f"the numbers under {column.title} are read as Excel's dates")
            )

        def moment(cell: Cell) -> float | None:
            if is_skip(cell):
                return None
            text, numeral = _as_text(cell), numeral_of(cell)
            if are_serials and numeral:
                days = numeral.value(mark)
                seconds = SERIAL_ZERO + round(days * DAY)
                return self._since_start(seconds, end_of_day and not days % 1, cell, amounts)
            if (numeral is None or text != text_of(cell)) and (date := self._spelled(text)):
                where = column.place(column.cells.index(cell)) if date.is_ambiguous else ""
                seconds = self._chosen(date, text, where) if self.start else Decimal(0)
                whole_day = end_of_day and not has_time_of_day(text)
                return self._since_start(seconds, whole_day, cell, amounts)
            if numeral is None:
                raise ValueError(f"{brief(cell)!r} is no date such as 2027-01-04, and no number")
            if self.start and seconds_of(self.start) % DAY and ":" in (numeral.unit or ""):
                raise ValueError(
                    f"{brief(cell)} could be a time of day or a time after the start; "
                    "write the whole date"
                )
            return amounts.duration(cell, stated, mark)

        return column.each(moment)

    def _spelled(self, text: str) -> DateReadings | None:
        if text not in self._known:
            self._known[text] = _plainly(text) or spelled(text, self._near)
        return self._known[text]

    def _chosen(self, date: DateReadings, text: str, where: str) -> Decimal:
        if date.is_ambiguous and self._order is None:
            one, other = (f"{_date(each).day} {_date(each):%B}" for each in filter(None, date))
            raise AmbiguousError(
                f"{where}: {brief(text)} could be {one} (--dates day-first) or {other} "
                "(--dates month-first); say which"
            )
        return next(filter(None, reversed(date) if self._order == "month-first" else date))

    def _since_start(
        self, seconds: Decimal, whole_day: bool, cell: Cell, amounts: Amounts
    ) -> float:
        if self.start is None:
            raise ValueError(f"{brief(cell)} is a date, and dates need a start; {NEEDS_A_START}")
        passed = seconds + DAY * whole_day - seconds_of(self.start)
        return float(passed / SECONDS_IN[str(amounts.unit)])

    def _are_serials(self, column: Column, mark: str | None) -> bool:
        """A date that has lost its format is a number such as 46391."""
        numerals = filter(None, map(numeral_of, set(column.cells)))
        days = [each.value(mark) for each in numerals if not each.unit]
        if self.start:
            today = (seconds_of(self.start) - SERIAL_ZERO) / DAY
            return bool(days) and all(abs(day - today) < _WIDEST_SERIALS for day in days)
        return (
            bool(days)
            and mentions(column.heading, Role.DATE)
            and FIRST_SERIAL < min(days) <= max(days) < min(days) + _WIDEST_SERIALS < LAST_SERIAL
        )


def _plainly(text: str) -> DateReadings | None:
    """Nearly all dates come in this form, which is ten times as quick to read."""
    try:
        seconds = _IN_PLAIN_ORDER.fullmatch(text) and seconds_of(
            datetime.datetime.fromisoformat(text)
        )
    except ValueError:
        return None
    return DateReadings(seconds, seconds) if seconds else None


def _as_text(cell: Cell) -> str:
    text = text_of(cell)
    return _COMPACT.sub(r"\1-\2-\3", text) if len(text) == 8 else text


def _date(seconds: Decimal) -> datetime.datetime:
    return datetime.datetime.min + datetime.timedelta(seconds=round(seconds))
