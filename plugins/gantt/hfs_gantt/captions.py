"""The words around a chart."""

from typing import NamedTuple

import numpy as np

from hfs_core import Costing, Result, printable
from hfs_core.toolkit import why_late
from hfs_gantt import palette
from hfs_gantt.chart import Band, Chart

JOBS = "Jobs, in the order that they enter the shop"
CRITICAL_PATH = "Critical path: a delay to any of these operations delays the finish"
CROWD = "Too many to tell apart at this scale"
FAMILIES = "Families"
LATE_JOBS = "Late jobs, the latest first"
LATE = "Late job"
DUE, MISSED = "Due", "Due, and missed"
CLOSED, PAUSE = "Closed", "Paused"
SHORTENED = "Time drawn shorter"


class Headline(NamedTuple):
    label: str
    value: str
    detail: str
    is_warning: bool = False


class LateJob(NamedTuple):
    job: int
    due: str
    end: str
    late: str
    why: str


def title(result: Result) -> str:
    return printable(result.instance.name) or "Schedule"


def subtitle(result: Result, chart: Chart) -> str:
    shop = result.instance
    sizes = (shop.n_jobs, "job"), (shop.n_stages, "stage"), (sum(shop.machines), "machine")
    parts = [*(_counted(*size) for size in sizes), printable(result.heuristic)]
    if shop.additions:
        parts.insert(3, printable(", ".join(each.name for each in shop.additions)))
    if chart.dates:
        parts.insert(0, chart.dates.day_text(0, "From {weekday} {day} {month} {year}"))
    return " · ".join(parts)


def axis_title(chart: Chart) -> str:
    if chart.dates:
        return "Date and time"
    return "Time" if chart.shop.clock is None else f"Time ({chart.shop.clock})"


def machine_heading(chart: Chart) -> str:
    return "Machine · line" if any(row.line for row in chart.rows) else "Machine"


def headlines(result: Result, chart: Chart) -> list[Headline]:
    """The cost, and then what else the shop has, as far as there is room."""
    shop, finish = result.instance, result.schedule.makespan_ticks
    cost = _cost_text(result.cost, chart)
    lines = [Headline(in_words(result.objective), cost, _quality(result, chart))]
    if shop.has_due:
        count = int(np.count_nonzero(chart.late))
        detail = f"by up to {chart.length(chart.late.max())}" if count else "every job is on time"
        lines.append(Headline("Late", f"{count:,} of {shop.n_jobs:,}", detail, count > 0))
    if chart.dates:
        day, time = chart.dates.day_text(finish), chart.dates.clock_text(finish)
        lines.append(Headline("Last job ends", day, f"at {time}"))
    elif "objectives" in shop.features:
        lines.append(Headline("Makespan", chart.length(finish), "the last job's end"))
    if len(chart.job):
        band = chart.bottleneck
        lines.append(Headline("Bottleneck", band.name, f"{percent(band.busy)} busy"))
        lines.append(Headline("Utilisation", percent(chart.busy), "over all machines"))
    return lines[:4]


def _cost_text(cost: float, chart: Chart) -> str:
    text = Costing(chart.shop).format(cost)
    return f"{text} h" if chart.dates and ":" in text else text


def _quality(result: Result, chart: Chart) -> str:
    if result.optimal:
        return "proven optimal"
    if result.gap is None or result.lower_bound is None:
        return "not proven optimal"
    # A gap of 900% says more about the bound than about the plan.
    if result.gap > 100:
        return f"no plan is below {_cost_text(result.lower_bound, chart)}"
    return f"at most {result.gap:g}% above the optimum"


def more_colours(chart: Chart) -> list[tuple[str, str]]:
    """The words and the fill of what is neither a job nor a span."""
    found = [("Load of several jobs", palette.LOAD.fill)] if chart.loads else []
    if any(band.resource and band.resource.uses for band in chart.bands):
        found += [("Partly in use", palette.IN_USE), ("All in use", palette.FULL)]
    return found


def load(band: Band) -> str:
    if band.resource:
        return f"at most {band.resource.most_in_use():,} of {band.resource.size:,} in use"
    setups = f" · {percent(band.setups)} setups" if band.setups else ""
    return f"{percent(band.busy)} busy{setups}{' · bottleneck' if band.is_bottleneck else ''}"


def late_jobs(chart: Chart) -> list[LateJob]:
    """The latest comes first."""
    due, end = chart.shop.due.tolist(), chart.schedule.completion.tolist()
    due_text = chart.dates.due_text if chart.dates else chart.length
    index = {name: job for job, name in enumerate(chart.shop.jobs)}
    reasons = {index[each.job]: printable(each.text) for each in why_late(chart.schedule)}
    return [
        LateJob(job, due_text(due[job]), chart.moment(end[job]), chart.length(chart.late[job]), why)
        for job, why in reasons.items()
    ]


def in_words(name: str) -> str:
    """Such as ``Flow time`` for ``flow_time``."""
    return name.replace("_", " ").capitalize()


def percent(share: float) -> str:
    return "<1%" if 0 < share <= 0.005 else f"{share:.0%}"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
