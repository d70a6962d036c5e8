"""A result as text for a person."""

import shutil
import sys

import numpy as np

from hfs_cli.terminal import columns, width
from hfs_core import Instance, Result, Schedule, printable
from hfs_core.builtin.numpy_evaluator import NumpyEvaluator
from hfs_core.limits import NO_DUE
from hfs_core.wording import counted, listed
from hfs_views.costs import NamedCost, format_cost, named_costs, title_of
from hfs_views.lateness import why_late
from hfs_views.lengths import format_length

_MOST_JOBS_NAMED, _MOST_JOBS_DRAWN, _MOST_MACHINES_DRAWN = 30, 20, 24
_MOST_JOBS_EXPLAINED = 3


def title(shop: Instance) -> str:
    """The objective in words, such as ``Flow time``."""
    return title_of(shop.objective)


def summary(result: Result, start: Schedule | None, as_listed: bool) -> list[str]:
    shop, (first, *others) = result.instance, named_costs(result.schedule)
    how = f"{result.heuristic}, {result.evaluator} evaluator, {result.seconds:.3f} s"
    lines = [f"{first.title} {first.text} ({'; '.join(filter(None, [first.remark, how]))})"]
    lines += map(in_words, others)
    if result.cut_short:
        lines.append(f"Cut short by the {result.cut_short}; the schedule is complete and checked.")
    lines += _quality(result)
    if as_listed and result.heuristic != "as-listed":
        unsorted = NumpyEvaluator(shop).schedule(np.arange(shop.n_jobs))
        lines.append(_against(result, unsorted, "running the jobs as listed"))
    if start:
        lines.append(_against(result, start, "the start"))
    if shop.start:
        lines.append(f"The last job ends on {shop.format_moment(result.makespan)}.")
    elif "objectives" in shop.features:
        lines.append(f"The last job ends at {format_length(shop, result.makespan)}.")
    setups = int(result.schedule.busy()[1].sum(where=result.schedule.leads))
    if setups and "setup_time" not in result.costs:
        lines.append(f"Setups take {format_length(shop, shop.to_units(setups))} in all.")
    lines += [*lateness(result.schedule), *_earliness(result.schedule)]
    if result.schedule.late_jobs() and not any(each.needs_due for each in shop.objective.parts):
        lines.append(_how_to_heed_due_times(shop))
    names = result.sequence
    more = len(names) - _MOST_JOBS_NAMED
    rest = f", and {more} more (-o or --json gives all)" if more > 0 else ""
    lines.append(f"Sequence: {', '.join(names[:_MOST_JOBS_NAMED])}{rest}")
    shared = [
        printable(f"{each.name}: at most {each.most_in_use()} of {each.size} in use")
        for each in result.schedule.shared_resources()
    ]
    return [*map(printable, lines), "", *_stage_table(result.schedule), *shared]


def _quality(result: Result) -> list[str]:
    shop = result.instance
    if result.optimal and "objectives" in shop.features:
        return [f"This is optimal in {title(shop).lower()}: no schedule has less."]
    if result.optimal:
        return ["This is optimal: no schedule is shorter."]
    if not result.lower_bound or result.gap is None:
        return []
    bound = format_cost(shop, result.lower_bound)
    # A gap of 900% says more about the bound than about the plan.
    if result.gap > 100:
        return [f"Not proven optimal (lower bound {bound})."]
    return [f"At most {result.gap}% above the optimum (lower bound {bound})."]


def _how_to_heed_due_times(shop: Instance) -> str:
    parts = shop.objective.parts
    both = f"tardiness,{parts[0].name}" if len(parts) == 1 else "tardiness,..."
    return f"The objective does not look at due times. To put them first: --objective {both}"


def in_words(cost: NamedCost) -> str:
    return f"{cost.title} {cost.text}" + f" ({cost.remark})" * bool(cost.remark)


def _earliness(schedule: Schedule) -> list[str]:
    """Only where it matters: with due windows, or an objective that waits on purpose."""
    shop = schedule.instance
    waits = any(getattr(part, "waiting", None) and part.needs_due for part in shop.objective.parts)
    early = (shop.due_from - schedule.completion).clip(0) * (shop.due_from < NO_DUE)
    if not (early.any() and (waits or (shop.due_from != shop.due).any())):
        return []
    jobs = np.argsort(-early, kind="stable")[: np.count_nonzero(early)]
    named = [f"{shop.jobs[j]} by {format_length(shop, shop.to_units(early[j]))}" for j in jobs]
    return [f"Early, {len(jobs)} of {counted(shop.n_jobs, 'job')}: {listed(named)}"]


