"""How a plan speaks of machines and of points in time: by number, or by name and date."""

import datetime
from decimal import Decimal

from hfs_core import Instance
from hfs_tables.spelled_dates import SERIAL_ZERO, seconds_of

_DAY = 24 * 60 * 60
# Before this year, a spreadsheet's dates cannot be told from its durations.
FIRST_YEAR_IN_CELLS = 1905


class WallClock:
    """Between the times of a shop that has a start, and `seconds_of` its dates."""

    def __init__(self, shop: Instance) -> None:
        assert shop.start is not None
        self.start, self.unit = seconds_of(shop.start), 60 if shop.clock == "h:mm" else 1
        self._tick = Decimal(self.unit) / shop.ticks_per_unit
        self.has_seconds = bool(self.start % 60 or self._tick % 60)
        self.decimals = max(_decimals(self.start), _decimals(self._tick))
        # A spreadsheet keeps a date to the millisecond.
        self.fits_cells = self.decimals <= 3 and shop.start.year >= FIRST_YEAR_IN_CELLS

    def seconds(self, ticks: int) -> Decimal:
        return self.start + ticks * self._tick

    def text(self, ticks: int) -> str:
        """As `Instance.format_moment` writes it, but never rounded."""
        whole, rest = divmod(self.seconds(ticks), 1)
        date = datetime.datetime.min + datetime.timedelta(seconds=int(whole))
        text = date.isoformat(" ", "seconds" if date.second or rest else "minutes")
        return text + f"{rest:.{self.decimals}f}"[1:] * bool(rest)

    def serial(self, ticks: int) -> float:
        """The value of a date cell."""
        return float((self.seconds(ticks) - SERIAL_ZERO) / _DAY)

    def is_midnight(self, ticks: int) -> bool:
        return not self.seconds(ticks) % _DAY


def _decimals(number: Decimal) -> int:
    return max(0, -int(number.normalize().as_tuple().exponent))


def wall_clock(shop: Instance, last: int) -> WallClock | None:
    """None if the shop has no start, or if the plan's ``last`` tick is past the calendar's end."""
    return WallClock(shop) if shop.to_date(shop.to_units(last)) else None


def names_machines(shop: Instance) -> bool:
    """Only if each name tells its machine, so that the plan can be read back."""
    named = shop.start is not None or shop.has_machine_names
    return named and all(len(set(names)) == len(names) for names in shop.machine_names)


def in_words(name: str) -> str:
    """Such as ``Flow time`` for ``flow_time``."""
    return name.replace("_", " ").capitalize()
