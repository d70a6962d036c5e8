"""A chart on matplotlib axes."""

from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import NullLocator

from hfs_core import notice
from hfs_gantt import captions, palette
from hfs_gantt.bars import Bars
from hfs_gantt.chart import Chart
from hfs_gantt.lettering import Lettering
from hfs_gantt.marks import draw_marks
from hfs_gantt.time_ticks import LABEL_SIZE, ClockTicks, DayTicks, TimeTicks
from hfs_gantt.typesetter import Typesetter

# In points: the long sides of A4 and A1 paper, and the most that a PNG can sensibly hold.
_NARROWEST, _WIDEST, _TALLEST = 842, 2384, 3000
_POINTS_PER_PIXEL, _POINTS_PER_BAR = 0.75, 26
# From a row's middle, as a share of its height.
_UNDERLINE_DROP = 0.46


def natural_size(chart: Chart) -> tuple[float, float]:
    """A width for the figure and a height for the axes, in points, at which labels have room."""
    width = _POINTS_PER_BAR * chart.axis.length / chart.typical_bar
    return min(max(width, _NARROWEST), _WIDEST), min(chart.height * _POINTS_PER_PIXEL, _TALLEST)


def new_axes(chart: Chart) -> Axes:
    from matplotlib import pyplot

    width, height = natural_size(chart)
    size = width / 72, height / 72 + 0.8
    try:
        figure = pyplot.figure(figsize=size, layout="constrained")
    except (ImportError, RuntimeError) as error:  # A web backend raises the second.
        notice(
            f"matplotlib cannot load its backend ({error}), so pyplot cannot show this chart; "
            "save it with .figure.savefig(...)"
        )
        figure = Figure(figsize=size, layout="constrained")
    return figure.subplots()


def draw_chart(
    chart: Chart, ax: Axes, typesetter: Typesetter | None = None
) -> tuple[Bars, Lettering]:
    if typesetter is None:
        typesetter = Typesetter(chart.names)
        typesetter.report_missing_glyphs()
    _style_axes(chart, ax)
    _draw_bands(chart, ax)
    bars = Bars(chart, ax)
    ax.add_collection(bars, autolim=False)
    draw_marks(chart, ax)
    _draw_critical_path(chart, ax)
    if len(chart.job):
        makespan = chart.schedule.makespan
        ax.axvline(makespan, color=palette.INK, linewidth=0.8, zorder=4, gid="makespan")
    lettering = Lettering(chart, typesetter, ax)
    ax.add_artist(lettering)
    return bars, lettering


def _style_axes(chart: Chart, ax: Axes) -> None:
    axis, unit = chart.axis, chart.shop.ticks_per_unit
    if axis.short:
        both_ways = (lambda x: axis.place(x * unit) / unit, lambda x: axis.time(x * unit) / unit)
        ax.set_xscale("function", functions=both_ways)
    # A little beyond the makespan, so that its line is not cut in half.
    ax.set(xlim=(0, axis.time(1.002 * axis.length) / unit), ylim=(chart.height, 0))
    ticks = ClockTicks(chart, ax) if chart.dates else TimeTicks(chart, ax)
    ax.xaxis.set_major_locator(ticks)
    ax.xaxis.set_major_formatter(ticks.label)
    ax.xaxis.set_minor_locator(NullLocator())
    ax.set_yticks([])
    ax.tick_params(axis="x", length=0, pad=5, labelsize=LABEL_SIZE, labelcolor=palette.MUTED)
    ax.grid(axis="x", color=palette.RULE, linewidth=0.5, linestyle="solid")
    ax.set_axisbelow(True)
    ax.spines[:].set_visible(False)
    if chart.dates:
        _add_days(chart, ax)
    else:
        ax.set_xlabel(captions.axis_title(chart), size=LABEL_SIZE, color=palette.MUTED)


def _add_days(chart: Chart, ax: Axes) -> None:
    """The dates stand beyond the hours, each at the start of its day."""
    days = DayTicks(chart, ax)
    ax.xaxis.set_minor_locator(days)
    ax.xaxis.set_minor_formatter(days.label)
    ax.xaxis.remove_overlapping_locs = False
    ax.tick_params(
        axis="x", which="minor", length=0, pad=17, labelsize=LABEL_SIZE, labelcolor=palette.INK
    )
    ax.grid(axis="x", which="minor", color=palette.DAY_LINE, linewidth=0.6, linestyle="solid")
    # Later ticks copy the look of the first.
    for tick in ax.xaxis.get_minor_ticks(1):
        for label in tick.label1, tick.label2:
            label.set(horizontalalignment="left", fontweight="bold")


def _draw_bands(chart: Chart, ax: Axes) -> None:
    for band in chart.bands:
        colour = palette.BOTTLENECK_BAND if band.is_bottleneck else palette.BAND
        ax.axhspan(band.top, band.bottom, facecolor=colour, linewidth=0, zorder=0)


def _draw_critical_path(chart: Chart, ax: Axes) -> None:
    """A line under each machine's share of it, and dots from one machine to the next."""
    runs = [list(bars) for _, bars in groupby(chart.critical, key=lambda bar: chart.middle[bar])]
    first, last = [run[0] for run in runs], [run[-1] for run in runs]
    left, right = np.array([chart.start[first], chart.end[last]]) / chart.shop.ticks_per_unit
    level = chart.middle[first] + chart.row_height * _UNDERLINE_DROP
    lines = [[(x0, y), (x1, y)] for x0, x1, y in zip(left, right, level, strict=True)]
    steps = zip(left[1:], level, level[1:], strict=False)
    links = [[(x, y0), (x, y1)] for x, y0, y1 in steps]
    under = LineCollection(
        lines, colors=palette.CRITICAL, linewidths=2, zorder=3, gid="critical-path"
    )
    # Behind the bars, so that no label is struck through.
    between = LineCollection(links, colors=palette.CRITICAL, linewidths=1, linestyles=":", zorder=1)
    ax.add_collection(under, autolim=False)
    ax.add_collection(between, autolim=False)
