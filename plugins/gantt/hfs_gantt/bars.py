"""The operations as one matplotlib collection."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgba_array

from hfs_gantt.chart import BAR_SHARE, Chart
from hfs_gantt.palette import WHITE, colour_of

# Beyond this many bars, SVG and PDF hold them as an image; they would be slow to write and open.
_MOST_VECTOR_BARS = 20_000
# In points.
_EDGE, _THINNEST_WITH_EDGE = 0.6, 2.5


class Bars(PolyCollection):
    def __init__(self, chart: Chart, ax: Axes) -> None:
        left, right = (ticks / chart.shop.ticks_per_unit for ticks in (chart.start, chart.end))
        height = chart.row_height * BAR_SHARE
        top, bottom = chart.middle - height / 2, chart.middle + height / 2
        corners = np.stack([left, top, right, top, right, bottom, left, bottom], axis=1)
        fills = to_rgba_array([colour_of(job).fill for job in range(chart.shop.n_jobs)])
        super().__init__(
            corners.reshape(-1, 4, 2),
            facecolors=fills[chart.job],
            edgecolors=WHITE,
            rasterized=len(corners) > _MOST_VECTOR_BARS,
            zorder=2,
            gid="operations",
        )
        self._ax, self._lengths, self._height = ax, right - left, height

    def draw(self, renderer: RendererBase) -> None:
        """A white edge parts neighbours of one colour, but would wipe out a thin bar."""
        if len(self._lengths):
            across, down = (
                abs(self._ax.bbox.size / self._ax.viewLim.size) * 72 / self._ax.figure.dpi
            )
            thickness = np.minimum(self._lengths * across, self._height * down)
            self.set_linewidth(np.where(thickness > _THINNEST_WITH_EDGE, _EDGE, 0).tolist())
        super().draw(renderer)
