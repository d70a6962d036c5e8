"""A result as text for a person."""

import shutil
import sys

import numpy as np

from hfs_core.builtin.numpy_evaluator import NumpyEvaluator
from hfs_core.cli.terminal import columns, width
from hfs_core.model.result import Result
from hfs_core.model.schedule import Schedule
from hfs_core.wording import printable

_MOST_JOBS_NAMED, _MOST_JOBS_DRAWN, _MOST_MACHINES_DRAWN = 30, 20, 24


def summary(result: Result, start: Schedule | None) -> list[str]:
    shop = result.instance
    how = f"{result.heuristic}, {result.evaluator} evaluator, {result.seconds:.3f} s"
    lines = [f"Makespan {shop.format_time(result.makespan)} ({how})"]
    if result.cut_short:
        lines.append(f"Cut short by the {result.cut_short}; the schedule is complete and checked.")
    if result.optimal:
        lines.append("This is optimal: no schedule is shorter.")
    else:
        bound = shop.format_time(result.lower_bound)
        lines.append(f"At most {result.gap}% above the optimum (lower bound {bound}).")
    if result.heuristic != "as-listed":
        as_listed = NumpyEvaluator(shop).schedule(np.arange(shop.n_jobs))
        lines.append(_against(result, as_listed, "running the jobs as listed"))
    if start:
        lines.append(_against(result, start, "the start"))
    names = result.sequence
    more = len(names) - _MOST_JOBS_NAMED
    rest = f", and {more} more (-o or --json gives all)" if more > 0 else ""
    lines.append(f"Sequence: {', '.join(names[:_MOST_JOBS_NAMED])}{rest}")
    return [*map(printable, lines), "", *_stage_table(result.schedule)]


def _against(result: Result, other: Schedule, label: str) -> str:
    if result.makespan == other.makespan:
        return f"The same makespan as {label}."
    change = 100 * (result.makespan / other.makespan - 1)
    way = "shorter" if change < 0 else "longer"
    return f"{abs(change):.1f}% {way} than {label} ({result.instance.format_time(other.makespan)})."


def _stage_table(schedule: Schedule) -> list[str]:
    """Utilisation beside a Gantt chart: a row a machine for a small shop, else a row a stage."""
    shop, bottleneck = schedule.instance, schedule.instance.bottleneck
    by_machine = shop.n_jobs <= _MOST_JOBS_DRAWN and sum(shop.machines) <= _MOST_MACHINES_DRAWN
    labels, rows = [["Stage", "Busy"]], []
    for stage, share in enumerate(schedule.utilisation()):
        labels.append([shop.stages[stage], f"{share:.0%}{'*' if stage == bottleneck else ' '}"])
        count = shop.machines[stage] if by_machine else 1
        labels += [["", ""]] * (count - 1)
        rows += [(stage, machine) for machine in range(count)]
    left = columns(labels, "<>")
    indent = max(map(width, left)) + 2
    size = max(20, min(shutil.get_terminal_size().columns, 160) - indent - 1)
    chart = ["0" + shop.format_time(schedule.makespan).rjust(size - 1)]
    for stage, machine in rows:
        chart.append(
            _machine_row(schedule, stage, machine, size)
            if by_machine
            else _stage_row(schedule, stage, size)
        )
    key = "each row is a machine" if by_machine else "darker is busier"
    lines = [
        text + " " * (indent - width(text)) + row for text, row in zip(left, chart, strict=True)
    ]
    return [*map(str.rstrip, lines), f"* bottleneck: {printable(shop.stages[bottleneck])}; {key}"]


def _machine_row(schedule: Schedule, stage: int, machine: int, size: int) -> str:
    from rich.cells import set_cell_size

    scale = size / max(schedule.makespan_ticks, 1)
    jobs = np.flatnonzero(schedule.machine[:, stage] == machine)
    row, column = "", 0
    for job in sorted(jobs, key=lambda job: schedule.start[job, stage]):
        begin, end = (round(times[job, stage] * scale) for times in (schedule.start, schedule.end))
        if end > begin:
            label = f"|{printable(schedule.instance.jobs[job])}{'=' * size}"
            row, column = row + " " * (begin - column) + set_cell_size(label, end - begin), end
    return row


def _stage_row(schedule: Schedule, stage: int, size: int) -> str:
    shades = " ░▒▓█" if (sys.stdout.encoding or "").lower().startswith("utf") else " .:+#"
    edges = np.linspace(0, max(schedule.makespan_ticks, 1), size + 1)
    worked = np.clip(
        edges[:, None] - schedule.start[:, stage], 0, schedule.instance.times[:, stage]
    )
    busy = np.diff(worked.sum(axis=1)) / (edges[1] * schedule.instance.machines[stage])
    levels = np.where(busy > 0, np.clip(np.rint(busy * 4), 1, 4), 0)
    return "".join(shades[int(level)] for level in levels)
