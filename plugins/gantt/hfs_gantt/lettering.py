"""The text on and beside the bars, fitted to the axes each time that they are drawn."""

import itertools
import math
from collections.abc import Iterator

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.text import Text
from matplotlib.transforms import Affine2D, Bbox, Transform

from hfs_gantt.captions import load, machine_heading, percent
from hfs_gantt.chart import BAR_SHARE, Band, Chart
from hfs_gantt.fonts import without_font_warnings
from hfs_gantt.palette import BOTTLENECK_INK, INK, MUTED
from hfs_gantt.typesetter import Style, Typesetter

# All in points.
_STAGE, _DETAIL = Style(9.5, bold=True), Style(7.5, MUTED)
_LINE, _GAP, _WIDEST_STAGE, _WIDEST_MACHINE, _BUSY_COLUMN = 11.5, 6, 130, 110, 32
_LARGEST_LABEL, _SMALLEST_LABEL, _LABEL_PADDING = 9, 6, 3
_LINE_SPACING = 1.2


class Lettering(Artist):
    """Stage names, machine numbers, utilisation and job labels. What cannot fit is left out."""

    zorder = 5

    def __init__(self, chart: Chart, typesetter: Typesetter, ax: Axes) -> None:
        super().__init__()
        self.set_clip_on(False)
        self._chart, self._typesetter, self._ax = chart, typesetter, ax
        with without_font_warnings():
            names = max(typesetter.width(band.name, _STAGE) for band in chart.bands)
            details = max(typesetter.width(load(band), _DETAIL) for band in chart.bands)
            numbers = typesetter.width("0" * max(len(row.label) for row in chart.rows), _DETAIL)
            if chart.has_wide_titles:
                widest = max(typesetter.width(row.title, _DETAIL) for row in chart.rows)
                numbers = min(widest, _WIDEST_MACHINE)
        self._name_room = max(min(names, _WIDEST_STAGE), details)
        self.left_margin = self._name_room + numbers + 3 * _GAP
        self.right_margin = _BUSY_COLUMN

    def get_window_extent(self, renderer: RendererBase | None = None) -> Bbox:
        """Tells matplotlib's layout engines how much room the margins need."""
        margins = np.array([[-self.left_margin, 0], [self.right_margin, _LINE]])
        return Bbox(self._ax.bbox.get_points() + margins * self._ax.figure.dpi / 72)

    def draw(self, renderer: RendererBase) -> None:
        if not self.get_visible():
            return
        to_pixels = Affine2D().scale(self._ax.figure.dpi / 72)
        frame = self._ax.bbox.transformed(to_pixels.inverted())
        to_points = self._ax.transData + to_pixels.inverted()
        with without_font_warnings():
            for part in (self._stage_names, self._row_labels, self._bar_labels):
                for text in part(frame, to_points):
                    text.set(figure=self._ax.figure, transform=to_pixels)
                    text.draw(renderer)
        self.stale = False

    def _stage_names(self, frame: Bbox, to_points: Transform) -> Iterator[Text]:
        ceiling = math.inf
        for band in self._chart.bands:
            edges = to_points.transform([(0, band.bottom), (0, band.top)])[:, 1]
            low, high = np.clip(edges, frame.y0, frame.y1)
            lines = self._stage_lines(band, high - low)
            # A thin band's name may reach beyond it, but not into the name above.
            leading = lines[0][1].size * _LINE_SPACING
            top = (low + high + len(lines) * leading) / 2
            if high > low and top <= ceiling:
                ceiling = top - len(lines) * leading
                for index, (words, style) in enumerate(lines):
                    middle = top - (index + 0.5) * leading
                    yield self._typesetter.text(frame.x0 - self.left_margin, middle, words, style)

    def _stage_lines(self, band: Band, height: float) -> list[tuple[str, Style]]:
        size = min(max(height * 0.8, _SMALLEST_LABEL), _STAGE.size)
        style = Style(size, BOTTLENECK_INK if band.is_bottleneck else INK, bold=True)
        spare_lines = int(height / _LINE) - 1
        name = self._typesetter.wrapped(band.name, style, self._name_room, min(spare_lines, 4))
        lines = [(words, style) for words in name]
        if spare_lines > 0:
            detail = _DETAIL._replace(colour=BOTTLENECK_INK if band.is_bottleneck else MUTED)
            lines.append((load(band), detail))
        return lines

    def _row_labels(self, frame: Bbox, to_points: Transform) -> Iterator[Text]:
        text, rows = self._typesetter.text, self._chart.rows
        pitch = _row_pitch(self._chart, to_points)
        style = _DETAIL._replace(size=min(_DETAIL.size, max(pitch / 1.25, _SMALLEST_LABEL)))
        right = frame.x1 + self.right_margin
        yield text(right, frame.y1 + _LINE / 2, "Busy", _DETAIL, ha="right")
        yield text(
            frame.x0 - _GAP, frame.y1 + _LINE / 2, machine_heading(self._chart), _DETAIL, ha="right"
        )
        middles = to_points.transform([(0, row.middle) for row in rows])[:, 1]
        ceiling = frame.y1 - style.size / 2
        for row, middle in zip(rows, middles, strict=True):
            if frame.y0 <= middle <= ceiling:
                ceiling = middle - style.size * _LINE_SPACING
                label = self._typesetter.shortened(row.title, style, _WIDEST_MACHINE)
                yield text(frame.x0 - _GAP, middle, label, style, ha="right")
                if row.stage >= 0:
                    yield text(right, middle, percent(row.busy), style, ha="right")
                if self._typesetter.width(row.remark, style) + _GAP < frame.width:
                    yield text(frame.x0 + _GAP, middle, row.remark, style)

    def _bar_labels(self, frame: Bbox, to_points: Transform) -> Iterator[Text]:
        chart = self._chart
        height = _row_pitch(chart, to_points) * BAR_SHARE
        largest = min(_LARGEST_LABEL, height * 0.7)
        if largest < _SMALLEST_LABEL:
            return
        bars, unit = chart.piece_bar, chart.shop.ticks_per_unit
        starts, ends = (
            to_points.transform(np.column_stack([ticks / unit, chart.middle[bars]]))
            for ticks in (chart.piece_start, chart.piece_end)
        )
        left, right = np.clip([starts[:, 0], ends[:, 0]], frame.x0, frame.x1)
        middle, width = starts[:, 1], right - left
        inside = (frame.y0 + height / 2 < middle) & (middle < frame.y1 - height / 2)
        for piece in np.flatnonzero(inside & (width > _SMALLEST_LABEL)):
            if fitting := self._fitting_label(bars[piece], largest, width[piece], height):
                centre = (left[piece] + right[piece]) / 2
                lines, style = fitting[0].split("\n"), fitting[1]
                for index, words in enumerate(lines):
                    rise = ((len(lines) - 1) / 2 - index) * style.size * _LINE_SPACING
                    y = middle[piece] + rise
                    yield self._typesetter.text(centre, y, words, style, ha="center")

    def _fitting_label(
        self, bar: int, largest: float, width: float, height: float
    ) -> tuple[str, Style] | None:
        """The whole name if at all possible, else the longest short form; level before upright."""
        chart = self._chart
        large = Style(largest, chart.colour_of(chart.colour[bar], chart.status[bar]).ink)
        small = large._replace(size=max(largest * 0.8, _SMALLEST_LABEL))
        ways = [(small, width - _LABEL_PADDING)]
        if width >= small.size * _LINE_SPACING:
            ways.append((small._replace(upright=True), height - _LABEL_PADDING / 2))
        labels = chart.labels_of(bar)
        if self._typesetter.width(labels[0], large) <= width - 2 * _LABEL_PADDING:
            return labels[0], large
        if stacked := self._stacked_names(bar, small, width - _LABEL_PADDING, height):
            return stacked
        for words, (style, room) in itertools.product(labels, ways):
            if self._typesetter.width(words, style) <= room:
                return words, style
        return None

    def _stacked_names(
        self, bar: int, style: Style, width: float, height: float
    ) -> tuple[str, Style] | None:
        """The jobs of a load under each other, if each has room for some form of its name."""
        jobs, lines = self._chart.loads.get(bar, []), []
        size = min(style.size, height / _LINE_SPACING / max(len(jobs), 1))
        style = style._replace(size=size)
        for job in jobs if size >= _SMALLEST_LABEL else ():
            forms = self._chart.labels[job]
            lines.append(next((f for f in forms if self._typesetter.width(f, style) <= width), ""))
        return ("\n".join(lines), style) if lines and all(lines) else None


def _row_pitch(chart: Chart, to_points: Transform) -> float:
    return abs(np.diff(to_points.transform([(0, 0), (0, chart.row_height)])[:, 1])[0])
