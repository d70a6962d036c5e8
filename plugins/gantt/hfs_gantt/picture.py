"""A sheet with a heading, the chart and a key, as SVG, PNG or PDF."""

import threading
from pathlib import Path
from typing import Any

from matplotlib import style as matplotlib_style
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Rectangle
from matplotlib.transforms import Affine2D

from hfs_core import Result
from hfs_gantt import captions, palette
from hfs_gantt.bars import Bars
from hfs_gantt.chart import Chart
from hfs_gantt.drawing import draw_chart, natural_size
from hfs_gantt.fonts import without_font_warnings
from hfs_gantt.typesetter import Style, Typesetter

_SETTINGS = {
    # The first three have the same widths, so an SVG's labels fit on other people's computers.
    "font.sans-serif": ["Arial", "Liberation Sans", "Helvetica", "DejaVu Sans"],
    "svg.fonttype": "none",
    "svg.hashsalt": "hfs",
    "text.hinting": "no_hinting",
}
# Without a date, the same schedule gives the same bytes.
_UNDATED: dict[str, dict[str, Any]] = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
# Matplotlib takes these settings only from its global table, which is lent and then put back.
_SETTINGS_LOCK = threading.Lock()
_DOTS_PER_INCH, _MOST_DOTS = 200, 16_000_000

# All in points.
_MARGIN, _HEADING, _AXIS, _KEY_LINE, _SWATCH, _KEY_GAP = 28, 68, 46, 15, 9, 14
_TITLE, _VALUE = Style(17, bold=True), Style(14, bold=True)
_SMALL, _KEY = Style(8, palette.MUTED), Style(8.5)
_TALL = 500
# Clear of the columns' headings.
_RAISED_AXIS = 12
_MOST_JOBS_IN_KEY = 300


def write_picture(result: Result, path: Path) -> None:
    with _SETTINGS_LOCK, matplotlib_style.context(["default", _SETTINGS]), without_font_warnings():
        sheet = _Sheet(result)
        if path.suffix != ".svg":  # An SVG's text is set by whatever shows it.
            sheet.typesetter.report_missing_glyphs()
        square_inches = sheet.figure.get_size_inches().prod()
        sheet.figure.savefig(
            path,
            dpi=min(_DOTS_PER_INCH, int((_MOST_DOTS / square_inches) ** 0.5)),
            metadata={"Title": captions.title(result), **_UNDATED.get(path.suffix, {})},
        )
    if path.suffix == ".svg":
        # Or else a viewer would close up the spaces in a name.
        path.write_bytes(path.read_bytes().replace(b"<text ", b'<text xml:space="preserve" '))


class _Sheet:
    """Laid out in points from the lower left corner."""

    def __init__(self, result: Result) -> None:
        self.result, self.chart = result, Chart(result.schedule)
        names = [*self.chart.jobs, *(band.name for band in self.chart.bands)]
        self.typesetter = Typesetter([*names, captions.title(result), captions.subtitle(result)])
        self.width, axes_height = natural_size(self.chart)
        key = self._lay_out_key()
        key_top = _MARGIN + (len(key) + 1) * _KEY_LINE
        self.height = key_top + _AXIS + axes_height + _HEADING + _MARGIN
        self.figure = Figure(figsize=(self.width / 72, self.height / 72))
        self.points = Affine2D().scale(1 / 72) + self.figure.dpi_scale_trans
        self._add_heading()
        bars = self._add_chart(key_top + _AXIS, axes_height)
        self._add_marks_key(key_top, bars.has_crowds())
        self._add_jobs_key(key, key_top)

    def _add(self, artist: Artist) -> None:
        artist.set_transform(self.points)
        self.figure.add_artist(artist)

    def _write(self, x: float, middle: float, words: str, style: Style) -> None:
        self._add(self.typesetter.text(x, middle, words, style))

    def _add_heading(self) -> None:
        fit, top, x = self.typesetter.shortened, self.height - _MARGIN, self.width - _MARGIN + 26
        for label, value, detail in reversed(captions.headlines(self.result, self.chart)):
            lines = (label, _SMALL), (fit(value, _VALUE, 170), _VALUE), (detail, _SMALL)
            x -= 26 + max(self.typesetter.width(*line) for line in lines)
            for drop, line in zip((3, 18, 33), lines, strict=True):
                self._write(x, top - drop, *line)
        room = x - _MARGIN - 20
        self._write(_MARGIN, top - 13, fit(captions.title(self.result), _TITLE, room), _TITLE)
        self._write(_MARGIN, top - 33, fit(captions.subtitle(self.result), _SMALL, room), _SMALL)

    def _add_chart(self, bottom: float, height: float) -> Bars:
        ax = self.figure.add_axes((0, 0, 1, 1))
        bars, lettering = draw_chart(self.chart, ax, self.typesetter)
        left = _MARGIN + lettering.left_margin
        width = self.width - left - lettering.right_margin - _MARGIN
        ax.set_position(
            (left / self.width, bottom / self.height, width / self.width, height / self.height)
        )
        # On a tall sheet, the first stages are far from the foot.
        if height > _TALL:
            ax.tick_params(labeltop=True, pad=_RAISED_AXIS)
        return bars

    def _lay_out_key(self) -> list[list[tuple[float, int, str]]]:
        """Lines of x, job and name, in the order that the jobs enter the shop."""
        if self.chart.shop.n_jobs > _MOST_JOBS_IN_KEY:
            return []
        lines: list[list[tuple[float, int, str]]] = [[]]
        x, room = 0.0, self.width - 2 * _MARGIN
        for job in self.result.schedule.sequence.tolist():
            name = self.typesetter.shortened(self.chart.jobs[job], _KEY, room - _SWATCH - 4)
            width = _SWATCH + 4 + self.typesetter.width(name, _KEY)
            if x and x + width > room:
                lines.append([])
                x = 0
            lines[-1].append((_MARGIN + x, job, name))
            x += width + _KEY_GAP
        return lines

    def _add_marks_key(self, top: float, has_crowds: bool) -> None:
        x, middle = self.width - _MARGIN, top - _KEY_LINE / 2
        self._add(Line2D([_MARGIN, x], [top + 4] * 2, color=palette.RULE, linewidth=0.5))
        for is_drawn, words, colour, thickness in (
            (bool(self.chart.critical), captions.CRITICAL_PATH, palette.CRITICAL, 2),
            (has_crowds, captions.CROWD, palette.CROWD, _SWATCH),
        ):
            if is_drawn:
                x -= self.typesetter.width(words, _SMALL)
                self._write(x, middle, words, _SMALL)
                corner = x - 24, middle - thickness / 2
                self._add(Rectangle(corner, 18, thickness, facecolor=colour, linewidth=0))
                x -= 24 + _KEY_GAP

    def _add_jobs_key(self, lines: list[list[tuple[float, int, str]]], top: float) -> None:
        middle = top - _KEY_LINE / 2
        if lines:
            self._write(_MARGIN, middle, captions.JOBS, _SMALL)
        for line in lines:
            middle -= _KEY_LINE
            for x, job, name in line:
                corner, fill = (x, middle - _SWATCH / 2), palette.colour_of(job).fill
                self._add(Rectangle(corner, _SWATCH, _SWATCH, facecolor=fill, linewidth=0))
                self._write(x + _SWATCH + 4, middle, name, _KEY)
