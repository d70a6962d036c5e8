"""The operations as one matplotlib collection, fitted to the axes each time that it is drawn."""

from typing import Any

import numpy as np
from matplotlib.artist import allow_rasterization
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba, to_rgba_array
from numpy.typing import NDArray

from hfs_gantt.chart import BAR_SHARE, Chart
from hfs_gantt.palette import CROWD, WHITE, colour_of

# Beyond this many shapes, SVG and PDF hold them as an image; they would be slow to write and open.
_MOST_VECTOR_SHAPES = 20_000
# In points.
_EDGE, _THINNEST_WITH_EDGE = 0.6, 2.5
_CROWDED_BELOW, _THINNEST_ALONE, _LEAST_GAP = 2, 6, 0.3


class Bars(PolyCollection):
    """Where most bars are hairlines, thin ones that touch merge in grey: colour would be noise."""

    def __init__(self, chart: Chart, ax: Axes) -> None:
        super().__init__([], edgecolors=WHITE, zorder=2, gid="operations")
        self._chart, self._ax = chart, ax
        self._fills = to_rgba_array([colour_of(job).fill for job in range(chart.shop.n_jobs)])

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
        left = chart.start[first] / chart.shop.ticks_per_unit
        right = chart.end[last] / chart.shop.ticks_per_unit
        height = chart.row_height * BAR_SHARE
        top, bottom = chart.middle[first] - height / 2, chart.middle[first] + height / 2
        corners: Any = np.stack([left, top, right, top, right, bottom, left, bottom], axis=1)
        self.set_verts(corners.reshape(-1, 4, 2))
        alone = (first == last)[:, None]
        fills: Any = np.where(alone, self._fills[chart.job[first]], to_rgba(CROWD))
        self.set_facecolor(fills)
        # A white edge parts neighbours of one colour, but would wipe out a thin bar.
        across, down = self._points_per_unit()
        thickness = np.minimum((right - left) * across, height * down)
        self.set_linewidth(np.where(thickness > _THINNEST_WITH_EDGE, _EDGE, 0).tolist())
        self.set_rasterized(len(first) > _MOST_VECTOR_SHAPES)

    def _joins_previous(self) -> NDArray[np.bool_]:
        chart = self._chart
        points_per_tick = self._points_per_unit()[0] / chart.shop.ticks_per_unit
        thin = (chart.end - chart.start) * points_per_tick < _THINNEST_ALONE
        thin &= chart.typical_bar * points_per_tick < _CROWDED_BELOW
        touch = (chart.start[1:] - chart.end[:-1]) * points_per_tick < _LEAST_GAP
        return np.append(False, thin[1:] & thin[:-1] & touch & (np.diff(chart.middle) == 0))

    def _points_per_unit(self) -> NDArray[np.float64]:
        return (
            np.abs(np.divide(self._ax.bbox.size, self._ax.viewLim.size)) * 72 / self._ax.figure.dpi
        )
