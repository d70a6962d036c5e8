"""The look that the figures share, and their files' content."""

import contextlib
import io
import warnings
from collections.abc import Iterator

import attrs
import matplotlib.style
import pandas as pd
from matplotlib import ticker
from matplotlib.axis import XAxis, YAxis
from matplotlib.figure import Figure

from hfs_core import printable

# Okabe and Ito's colours, which stay apart for colour-blind readers.
BLUE, ORANGE, GREEN, GREY, INK = "#0072b2", "#d55e00", "#009e73", "#8a939c", "#1d2733"
_LONGEST_LABEL = 46
_STYLE = {
    "font.size": 9,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana", "Arial"],
    "text.parse_math": False,
    # Hinting would make a label measure wider than it is in the vector files.
    "text.hinting": "no_hinting",
    "text.color": INK,
    "axes.labelcolor": INK,
    "axes.edgecolor": GREY,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.axisbelow": True,
    "axes.grid": True,
    "axes.titlesize": 10,
    "grid.color": "#e6e9ec",
    "xtick.color": GREY,
    "ytick.color": GREY,
    "xtick.labelcolor": INK,
    "ytick.labelcolor": INK,
    "legend.frameon": False,
    "figure.constrained_layout.use": True,
    "svg.fonttype": "none",
    "svg.hashsalt": "hfs",
    "pdf.fonttype": 42,
}


@attrs.frozen
class Picture:
    """``name`` is its files' name."""

    name: str
    caption: str
    svg: bytes
    pdf: bytes

    @classmethod
    def of(cls, name: str, caption: str, figure: Figure) -> "Picture":
        figure.savefig(svg := io.BytesIO(), format="svg", metadata={"Date": None})
        figure.set_layout_engine("none")
        figure.savefig(pdf := io.BytesIO(), format="pdf", metadata={"CreationDate": None})
        return cls(name, caption, svg.getvalue(), pdf.getvalue())


@contextlib.contextmanager
def styled() -> Iterator[None]:
    """The same look whatever the user's own Matplotlib settings are."""
    with matplotlib.style.context(["default", _STYLE]), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")
        yield


def label(name: str) -> str:
    """A long spec loses its middle, since its end is what tells it from its neighbours."""
    text, half = printable(name), _LONGEST_LABEL // 2
    return text if len(text) <= _LONGEST_LABEL else f"{text[:half]}…{text[-half:]}"


def scale_to(axis: XAxis | YAxis, values: pd.Series) -> str:
    """Make the axis logarithmic if the values span much, and give the words that say so."""
    if values.min() <= 0 or values.max() < 12 * values.min():
        return ""
    axis.axes.set(**{f"{axis.axis_name}scale": "log"})
    steps = (1,) if values.max() > 1000 * values.min() else (1, 2, 5)
    axis.set_major_locator(ticker.LogLocator(subs=steps))
    axis.set_major_formatter(ticker.FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(ticker.NullFormatter())
    return ", log scale"
