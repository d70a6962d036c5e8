"""The section that shows the fronts themselves."""

import math

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hfs_bench.analysis.experiment import Experiment
from hfs_bench.analysis.records import Records
from hfs_bench.reporting.drawing import Picture, label
from hfs_bench.reporting.figures import LINES, MOST_LINES
from hfs_bench.reporting.sections import Section

_MOST_SHOPS, _ACROSS = 6, 3


def fronts(experiment: Experiment, records: Records) -> Section:
    shops, seed = records.comparison.shops.index, records.plan.seeds[0]
    shops = shops[np.linspace(0, len(shops) - 1, min(len(shops), _MOST_SHOPS)).round().astype(int)]
    ranked = list(records.comparison.summary().index)
    points = experiment.fronts[experiment.fronts.seed == seed]
    by_shop = {name: points[points.instance == name].dropna(axis=1, how="all") for name in shops}
    caption = f"The fronts of seed {seed}. Lower and further left is better."
    if len(shops) < len(records.comparison.shops) or len(ranked) > MOST_LINES:
        caption += " Not all instances or heuristics are shown."
    if any(len(each.filter(like="cost_").columns) > 2 for each in by_shop.values()):
        caption += " Only the first two objectives are drawn."
    caption += " The file fronts.csv has every point."
    return Section("Fronts", [Picture.of("fronts", caption, _figure(by_shop, ranked[:MOST_LINES]))])


def _figure(by_shop: dict[str, pd.DataFrame], heuristics: list[str]) -> Figure:
    across, down = min(len(by_shop), _ACROSS), math.ceil(len(by_shop) / _ACROSS)
    figure = Figure((9, 0.6 + 2.8 * down))
    panels = list(figure.subplots(down, across, squeeze=False).flat)
    for axes, (shop, points) in zip(panels, by_shop.items(), strict=False):
        x, y, *others = points.filter(like="cost_").columns
        for rank, (name, (colour, marker)) in enumerate(zip(heuristics, LINES, strict=False)):
            own = points[points.heuristic == name].sort_values(x)
            # Hollow and of falling size, so that equal points do not hide each other.
            style = {"color": colour, "marker": marker, "mfc": "none", "ms": 8 - 0.8 * rank}
            axes.step(
                own[x], own[y], where="post", lw=0 if others else 1, label=label(name), **style
            )
        axes.set_title(label(shop), size=7.5)
        axes.set(xlabel=label(x.removeprefix("cost_")), ylabel=label(y.removeprefix("cost_")))
        axes.locator_params(nbins=5)
    for unused in panels[len(by_shop) :]:
        unused.remove()
    lines = panels[0].get_lines()
    longest = max(len(str(line.get_label())) for line in lines)
    figure.legend(handles=lines, loc="outside upper center", ncols=min(7, 125 // (longest + 7)))
    return figure
