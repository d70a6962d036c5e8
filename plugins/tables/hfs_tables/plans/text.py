"""A schedule as CSV or TSV, with a row for each operation."""

import functools
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

import numpy as np

from hfs_core import NEVER, Result
from hfs_core.toolkit import Ints
from hfs_tables.plans.escaping import escaped
from hfs_tables.plans.listings import Extra
from hfs_tables.plans.lists import Plan, each

# Any separator is quoted, for a spreadsheet may be set to split at another than the file's.
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^\s|\s$')


def write_text(result: Result, path: Path) -> None:
    shop, schedule, plan = result.instance, result.schedule, Plan(result.schedule)
    listed = plan.by_machine

    def length(ticks: int) -> str:
        return shop.format_time(shop.to_units(ticks))

    def named(names: Sequence[str], keys: Ints) -> list[str]:
        safe = escaped(list(dict.fromkeys(names)))
        return each(keys, lambda key: safe[names[key]])

    more = plan.more_names(listed)
    if (families := plan.families())[1].any():
        more["family"] = families[0], families[1][listed]
    own = plan.own_columns()
    more |= {title: (own[heading], listed[0]) for heading, title in escaped(list(own)).items()}
    moment = plan.clock.text if plan.clock else length
    columns = [
        named(shop.jobs, listed[0]),
        named(shop.stages, listed[1]),
        named(list(map(str, plan.machine_labels)), plan.machines(listed)),
        *(each(times[listed], moment) for times in (schedule.start, schedule.end)),
        *(each(times[listed], length) for times in (plan.work, *plan.span_lengths.values())),
        *(named(*each) for each in more.values()),
    ]
    header = ["job", "stage", "machine", "start", "end", "duration"]
    header += [*escaped(list(plan.span_lengths)).values(), *more]
    if past := schedule.past:
        header += [
            each.lower() for each in (Extra.STATUS.value, *plan.reported(), Extra.PINNED.value)
        ]
        columns.append(named(plan.statuses[0], plan.statuses[1][listed]))
        for ticks in plan.reported().values():
            columns.append(each(ticks[listed], lambda time: moment(time) if time < NEVER else ""))
        columns.append(named(["", "yes"], past.pinned[listed] * 1))
    if left := plan.left_with():
        header.append(Extra.SET_UP_FOR.value.lower())
        _add_left_with(columns, plan, left)
    write_rows(path, header, zip(*columns, strict=True))


def _add_left_with(columns: list[list[str]], plan: Plan, left: list[tuple[int, int, str]]) -> None:
    """The family stands in the machine's last row. A machine with no work gets a row for it."""
    machines = plan.machines(plan.by_machine)
    columns.append([""] * len(machines))
    for stage, machine, family in left:
        texts = plan.shop.stages[stage], str(plan.machine_labels[machine]), family
        stage_name, label, family = map(escaped(texts).__getitem__, texts)
        if len(rows := np.flatnonzero(machines == machine)):
            columns[-1][rows[-1]] = family
        else:
            cells = ["", stage_name, label, *[""] * (len(columns) - 4), family]
            for column, cell in zip(columns, cells, strict=True):
                column.append(cell)


def write_rows(path: Path, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    separator = "\t" if path.suffix.lower() == ".tsv" else ","
    quoted = functools.cache(_quoted)
    # Without the byte-order mark, Excel reads the file in a legacy code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        for cells in ([header], rows):
            file.writelines(separator.join(map(quoted, row)) + "\r\n" for row in cells)


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell
