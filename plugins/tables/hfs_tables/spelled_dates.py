"""The ways in which a cell can spell a date and its time of day."""

import contextlib
import datetime
import re
from decimal import Decimal
from typing import NamedTuple

from hfs_tables import vocabulary
from hfs_tables.labels import plain

_LONGEST = 60
_TIME_OF_DAY = re.compile(
    r"(?:(?<=\d)t|,?\s+(?:at\s+|um\s+)?)(\d\d?)"
    r"(?:[:.h] ?([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?|(?= ?(?:[ap]\.?m|h|uhr)))"
    r" ?(?:([ap])\.?m\.?|h|uhr)?$"
)
_WEEKDAY = re.compile(r"^[^\W\d]+[.,]* ")
_DAY = re.compile(r"(\d+|[^\W\d]+)([-/., ]+)(\d+|[^\W\d]+)(?:[-/., ]+(\d+))?\.?")
_WITHOUT_MEANING = re.compile(r"(?<=\d)(?:st|nd|rd|th)\b|\bde |日")


def seconds_of(date: datetime.datetime) -> Decimal:
    """Since the year 1, as a number that is exact however fine the shop's ticks are."""
    return Decimal((date - datetime.datetime.min) // datetime.timedelta(microseconds=1)) / 10**6


FIRST_SERIAL, LAST_SERIAL = 42_000, 55_000
SERIAL_ZERO = seconds_of(datetime.datetime(1899, 12, 30))


class DateReadings(NamedTuple):
    """`seconds_of` a date, if its day comes before its month, and if after; None if it can't be."""

    day_first: Decimal | None
    month_first: Decimal | None

    @property
    def is_ambiguous(self) -> bool:
        return None not in self and self.day_first != self.month_first


def spelled(text: str, near: datetime.datetime) -> DateReadings | None:
    """A date that has no year, or no century, is the nearest to ``near``."""
    if len(text) > _LONGEST:
        return None
    text = _bare(text)
    time: Decimal | None = Decimal(0)
    if clock := _TIME_OF_DAY.search(text):
        text, time = text[: clock.start()], _since_midnight(*clock.groups(""))
    if time is None:
        return None
    text = text.lstrip("'")
    # A word in front is the month, or else the weekday.
    for words in text, _WEEKDAY.sub("", text):
        if any(days := _days(words, near, has_time=bool(clock))):
            return DateReadings(*(seconds_of(day) + time if day else None for day in days))
    return None


def is_date(cell: object) -> bool:
    return isinstance(cell, str) and spelled(cell, datetime.datetime(2028, 6, 1)) is not None


def as_date(text: str) -> str:
    """A spreadsheet's number for a date from 2015 to 2050, such as 46391.25, spelt out."""
    if not re.fullmatch(r"\d{5}(?:[.,]\d+)?", text):
        return text
    days = float(text.replace(",", "."))
    date = datetime.datetime(1899, 12, 30) + datetime.timedelta(minutes=round(days * 1440))
    return str(date) if FIRST_SERIAL < days < LAST_SERIAL else text


def has_time_of_day(text: str) -> bool:
    return _TIME_OF_DAY.search(_bare(text)) is not None


def _bare(text: str) -> str:
    return " ".join(_WITHOUT_MEANING.sub(" ", re.sub("[年月]", "-", plain(text))).split())


def _days(text: str, near: datetime.datetime, has_time: bool) -> list[datetime.datetime | None]:
    """With the day first, and with the month first."""
    if not (match := _DAY.fullmatch(text)):
        return []
    first, mark, second, third = match.groups("")
    if len(first) == 4 and first.isdecimal():
        orders = [(first, second, third)] * 2
    elif not (first + second).isdecimal():
        orders = [(third, second, first) if first.isdecimal() else (third, first, second)] * 2
    elif not (third or has_time):
        return []  # Such as 12.5, which is a number.
    elif "." in mark:
        orders = [(third, second, first)] * 2
    else:
        orders = [(third, second, first), (third, first, second)]
    return [_day(*order, near) for order in orders]


def _since_midnight(hours: str, minutes: str, seconds: str, half: str) -> Decimal | None:
    hour = int(hours) % 12 + 12 * (half == "p") if half else int(hours)
    total = 3600 * hour + 60 * int(minutes or 0) + Decimal(seconds.replace(",", ".") or 0)
    return total if total <= 24 * 3600 and not (half and int(hours) > 12) else None


def _day(year: str, month: str, day: str, near: datetime.datetime) -> datetime.datetime | None:
    months = enumerate(vocabulary.MONTHS.split(), 1)
    numbers = (n for n, names in months if month.startswith(tuple(names.split("/"))))
    number = int(month) if month.isdecimal() else next(numbers, 0)
    years = [int(year)] if len(year) == 4 else []
    if len(year) == 2:
        years = [near.year // 100 * 100 + int(year) + step for step in (-100, 0, 100)]
    elif not year:
        years = [near.year - 1, near.year, near.year + 1]
    found = []
    for each in years:
        with contextlib.suppress(ValueError, OverflowError):
            found.append(datetime.datetime(each, number, int(day)))
    return min(found, key=lambda date: abs(date - near), default=None)
