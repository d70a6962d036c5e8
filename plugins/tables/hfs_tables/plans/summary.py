"""The first sheet of a plan's workbook: its cost, each stage's load, and the sequence."""

import contextlib
import math
from decimal import Decimal

import numpy as np
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from hfs_core import Reports, Result
from hfs_core.toolkit import named_cost, named_costs
from hfs_tables.plans.columns import Times
from hfs_tables.plans.lists import PLAN_ID, STATUSES, Plan
from hfs_tables.plans.long_sheets import Style
from hfs_tables.plans.progress import NOW, OPEN_TIME
from hfs_tables.plans.resources import time_used
from hfs_tables.plans.styles import HEADER, LATE, NAME, Book, fitted, width_for, write_name

_RIGHT: Style = {"align": "right"}
_LEFT: Style = {"align": "left"}

Fact = tuple[str, str | float, Style]


def write_summary(book: Book, result: Result, plan: Plan) -> None:
    shop, times = plan.shop, Times(plan)
    longest = max(int(plan.work.sum(axis=0).max()), result.schedule.makespan_ticks)
    shared = [each.name for each in plan.resources]
    facts = [*_cost(result, times), *_facts(result, plan, times)]
    first = width_for([*shop.jobs, *shop.stages, *shared, *(each[0] for each in facts)], 22)
    width = max(times.width(longest) + 4, times.moment_width)
    sheet = book.sheet("Summary", [first, *[width] * 4])
    sheet.hide_gridlines(2)
    title = fitted(f"Plan for {shop.name}", "the shop's name") if shop.name else "Plan"
    sheet.write_string(0, 0, title, book.style(bold=True, font_size=16))
    for row, (label, value, style) in enumerate(facts, 2):
        sheet.write_string(row, 0, label, book.style(font_color="#555555"))
        _write(sheet, row, 1, value, book.style(style, _LEFT))
    row = _stages(book, sheet, plan, times, len(facts) + 3)
    if shared:
        row = _resources(book, sheet, plan, times, row + 1)
    _sequence(book, sheet, plan, times, row + 1)


def _write(sheet: Worksheet, row: int, column: int, value: str | float, style: Format) -> None:
    (sheet.write_string if isinstance(value, str) else sheet.write_number)(
        row, column, value, style
    )


def _cost(result: Result, times: Times) -> list[Fact]:
    shop = result.instance

    def fact(label: str, cost: float, is_time: bool, text: str, **style: str | float) -> Fact:
        # Weights with decimals can make a cost finer than the shop's times are shown.
        ticks = Decimal(str(cost)) * shop.ticks_per_unit
        if is_time and not ticks % 1:
            return label, times.length(int(ticks)), times.length_style | style
        # An objective may show its cost in another unit, as energy does in hours.
        with contextlib.suppress(ValueError):
            if not is_time and math.isfinite(shown := float(text)):
                return label, shown, style
        return label, text, style

    first, *others = named_costs(result.schedule)
    facts = [fact(first.label, first.cost, first.is_time, first.text, bold=True)]
    if result.lower_bound is not None:
        bound = named_cost(shop, result.lower_bound)
        facts.append(fact("Lower bound", bound.cost, bound.is_time, bound.text))
    if result.optimal and "objectives" in shop.features:
        quality = f"Optimal in {first.title.lower()}"
    elif result.optimal:
        quality = "No schedule is shorter"
    elif result.gap is None or result.gap > 100:
        quality = "Not proven optimal"
    else:
        quality = f"At most {result.gap}% above the optimum"
    later = (fact(each.label, each.cost, each.is_time, each.text) for each in others)
    return [*facts, ("Quality", quality, {}), *later]


