"""What a shop may have besides its operations, on matplotlib axes: breaks, spans and due times."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.markers import CARETDOWN
from numpy.typing import NDArray

from hfs_gantt import palette
from hfs_gantt.bars import MOST_VECTOR_SHAPES, boxes
from hfs_gantt.chart import PAUSE_SHARE, SPAN_SHARE, Chart, level_boxes
from hfs_gantt.lateness import MOST_KEPT_FLAGS, Due

# With more bars than this on the axis, a span is thinner than its own edge.
_MOST_BARS_WITH_EDGES = 300


def draw_marks(chart: Chart, ax: Axes) -> None:
    _draw_closed(chart, ax)
    _draw_spans(chart, ax)
    _draw_levels(chart, ax)
    _draw_dues(chart, ax)
    if chart.axis.short:
        times = np.array([(*each[:2], np.nan) for each in chart.axis.short]).ravel()
        line = Line2D(times / chart.shop.ticks_per_unit, np.zeros(len(times)), **SHORTENED)
        line.set(transform=ax.get_xaxis_transform(), zorder=4, gid="shortened")
        ax.add_artist(line)


SHORTENED: dict[str, Any] = {"color": palette.INK, "linewidth": 5, "linestyle": (0, (0.14, 0.26))}


def _add(ax: Axes, gid: str, corners: NDArray[np.float64], **look: Any) -> None:
    if len(corners):
        look.setdefault("linewidths", 0)
        shapes = PolyCollection(corners, gid=gid, **look)  # type: ignore[arg-type]
        shapes.set_rasterized(len(corners) > MOST_VECTOR_SHAPES // 4)
        ax.add_collection(shapes, autolim=False)


def _draw_closed(chart: Chart, ax: Axes) -> None:
    rows = zip(chart.rows, chart.closed, strict=True)
    closed = np.array([(*span, row.middle) for row, spans in rows for span in spans]).reshape(-1, 3)
    corners = boxes(chart, closed[:, 0], closed[:, 1], closed[:, 2], chart.row_height)
    _add(ax, "closed", corners, facecolors=palette.CLOSED, zorder=0.2, antialiased=False)


def _draw_spans(chart: Chart, ax: Axes) -> None:
    has_room = chart.axis.length < _MOST_BARS_WITH_EDGES * chart.typical_bar
    bar, start, end = chart.pauses.T
    corners = boxes(chart, start, end, chart.middle[bar], chart.row_height * PAUSE_SHARE)
    fills = [palette.colour_of(number).fill for number in chart.colour[bar].tolist()]
    _add(ax, "pauses", corners, facecolors=fills, zorder=1.5)

    middles = np.array([row.middle for row in chart.rows])
    for kind, fill in enumerate(palette.span_fills(chart.kinds)):
        row, start, end = chart.spans[chart.spans[:, 0] == kind, 2:].T
        corners = boxes(chart, start, end, middles[row], chart.row_height * SPAN_SHARE)
        edge = {"edgecolors": palette.INK, "linewidths": 0.4 * has_room}
        _add(ax, f"spans-{kind}", corners, facecolors=fill, zorder=2.5, **edge)


def _draw_levels(chart: Chart, ax: Axes) -> None:
    levels = np.array([box for band in chart.bands for box in level_boxes(band)]).reshape(-1, 5)
    start, end, top, bottom, is_full = levels.T
    corners = boxes(chart, start, end, (top + bottom) / 2, bottom - top)
    fills = np.where(is_full, palette.FULL, palette.IN_USE)
    _add(ax, "levels", corners, facecolors=fills, zorder=1.5, antialiased=False)


def _draw_dues(chart: Chart, ax: Axes) -> None:
    for is_missed, colour in (False, palette.MUTED), (True, palette.LATE):
        ticks = np.array([due.time for due in flagged(chart) if due.is_missed == is_missed])
        times = ticks / chart.shop.ticks_per_unit
        for time in times if chart.has_due_lines else ():
            ax.axvline(time, color=colour, linewidth=0.8, linestyle=(0, (4, 3)), zorder=1.8)
        if len(times):
            flags = Line2D(times, np.ones(len(times)), **due_flag(colour))
            flags.set(
                transform=ax.get_xaxis_transform(), gid=f"due-{'missed' if is_missed else 'kept'}"
            )
            ax.add_artist(flags).set_clip_on(False)


def flagged(chart: Chart) -> list[Due]:
    return [due for due in chart.dues if due.is_missed or len(chart.dues) <= MOST_KEPT_FLAGS]


def due_flag(colour: str) -> dict[str, Any]:
    return {"color": colour, "linestyle": "", "marker": CARETDOWN, "markersize": 7, "mew": 0}
