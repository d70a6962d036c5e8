"""A front as a chart: in characters for a terminal, and as a picture."""

import itertools
from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from hfs_front.fronts import Front

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_ROWS, _COLUMNS = 12, 48
_COLOUR = "#1f5fa8"


def text_chart(front: Front) -> list[str]:
    """The plans' numbers, by the first two objectives. A ``*`` is a plan with no room for one."""
    across, up = ([point[axis] for point in front.points] for axis in (0, 1))
    grid = [[" "] * (_COLUMNS + len(str(len(front))) + 1) for _ in range(_ROWS)]
    cells = zip(_places(across, _COLUMNS), _places(up, _ROWS), strict=True)
    for number, (column, row) in enumerate(cells, 1):
        line, label = grid[_ROWS - 1 - row], str(number)
        if set(line[max(column - 1, 0) : column + len(label) + 1]) == {" "}:
            line[column : column + len(label)] = label
        elif line[column] == " ":
            line[column] = "*"
    least, most = (front.format(list(map(f, zip(*front.points, strict=True)))) for f in (min, max))
    indent, titles = max(len(least[1]), len(most[1])), front.titles()
    scale = [most[1], *[""] * (_ROWS - 2), least[1]]
    return [
        titles[1],
        *(f"{at:>{indent}} | {''.join(row)}".rstrip() for at, row in zip(scale, grid, strict=True)),
        f"{'':{indent}} +{'-' * (_COLUMNS + 2)} {titles[0]}",
        f"{'':{indent}}   {least[0]} {most[0]:>{max(_COLUMNS - len(least[0]) - 1, 0)}}",
    ]


def _places(costs: Sequence[float], count: int) -> list[int]:
    least, spread = min(costs), max(costs) - min(costs) or 1
    return [round((cost - least) / spread * (count - 1)) for cost in costs]


def write_chart(front: Front, path: Path) -> None:
    """A panel for each pair of objectives."""
    from matplotlib.figure import Figure

    size = len(front.objectives) - 1
    figure = Figure((3 + 4.5 * size, 1.5 + 3.2 * size), layout="constrained")
    for across, up in itertools.combinations(range(size + 1), 2):
        _draw(figure.add_subplot(size, size, (up - 1) * size + across + 1), front, across, up)
    figure.savefig(path, dpi=150)


def _draw(ax: "Axes", front: Front, across: int, up: int) -> None:
    x, y = ([point[axis] for point in front.points] for axis in (across, up))
    if len(front.objectives) == 2:
        ax.step(x, y, where="post", color=_COLOUR, alpha=0.4, linewidth=1)
    ax.plot(x, y, "o", color=_COLOUR)
    for number, place in enumerate(zip(x, y, strict=True), 1):
        ax.annotate(str(number), place, xytext=(4, 5), textcoords="offset points", fontsize=9)
    for axis, column, least_step in ((ax.xaxis, across, 0.2), (ax.yaxis, up, 0.08)):
        # Only an objective can write its cost, so the ticks stand at plans and read as the table.
        labels = {point[column]: front.format(point)[column] for point in front.points}
        ticks = _spread_out(sorted(labels), least_step)
        axis.set_ticks(ticks, [labels[each] for each in ticks], parse_math=False)
        axis.set_label_text(front.titles()[column], parse_math=False, fontweight="bold")
    ax.margins(0.07)
    ax.grid(color="0.92")
    ax.spines[["top", "right"]].set_visible(False)


def _spread_out(costs: list[float], least_step: float) -> list[float]:
    step, kept = least_step * (costs[-1] - costs[0]), [costs[0]]
    for cost in costs[1:]:
        if cost == costs[-1] or kept[-1] + step <= cost <= costs[-1] - step:
            kept.append(cost)
    return kept