def _facts(result: Result, plan: Plan, times: Times) -> list[Fact]:
    shop, finish, facts = plan.shop, result.schedule.makespan_ticks, list[Fact]()
    if plan.clock:
        facts.append(("Plan starts", times.moment(0), times.moment_style))
        facts.append(("Last job ends", times.moment(finish), times.moment_style))
    elif "objectives" in shop.features:
        facts.append(("Makespan", times.length(finish), times.length_style))
    if past := result.schedule.past:
        facts.append((NOW, times.moment(past.now), times.moment_style | {"bold": True}))
        counts = ((np.count_nonzero(result.schedule.status == each), each) for each in STATUSES[1:])
        facts.append(("Operations", ", ".join(f"{count:,} {word}" for count, word in counts), {}))
    setups = int(result.schedule.busy()[1].sum(where=result.schedule.leads))
    if setups and "setup_time" not in result.costs:
        facts.append(("Setup time in all", times.length(setups), times.length_style))
    if any(each.overrides("closed") for each in shop.all_constraints):
        is_open = sum(map(sum, result.schedule.open_times()))
        facts.append((OPEN_TIME, times.length(is_open), times.length_style))
    facts.append(("Jobs", shop.n_jobs, {}))
    if shop.has_due:
        late = len(result.schedule.late_jobs())
        facts.append(("Late", late, LATE if late else {}))
    if shop.variant:
        facts.append(("Variant", shop.variant.name, {}))
    if rules := [each.name for each in shop.constraints if not isinstance(each, Reports)]:
        facts.append(("Constraints", ", ".join(rules), {}))
    ending = f", cut short by the {result.cut_short}" if result.cut_short else ""
    spec = fitted(f"{result.heuristic}, seed {result.seed}{ending}", "the spec")
    return [*facts, ("Heuristic", spec, {}), (PLAN_ID, plan.id(), {})]


def _headings(book: Book, sheet: Worksheet, row: int, titles: list[str]) -> None:
    for column, title in enumerate(titles):
        sheet.write_string(row, column, title, book.style(HEADER, _RIGHT if column else _LEFT))


def _stages(book: Book, sheet: Worksheet, plan: Plan, times: Times, top: int) -> int:
    shop, setups = plan.shop, plan.schedule.utilisation(setups=True)
    name, time = book.style(NAME), book.style(times.length_style)
    share = book.style(num_format="0%")
    _headings(book, sheet, top, ["Stage", "Machines", "Work", "Busy", *["Setups"] * any(setups)])
    for stage, busy in enumerate(plan.schedule.utilisation()):
        row = top + 1 + stage
        write_name(sheet, row, 0, shop.stages[stage], name)
        sheet.write_number(row, 1, shop.machines[stage])
        work = plan.work[plan.schedule.leads[:, stage], stage].sum()
        sheet.write_number(row, 2, times.length(int(work)), time)
        sheet.write_number(row, 3, busy, share)
        if any(setups):
            sheet.write_number(row, 4, setups[stage], share)
    mark = fitted(
        f"The bottleneck is {shop.stages[plan.schedule.bottleneck]}.", "the bottleneck's name"
    )
    sheet.write_string(top + 1 + shop.n_stages, 0, mark, book.style(italic=True))
    return top + 2 + shop.n_stages


def _resources(book: Book, sheet: Worksheet, plan: Plan, times: Times, top: int) -> int:
    name, time = book.style(NAME), book.style(times.length_style)
    _headings(book, sheet, top, ["Resource", "Size", "Most in use", "Time used", "Full for"])
    for row, each in enumerate(plan.resources, top + 1):
        write_name(sheet, row, 0, fitted(each.name, "a resource's name"), name)
        sheet.write_row(row, 1, [each.size, each.most_in_use()])
        used = sum(time_used(plan.shop, use) for use in each.uses)
        sheet.write_row(row, 3, map(times.length, [used, int(np.diff(each.full()).sum())]), time)
    return top + 1 + len(plan.resources)


def _sequence(book: Book, sheet: Worksheet, plan: Plan, times: Times, top: int) -> None:
    shop, schedule = plan.shop, plan.schedule
    name, time = book.style(NAME), book.style(times.moment_style)
    first_start = schedule.start[np.arange(shop.n_jobs), (shop.times > 0).argmax(axis=1)]
    enters, leaves = np.maximum(first_start, shop.release).tolist(), schedule.completion.tolist()
    _headings(book, sheet, top, ["Job", "Sequence", "Enters", "Leaves"])
    for position, job in enumerate(plan.sequence.tolist(), 1):
        write_name(sheet, top + position, 0, shop.jobs[job], name)
        sheet.write_number(top + position, 1, position)
        _write(sheet, top + position, 2, times.moment(enters[job]), time)
        _write(sheet, top + position, 3, times.moment(leaves[job]), time)
