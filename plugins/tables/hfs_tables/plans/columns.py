"""The kinds of column in a plan's workbook: names, lengths of time, and points in time."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from hfs_core import NEVER
from hfs_core.limits import NO_DUE
from hfs_core.toolkit import Ints
from hfs_tables.plans.lists import Plan, each
from hfs_tables.plans.long_sheets import Column, Style, Value
from hfs_tables.plans.styles import NAME, fitted, time_format, width_for
from hfs_tables.plans.terms import FIRST_YEAR_IN_CELLS

NUMBER: Style = {"align": "right"}
_COUNT: Style = {"align": "center"}
_WHOLE_NUMBER = re.compile("0|[1-9][0-9]{0,10}")
_DAY = "ddd yyyy-mm-dd"


def names(title: str, texts: Sequence[str], keys: Ints) -> Column:
    width = width_for([*texts, title], 10)
    return Column(title, width, keys, lambda key: texts[key] or None, [NAME])


def own_columns(plan: Plan, jobs: Ints) -> list[Column]:
    """The planner's own. A plain whole number stays one, so that quantities can be added up."""
    found = []
    for title, given in plan.own_columns().items():
        texts = [fitted(text, f"a cell of {title:.40}") for text in given]
        column = names(fitted(title, "a heading"), texts, jobs)
        if all(_WHOLE_NUMBER.fullmatch(text) for text in texts):
            column = column._replace(value=list(map(int, texts)).__getitem__, styles=[_COUNT])
        found.append(column)
    return found


class Times:
    """How a plan's times stand in cells."""

    def __init__(self, plan: Plan) -> None:
        self._shop, self._clock = plan.shop, plan.clock
        self.length_style, self._scale = time_format(plan.shop)
        self.moment_style: Style = self.length_style
        self.moment_width = self.length_width = self.width(plan.schedule.makespan_ticks)
        if clock := plan.clock:
            form = f"{_DAY} hh:mm" + ":ss" * clock.has_seconds
            form += ("." + "0" * clock.decimals) * (clock.decimals > 0)
            self.moment_style = {"num_format": form} if clock.fits_cells else NAME
            self.moment_width = len(form) + 2

    def width(self, longest: int) -> int:
        digits = len(self._shop.format_time(int(longest // self._shop.ticks_per_unit)))
        return max(9, digits + len(str(self._shop.ticks_per_unit)) + 3)

    def length(self, ticks: float) -> float:
        return ticks / self._scale

    def moment(self, ticks: int) -> str | float:
        clock = self._clock
        date = self._shop.to_date(self._shop.to_units(ticks)) if clock else None
        if clock and date:
            return (
                clock.serial(ticks)
                if clock.fits_cells and date.year >= FIRST_YEAR_IN_CELLS
                else clock.text(ticks)
            )
        # A due time may lie before the start, and Excel cannot show a clock time below 0.
        if clock or (ticks < 0 and self._shop.clock):
            return self._shop.format_time(self._shop.to_units(ticks))
        return self.length(ticks)

    def lengths(self, title: str, ticks: Ints, *, shows_0: bool = True) -> Column:
        def value(key: int) -> Value:
            return self.length(key) if key or shows_0 else None

        width = max(self.length_width, self.width(ticks.max(initial=0)), width_for([title]))
        return Column(title, width, ticks, value, [self.length_style | NUMBER])

    def moments(self, title: str, ticks: Ints) -> Column:
        """Empty where the time is -1."""

        def value(key: int) -> Value:
            return self.moment(key) if key >= 0 else None

        width = max(self.moment_width, width_for([title]))
        return Column(title, width, ticks, value, [self.moment_style | NUMBER])

    def reported(self, title: str, ticks: Ints) -> Column:
        """Empty where the time is `NEVER`. One may lie before the plan's start."""
        column = self.moments(title, ticks)
        return column._replace(value=lambda key: self.moment(key) if key < NEVER else None)

    def dues(self, title: str, ticks: Ints) -> Column:
        """One at midnight is the day that ends then, as in the order book."""
        clock = self._clock if self._clock and self._clock.fits_cells else None

        def is_a_day(key: int) -> bool:
            return bool(clock and clock.is_midnight(key) and not isinstance(self.moment(key), str))

        def value(key: int) -> Value:
            if key == NO_DUE:
                return None
            return float(self.moment(key)) - 1 if is_a_day(key) else self.moment(key)

        styles = [self.moment_style | NUMBER, NUMBER | {"num_format": _DAY}]
        look = np.array(each(ticks, lambda key: key < NO_DUE and is_a_day(key)), int)
        width = len(_DAY) + 2 if (look | (ticks == NO_DUE)).all() else self.moment_width
        return Column(title, width, ticks, value, styles, look)


def styled(column: Column, style: Style) -> Column:
    return column._replace(styles=[own | style for own in column.styles])


def restyled(column: Column, where: NDArray[np.bool_], style: Style) -> Column:
    """The column with more style in some rows."""
    styles = [*column.styles, *(own | style for own in column.styles)]
    return column._replace(styles=styles, look=column.look + where * len(column.styles))
