"""Reading the starts and ends of a plan: numbers, clock times from its start, or dates."""

import datetime
from collections.abc import Callable
from decimal import Decimal
from typing import NamedTuple

from hfs_core import InputError, Instance, notice
from hfs_core.limits import MAX_DECIMALS, MAX_TOTAL_TICKS
from hfs_tables.cells import Cell, brief, text_of
from hfs_tables.interpreting.times import fault_of
from hfs_tables.numerals import SECONDS_IN, Numeral, numeral_of
from hfs_tables.plans.listings import END, START, Extra, Listing
from hfs_tables.plans.terms import WallClock
from hfs_tables.spelled_dates import SERIAL_ZERO, DateReadings, spelled

_DAY = 24 * 60 * 60
# Of the two readings of 03/04/2027, one is taken only if it is this near to the rest of the plan.
_NEAR = 14 * _DAY
_YEAR = 366 * _DAY


class Moment(NamedTuple):
    """A time in the shop's unit, and as the plan gives it: the same, or a date's seconds."""

    time: Decimal
    as_written: Decimal


Reading = Callable[[Cell], Moment | None]


def readings(listing: Listing, shop: Instance, others: list[Cell]) -> list[Reading]:
    """The way to read the listing's times, or both ways if 1.234 could be either of two numbers."""
    more = Extra.ACTUAL_START, Extra.ACTUAL_END, Extra.EXPECTED_END, Extra.DUE
    told = (each[-1] for extra in more for each in listing.filled(extra))
    cells = dict.fromkeys([*listing.cells(START), *listing.cells(END), *told, *others])
    numerals = {cell: numeral_of(cell) for cell in cells}
    near = shop.start or datetime.datetime(2000, 1, 1)
    words = (cell for cell, numeral in numerals.items() if numeral is None)
    dates = {cell: date for cell in words if (date := spelled(text_of(cell), near))}
    if shop.start and (dates or _are_serials(numerals, WallClock(shop))):
        return [_Dates(WallClock(shop), dates).read]
    doubtful = any(numeral and numeral.is_ambiguous for numeral in numerals.values())
    return [_time_in(shop, mark, dates) for mark in ("point", "comma")[: 1 + doubtful]]


def _serial(numeral: Numeral | None, clock: WallClock) -> Decimal | None:
    """The seconds of a date cell that has lost its format, if this can be one."""
    seconds = SERIAL_ZERO + numeral.value() * _DAY if numeral and not numeral.unit else None
    return seconds if seconds is not None and abs(seconds - clock.start) < _YEAR else None


def _are_serials(numerals: dict[Cell, Numeral | None], clock: WallClock) -> bool:
    given = [numeral for cell, numeral in numerals.items() if cell != ""]
    return bool(given) and all(_serial(each, clock) for each in given)


def length_reading(shop: Instance) -> Reading:
    return _time_in(shop, "point", {})


class _Dates:
    def __init__(self, clock: WallClock, dates: dict[Cell, DateReadings]) -> None:
        self._clock, self._dates = clock, dates
        self._order = self._day_or_month_first()

    def read(self, cell: Cell) -> Moment | None:
        if cell == "":
            return None
        seconds = self._seconds(cell)
        if self._clock.fits_cells:
            # Finer digits are the noise of a spreadsheet's arithmetic.
            seconds = round(seconds, 3)
        return Moment(_in_range((seconds - self._clock.start) / self._clock.unit, cell), seconds)

    def _seconds(self, cell: Cell) -> Decimal:
        if (date := self._dates.get(cell)) is None:
            if serial := _serial(numeral_of(cell), self._clock):
                return serial
            raise InputError(
                f"{brief(cell)!r} is not a date and time such as {self._clock.text(0)}"
            )
        if not date.is_ambiguous:
            return next(each for each in date if each is not None)
        if self._order is None:
            raise InputError(
                f"in {brief(cell)!r} the day or the month could come first; "
                f"type it as in {self._clock.text(0)}"
            )
        return date[self._order] or Decimal(0)

    def _day_or_month_first(self) -> int | None:
        """Which of the `DateReadings`: that of the other dates, or what keeps the plan together."""
        dates = self._dates.values()
        doubtful = {cell: date for cell, date in self._dates.items() if date.is_ambiguous}
        possible = [order for order in (0, 1) if all(date[order] for date in dates)]
        if len(possible) == 1 or not doubtful:
            return possible[0] if possible else None
        known = [self._clock.start, *(max(filter(None, d)) for d in dates if not d.is_ambiguous)]
        low, high = min(known) - _NEAR, max(known) + _NEAR
        near = [
            order
            for order in (0, 1)
            if all(low <= (date[order] or 0) <= high for date in doubtful.values())
        ]
        if len(near) != 1:
            return None
        notice(
            f"a date such as {brief(next(iter(doubtful)))} is read with the "
            f"{('day', 'month')[near[0]]} first, since the other way it is far from the plan"
        )
        return near[0]


def _time_in(shop: Instance, mark: str, dates: dict[Cell, DateReadings]) -> Reading:
    def convert(cell: Cell) -> Moment | None:
        if cell == "":
            return None
        if cell in dates:
            raise InputError(f"{brief(cell)} is a date, but the shop has no start to count it from")
        if (numeral := numeral_of(cell)) is None:
            raise InputError(fault_of(cell))
        time = _in_range(numeral.value(mark) * _units_in(numeral, shop, cell), cell)
        return Moment(time, time)

    return convert


def _in_range(time: Decimal, cell: Cell) -> Decimal:
    if abs(time) > MAX_TOTAL_TICKS:
        raise InputError(f"the time {brief(cell)} is too large")
    if not time % 1:
        return round(time, 0)
    # Decimals past the limit are a formula's noise.
    return round(Decimal(f"{time:.15g}"), MAX_DECIMALS).normalize()


def _units_in(numeral: Numeral, shop: Instance, cell: Cell) -> Decimal:
    if numeral.unit is None:
        return Decimal(1)
    if shop.clock is None:
        raise InputError(f"{brief(cell)} is a duration, but the shop's times are plain numbers")
    return Decimal(SECONDS_IN[numeral.unit]) / (60 if shop.clock == "h:mm" else 1)
