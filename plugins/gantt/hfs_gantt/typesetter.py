"""Plain text for matplotlib: measured, fitted, and never read as mathtext or TeX."""

from bisect import bisect_right
from collections.abc import Iterable
from typing import Literal, NamedTuple

from matplotlib import get_cachedir
from matplotlib.font_manager import FontProperties
from matplotlib.text import Text
from matplotlib.textpath import text_to_path

from hfs_core import notice
from hfs_gantt.fonts import families_for
from hfs_gantt.names import ELLIPSIS
from hfs_gantt.palette import INK

_MEASURING_SIZE = 100
# From the middle of a line of capitals down to its baseline, as a share of the font size.
_BASELINE_DROP = 0.35
# No line of a chart holds more characters, so a huge name is not measured whole.
_LONGEST_LINE = 400


class Style(NamedTuple):
    size: float
    colour: str = INK
    bold: bool = False
    upright: bool = False


class Typesetter:
    """Sets the given texts, and any in plain English. Sizes and widths are in points."""

    def __init__(self, texts: Iterable[str]) -> None:
        self._families, self._missing = families_for([*texts, ELLIPSIS])
        self._widths: dict[tuple[str, bool], float] = {}

    def report_missing_glyphs(self) -> None:
        if self._missing:
            shown = " ".join(self._missing[:8]) + (" …" if len(self._missing) > 8 else "")
            notice(
                f"no installed font has {shown}, so the chart shows boxes in their place. "
                "Install one that does, such as a Noto font, and delete matplotlib's list of "
                f"fonts, fontlist-*.json in {get_cachedir()}"
            )

    def text(
        self,
        x: float,
        middle: float,
        words: str,
        style: Style,
        ha: Literal["left", "center", "right"] = "left",
    ) -> Text:
        """One line, centred on ``middle`` in coordinates that are points and run upwards."""
        drop = _BASELINE_DROP * style.size
        return Text(
            x + drop if style.upright else x,
            middle if style.upright else middle - drop,
            words,
            rotation=90 if style.upright else 0,
            rotation_mode="anchor",
            color=style.colour,
            fontproperties=self._font(style.size, style.bold),
            parse_math=False,
            usetex=False,
            ha=ha,
        )

    def width(self, words: str, style: Style) -> float:
        key = words[:_LONGEST_LINE], style.bold
        if key not in self._widths:
            font = self._font(_MEASURING_SIZE, style.bold)
            self._widths[key] = text_to_path.get_text_width_height_descent(key[0], font, False)[0]
        return self._widths[key] * style.size / _MEASURING_SIZE

    def shortened(self, words: str, style: Style, room: float) -> str:
        if self.width(words, style) <= room:
            return words
        kept = self._fitting_length(words, style, room - self.width(ELLIPSIS, style))
        return words[:kept].rstrip() + ELLIPSIS

    def wrapped(self, words: str, style: Style, room: float, most_lines: int) -> list[str]:
        lines: list[str] = []
        while len(lines) < most_lines - 1 and self.width(words, style) > room:
            fitting = self._fitting_length(words, style, room)
            space = words.rfind(" ", 0, fitting + 1)
            cut = space if space > fitting // 3 else fitting
            lines.append(words[:cut])
            words = words[cut:].lstrip()
        return [*lines, self.shortened(words, style, room)]

    def _fitting_length(self, words: str, style: Style, room: float) -> int:
        return bisect_right(
            range(1, len(words) + 1), room, key=lambda length: self.width(words[:length], style)
        )

    def _font(self, size: float, bold: bool) -> FontProperties:
        return FontProperties(family=self._families, size=size, weight="bold" if bold else "normal")
