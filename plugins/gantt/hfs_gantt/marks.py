"""What a plan has besides its bars, on matplotlib axes: breaks, spans, dates and progress."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.lines import Line2D
from matplotlib.markers import CARETDOWN
from matplotlib.patheffects import withStroke
from matplotlib.transforms import ScaledTranslation
from numpy.typing import NDArray

from hfs_gantt import palette
from hfs_gantt.bars import MOST_VECTOR_SHAPES, boxes
from hfs_gantt.chart import BAR_SHARE, PAUSE_SHARE, SPAN_SHARE, Chart, level_boxes
from hfs_gantt.lateness import MOST_KEPT_FLAGS, Due
from hfs_gantt.progress import STATUSES, Status

# With more bars than this on the axis, a span is thinner than its own edge.
_MOST_BARS_WITH_EDGES = 300


def draw_marks(chart: Chart, ax: Axes) -> None:
    _draw_closed(chart, ax)
    _draw_spans(chart, ax)
    _draw_levels(chart, ax)
    _draw_dues(chart, ax)
    _draw_late_frames(chart, ax)
    _draw_progress(chart, ax)
    if chart.axis.short:
        times = np.array([(*each[:2], np.nan) for each in chart.axis.short]).ravel()
        line = Line2D(times / chart.shop.ticks_per_unit, np.zeros(len(times)), **SHORTENED)
        line.set(transform=ax.get_xaxis_transform(), zorder=4, gid="shortened")
        ax.add_artist(line)


SHORTENED: dict[str, Any] = {"color": palette.INK, "linewidth": 5, "linestyle": (0, (0.14, 0.26))}
NOW: dict[str, Any] = {"color": palette.NOW, "linewidth": 1.6}
DOWNTIME: dict[str, Any] = {
    "facecolor": palette.CLOSED,
    "edgecolor": palette.DOWNTIME,
    "hatch": "////",
}


def _add(ax: Axes, gid: str, corners: NDArray[np.float64], **look: Any) -> None:
    if len(corners):
        look.setdefault("linewidths", 0)
        shapes = PolyCollection(corners, gid=gid, **look)  # type: ignore[arg-type]
        shapes.set_rasterized(len(corners) > MOST_VECTOR_SHAPES // 4)
        ax.add_collection(shapes, autolim=False)


def _draw_closed(chart: Chart, ax: Axes) -> None:
    closed = {"facecolors": palette.CLOSED, "antialiased": False}
    for gid, times, look in (
        ("closed", chart.closed, closed),
        ("downtime", chart.downtime, DOWNTIME),
    ):
        rows = zip(chart.rows, times, strict=True)
        found = np.array([(*span, row.middle) for row, spans in rows for span in spans])
        start, end, middle = found.reshape(-1, 3).T
        _add(ax, gid, boxes(chart, start, end, middle, chart.row_height), zorder=0.2, **look)


def _draw_spans(chart: Chart, ax: Axes) -> None:
    has_room = chart.axis.length < _MOST_BARS_WITH_EDGES * chart.typical_bar
    bar, start, end = chart.pauses.T
    corners = boxes(chart, start, end, chart.middle[bar], chart.row_height * PAUSE_SHARE)
    colours, which = chart.fills(bar)
    fills = [colours[index].fill for index in which.tolist()]
    _add(ax, "pauses", corners, facecolors=fills, zorder=1.5)

    middles = np.array([row.middle for row in chart.rows])
    for kind, fill in enumerate(palette.span_fills(chart.kinds)):
        row, start, end, is_inside = chart.spans[chart.spans[:, 0] == kind, 2:].T
        middle = middles[row] + is_inside * chart.row_height * (BAR_SHARE - PAUSE_SHARE) / 2
        height = chart.row_height * np.where(is_inside, PAUSE_SHARE, SPAN_SHARE)
        corners = boxes(chart, start, end, middle, height)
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


def _draw_late_frames(chart: Chart, ax: Axes) -> None:
    """Again, with white beside them, where a family's own colour may be as red as the frame."""
    colours, which = chart.fills(chart.piece_bar)
    is_named = np.array([each.has_edge for each in colours], bool)[which]
    chosen = is_named & chart.is_outlined[chart.piece_bar]
    times = chart.piece_start[chosen], chart.piece_end[chosen]
    corners = boxes(
        chart, *times, chart.middle[chart.piece_bar[chosen]], chart.row_height * BAR_SHARE
    )
    frame = {"facecolors": "none", "edgecolors": palette.LATE, "linewidths": 1.2}
    halo = withStroke(linewidth=3, foreground=palette.WHITE)
    _add(ax, "late-frames", corners, zorder=2.6, path_effects=[halo], **frame)


def _draw_progress(chart: Chart, ax: Axes) -> None:
    if chart.now is None:
        return
    unit = chart.shop.ticks_per_unit
    ax.axvline(chart.now / unit, zorder=4, gid="now", **NOW)
    for number, status in enumerate(STATUSES if has_badges(chart) else ()):
        if status.badge and len(bars := np.flatnonzero(chart.status == number)):
            tops = chart.middle[bars] - chart.row_height * BAR_SHARE / 2
            badges = Line2D(chart.start[bars] / unit, tops, gid=status.word, **badge(status))
            inside = ax.transData + ScaledTranslation(3 / 72, 1 / 72, ax.figure.dpi_scale_trans)
            badges.set(transform=inside, zorder=4.5)
            ax.add_artist(badges)


def has_badges(chart: Chart) -> bool:
    return chart.axis.length < 2 * _MOST_BARS_WITH_EDGES * chart.typical_bar


def badge(status: Status) -> dict[str, Any]:
    corners = [(x, -y) for x, y in (*status.badge, status.badge[0])]
    edge = {"markeredgecolor": palette.INK, "markeredgewidth": 0.5}
    return {"color": status.fill, "linestyle": "", "marker": corners, "markersize": 7, **edge}


def flagged(chart: Chart) -> list[Due]:
    return [due for due in chart.dues if due.is_missed or len(chart.dues) <= MOST_KEPT_FLAGS]


def due_flag(colour: str) -> dict[str, Any]:
    return {"color": colour, "linestyle": "", "marker": CARETDOWN, "markersize": 7, "mew": 0}
