"""The plots of searches: quality against budget, and convergence."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
from matplotlib import ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hfs_bench.analysis.measures import Measure
from hfs_bench.reporting.drawing import GREY, label, scale_to
from hfs_bench.reporting.figures import LINES, MOST_LINES
from hfs_core import TimeLimit

_MOST_PANELS = 4
# Lines must stay apart on paper without colour too.
_DASHES = ["-", (0, (5, 1.5)), (0, (1.2, 1.2)), (0, (5, 1.2, 1.2, 1.2))]


def panels_for(specs: list[str]) -> dict[str, list[str]]:
    """One panel; or one for each heuristic, if it has too many settings. The best come first."""
    families: dict[str, list[str]] = {}
    for spec in specs:
        families.setdefault(spec.partition("(")[0], []).append(spec)
    if len(specs) > MOST_LINES and 1 < len(families) <= _MOST_PANELS:
        return {name: members[:MOST_LINES] for name, members in families.items()}
    return {"": specs[:MOST_LINES]}


def against_budget(
    points: dict[str, pd.DataFrame],
    budgets: list[str],
    panels: dict[str, list[str]],
    measure: Measure,
) -> Figure:
    """``points[spec]`` has a row of the summary for each budget, or a single one for a level."""
    limits = [TimeLimit.parse(each) for each in budgets if each]
    is_one_scale = len({(x.clock, x.n_power, x.m_power) for x in limits}) == 1
    is_one_scale &= len(limits) == len(budgets) and all(limit.amount for limit in limits)
    unit, factor = unit_of(limits[0], limits[0].clock) if is_one_scale else ("", 1)
    amounts = [limit.amount * factor for limit in limits]
    places = dict(
        zip(budgets, np.log(amounts) if is_one_scale else range(len(budgets)), strict=True)
    )
    width = np.ptp(list(places.values()))
    figure, shown = _figure(panels), pd.concat(points[s] for p in panels.values() for s in p)
    for axes, spec, style, offset in _lines(figure, panels):
        rows = points[spec]
        if len(rows) == 1 and rows.index[0] not in places:
            style["marker"] = ""
            axes.axhline(rows.arpd.iloc[0], **style)
            continue
        rows = rows.loc[sorted(rows.index, key=places.__getitem__)]
        x = rows.index.map(places) + 0.012 * width * offset
        axes.vlines(x, rows.arpd_low, rows.arpd_high, style["color"], alpha=0.4, linewidth=1)
        axes.plot(x, rows.arpd, **style)
    for axes in figure.axes:
        ticks = [f"{x:,.12g}" for x in amounts] if is_one_scale else [b or "none" for b in budgets]
        axes.set_xticks(list(places.values()), ticks)
        axes.margins(x=0.08)
        if shown.arpd.min() >= 0:
            axes.set_ylim(bottom=0, auto=None)
    return _finished(figure, f"Budget ({unit})" if unit else "Budget", measure.axis(), measure)


def convergence(
    curves: dict[str, pd.Series],
    size: TimeLimit,
    clock: str,
    panels: dict[str, list[str]],
    measure: Measure,
) -> Figure:
    figure, (unit, factor) = _figure(panels), unit_of(size, clock)
    last = factor * max(curve.index[-1] for curve in curves.values())
    for axes, spec, style, _ in _lines(figure, panels):
        x, y = factor * curves[spec].index.to_numpy(), curves[spec].to_numpy()
        axes.plot(x, y, drawstyle="steps-post", markevery=[-1], **style)
        if x[-1] < 0.8 * last:
            axes.plot([x[-1], last], [y[-1]] * 2, color=style["color"], linewidth=0.6, alpha=0.5)
    values = np.concatenate([curves[spec] for members in panels.values() for spec in members])
    scale = scale_to(figure.axes[0].yaxis, values) if values.min() > 0.02 else ""
    for axes in figure.axes:
        axes.set_xscale("log")
        low, high = axes.get_xlim()
        steps = (1,) if high > 300 / len(panels) * low else (1, 2, 5)
        axes.xaxis.set_major_locator(ticker.LogLocator(subs=steps, numticks=12))
        axes.xaxis.set_major_formatter(ticker.FuncFormatter(lambda value, _: _short(value)))
        axes.xaxis.set_minor_formatter(ticker.NullFormatter())
        if not scale and values.min() >= 0:
            axes.set_ylim(bottom=0, auto=None)
    what = "Effort" if clock == "evaluations" else "Time"
    return _finished(figure, f"{what} ({unit}, log scale)", measure.axis() + scale, measure)


def unit_of(limit: TimeLimit, clock: Any) -> tuple[str, int]:
    """Such as ``n·m ms CPU``, and how many of those an amount of 1 is."""
    factor = 1000 if (limit.n_power or limit.m_power) and clock != "evaluations" else 1
    one = TimeLimit(1 / factor, clock, limit.n_power, limit.m_power)
    return str(one).removeprefix("1").lstrip("· "), factor


def _short(value: float) -> str:
    power = round(np.log10(value))
    if abs(power) < 4 or not np.isclose(value, 10.0**power):
        return f"{value:,.10g}"
    return "10" + str(power).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))


def _figure(panels: dict[str, list[str]]) -> Figure:
    figure = Figure((6.5, 4) if len(panels) == 1 else (9, 3.8))
    figure.subplots(1, len(panels), sharex=True, sharey=True)
    return figure


def _lines(
    figure: Figure, panels: dict[str, list[str]]
) -> Iterator[tuple[Axes, str, dict[str, Any], float]]:
    """The axes, the style and the place from the middle of each line."""
    for axes, (family, specs) in zip(figure.axes, panels.items(), strict=True):
        axes.set_title(label(family))
        for number, (spec, (colour, marker)) in enumerate(zip(specs, LINES, strict=False)):
            name = spec.partition("(")[2][:-1] or "default" if family else spec
            style = {"color": colour, "marker": marker, "markersize": 4.5, "linewidth": 1.4}
            style |= {"linestyle": _DASHES[number % len(_DASHES)], "label": label(name)}
            yield axes, spec, style, number - (len(specs) - 1) / 2


def _finished(figure: Figure, x_label: str, y_unit: str, measure: Measure) -> Figure:
    figure.axes[0].set_ylabel(f"{measure.long_name} ({y_unit})")
    if len(figure.axes) == 1:
        figure.axes[0].set_xlabel(x_label)
    else:
        figure.supxlabel(x_label, size=9)
    legends = [axes.get_legend_handles_labels() for axes in figure.axes]
    if all(names == legends[0][1] for _, names in legends):
        columns = int(figure.get_figwidth() * 14) // (max(map(len, legends[0][1])) + 9)
        figure.legend(
            *legends[0], loc="outside upper center", ncols=max(1, columns), handlelength=3
        )
    else:
        for axes in figure.axes:
            axes.legend(handlelength=3, fontsize=8, edgecolor=GREY)
    return figure
