"""The plots of means: by heuristic, by group and by a parameter's value."""

import math
from collections.abc import Collection

import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from hfs_bench.analysis.indicators import KINDS
from hfs_bench.analysis.measures import ARPD, Measure
from hfs_bench.reporting.drawing import BLUE, GREEN, GREY, INK, ORANGE, label
from hfs_bench.reporting.tables import decimals

_FACTORS = {"n": "Jobs, n", "m": "Stages, m", "s": "Machine set-up, s"}
_KINDS = {kind: kind.capitalize() for kind in KINDS}
LINES = list(
    zip((BLUE, ORANGE, GREEN, "#cc79a7", "#e69f00", "#56b4e9", INK), "osD^vPX", strict=True)
)
MOST_LINES = len(LINES)


def ranking(summary: pd.DataFrame, added: Collection[str], measure: Measure = ARPD) -> Figure:
    """A dot and a confidence interval for each heuristic, and the published figure if given."""
    figure = Figure((9, 1.1 + 0.215 * len(summary)))
    axes, rows = figure.subplots(), np.arange(len(summary))
    colours = [ORANGE if name in added else BLUE for name in summary.index]
    axes.hlines(rows, summary.arpd_low, summary.arpd_high, colours, linewidth=1.6)
    axes.scatter(summary.arpd, rows, 22, colours, zorder=3)
    if "published_arpd" in summary:
        axes.plot([], [], "o-", color=BLUE, markersize=4.5, label="This run, with its 95% interval")
        axes.scatter(summary.published_arpd, rows, 75, INK, marker="|", zorder=4, label="Published")
        axes.legend(loc="upper right", frameon=True, edgecolor="white", framealpha=1)
    values = axes.secondary_yaxis("right")
    values.set_ticks(rows, [decimals(2)(arpd) for arpd in summary.arpd], ha="right")
    values.tick_params(length=0, pad=34)
    values.spines["right"].set_visible(False)
    axes.set_yticks(rows, [label(name) for name in summary.index])
    for text, colour in zip(axes.get_yticklabels(), colours, strict=True):
        text.set_color(ORANGE if colour == ORANGE else INK)
    axes.set(ylim=(len(summary) - 0.4, -0.6), xlabel=f"{measure.long_name} ({measure.axis()})")
    axes.set_xlim(left=None if min(summary.arpd.min(), summary.arpd_low.min()) < 0 else 0)
    axes.tick_params(axis="y", length=0)
    return figure


def varying_factors(by_group: pd.DataFrame) -> dict[str, list[str]]:
    columns = {
        factor: [key for key in by_group if key.startswith(f"{factor}=")]
        for factor in _FACTORS | _KINDS
    }
    return {factor: keys for factor, keys in columns.items() if len(keys) > 1}


def groups(by_group: pd.DataFrame, measure: Measure) -> Figure:
    """A panel for each factor that varies, with a line for each heuristic."""
    factors = varying_factors(by_group)
    figure = Figure((9, 3.5))
    panels = figure.subplots(1, len(factors), sharey=True, squeeze=False)[0]
    for axes, (factor, keys) in zip(panels, factors.items(), strict=True):
        # Kinds of shop have no order, so no line joins them.
        line = "" if factor in _KINDS else "-"
        for (name, row), (colour, marker) in zip(by_group[keys].iterrows(), LINES, strict=False):
            axes.plot(
                row.to_numpy(), color=colour, marker=marker, label=label(name), ms=4.5, ls=line
            )
        ticks = range(0, len(keys), math.ceil(len(keys) / 7))
        names = [label(keys[tick].partition("=")[2]) for tick in ticks]
        slanted = factor in _KINDS and sum(map(len, names)) * len(factors) > 70
        axes.set_xticks(ticks, names, rotation=30 * slanted, ha="right" if slanted else "center")
        axes.set_xlabel((_FACTORS | _KINDS)[factor])
        axes.margins(x=0.25 if factor in _KINDS else 0.08)
    panels[0].set_ylabel(measure.axis())
    lines = panels[0].get_lines()
    longest = max(len(str(line.get_label())) for line in lines)
    figure.legend(handles=lines, loc="outside upper center", ncols=min(7, 125 // (longest + 7)))
    return figure


def levels(table: pd.DataFrame, baseline: str, measure: Measure) -> Figure:
    """A panel for each parameter, with ARPD′ or ARDI′ at each of its values."""
    parameters = table.groupby(["heuristic", "parameter"], sort=False)
    across = min(2, len(parameters))
    down = math.ceil(len(parameters) / across)
    figure = Figure((9 if across > 1 else 6.5, 0.5 + 2.9 * down))
    spacing = {"hspace": 0.1, "wspace": 0.06}
    panels = list(figure.subplots(down, across, squeeze=False, gridspec_kw=spacing).flat)
    for axes, ((heuristic, name), rows) in zip(panels, parameters, strict=False):
        places = np.arange(len(rows))
        numeric = pd.to_numeric(rows.value, errors="coerce").notna().all()
        axes.vlines(places, rows.low, rows.high, BLUE, alpha=0.45)
        text = "This run, with its 95% interval"
        axes.plot(places, rows.arpd_vs_baseline, "o-" if numeric else "o", color=BLUE, label=text)
        if "published_arpd" in rows:
            axes.plot(places, rows.published_arpd, "s--", color=GREY, ms=4, label="Published")
        ticks = places[:: math.ceil(len(rows) / 12) if numeric else 1]
        names = [label(value) for value in rows.value.iloc[ticks]]
        slanted = sum(map(len, names)) > 40
        axes.set_xticks(ticks, names, rotation=30 * slanted, ha="right" if slanted else "center")
        axes.set(title=f"{heuristic}: {name}", ylabel=measure.axis("′"))
        axes.set_xlim(-0.5, len(rows) - 0.5)
    for unused in panels[len(parameters) :]:
        unused.remove()
    figure.supxlabel(f"Below 0 is better than {label(baseline)}", size=9)
    figure.legend(handles=panels[0].get_lines(), loc="outside upper right", ncols=2)
    return figure
