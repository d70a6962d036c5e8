"""Where matplotlib marks the time axis."""

import math

from matplotlib.axes import Axes
from matplotlib.ticker import Locator

from hfs_core.toolkit import format_length
from hfs_gantt.chart import Chart
from hfs_gantt.time_axis import DAY_STEPS, round_steps

LABEL_SIZE = 8
# A day of this many points shows its hours, however few they are.
_ROOMY_DAY = 75
# In points. The last date may reach this far beyond the axes.
_OVERHANG, _NARROWEST_DAY = 32, 5


class TimeTicks(Locator):
    """Round times, as many as have room for their labels, and the makespan."""

    def __init__(self, chart: Chart, ax: Axes) -> None:
        self._chart, self._ax = chart, ax

    def label(self, time: float, position: float = 0) -> str:
        shop = self._chart.shop
        return format_length(shop, shop.to_units(round(time * shop.ticks_per_unit)))

    def __call__(self) -> list[float]:
        return self.tick_values(*sorted(self._ax.get_xlim()))

    def tick_values(self, vmin: float, vmax: float) -> list[float]:
        shop, makespan = self._chart.shop, self._chart.schedule.makespan_ticks
        low, high = max(vmin, 0) * shop.ticks_per_unit, vmax * shop.ticks_per_unit
        points = max(self._ax.bbox.width * 72 / self._ax.figure.dpi, 1)
        # No digit is wider than two thirds of the font's size.
        digits = len(self.label(math.floor(vmax))) + len(str(shop.ticks_per_unit)) + 1
        digits += shop.clock == "h:mm" and shop.ticks_per_unit > 1
        ticks_per_point = (vmax - vmin) * shop.ticks_per_unit / points
        label_width = digits * LABEL_SIZE * 2 / 3 * ticks_per_point
        steps = round_steps(shop)
        least = max(1.3 * label_width, 40 * ticks_per_point)
        step = next((step for step in steps if step >= least), steps[-1])
        marks = range(math.ceil(low / step) * step, round(high) + 1, step)
        clear = [mark for mark in marks if abs(mark - makespan) >= label_width]
        return [shop.to_units(mark) for mark in sorted([*clear, makespan])]


class _DateTicks(Locator):
    def __init__(self, chart: Chart, ax: Axes) -> None:
        assert chart.dates is not None
        self._chart, self._ax, self._dates = chart, ax, chart.dates
        self._unit = chart.shop.ticks_per_unit

    def __call__(self) -> list[float]:
        return self.tick_values(*sorted(self._ax.get_xlim()))

    def tick_values(self, vmin: float, vmax: float) -> list[float]:
        low, high = vmin * self._unit, vmax * self._unit
        points = max(self._ax.bbox.width * 72 / self._ax.figure.dpi, 1)
        place = self._chart.axis.place
        marks = self._marks(low, high, (place(high) - place(low)) / points)
        return [mark / self._unit for mark in marks]

    def _marks(self, low: float, high: float, point: float) -> list[float]:
        """In ticks. ``point`` is a point's length on the axis."""
        raise NotImplementedError

    def _round_down(self, time: float, step: int) -> int:
        offset = self._dates.since_monday
        return math.floor((time + offset) / step) * step - offset


class ClockTicks(_DateTicks):
    """Round times of day, where days are wide enough for them."""

    def label(self, time: float, position: float = 0) -> str:
        return self._dates.clock_text(time * self._unit)

    def _marks(self, low: float, high: float, point: float) -> list[float]:
        axis, marks = self._chart.axis, list[float]()
        for step in round_steps(self._chart.shop):
            letters = len(self._dates.clock_text(step - self._dates.since_monday)) + 2
            if step >= (room := letters * LABEL_SIZE * 2 / 3 * point):
                break
        if 3 * step > self._chart.day_length < _ROOMY_DAY * point:
            return []
        time = self._round_down(high, step)
        while time >= low:
            if fold := axis.fold_at(time):
                time = self._round_down(fold.start, step)
            else:
                marks.append(time)
                time = self._round_down(min(axis.time(axis.place(time) - room), time - 1), step)
        return marks[::-1]


class DayTicks(_DateTicks):
    """The starts of days, or of weeks. Chosen from the right, so that each label has room."""

    def __init__(self, chart: Chart, ax: Axes) -> None:
        super().__init__(chart, ax)
        self._names: dict[float, str] = {}

    def label(self, time: float, position: float = 0) -> str:
        return self._names.get(time, "")

    def _marks(self, low: float, high: float, point: float) -> list[float]:
        axis, day = self._chart.axis, self._chart.day_length / point
        days = next((days for days in DAY_STEPS if days * day >= 36), DAY_STEPS[-1])
        form = "{day} {month} {year}" if days > 14 else "{day} {month}"
        marks: dict[float, str] = {}
        edge, time = axis.place(high) + _OVERHANG * point, axis.time(axis.place(high) - point)
        while time >= low:
            start = max(self._round_down(time, days * self._dates.day), low)
            place = axis.place(start)
            names = (
                [self._dates.day_text(start, form)] if days > 1 else self._dates.day_names(start)
            )
            if fitting := [name for name in names if _bold_width(name) * point <= edge - place]:
                marks[start], edge = fitting[0], place
            time = min(start - 1, axis.time(place - _NARROWEST_DAY * point))
        self._names = {mark / self._unit: name for mark, name in marks.items()}
        return list(marks)[::-1]


def _bold_width(words: str) -> float:
    """In points, with a gap. It is enough for DejaVu Sans, the widest of the usual fonts."""
    return LABEL_SIZE * (0.5 + 0.64 * len(words))
