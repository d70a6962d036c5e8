"""Where matplotlib marks the time axis."""

import math

from matplotlib.axes import Axes
from matplotlib.ticker import Locator

from hfs_gantt.chart import Chart
from hfs_gantt.time_axis import round_steps

LABEL_SIZE = 8


class TimeTicks(Locator):
    """Round times, as many as have room for their labels, and the makespan."""

    def __init__(self, chart: Chart, ax: Axes) -> None:
        self._chart, self._ax = chart, ax

    def label(self, time: float, position: float = 0) -> str:
        shop = self._chart.shop
        return shop.format_time(shop.to_units(round(time * shop.ticks_per_unit)))

    def __call__(self) -> list[float]:
        return self.tick_values(*sorted(self._ax.get_xlim()))

    def tick_values(self, vmin: float, vmax: float) -> list[float]:
        shop, makespan = self._chart.shop, self._chart.schedule.makespan_ticks
        low, high = max(vmin, 0) * shop.ticks_per_unit, vmax * shop.ticks_per_unit
        points = max(self._ax.bbox.width * 72 / self._ax.figure.dpi, 1)
        # No digit is wider than two thirds of the font's size.
        digits = len(self.label(math.floor(vmax))) + len(str(shop.ticks_per_unit)) + 1
        ticks_per_point = (vmax - vmin) * shop.ticks_per_unit / points
        label_width = digits * LABEL_SIZE * 2 / 3 * ticks_per_point
        steps = round_steps(shop)
        least = max(1.3 * label_width, 40 * ticks_per_point)
        step = next((step for step in steps if step >= least), steps[-1])
        marks = range(math.ceil(low / step) * step, round(high) + 1, step)
        clear = [mark for mark in marks if abs(mark - makespan) >= label_width]
        return [shop.to_units(mark) for mark in sorted([*clear, makespan])]
