"""A schedule as a workbook: a summary, each machine's work list and each job's route."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from hfs_core import InputError, Instance, Result, Schedule
from hfs_tables.plans.lists import PLAN_ID, by_job, by_machine, plan_id
from hfs_tables.plans.styles import (
    HEADER,
    NAME,
    RULED,
    Book,
    check_names,
    fitted,
    new_book,
    time_format,
    width_for,
    write_name,
)

_MAX_ROWS = 1_048_575
_RIGHT, _LEFT, _CENTRE = {"align": "right"}, {"align": "left"}, {"align": "center"}

# The key of a row's group, its job, stage and machine, and its times in ticks.
Row = tuple[Any, int, int, int, tuple[int, ...]]


def write_workbook(result: Result, path: Path) -> None:
    schedule = result.schedule
    if (count := int(np.count_nonzero(result.instance.times))) > _MAX_ROWS:
        raise InputError(f"{count:,} operations are more than a sheet has rows; write .csv instead")
    check_names(result.instance)
    with new_book(path) as book:
        _summary(book, result)
        columns = ["Stage", "Machine", "Job", "Start", "End", "Duration"]
        _list(book, "Machines", columns, schedule, _work_lists(schedule))
        columns = ["Job", "Stage", "Machine", "Start", "End", "Duration", "Waited"]
        _list(book, "Jobs", columns, schedule, _routes(schedule))


def _work_lists(schedule: Schedule) -> Iterator[Row]:
    for job, stage, machine, start, end in by_machine(schedule):
        yield (stage, machine), job, stage, machine, (start, end, end - start)


def _routes(schedule: Schedule) -> Iterator[Row]:
    last_job, last_end = -1, 0
    for job, stage, machine, start, end in by_job(schedule):
        waited = start - last_end if job == last_job else 0
        yield job, job, stage, machine, (start, end, end - start, waited)
        last_job, last_end = job, end


def _time_width(shop: Instance, longest: int) -> int:
    digits = len(shop.format_time(int(longest // shop.ticks_per_unit)))
    return max(12, digits + len(str(shop.ticks_per_unit)) + 5)


def _list(
    book: Book, title: str, columns: list[str], schedule: Schedule, rows: Iterable[Row]
) -> None:
    shop = schedule.instance
    widths = {"Job": width_for(shop.jobs, 12), "Stage": width_for(shop.stages, 12), "Machine": 13}
    time_width = _time_width(shop, schedule.makespan_ticks)
    sheet = book.sheet(title, [widths.get(column, time_width) for column in columns])
    # Room at the right for the filter's button.
    numbers = {**_RIGHT, "indent": 2}
    for c, column in enumerate(columns):
        align = {"Job": _LEFT, "Stage": _LEFT, "Machine": _CENTRE}.get(column, numbers)
        sheet.write_string(0, c, column, book.style(HEADER, align))
    as_time, scale = time_format(shop)
    plain, ruled = (
        (book.style(NAME, edge), book.style(_CENTRE, edge), book.style(as_time, numbers, edge))
        for edge in ({}, RULED)
    )
    job_at, stage_at, machine_at = map(columns.index, ("Job", "Stage", "Machine"))
    row, last_group = 0, None
    for row, (group, job, stage, machine, times) in enumerate(rows, 1):
        name_style, machine_style, time_style = plain if group == last_group else ruled
        last_group = group
        write_name(sheet, row, job_at, shop.jobs[job], name_style)
        write_name(sheet, row, stage_at, shop.stages[stage], name_style)
        sheet.write_number(row, machine_at, machine, machine_style)
        for c, ticks in enumerate(times, 3):
            sheet.write_number(row, c, ticks / scale, time_style)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.autofilter(0, 0, row, len(columns) - 1)


def _summary(book: Book, result: Result) -> None:
    shop = result.instance
    longest = max(int(shop.times.sum(axis=0).max()), result.schedule.makespan_ticks)
    first = width_for([*shop.jobs, *shop.stages], 18)
    sheet = book.sheet("Summary", [first, *[_time_width(shop, longest) + 1] * 4])
    sheet.hide_gridlines(2)
    title = fitted(f"Plan for {shop.name}", "the shop's name") if shop.name else "Plan"
    sheet.write_string(0, 0, title, book.style(bold=True, font_size=16))
    row = _facts(book, sheet, result, 2)
    row = _stages(book, sheet, result.schedule, row + 1)
    _sequence(book, sheet, result.schedule, row + 1)


def _facts(book: Book, sheet: Any, result: Result, top: int) -> int:
    shop = result.instance
    as_time, scale = time_format(shop)
    quality = (
        "No schedule is shorter" if result.optimal else f"At most {result.gap}% above the optimum"
    )
    ending = f", cut short by the {result.cut_short}" if result.cut_short else ""
    facts: list[tuple[str, str | float, dict[str, Any]]] = [
        ("Makespan", result.schedule.makespan_ticks / scale, {**as_time, "bold": True}),
        ("Lower bound", round((result.lower_bound or 0) * shop.ticks_per_unit) / scale, as_time),
        ("Quality", quality, {}),
        ("Jobs", shop.n_jobs, {}),
        ("Heuristic", fitted(f"{result.heuristic}, seed {result.seed}{ending}", "the spec"), {}),
        (PLAN_ID, plan_id(result.schedule.operations()), {}),
    ]
    for row, (label, value, style) in enumerate(facts, top):
        sheet.write_string(row, 0, label, book.style(font_color="#555555"))
        write = sheet.write_string if isinstance(value, str) else sheet.write_number
        write(row, 1, value, book.style(style, _LEFT))
    return top + len(facts)


def _headings(book: Book, sheet: Any, row: int, titles: list[str]) -> None:
    for column, title in enumerate(titles):
        sheet.write_string(row, column, title, book.style(HEADER, _RIGHT if column else _LEFT))


def _stages(book: Book, sheet: Any, schedule: Schedule, top: int) -> int:
    shop = schedule.instance
    as_time, scale = time_format(shop)
    name, time, share = book.style(NAME), book.style(as_time), book.style(num_format="0%")
    _headings(book, sheet, top, ["Stage", "Machines", "Work", "Busy"])
    for stage, busy in enumerate(schedule.utilisation()):
        row = top + 1 + stage
        write_name(sheet, row, 0, shop.stages[stage], name)
        sheet.write_number(row, 1, shop.machines[stage])
        sheet.write_number(row, 2, int(shop.times[:, stage].sum()) / scale, time)
        sheet.write_number(row, 3, busy, share)
    mark = fitted(f"The bottleneck is {shop.stages[shop.bottleneck]}.", "the bottleneck's name")
    sheet.write_string(top + 1 + shop.n_stages, 0, mark, book.style(italic=True))
    return top + 2 + shop.n_stages


def _sequence(book: Book, sheet: Any, schedule: Schedule, top: int) -> None:
    shop = schedule.instance
    as_time, scale = time_format(shop)
    name, time = book.style(NAME), book.style(as_time)
    enters = schedule.start[np.arange(shop.n_jobs), (shop.times > 0).argmax(axis=1)].tolist()
    leaves = schedule.end.max(axis=1).tolist()
    _headings(book, sheet, top, ["Job", "Sequence", "Enters", "Leaves"])
    for position, job in enumerate(schedule.sequence.tolist(), 1):
        write_name(sheet, top + position, 0, shop.jobs[job], name)
        sheet.write_number(top + position, 1, position)
        sheet.write_number(top + position, 2, enters[job] / scale, time)
        sheet.write_number(top + position, 3, leaves[job] / scale, time)
