"""A schedule as a workbook: a summary, the orders, the work lists and the jobs' routes."""

from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from hfs_core import InputError, Result
from hfs_core.toolkit import Ints, waiting_times
from hfs_tables.plans.columns import Times, names, own_columns, restyled, styled
from hfs_tables.plans.listings import Extra
from hfs_tables.plans.lists import Listed, Plan
from hfs_tables.plans.long_sheets import Column, Style
from hfs_tables.plans.orders import write_orders
from hfs_tables.plans.resources import write_resources
from hfs_tables.plans.styles import (
    INDENTED,
    LATE,
    LINED,
    MAX_ROWS,
    RULED,
    Book,
    check_names,
    fitted,
    new_book,
    page_each,
    width_for,
)
from hfs_tables.plans.summary import write_summary
from hfs_tables.plans.terms import in_words

_OWN_COLUMNS_IN_WORK_LISTS = 3
_TO_FILL_IN: Style = {"bg_color": "#FFFBEA"}
_STATUS_STYLES: dict[str, Style] = {
    "finished": {"font_color": "#6B7280"},
    "running": {"bold": True, "font_color": "#1B7F3B"},
    "moved": {"bold": True, "font_color": "#A15C00"},
    "new": {"bold": True, "font_color": "#1D5FBF"},
}


def write_workbook(result: Result, path: Path) -> None:
    if (count := int(np.count_nonzero(result.instance.times))) > MAX_ROWS:
        raise InputError(f"{count:,} operations are more than a sheet has rows; write .csv instead")
    plan = Plan(result.schedule)
    check_names(plan.shop, plan.names_machines)
    with new_book(path) as book:
        write_summary(book, result, plan)
        if plan.shop.has_due or plan.shop.details:
            write_orders(book, plan)
        _work_lists(book, plan)
        _routes(book, plan)
        write_resources(book, plan)
        _left_with(book, plan)


def _work_lists(book: Book, plan: Plan) -> None:
    shop, times, listed = plan.shop, Times(plan), plan.by_machine
    job, stage, machine = _who_and_where(plan, listed)
    spans = _spans(plan, listed)
    own = own_columns(plan, listed[0])[:_OWN_COLUMNS_IN_WORK_LISTS]
    columns = [stage, machine, job, *own, *_families(plan, listed), *_lines_and_loads(plan, listed)]
    if "setup" in spans:
        columns += [spans.pop("setup"), times.moments("Setup from", plan.setup_start[listed])]
    columns += [*_when(plan, listed), *spans.values()]
    if shop.has_due:
        is_late = (plan.schedule.completion > shop.due)[listed[0]]
        columns.append(restyled(times.dues("Due", shop.due[listed[0]]), is_late, LATE))
    printed = [*columns, *_status(plan, listed)]
    columns = [*printed, *_to_fill_in(plan, listed)]
    is_first = _is_first(machine.keys)
    ruled = [restyled(styled(each, LINED), is_first, RULED) for each in columns]
    sheet = book.long_sheet("Machines", ruled)
    if shop.start or shop.additions or shop.has_due:
        sheet.print_area(0, 0, len(is_first), len(printed) - 1)
        page_each(sheet, (np.flatnonzero(is_first)[1:] + 1).tolist(), printed)


def _routes(book: Book, plan: Plan) -> None:
    listed = plan.by_job
    is_first = _is_first(listed[0])
    waited = waiting_times(plan.schedule)[listed]
    columns = [*_who_and_where(plan, listed), *_lines_and_loads(plan, listed), *_when(plan, listed)]
    columns += [Times(plan).lengths("Waited", waited), *_spans(plan, listed).values()]
    columns += [*_status(plan, listed), *_old_places(plan, listed)]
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
    given, family = plan.families()
    texts = [fitted(name, "a family's name") for name in given]
    return [names("Family", texts, family[listed])] if family.any() else []


def _status(plan: Plan, listed: Listed) -> list[Column]:
    """No column unless the plan was replanned."""
    texts, keys = plan.statuses if plan.schedule.past else ([], None)
    if keys is None:
        return []
    styles = [INDENTED | (LATE if "," in each else _STATUS_STYLES.get(each, {})) for each in texts]
    column = names(Extra.STATUS.value, texts, keys[listed])
    width = width_for([texts[key] for key in np.unique(keys)], 12)
    return [column._replace(styles=styles, look=keys[listed], width=width)]


def _to_fill_in(plan: Plan, listed: Listed) -> list[Column]:
    past, times = plan.schedule.past, Times(plan)
    columns = [times.reported(title, ticks[listed]) for title, ticks in plan.reported().items()]
    pinned = past.pinned[listed] * 1 if past else 0 * listed[0]
    columns.append(styled(names(Extra.PINNED.value, ["", "yes"], pinned), INDENTED))
    return [styled(each, _TO_FILL_IN) for each in columns]


def _old_places(plan: Plan, listed: Listed) -> list[Column]:
    past, is_moved = plan.schedule.past, (plan.schedule.status == "moved")[listed]
    if past is None or not is_moved.any():
        return []
    first = np.cumsum([1, *plan.shop.machines])[listed[1]]
    labels = ["", *map(str, plan.machine_labels)]
    return [
        names("Was on", labels, (first + past.old_machine[listed]) * is_moved),
        Times(plan).moments("Was at", np.where(is_moved, past.old_start[listed], -1)),
    ]


def _left_with(book: Book, plan: Plan) -> None:
    if left := plan.left_with():
        stages, machines, families = zip(*left, strict=True)
        columns = [
            names("Stage", plan.shop.stages, np.array(stages)),
            names("Machine", list(map(str, plan.machine_labels)), np.array(machines)),
            names(Extra.SET_UP_FOR.value, families, np.arange(len(left))),
        ]
        book.long_sheet("Left set up", columns)
