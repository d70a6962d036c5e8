"""Dates, weekdays and times of day, as numbers in a shop's unit."""

import datetime
import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from hfs_core import InputError
from hfs_factory.values import as_times, unknown

_DAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]
_CLOCK_TIME = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d))?")
_DAY = datetime.timedelta(days=1)


class WallClock:
    """The unit is the minute, or the second with the clock ``h:mm:ss``."""

    def __init__(self, start: Any, clock: str | None) -> None:
        self.start = None if start is None else _date(start, "start")
        self.clock = clock or (self.start and "h:mm")

    def duration(self, value: Any, place: str) -> Any:
        """From a number, a ``timedelta`` or text such as ``1:30``. Others pass, to be checked."""
        if isinstance(value, str) and (parts := _CLOCK_TIME.fullmatch(value.strip())):
            hours, minutes, seconds = (int(each or 0) for each in parts.groups())
            value = datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)
        if not isinstance(value, datetime.timedelta):
            return value
        if self.clock is None:
            raise InputError(f"{place}: a time on the clock needs a start, or clock='h:mm'")
        microseconds = Decimal(value // datetime.timedelta(microseconds=1))
        number = microseconds / 10**6 / (60 if self.clock == "h:mm" else 1)
        if round(number, 9) != number:
            raise InputError(f"{place}: {value} is no exact number of minutes; use clock='h:mm:ss'")
        return float(number) if number % 1 else int(number)

    def moment(self, value: Any, place: str, *, end_of_day: bool = False) -> Any:
        """From a duration since the start, or a date. A day alone is its beginning or its end."""
        if isinstance(value, datetime.date) or (isinstance(value, str) and "-" in value[1:]):
            if self.start is None:
                raise InputError(f"{place}: a date needs the factory's start")
            whole_day = end_of_day and len(str(value).strip()) <= len("2027-01-04")
            value = _date(value, place) - self.start + _DAY * whole_day
        return self.duration(value, place)

    def shift(self, days: Any, begin: Any, end: Any) -> tuple[int, list[list[Any]]]:
        """The week's length, and the shift's spans in the week from the start."""
        if self.start is None:
            raise InputError("a shift needs the factory's start, such as start='2027-01-04 06:00'")
        opens, closes = _time_of_day(begin), _time_of_day(end)
        length = (closes - opens) % _DAY or _DAY
        midnight = datetime.datetime.combine(self.start, datetime.time())
        passed = self.start - midnight + _DAY * self.start.weekday()
        begins = [(_DAY * day + opens - passed) % (7 * _DAY) for day in _weekdays(days)]
        spans = [[self.duration(t, "a shift") for t in (each, each + length)] for each in begins]
        return self.duration(7 * _DAY, "a shift"), spans


def not_before_0(time: Any, place: str) -> Any:
    """What lies before the start happened at 0, as far as a plan can tell."""
    if isinstance(time, int | float) and time < 0:
        return 0
    return as_times([time], place, lambda _: "").item()


def _date(value: Any, place: str) -> datetime.datetime:
    try:
        date = datetime.datetime.fromisoformat(str(value).strip())
    except ValueError:
        raise InputError(f"{place}: {value!r:.40} is no date such as 2027-01-04 06:00") from None
    if date.tzinfo:
        raise InputError(f"{place}: {value} is on the wall clock, so it takes no time zone")
    return date


def _time_of_day(value: Any) -> datetime.timedelta:
    if parts := _CLOCK_TIME.fullmatch(str(value).strip()):
        hours, minutes, seconds = (int(each or 0) for each in parts.groups())
        if (time := datetime.timedelta(hours=hours, minutes=minutes, seconds=seconds)) <= _DAY:
            return time
    raise InputError(f"a shift: {value!r:.40} is no time of day from '00:00' to '24:00'")


def _weekdays(days: str | Iterable[Any]) -> list[int]:
    """From text such as ``Mon-Thu, Sat``, or a list of names or of numbers with Monday as 0."""
    found = []
    for part in days.split(",") if isinstance(days, str) else days:
        first, *rest = (_weekday(name) for name in re.split("[-–]", str(part), maxsplit=1))
        last = rest[0] if rest else first
        found += [(first + step) % 7 for step in range((last - first) % 7 + 1)]
    return found


def _weekday(name: str) -> int:
    name = name.strip().lower()
    for number, day in enumerate(_DAYS):
        if name == str(number) or (len(name) > 1 and day.startswith(name)):
            return number
    raise InputError(f"a shift: {unknown('weekday', name, _DAYS)}")
