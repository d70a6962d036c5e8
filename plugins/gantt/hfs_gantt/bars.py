"""The operations as one matplotlib collection, fitted to the axes each time that it is drawn."""

from typing import Any

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba, to_rgba_array
from numpy.typing import NDArray

from hfs_core.toolkit import Floats, Ints
from hfs_gantt.chart import BAR_SHARE, Chart
from hfs_gantt.palette import CROWD, LATE, MUTED, WHITE

# Beyond this many shapes, SVG and PDF hold them as an image; they would be slow to write and open.
MOST_VECTOR_SHAPES = 20_000
# In points.
_EDGE, _LATE_EDGE, _THINNEST_WITH_EDGE = 0.6, 1.2, 2.5
_CROWDED_BELOW, _THINNEST_ALONE, _LEAST_GAP = 2, 6, 0.3


class Bars(PolyCollection):
    """Where most bars are hairlines, thin ones that touch merge in grey: colour would be noise."""

    def __init__(self, chart: Chart, ax: Axes) -> None:
        super().__init__([], edgecolors=WHITE, zorder=2, gid="operations")
        self._chart, self._ax = chart, ax
        colours, which = chart.fills(chart.piece_bar)
        self._fills = to_rgba_array([each.fill for each in colours])[which]
        self._edges = to_rgba_array([MUTED if each.has_edge else WHITE for each in colours])[which]
        self._is_late = chart.is_outlined[chart.piece_bar]
        self._middle = chart.middle[chart.piece_bar]
        self._left = chart.axis.place(chart.piece_start)
        self._right = chart.axis.place(chart.piece_end)

    def has_crowds(self) -> bool:
        return bool(self._joins_previous().any())

    @allow_rasterization  # type: ignore[untyped-decorator]
    def draw(self, renderer: RendererBase) -> None:
        if len(self._chart.job):
            self._fit()
            super().draw(renderer)

    def _fit(self) -> None:
        chart, joins = self._chart, self._joins_previous()
        first = np.flatnonzero(~joins)
        last = np.append(first[1:], len(joins)) - 1
        # Late bars are drawn last, so that no neighbour's white edge covers theirs.
        order = np.argsort(self._is_late[first], kind="stable")
        first, last = first[order], last[order]
        height = chart.row_height * BAR_SHARE
        edges = chart.piece_start[first], chart.piece_end[last]
        self.set_verts(boxes(chart, *edges, self._middle[first], height))  # type: ignore[arg-type]
        fills: Any = np.where((first == last)[:, None], self._fills[first], to_rgba(CROWD))
        # A white edge parts neighbours of one colour, but would wipe out a thin bar.
        across, down = self._points_per_place()
        thickness = np.minimum((self._right[last] - self._left[first]) * across, height * down)
        is_late = self._is_late[first]
        has_edge = (thickness > _THINNEST_WITH_EDGE) | is_late
        lines: Any = np.where(is_late[:, None], to_rgba(LATE), self._edges[first])
        self.set_facecolor(fills)
        self.set_edgecolor(WHITE if (lines == 1).all() else lines)
        self.set_linewidth((has_edge * np.where(is_late, _LATE_EDGE, _EDGE)).tolist())
        self.set_rasterized(len(first) > MOST_VECTOR_SHAPES)

    def _joins_previous(self) -> NDArray[np.bool_]:
        across = self._points_per_place()[0]
        thin = (self._right - self._left) * across < _THINNEST_ALONE
        thin &= self._chart.typical_bar * across < _CROWDED_BELOW
        thin &= ~self._is_late
        touch = (self._left[1:] - self._right[:-1]) * across < _LEAST_GAP
        return np.append(False, thin[1:] & thin[:-1] & touch & (np.diff(self._middle) == 0))

    def _points_per_place(self) -> NDArray[np.float64]:
        view, chart = self._ax.viewLim, self._chart
        width = np.diff(chart.axis.place(view.intervalx * chart.shop.ticks_per_unit))[0]
        return (
            np.abs(np.divide(self._ax.bbox.size, (width, view.height))) * 72 / self._ax.figure.dpi
        )


def boxes(
    chart: Chart, start: Ints, end: Ints, middle: Floats, height: float | Floats
) -> NDArray[np.float64]:
    """The corners of rectangles on the axes, from times in ticks."""
    left, right = start / chart.shop.ticks_per_unit, end / chart.shop.ticks_per_unit
    top, bottom = middle - height / 2, middle + height / 2
    return np.stack([left, top, right, top, right, bottom, left, bottom], axis=1).reshape(-1, 4, 2)
