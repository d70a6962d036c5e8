"""A table with a row for each job and a column for each stage."""

from hfs_core import InputError, Instance
from hfs_core.limits import check_size
from hfs_tables.cells import Cell, NoTableError, brief, is_blank, listed, text_of
from hfs_tables.finding.table import Table
from hfs_tables.interpreting import rows
from hfs_tables.interpreting.columns import stage_columns
from hfs_tables.interpreting.machines import Count, machine_counts
from hfs_tables.interpreting.names import column_of_job_names, names_in, refuse_repeats
from hfs_tables.interpreting.times import read_times
from hfs_tables.labels import Heading, heading_of, names_stage_and_machine
from hfs_tables.numerals import is_skip, whole_number
from hfs_tables.options import Options

_USUAL_MACHINES = 10


def shop_of_matrix(
    table: Table, machine_list: dict[str, Cell], options: Options, notes: list[str]
) -> Instance:
    if not table.rows:
        raise NoTableError("no table of times was found: there are names only")
    totals: list[str] = []
    names = column_of_job_names(table, options, notes)
    table = rows.with_whole_header(table, names)
    table, machines = rows.take_machine_row(table, names, notes)
    table = rows.without_labelled_extras(table, names, options, totals, notes)
    columns = stage_columns(table, names, machines, options, totals, notes)
    table = rows.job_rows(table, names, columns, options, totals, notes)
    if not table.rows:
        raise NoTableError("no table of times was found: no row looks like a job")
    check_size(len(table.rows), len(columns))
    if totals:
        notes.append(f"totals left out: {listed(totals)}. --totals keep reads them as times")

    jobs = _job_names(table, names)
    headings = _headings(table, columns, machines)
    stages = [heading.name for heading in headings]
    if all(map(names_stage_and_machine, stages)):
        notes.append(
            f"{listed(stages, 3)} are read as stages, one after the other. The machines of a "
            "stage are identical: give it one column, and their number in a row named Machines"
        )

    def place(index: int) -> str:
        job, stage = divmod(index, len(columns))
        return f"{table.place(job, columns[stage])} ({brief(jobs[job])}, {brief(stages[stage])})"

    units = [(column, heading.unit) for column, heading in zip(columns, headings, strict=True)]
    entries = [(row[column], unit) for row in table.rows for column, unit in units]
    values, clock = read_times(entries, place, table.separator, options, notes)
    times = [values[start : start + len(columns)] for start in range(0, len(values), len(columns))]
    if options.machines is None and machines:
        counts = [_count_in(machines, c, h) for c, h in zip(columns, headings, strict=True)]
    else:
        counts = [_count_of(table, c, h) for c, h in zip(columns, headings, strict=True)]
    numbers = machine_counts(stages, counts, machine_list, options, notes)
    if options.machines is None and not any(counts) and not machine_list:
        _point_out_likely_counts(table, columns, jobs, notes)
    return Instance(times, numbers, jobs=jobs, stages=stages, clock=clock)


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
            headings[n] = Heading(" ".join(text_of(cell).split()), None, heading.unit)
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
