"""A table with a row for each operation: job, stage, time, and perhaps machines."""

from collections import Counter
from decimal import Decimal

from hfs_core import InputError, Instance
from hfs_core.limits import check_size
from hfs_tables.cells import Cell, NoTableError, brief, is_blank, listed
from hfs_tables.finding.operation_lists import Layout
from hfs_tables.finding.table import Table
from hfs_tables.interpreting.columns import note_unused
from hfs_tables.interpreting.machines import Count, machine_counts
from hfs_tables.interpreting.names import names_in
from hfs_tables.interpreting.rows import row_name
from hfs_tables.interpreting.stage_order import stage_order
from hfs_tables.interpreting.times import Entry, read_times
from hfs_tables.labels import Label, heading_of, label_of, plain, unit_named
from hfs_tables.numerals import is_skip, whole_number
from hfs_tables.options import Options


def shop_of_operations(
    table: Table, layout: Layout, machine_list: dict[str, Cell], options: Options, notes: list[str]
) -> Instance:
    table = _operation_rows(table, layout, options, notes)
    note_unused(table, [c for c in table.columns if c not in layout], notes)
    job_of = names_in(
        _filled_down(table.column(layout.job)), "job", lambda r: table.place(r, layout.job)
    )
    written = names_in(table.column(layout.stage), "stage", lambda r: table.place(r, layout.stage))
    stage_of = _spelt_alike(written, notes)
    job_of = _jobs_spelt_alike(job_of, stage_of, notes)
    routes = _routes(table, layout, job_of, stage_of)
    check_size(len(routes), len(set(stage_of)))
    stages = _picked(options.stages, stage_of) if options.stages else stage_order(routes)
    wanted = set(stages)
    used = [r for r, stage in enumerate(stage_of) if stage in wanted]

    def place(index: int) -> str:
        r = used[index]
        return f"{table.place(r, layout.time)} ({brief(job_of[r])}, {brief(stage_of[r])})"

    entries = _entries(table.with_rows(used), layout)
    values, clock = read_times(entries, place, table.separator, options, notes)
    time_in = dict(zip(used, values, strict=True))
    times = [
        [time_in[route[stage]] if stage in route else Decimal(0) for stage in stages]
        for route in routes.values()
    ]
    counts = _counts(table, layout, stage_of) if options.machines is None else {}
    machines = machine_counts(stages, list(map(counts.get, stages)), machine_list, options, notes)
    return Instance(times, machines, jobs=routes, stages=stages, clock=clock)


def _operation_rows(table: Table, layout: Layout, options: Options, notes: list[str]) -> Table:
    kept: list[int] = []
    others: list[int] = []
    for r, row in enumerate(table.rows):
        name, stage = row_name(row, layout.job), row[layout.stage]
        is_total = options.totals != "keep" and (
            label_of(stage) is Label.TOTAL
            or (is_blank(stage) and label_of(name) in (Label.TOTAL, Label.LIKE_A_TOTAL))
        )
        is_note = is_skip(stage) and is_skip(row[layout.time])
        next_job = table.rows[r + 1][layout.job] if r + 1 < len(table.rows) else name
        if is_note and is_blank(next_job) and not is_blank(row[layout.job]):
            # Leaving out a heading would give its operations to the job above.
            raise InputError(f"{table.place(r, layout.stage)}: the stage has no name")
        (others if is_total or is_note else kept).append(r)
    if not kept:
        raise NoTableError("no table of times was found: no row looks like an operation")
    if others:
        notes.append(f"totals and notes left out: {listed(map(table.row_place, others))}")
    return table.with_rows(kept)


def _filled_down(cells: list[Cell]) -> list[Cell]:
    """A job's name may be written once, as in a merged cell."""
    filled = cells[:1]
    for cell in cells[1:]:
        filled.append(filled[-1] if is_blank(cell) else cell)
    return filled


def _spelt_alike(names: list[str], notes: list[str]) -> list[str]:
    """A name that is typed again and again is not always typed the same."""
    first: dict[str, str] = {}
    spelling = {
        name: first.setdefault(plain(name).rstrip(".:") or name, name)
        for name, _ in Counter(names).most_common()
    }
    if merged := [f"{a!r} as {b!r}" for a, b in spelling.items() if a != b]:
        notes.append(f"read {listed(merged)}")
    return [spelling[name] for name in names]


def _jobs_spelt_alike(job_of: list[str], stage_of: list[str], notes: list[str]) -> list[str]:
    """Desk and desk are one job, unless both visit the same stage."""
    merges: list[str] = []
    merged = _spelt_alike(job_of, merges)
    if not merges or len(set(zip(merged, stage_of, strict=True))) < len(job_of):
        return job_of
    notes += merges
    return merged


def _routes(
    table: Table, layout: Layout, job_of: list[str], stage_of: list[str]
) -> dict[str, dict[str, int]]:
    """For each job, its stages in order and the row of each."""
    routes: dict[str, dict[str, int]] = {job: {} for job in job_of}
    rows = list(range(len(table.rows)))
    if (step := layout.step) is not None:
        rows.sort(key=lambda r: whole_number(table.rows[r][step]) or 0)
    for r in rows:
        if (first := routes[job_of[r]].setdefault(stage_of[r], r)) != r:
            raise InputError(
                f"{table.row_place(r)}: {brief(job_of[r])} is at {brief(stage_of[r])} again, after "
                f"{table.row_place(first)}; a job visits a stage once"
            )
    return routes


def _picked(wanted: tuple[str, ...], stage_of: list[str]) -> list[str]:
    present = list(dict.fromkeys(stage_of))
    known = {plain(stage): stage for stage in present} | {stage: stage for stage in present}
    for name in wanted:
        if name not in known and plain(name) not in known:
            raise InputError(
                f"--stages names {name}, which the table lacks. It has {listed(present)}"
            )
    return [known.get(name) or known[plain(name)] for name in wanted]


def _entries(table: Table, layout: Layout) -> list[Entry]:
    heading = table.header[layout.time]
    unit = heading_of(heading).unit or unit_named(brief(heading))
    if layout.unit is None:
        return [(cell, unit) for cell in table.column(layout.time)]
    units = {cell: unit_named(str(cell)) for cell in set(table.column(layout.unit))}
    return [(row[layout.time], units[row[layout.unit]] or unit) for row in table.rows]


def _counts(table: Table, layout: Layout, stage_of: list[str]) -> dict[str, Count]:
    counts: dict[str, Count] = {}
    if (column := layout.machines) is None:
        return counts
    for r, (cell, stage) in enumerate(zip(table.column(column), stage_of, strict=True)):
        if is_skip(cell) or (stage in counts and counts[stage].cell == cell):
            continue
        count = Count(cell, table.place(r, column))
        first = counts.setdefault(stage, count)
        if count.checked(stage) != first.checked(stage):
            raise InputError(
                f"{count.place}: {brief(stage)} has {brief(cell)} machines here, but "
                f"{brief(first.cell)} at {first.place}"
            )
    return counts
