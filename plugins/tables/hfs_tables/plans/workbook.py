"""A schedule as a workbook: a summary, the orders, the work lists and the jobs' routes."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hfs_core import InputError, Result
from hfs_core.toolkit import Ints
from hfs_tables.plans.columns import Times, names, restyled, styled
from hfs_tables.plans.lists import Listed, Plan
from hfs_tables.plans.long_sheets import Column
from hfs_tables.plans.orders import write_orders
from hfs_tables.plans.resources import write_resources
from hfs_tables.plans.styles import (
    LATE,
    LINED,
    MAX_ROWS,
    RULED,
    Book,
    check_names,
    fitted,
    new_book,
    page_each,
)
from hfs_tables.plans.summary import write_summary
from hfs_tables.plans.terms import in_words


def write_workbook(result: Result, path: Path) -> None:
    if (count := int(np.count_nonzero(result.instance.times))) > MAX_ROWS:
        raise InputError(f"{count:,} operations are more than a sheet has rows; write .csv instead")
    plan = Plan(result.schedule)
    check_names(plan.shop, plan.names_machines)
    with new_book(path) as book:
        write_summary(book, result, plan)
        if plan.shop.has_due:
            write_orders(book, plan)
        _work_lists(book, plan)
        _routes(book, plan)
        write_resources(book, plan)


def _work_lists(book: Book, plan: Plan) -> None:
    shop, times, listed = plan.shop, Times(plan), plan.by_machine
    job, stage, machine = _who_and_where(plan, listed)
    spans = _spans(plan, listed)
    columns = [stage, machine, job, *_families(plan, listed), *_lines_and_loads(plan, listed)]
    if "setup" in spans:
        columns += [spans.pop("setup"), times.moments("Setup from", plan.setup_start[listed])]
    columns += [*_when(plan, listed), *spans.values()]
    if shop.has_due:
        is_late = (plan.schedule.completion > shop.due)[listed[0]]
        columns.append(restyled(times.dues("Due", shop.due[listed[0]]), is_late, LATE))
    is_first = _is_first(machine.keys)
    ruled = [restyled(styled(each, LINED), is_first, RULED) for each in columns]
    sheet = book.long_sheet("Machines", ruled)
    if shop.start or shop.additions or shop.has_due:
        page_each(sheet, (np.flatnonzero(is_first)[1:] + 1).tolist(), columns)


def _routes(book: Book, plan: Plan) -> None:
    listed = plan.by_job
    is_first = _is_first(listed[0])
    waited = (plan.schedule.start[listed] - np.roll(plan.schedule.end[listed], 1)) * ~is_first
    columns = [*_who_and_where(plan, listed), *_lines_and_loads(plan, listed), *_when(plan, listed)]
    columns += [Times(plan).lengths("Waited", waited), *_spans(plan, listed).values()]
    sheet = book.long_sheet("Jobs", [restyled(each, is_first, RULED) for each in columns])
    if plan.clock or plan.span_lengths:
        sheet.set_landscape()


def _is_first(groups: Ints) -> NDArray[np.bool_]:
    return np.diff(groups, prepend=-1) != 0


def _who_and_where(plan: Plan, listed: Listed) -> list[Column]:
    labels, machines = plan.machine_labels, plan.machines(listed)
    return [
        names("Job", plan.shop.jobs, listed[0]),
        names("Stage", plan.shop.stages, listed[1]),
        names("Machine", list(map(str, labels)), machines)
        if plan.names_machines
        else Column("Machine", 10, machines, labels.__getitem__, [{"align": "center"}]),
    ]


def _when(plan: Plan, listed: Listed) -> list[Column]:
    times = Times(plan)
    return [
        times.moments("Start", plan.schedule.start[listed]),
        times.moments("End", plan.schedule.end[listed]),
        times.lengths("Duration", plan.work[listed]),
    ]


def _spans(plan: Plan, listed: Listed) -> dict[str, Column]:
    return {
        kind: Times(plan).lengths(in_words(kind), lengths[listed], shows_0=False)
        for kind, lengths in plan.span_lengths.items()
    }


def _lines_and_loads(plan: Plan, listed: Listed) -> list[Column]:
    return [
        names(in_words(kind), [fitted(text, f"a {kind}'s name") for text in texts], keys)
        for kind, (texts, keys) in plan.more_names(listed).items()
    ]


def _families(plan: Plan, listed: Listed) -> list[Column]:
    """No column if the shop has no families."""
    shop, numbers = plan.shop, {"": 0}
    family = np.zeros_like(shop.times)
    for stage in range(shop.n_stages):
        if (given := shop.families(stage)) is not None:
            family[:, stage] = [numbers.setdefault(name or "", len(numbers)) for name in given]
    texts = [fitted(name, "a family's name") for name in numbers]
    return [names("Family", texts, family[listed])] if family.any() else []
