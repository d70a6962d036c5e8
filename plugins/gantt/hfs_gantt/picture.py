"""A sheet with a heading, the chart and a key, as SVG, PNG or PDF."""

import threading
from pathlib import Path

from matplotlib import style as matplotlib_style
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.transforms import Affine2D

from hfs_core import Result
from hfs_gantt import captions, palette
from hfs_gantt.bars import Bars
from hfs_gantt.chart import Chart
from hfs_gantt.drawing import draw_chart, natural_size
from hfs_gantt.fonts import without_font_warnings
from hfs_gantt.key import Key
from hfs_gantt.typesetter import Style, Typesetter

_SETTINGS = {
    # The first three have the same widths, so an SVG's labels fit on other people's computers.
    "font.sans-serif": ["Arial", "Liberation Sans", "Helvetica", "DejaVu Sans"],
    "svg.fonttype": "none",
    "svg.hashsalt": "hfs",
    "hatch.linewidth": 0.7,
    "text.hinting": "no_hinting",
}
# Without a date, the same schedule gives the same bytes.
_UNDATED: dict[str, dict[str, None]] = {".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
# Matplotlib takes these settings only from its global table, which is lent and then put back.
_SETTINGS_LOCK = threading.Lock()
_DOTS_PER_INCH, _MOST_DOTS = 200, 16_000_000

# All in points.
_MARGIN, _HEADING, _AXIS = 28, 68, 46
_TITLE, _VALUE = Style(17, bold=True), Style(14, bold=True)
_SMALL = Style(8, palette.MUTED)
_TALL = 500
# Clear of the columns' headings.
_RAISED_AXIS = 12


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
        self.subtitle = captions.subtitle(result, self.chart)
        self.typesetter = Typesetter([*self.chart.names, captions.title(result), self.subtitle])
        self.width, axes_height = natural_size(self.chart)
        key = Key(self.chart, self.typesetter, _MARGIN, self.width - _MARGIN)
        key_top = _MARGIN + key.height
        self.height = key_top + _AXIS + axes_height + _HEADING + _MARGIN
        self.figure = Figure(figsize=(self.width / 72, self.height / 72))
        self.points = Affine2D().scale(1 / 72) + self.figure.dpi_scale_trans
        self._add_heading()
        bars = self._add_chart(key_top + _AXIS, axes_height)
        for artist in key.artists(key_top, bars.has_crowds()):
            self._add(artist)

    def _add(self, artist: Artist) -> None:
        artist.set_transform(self.points)
        self.figure.add_artist(artist)

    def _write(self, x: float, middle: float, words: str, style: Style) -> None:
        self._add(self.typesetter.text(x, middle, words, style))

    def _add_heading(self) -> None:
        fit, top, x = self.typesetter.shortened, self.height - _MARGIN, self.width - _MARGIN + 26
        for label, value, detail, warns in reversed(captions.headlines(self.result, self.chart)):
            style = _VALUE._replace(colour=palette.LATE) if warns else _VALUE
            lines = (
                (fit(label, _SMALL, 170), _SMALL),
                (fit(value, style, 170), style),
                (detail, _SMALL),
            )
            x -= 26 + max(self.typesetter.width(*line) for line in lines)
            for drop, line in zip((3, 18, 33), lines, strict=True):
                self._write(x, top - drop, *line)
        room = x - _MARGIN - 20
        self._write(_MARGIN, top - 13, fit(captions.title(self.result), _TITLE, room), _TITLE)
        self._write(_MARGIN, top - 33, fit(self.subtitle, _SMALL, room), _SMALL)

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
            if self.chart.dates:
                ax.tick_params(axis="x", which="minor", labeltop=True, pad=_RAISED_AXIS + 11)
        return bars
