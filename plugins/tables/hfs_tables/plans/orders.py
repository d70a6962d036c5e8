"""The sheet of orders: when each was promised, when it is planned to end, and why it is late."""

from collections.abc import Iterator

import numpy as np

from hfs_core import NEVER, Past, Schedule
from hfs_core.limits import NO_DUE
from hfs_core.toolkit import Ints, Lateness, why_late
from hfs_tables.plans.columns import NUMBER, Times, names, own_columns, restyled, styled
from hfs_tables.plans.lists import Plan
from hfs_tables.plans.long_sheets import Column, Style
from hfs_tables.plans.styles import INDENTED, LATE, LINED, Book, fitted

_PROGRESS = "planned", "finished", "started", "new", "moved"
_WHY_WIDTH, _LETTERS_PER_LINE, _MOST_LINES = 70, 68, 20


def write_orders(book: Book, plan: Plan) -> None:
    """The late orders come first, with the latest on top. The rest follow by their due times."""
    shop, times, end = plan.shop, Times(plan), plan.schedule.completion
    late = np.maximum(end - shop.due, 0)
    early = np.where(shop.due_from < NO_DUE, np.maximum(shop.due_from - end, 0), 0)
    jobs = np.lexsort((end * (late == 0), shop.due * (late == 0), -late))
    is_late = late[jobs] > 0
    columns = [
        restyled(names("Order", shop.jobs, jobs), is_late, LATE),
        *own_columns(plan, jobs),
    ]
    if (shop.due_from != shop.due).any():
        opens = np.where(shop.due_from < NO_DUE, shop.due_from, NEVER)
        columns.append(times.reported("Earliest delivery", opens[jobs]))
    columns += [times.dues("Promised", shop.due[jobs])] * shop.has_due
    columns.append(times.moments("Planned", end[jobs]))
    if shop.has_due:
        columns.append(restyled(times.lengths("Late by", late[jobs], shows_0=False), is_late, LATE))
        columns.append(times.lengths("Early by", early[jobs], shows_0=False))
    if past := plan.schedule.past:
        columns.append(
            styled(
                names("Progress", _PROGRESS, _progress(plan.schedule, past)[jobs]), INDENTED
            )._replace(width=12)
        )
    reasons = why_late(plan.schedule)
    if reasons:
        texts = [fitted(each.text, "the reason for a delay") for each in reasons] + [""]
        keys = np.minimum(np.arange(shop.n_jobs), len(reasons))
        lines = np.array([min(len(text) // _LETTERS_PER_LINE + 1, _MOST_LINES) for text in texts])
        style: Style = INDENTED | {"text_wrap": True}
        why = names("Why", texts, keys)
        columns.append(why._replace(width=_WHY_WIDTH, styles=[style], lines=lines[keys]))
    printed = len(columns)
    if shop.release.any():
        columns.append(times.moments("Released", shop.release[jobs]))
    if (shop.weights != 1).any():
        columns.append(Column("Weight", 12, jobs, shop.weights.item, [NUMBER]))
    if (shop.early_weights != 1).any():
        columns.append(Column("Early weight", 14, jobs, shop.early_weights.item, [NUMBER]))
    columns += _time_spent(reasons, plan)
    topped = [styled(each, LINED | {"valign": "top"}) for each in columns]
    sheet = book.long_sheet("Orders", topped)
    sheet.freeze_panes(1, 1)
    sheet.set_landscape()
    sheet.print_area(0, 0, shop.n_jobs, printed - 1)


def _progress(schedule: Schedule, past: Past) -> Ints:
    """An index into `_PROGRESS` for each job."""
    is_done = ((past.started & ~past.running) | (schedule.machine < 0)).all(axis=1)
    is_new, is_moved = ((schedule.status == word).any(axis=1) for word in ("new", "moved"))
    return np.select([is_done, past.started.any(axis=1), is_new, is_moved], [1, 2, 3, 4])


def _time_spent(reasons: list[Lateness], plan: Plan) -> Iterator[Column]:
    """The figures behind the reasons, to sort and add up. A column of nothing is left out."""
    shop = plan.shop
    parts = {"Late if alone": [each.alone for each in reasons]}
    for words in reasons[0].parts if reasons else ():
        parts[words[:1].upper() + words[1:]] = [each.parts[words] for each in reasons]
    for title, lengths in parts.items():
        if any(lengths):
            ticks = np.zeros(shop.n_jobs, np.int64)
            ticks[: len(lengths)] = np.rint(np.multiply(lengths, shop.ticks_per_unit))
            yield Times(plan).lengths(fitted(title, "a heading"), ticks, shows_0=False)
