"""The words around a chart."""

from typing import NamedTuple

import numpy as np

from hfs_core import Result, printable
from hfs_core.limits import NO_DUE
from hfs_core.toolkit import Ints, why_late
from hfs_gantt import palette
from hfs_gantt.chart import Band, Chart
from hfs_gantt.costs import cost_names, cost_text, quality
from hfs_gantt.progress import FINISHED, STATUSES, Status

JOBS = "Jobs, in the order that they enter the shop"
CRITICAL_PATH = "Critical path: a delay to any of these operations delays the finish"
CROWD = "Too many to tell apart at this scale"
FAMILIES = "Families"
LATE_JOBS = "Late jobs, the latest first"
EARLY_JOBS = "Early jobs, the earliest first"
LATE = "Late job"
DUE, MISSED = "Due", "Due, and missed"
CLOSED, DOWNTIME, PAUSE = "Closed", "Downtime", "Paused"
SHORTENED = "Time drawn shorter"


class Headline(NamedTuple):
    label: str
    value: str
    detail: str
    is_warning: bool = False


class Missed(NamedTuple):
    """A job that is late or early, and ``by`` how much."""

    job: int
    due: str
    end: str
    by: str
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
    cost = cost_text(result.cost, chart)
    name, *_ = cost_names(chart).values()
    lines = [Headline(in_words(name), cost, quality(result, chart))]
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


def now(chart: Chart) -> str:
    return f"Now: {chart.moment(chart.now or 0)}"


def statuses(chart: Chart) -> list[tuple[int, Status, str]]:
    """The number, the look and the words, such as ``12 moved``, of each that a bar has."""
    counts = np.bincount(chart.statuses.ravel()).tolist()
    found = [(n, STATUSES[n], f"{c:,} {STATUSES[n].word}") for n, c in enumerate(counts) if n and c]
    return sorted(found, key=lambda each: each[0] < FINISHED)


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


def late_jobs(chart: Chart) -> list[Missed]:
    """The latest comes first."""
    index = {name: job for job, name in enumerate(chart.shop.jobs)}
    reasons = {index[each.job]: printable(each.text) for each in why_late(chart.schedule)}
    return _missed(chart, chart.late, reasons)


def early_jobs(chart: Chart) -> list[Missed]:
    jobs = np.argsort(-chart.early, kind="stable")[: np.count_nonzero(chart.early)]
    return _missed(chart, chart.early, dict.fromkeys(jobs.tolist(), ""))


def _missed(chart: Chart, by: Ints, reasons: dict[int, str]) -> list[Missed]:
    ends = chart.schedule.completion.tolist()
    return [
        Missed(job, _due_text(chart, job), chart.moment(ends[job]), chart.length(by[job]), why)
        for job, why in reasons.items()
    ]


def _due_text(chart: Chart, job: int) -> str:
    opens, due = int(chart.shop.due_from[job]), int(chart.shop.due[job])
    if due == NO_DUE:
        return f"from {chart.moment(opens)}"
    last = chart.dates.due_text(due) if chart.dates else chart.length(due)
    return f"{chart.moment(opens)} – {last}" if opens < due else last


def in_words(name: str) -> str:
    """Such as ``Flow time`` for ``flow_time``."""
    return name.replace("_", " ").capitalize()


def percent(share: float) -> str:
    return "<1%" if 0 < share <= 0.005 else f"{share:.0%}"


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
