"""The sheet of crews, buffers and the like: who uses each, and when."""

import numpy as np

from hfs_core import Instance, Span, notice
from hfs_tables.plans.columns import Times, names, restyled, styled
from hfs_tables.plans.lists import Plan
from hfs_tables.plans.styles import LINED, MAX_ROWS, RULED, Book, fitted, page_each


def time_used(shop: Instance, use: Span) -> int:
    """Without the closed hours of its machine, if it is on one."""
    closed = shop.closed(use.stage, use.machine, use.start, use.end) if use.machine >= 0 else ()
    return use.end - use.start - sum(end - start for start, end in closed)


def write_resources(book: Book, plan: Plan) -> None:
    shop, times = plan.shop, Times(plan)
    rows = [
        (number, *use[1:], time_used(shop, use))
        for number, each in enumerate(plan.resources)
        for use in sorted(each.uses, key=lambda use: use.start)
    ]
    if len(rows) > MAX_ROWS:
        notice(f"the sheet Resources is left out, since a sheet cannot hold its {len(rows):,} rows")
    if not 0 < len(rows) <= MAX_ROWS:
        return
    resource, job, stage, machine, start, end, used = np.array(rows, np.int64).T
    loads, load = plan.loads
    who = np.where((machine >= 0) & (load[job, stage] > 0), shop.n_jobs + load[job, stage], job)
    places = [*shop.stages, *(name for row in shop.machine_names for name in row)]
    first_machine = np.cumsum([shop.n_stages, *shop.machines])
    # Under the headings of a work list, this sheet would be read back as one.
    listed = [
        ("Resource", [each.name for each in plan.resources], resource),
        ("For", [*shop.jobs, *loads], who),
        ("Where", places, np.where(machine < 0, stage, first_machine[stage] + machine)),
    ]
    columns = [
        names(title, [fitted(text, "a name on the sheet Resources") for text in texts], keys)
        for title, texts, keys in listed
    ]
    columns += [times.moments("From", start), times.moments("Until", end)]
    columns.append(times.lengths("Time used", used))
    is_first = np.diff(resource, prepend=-1) != 0
    ruled = [restyled(styled(each, LINED), is_first, RULED) for each in columns]
    sheet = book.long_sheet("Resources", ruled)
    page_each(sheet, (np.flatnonzero(is_first)[1:] + 1).tolist(), columns)
