"""Round steps for the time axis, and its dates."""

import datetime

from hfs_core import Instance
from hfs_core.limits import MAX_TOTAL_TICKS

_ROUND = [first * 10**power for power in range(len(str(MAX_TOTAL_TICKS))) for first in (1, 2, 5)]
_WITHIN_SIXTY = [1, 2, 5, 10, 15, 30]
_HOURS = [1, 2, 4, 8, 12, *(24 * days for days in _ROUND)]
# Between two dates on the axis: a day, or whole weeks.
DAY_STEPS = [
    1,
    *(7 * weeks for weeks in (1, 2, 4, 8, 13, 26)),
    *(364 * years for years in _ROUND[:13]),
]
WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]


def round_steps(shop: Instance) -> list[int]:
    """The distances at which marks may stand, in ticks and ascending."""
    if shop.clock is None:
        return _ROUND
    if shop.clock == "h:mm":
        units = _WITHIN_SIXTY + [60 * hours for hours in _HOURS]
    else:
        minutes = [60 * count for count in _WITHIN_SIXTY]
        units = _WITHIN_SIXTY + minutes + [3600 * hours for hours in _HOURS]
    fractions = [step for step in _ROUND if step < shop.ticks_per_unit]
    return fractions + [count * shop.ticks_per_unit for count in units]


class Dates:
    """The wall clock of a shop with a start, in English whatever the computer's language."""

    def __init__(self, shop: Instance) -> None:
        assert shop.start is not None
        self._shop, self._start = shop, shop.start
        self.day = shop.ticks_per_unit * (24 * 60 if shop.clock == "h:mm" else 24 * 60 * 60)
        since_midnight = self._start - datetime.datetime.combine(self._start, datetime.time())
        days = self._start.weekday() + since_midnight / datetime.timedelta(days=1)
        # Marks are round on the wall clock, so they count from the Monday before the start.
        self.since_monday = round(days * self.day)

    def at(self, ticks: float) -> datetime.datetime:
        date = self._shop.to_date(ticks / self._shop.ticks_per_unit)
        return date or (datetime.datetime.max if ticks > 0 else datetime.datetime.min)

    def day_text(self, ticks: float, form: str = "{weekday} {day} {month}") -> str:
        date = self.at(ticks)
        weekday, month = WEEKDAYS[date.weekday()], MONTHS[date.month - 1]
        return form.format(weekday=weekday, day=date.day, month=month, year=date.year)

    def day_names(self, ticks: float) -> list[str]:
        """Ever shorter, down to what a closed day has room for."""
        whole = self.day_text(ticks)
        weekday, day, month = whole.split()
        shorter = f"{day} {month}" if day == "1" else f"{weekday} {day}"
        return [whole, shorter, weekday, weekday[:2], weekday[0]]

    def clock_text(self, ticks: float) -> str:
        date = self.at(ticks)
        finest = "milliseconds" if date.microsecond else "seconds" if date.second else "minutes"
        return date.time().isoformat(finest)

    def text(self, ticks: float) -> str:
        return f"{self.day_text(ticks)} {self.clock_text(ticks)}"

    def due_text(self, ticks: int) -> str:
        """An order that is due on Monday is due at Monday's end, and does not say Tuesday."""
        if self.at(ticks).time() == datetime.time():
            return f"{self.day_text(ticks - self.day)} 24:00"
        return self.text(ticks)
