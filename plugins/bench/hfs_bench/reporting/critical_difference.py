"""The critical-difference diagram of Demšar (2006)."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hfs_bench.analysis.ranks import Friedman
from hfs_bench.reporting.drawing import BLUE, GREY, INK, label

# In inches, which is the unit of the drawing.
_AXIS, _LINE, _BAR, _LETTER = 3.6, 0.19, 0.085, 0.076


def diagram(tests: dict[str, Friedman], names: dict[str, str]) -> Figure:
    """One diagram for each title, from the top down. ``names`` has the label of each row."""
    shown = {row: label(name) for row, name in names.items()}
    side = 0.75 + _LETTER * max(
        len(shown[row]) for t in tests.values() for row in t.mean_ranks.index
    )
    heights = [_height(test) for test in tests.values()]
    figure = Figure((_AXIS + 2 * side, sum(heights)))
    figure.set_layout_engine("none")
    axes = figure.add_axes((0, 0, 1, 1), xlim=(-side, _AXIS + side), ylim=(sum(heights), 0))
    axes.set_axis_off()
    for number, (title, test) in enumerate(tests.items()):
        _draw(axes, sum(heights[:number]), title, test, shown, side)
    return figure


def _height(test: Friedman) -> float:
    return 0.9 + _BAR * len(test.cliques()) + _LINE * math.ceil(len(test.mean_ranks) / 2)


def _draw(
    axes: Axes, top: float, title: str, test: Friedman, names: dict[str, str], side: float
) -> None:
    ranks, count, y = test.mean_ranks, len(test.mean_ranks), top + 0.62
    step = _AXIS / (count - 1)
    axes.plot([0, _AXIS], [y, y], color=INK, linewidth=1)
    for rank in range(1, count + 1):
        is_named = count <= 12 or rank == 1 or rank % 5 == 0
        axes.plot([(rank - 1) * step] * 2, [y, y - 0.03 * (1 + is_named)], color=INK, linewidth=1)
        if is_named:
            axes.text((rank - 1) * step, y - 0.08, str(rank), ha="center", va="bottom")
    reach = min(test.critical_difference * step, _AXIS)
    axes.plot([0, reach], [y - 0.31] * 2, "|-", color=INK, linewidth=1, markersize=5)
    p = "p < 0.001" if test.p < 0.001 else f"p = {test.p:.3f}"
    words = f"CD = {test.critical_difference:.2f}; Friedman's {p}"
    axes.text(0, y - 0.37, words, va="bottom", size=8.5)
    axes.text(_AXIS + side - 0.1, y - 0.37, title, ha="right", va="bottom", weight="bold")
    cliques = test.cliques()
    for number, clique in enumerate(cliques, 1):
        ends = (ranks[clique[0]] - 1) * step - 0.04, (ranks[clique[-1]] - 1) * step + 0.04
        axes.plot(ends, [y + _BAR * number] * 2, color=BLUE, linewidth=3, zorder=3)
    for place, (row, rank) in enumerate(ranks.items()):
        is_left = place < count / 2
        low = y + _BAR * len(cliques) + _LINE * (1 + (place if is_left else count - 1 - place))
        x, edge = (rank - 1) * step, -0.1 if is_left else _AXIS + 0.1
        axes.plot([x, x, edge], [y, low, low], color=GREY, linewidth=0.8)
        text = f"{names[row]}  {rank:.2f} " if is_left else f" {rank:.2f}  {names[row]}"
        axes.text(
            edge + (-0.04 if is_left else 0.04),
            low,
            text.strip(),
            ha="right" if is_left else "left",
            va="center",
        )
