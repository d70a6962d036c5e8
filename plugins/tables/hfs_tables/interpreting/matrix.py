"""A table with a row for each job and a column for each stage."""

import numpy as np

from hfs_core import InputError
from hfs_tables.cells import (
    NoTableError,
    assigned_role,
    brief,
    check_table_size,
    is_blank,
    listed,
    text_of,
)
from hfs_tables.finding.table import Table
from hfs_tables.interpreting import rows
from hfs_tables.interpreting.columns import stage_columns
from hfs_tables.interpreting.machines import Count, are_several, machine_groups, take_for_stages
from hfs_tables.interpreting.names import column_of_job_names, names_in, refuse_repeats
from hfs_tables.interpreting.routing import KnownMachines, Routing
from hfs_tables.interpreting.times import read_times
from hfs_tables.labels import Heading, heading_of, names_stage_and_machine, plain
from hfs_tables.numerals import is_skip, whole_number
from hfs_tables.options import Options
from hfs_tables.statement import Statement

_USUAL_MACHINES = 10


def routing_of_matrix(
    table: Table, known_machines: KnownMachines, options: Options, statement: Statement
) -> Routing:
    if not table.rows:
        raise NoTableError("no table of times was found: there are names only")
    totals, notes = list[str](), statement.notes
    names = column_of_job_names(table, options, statement)
    table = rows.with_whole_header(table, names, statement)
    table, machines = rows.take_machine_row(table, names, statement)
    table = rows.without_labelled_extras(table, names, options, totals, statement)
    if not table.rows:
        raise NoTableError("no table of times was found: no row looks like a job")
    columns, setups, spare = stage_columns(table, names, machines, options, totals, statement)
    table = rows.job_rows(table, names, columns, options, totals, statement)
    if not table.rows:
        raise NoTableError("no table of times was found: no row looks like a job")
    headings = _headings(table, columns, machines)
    places = [heading.name for heading in headings]
    is_settled = options.stages or options.machines or machines or any(known_machines)
    groups = {} if is_settled else _groups(table, columns, headings, notes)
    stages = {groups.get(p) or known_machines.stage_of.get(plain(p), p) for p in places}
    check_table_size(len(table.rows), len(stages))
    if totals:
        notes.append(f"totals left out: {listed(totals)}. --totals keep reads them as times")
    jobs = _job_names(table, names)
    read = columns + list(setups.values())
    units = {c: heading.unit for c, heading in zip(columns, headings, strict=True)}
    units |= {own: heading_of(table.header[own]).unit or units[c] for c, own in setups.items()}
    titles = places + [table.title(c) for c in setups.values()]

    def place(index: int) -> str:
        job, at = divmod(index, len(read))
        return f"{table.place(job, read[at])} ({brief(jobs[job])}, {brief(titles[at])})"

    each_unit = [(column, units[column]) for column in read]
    entries = [(row[column], unit) for row in table.rows for column, unit in each_unit]
    times = read_times(entries, place, table.separator, options, notes)
    ticks, once = np.hsplit(times.ticks.reshape(len(jobs), -1), [len(columns)])
    added = np.zeros_like(ticks)
    added[:, [columns.index(c) for c in setups]] = once
    if options.machines is None and machines:
        counts = [_count_in(machines, c, h) for c, h in zip(columns, headings, strict=True)]
    else:
        counts = [_count_of(table, c, h) for c, h in zip(columns, headings, strict=True)]
    if options.machines is None and not any(counts) and not any(known_machines):
        _point_out_likely_counts(table, columns, jobs, notes)
    per_piece = [heading.per_piece for heading in headings]
    return Routing(
        jobs,
        places,
        times,
        ticks,
        added if setups else None,
        per_piece,
        counts,
        table,
        names,
        spare,
        {place: (stage, place) for place, stage in groups.items()},
    )


def _groups(
    table: Table, columns: list[int], headings: list[Heading], notes: list[str]
) -> dict[str, str]:
    """The stage of each column that is one of its machines, as MIX-1 and MIX-2 may be."""
    places = [heading.name for heading in headings]
    groups, roles = machine_groups(places), {assigned_role(table.header[c]) for c in columns}
    if groups and ("machine" in roles or all(map(names_stage_and_machine, places))):
        return groups
    if groups and "stage" not in roles and not any(heading.machines for heading in headings):
        take_for_stages(groups, places, next(iter(groups)), are_several(groups), notes)
    return {}


def _job_names(table: Table, column: int | None) -> list[str]:
    if column is None:
        return [f"J{number}" for number in range(1, len(table.rows) + 1)]
    names = names_in(table.column(column), "job", lambda r: table.place(r, column))
    cure = "give each job a name of its own, or choose other names with --job-names"
    refuse_repeats(names, "job", lambda r: table.place(r, column), cure)
    return names


def _headings(table: Table, columns: list[int], machines: Table | None) -> list[Heading]:
    cells = [table.header[c] for c in columns]
    names_in([cell or "S" for cell in cells], "stage", lambda n: table.column_place(columns[n]))
    headings = [heading_of(cell) for cell in cells]
    repeated = len({heading.name for heading in headings}) < len(headings)
    for n, (column, cell, heading) in enumerate(zip(columns, cells, headings, strict=True)):
        stated = whole_number(machines.rows[0][column]) if machines else None
        if is_blank(cell):
            headings[n] = Heading(f"S{n + 1}")
        elif heading.machines and (repeated or stated not in (None, int(heading.machines))):
            # In Oven (1) and Oven (2), the number is part of the name.
            name = " ".join(text_of(cell).split())
            before, _, last = name.rpartition(" (")
            is_a_unit = before and heading_of(f"x ({last}") == Heading("x", None, heading.unit)
            headings[n] = heading._replace(name=before if is_a_unit else name, machines=None)
    names = [heading.name for heading in headings]
    cure = "give each stage a name of its own"
    refuse_repeats(names, "stage", lambda n: table.column_place(columns[n]), cure)
    return headings


def _count_of(table: Table, column: int, heading: Heading) -> Count | None:
    place = f"the heading of {table.column_place(column)}"
    return Count(heading.machines, place) if heading.machines else None


def _count_in(machines: Table, column: int, heading: Heading) -> Count | None:
    cell, place = machines.rows[0][column], machines.place(0, column)
    if not is_skip(cell):
        return Count(cell, place)
    if heading.machines:
        return _count_of(machines, column, heading)
    raise InputError(
        f"{place}: {brief(heading.name)} has no machine count. "
        "Fill it in, or if this is not a stage, pick the stages with --stages"
    )


def _point_out_likely_counts(
    table: Table, columns: list[int], jobs: list[str], notes: list[str]
) -> None:
    """A row of machine counts under a label that is not known would pass for a job."""
    small = [
        r
        for r, row in enumerate(table.rows)
        if all(0 < (whole_number(row[c]) or 0) <= _USUAL_MACHINES for c in columns)
    ]
    if len(table.rows) > 3 and len(columns) > 1 and small in ([0], [len(table.rows) - 1]):
        notes.append(
            f"{table.row_place(small[0])} ({brief(jobs[small[0]])}) is read as a job; "
            "if it holds the machine counts, name it Machines"
        )
