"""The plot of ARPD or ARDI against ARPT."""

import itertools
from collections.abc import Collection

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hfs_bench.analysis.measures import ARPD, Measure
from hfs_bench.reporting.drawing import BLUE, GREY, INK, ORANGE, label, scale_to
from hfs_bench.reporting.labels import NEEDS_LINE, place

MOST_LABELS = 60


def tradeoff(summary: pd.DataFrame, added: Collection[str], measure: Measure = ARPD) -> Figure:
    size = np.clip(0.68 + len(summary) / 100, 0.75, 1.25)
    # At 72 dots to the inch, the display's unit is the point in every file format.
    figure = Figure((9 * size, 6 * size), dpi=72)
    axes = figure.subplots()
    front = summary[summary.efficient].sort_values(["arpt", "arpd"])
    rest, own = summary[~summary.efficient], summary[summary.index.isin(added)]
    axes.plot(front.arpt, front.arpd, color=BLUE, linewidth=1, alpha=0.35)
    axes.scatter(front.arpt, front.arpd, 36, BLUE, zorder=3, label="Efficient")
    if len(rest):
        text = "Another is both better and faster"
        axes.scatter(rest.arpt, rest.arpd, 26, "white", edgecolors="#5b6570", zorder=3, label=text)
    if len(own):
        text = "Added to the study"
        axes.scatter(
            own.arpt, own.arpd, 62, "none", marker="D", edgecolors=ORANGE, zorder=4, label=text
        )
    axes.set_xlabel(f"Relative CPU time (ARPT{scale_to(axes.xaxis, summary.arpt)})")
    axes.set_ylabel(f"{measure.long_name} ({measure.axis()}{scale_to(axes.yaxis, summary.arpd)})")
    axes.margins(0.12, 0.1)
    figure.legend(loc="outside upper right", ncols=3, handletextpad=0.2)
    figure.draw_without_rendering()
    figure.set_layout_engine("none")
    first = summary.efficient | summary.index.isin(added)
    _label(axes, pd.concat([summary[first], summary[~first]]).head(MOST_LABELS), front, added)
    return figure


def _label(axes: Axes, shown: pd.DataFrame, front: pd.DataFrame, added: Collection[str]) -> None:
    texts = [
        axes.text(
            0,
            0,
            label(name),
            size=8.5,
            ha="center",
            va="center",
            weight="bold" if efficient else "normal",
            color=ORANGE if name in added else BLUE if efficient else INK,
        )
        for name, efficient in shown.efficient.items()
    ]
    sizes = np.array([text.get_window_extent().size for text in texts])
    points, corners = (axes.transData.transform(t[["arpt", "arpd"]]) for t in (shown, front))
    line = np.vstack([corners, *(np.linspace(a, b, 20) for a, b in itertools.pairwise(corners))])
    centres, ends = place(points, sizes, axes.bbox.get_points(), line)
    to_data = axes.transData.inverted().transform
    axes.autoscale(False)
    for text, point, centre, end in zip(texts, points, centres, ends, strict=True):
        text.set_position(tuple(to_data(centre)))
        if np.linalg.norm(end - point) > NEEDS_LINE:
            axes.plot(*to_data([point, end]).T, color=GREY, linewidth=0.6, zorder=2)