def lateness(schedule: Schedule) -> list[str]:
    """Which jobs are late and by how much, in a shop with due times."""
    shop, late = schedule.instance, schedule.late_jobs()
    if not late:
        return ["Every job is on time."] if shop.has_due else []
    named = listed([f"{job} by {format_length(shop, time)}" for job, time in late.items()])
    reasons = [f"  {each.job}: {each.text}" for each in why_late(schedule)[:_MOST_JOBS_EXPLAINED]]
    return [f"Late, {len(late)} of {counted(shop.n_jobs, 'job')}: {named}", *reasons]


def _comparatives(shop: Instance) -> tuple[str, str]:
    return ("better", "worse") if "objectives" in shop.features else ("shorter", "longer")


def _against(result: Result, other: Schedule, label: str) -> str:
    shop = result.instance
    if result.cost == other.cost:
        return f"The same {title(shop).lower()} as {label}."
    way = _comparatives(shop)[result.cost > other.cost]
    if other.cost > 0 and result.cost >= 0:
        way = f"{abs(100 * (result.cost / other.cost - 1)):.1f}% {way}"
    return f"{way.capitalize()} than {label} ({format_cost(shop, other.cost)})."


def _stage_table(schedule: Schedule) -> list[str]:
    """Utilisation beside a Gantt chart: a row a machine for a small shop, else a row a stage."""
    shop, bottleneck = schedule.instance, schedule.bottleneck
    by_machine = shop.n_jobs <= _MOST_JOBS_DRAWN and sum(shop.machines) <= _MOST_MACHINES_DRAWN
    labels, rows = [["Stage", "Busy"]], []
    for stage, share in enumerate(schedule.utilisation()):
        labels.append([shop.stages[stage], f"{share:.0%}{'*' if stage == bottleneck else ' '}"])
        count = shop.machines[stage] if by_machine else 1
        labels += [["", ""]] * (count - 1)
        rows += [(stage, machine) for machine in range(count)]
    if any(setups := schedule.utilisation(setups=True)):
        shares = ["Setups", *(f"{setups[stage]:.0%}" * (machine == 0) for stage, machine in rows)]
        labels = [[*label, share] for label, share in zip(labels, shares, strict=True)]
    if by_machine and (line_of := schedule.machine_lines()):
        names = ["Line", *(line_of[stage][machine] or "" for stage, machine in rows)]
        labels = [[*label, name] for label, name in zip(labels, names, strict=True)]
    left = columns(labels, "<>>>"[: len(labels[0])])
    indent = max(map(width, left)) + 2
    size = max(20, min(shutil.get_terminal_size().columns, 160) - indent - 1)
    chart = ["0" + format_length(shop, schedule.makespan).rjust(size - 1)]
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
    jobs = np.flatnonzero((schedule.machine[:, stage] == machine) & schedule.leads[:, stage])
    row, column, loads = "", 0, schedule.loads()
    for job in sorted(jobs.tolist(), key=lambda job: schedule.start[job, stage]):
        begin, end = (round(times[job, stage] * scale) for times in (schedule.start, schedule.end))
        if end > begin:
            names = "+".join(schedule.instance.jobs[j] for j in loads.get((job, stage), [job]))
            label = f"|{printable(names)}{'=' * size}"
            row, column = row + " " * (begin - column) + set_cell_size(label, end - begin), end
    return row


def _stage_row(schedule: Schedule, stage: int, size: int) -> str:
    shades = " ░▒▓█" if (sys.stdout.encoding or "").lower().startswith("utf") else " .:+#"
    edges = np.linspace(0, max(schedule.makespan_ticks, 1), size + 1)
    start, end = (each[schedule.leads[:, stage], stage] for each in (schedule.start, schedule.end))
    worked = np.clip(edges[:, None] - start, 0, end - start)
    busy = np.diff(worked.sum(axis=1)) / (edges[1] * schedule.instance.machines[stage])
    levels = np.where(busy > 0, np.clip(np.rint(busy * 4), 1, 4), 0)
    return "".join(shades[int(level)] for level in levels)
