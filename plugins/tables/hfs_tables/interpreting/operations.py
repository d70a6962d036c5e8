"""A table with a row for each operation: job, stage, time, and perhaps machines."""

import difflib
from collections import Counter
from typing import NamedTuple

import attrs
import numpy as np

from hfs_core import InputError
from hfs_tables import vocabulary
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
from hfs_tables.interpreting.machines import Count, are_several, machine_groups, take_for_stages
from hfs_tables.interpreting.names import filled_down, names_in
from hfs_tables.interpreting.routing import KnownMachines, Routing
from hfs_tables.interpreting.rows import row_name
from hfs_tables.interpreting.stage_order import stage_order
from hfs_tables.interpreting.times import Entry, read_times
from hfs_tables.labels import Label, heading_of, label_of, plain, unit_named
from hfs_tables.numerals import is_number, is_skip, whole_number
from hfs_tables.options import Options
from hfs_tables.roles import has_word, unit_of
from hfs_tables.statement import IGNORE, Statement

_LIKE_A_TYPO = 0.8


class Layout(NamedTuple):
    """The columns of a list of operations. ``step`` numbers the operations of each job.

    With a ``machine``, an operation has a row for each machine that can run it.
    """

    job: int
    stage: int
    time: int
    machines: int | None = None
    step: int | None = None
    unit: int | None = None
    setup: int | None = None
    machine: int | None = None


def routing_of_operations(
    table: Table,
    layout: Layout,
    known_machines: KnownMachines,
    options: Options,
    statement: Statement,
) -> Routing:
    notes = statement.notes
    for column in table.columns:
        role = next((name for name, c in layout._asdict().items() if c == column), IGNORE)
        reason = "no part of an operation" if role == IGNORE else "by its heading and its cells"
        table.state_column(statement, column, role, reason)
    table = _operation_rows(table, layout, options, statement)
    job_of = names_in(
        filled_down(table.column(layout.job)), "job", lambda r: table.place(r, layout.job)
    )
    check_table_size(len({job.casefold() for job in set(job_of)}), 1)
    place_of, stage_of, owners = _places(table, layout, job_of, known_machines, notes)
    job_of = _jobs_spelt_alike(job_of, place_of, notes)
    visits = _routes(table, layout, job_of, place_of)
    check_table_size(len(visits), len(set(stage_of)))
    routes = {job: {stage_of[r]: r for r in rows.values()} for job, rows in visits.items()}
    stages = _picked(options.stages, stage_of) if options.stages else stage_order(routes)
    if options.stages:
        _point_out_other_routes(routes, stages, notes)
    else:
        stages = _with_idle_stages(stages, known_machines, notes)
    rank = {stage: number for number, stage in enumerate(stages)}
    ranks = {p: rank[stage] for p, stage in zip(place_of, stage_of, strict=True) if stage in rank}
    ranks |= {stage: rank[stage] for stage in rank.keys() - set(stage_of)}
    places = {p: number for number, p in enumerate(sorted(ranks, key=ranks.__getitem__))}
    used = [r for r, each in enumerate(place_of) if each in places]
    read = [layout.time] if layout.setup is None else [layout.time, layout.setup]

    def place(index: int) -> str:
        column, r = read[index // len(used)], used[index % len(used)]
        return f"{table.place(r, column)} ({brief(job_of[r])}, {brief(place_of[r])})"

    entries = [each for column in read for each in _entries(table.with_rows(used), layout, column)]
    times = read_times(entries, place, table.separator, options, notes)
    jobs = {job: number for number, job in enumerate(visits)}
    ticks = np.zeros((2, len(jobs), len(places)), np.int64)
    cells = [jobs[job_of[r]] for r in used], [places[place_of[r]] for r in used]
    ticks[: len(read), *cells] = times.ticks.reshape(len(read), -1)
    counts = _counts(table, layout, stage_of) if options.machines is None else {}
    by_job, varying = _a_row_for_each_job(table, layout, visits)
    if varying:
        notes.append(f"the schedule does not use {listed(map(table.title, varying), 30)}")
    return Routing(
        list(jobs),
        list(places),
        times,
        ticks[0],
        None if layout.setup is None else ticks[1],
        [heading_of(table.header[layout.time]).per_piece] * len(places),
        [counts.get(stages[ranks[each]]) for each in places],
        by_job,
        layout.job,
        [c for c in table.columns if c not in layout and c not in varying],
        {each: owners[each] for each in places if each in owners},
    )


def _with_idle_stages(stages: list[str], known: KnownMachines, notes: list[str]) -> list[str]:
    """The list of machines keeps a stage whose orders are all finished and deleted.

    That list must have all other stages, in their order. Otherwise a name is misspelt.
    """
    own = {plain(stage): stage for stage in stages}
    line = {plain(stage): stage for stage in known.stage_of.values()}
    lacking = [stage for key, stage in line.items() if key not in own]
    idle = [s for s in lacking if not difflib.get_close_matches(s, stages, 1, _LIKE_A_TYPO)]
    if not idle or [key for key in line if key in own] != list(own):
        return stages
    notes.append(f"no order has an operation at {listed(idle)}")
    return [own.get(key, stage) for key, stage in line.items() if key in own or stage in idle]


def _places(
    table: Table, layout: Layout, job_of: list[str], known_machines: KnownMachines, notes: list[str]
) -> tuple[list[str], list[str], dict[str, tuple[str, str]]]:
    """Where each row's time holds, the stage of that place, and `Routing.owners`."""

    def names(column: int, noun: str) -> list[str]:
        written = names_in(table.column(column), noun, lambda r: table.place(r, column))
        return _spelt_alike(written, notes)

    stages = names(layout.stage, "stage")
    if layout.machine is None and not any(known_machines):
        groups = _groups(table, layout.stage, job_of, stages, notes)
        owners = {name: (stage, name) for name, stage in groups.items()}
        return stages, [groups.get(name, name) for name in stages], owners
    if layout.machine is None:
        known = {name: known_machines.stage_of.get(plain(name), name) for name in set(stages)}
        return stages, [known[name] for name in stages], {}
    pairs = list(zip(stages, names(layout.machine, "machine"), strict=True))
    called = {(stage, machine): f"{stage}, {machine}" for stage, machine in pairs}
    return [called[each] for each in pairs], stages, {v: k for k, v in called.items()}


def _groups(
    table: Table, column: int, job_of: list[str], places: list[str], notes: list[str]
) -> dict[str, str]:
    """The stage of each place that is one of its machines, as MIX-1 and MIX-2 may be."""
    heading, groups = table.header[column], machine_groups(list(dict.fromkeys(places)))
    if role := assigned_role(heading):
        return groups if role == "machine" else {}
    label = label_of(heading)
    names_machines = label is Label.MACHINE or has_word(heading, vocabulary.WORKPLACE)
    if groups and (names_machines or (label is not Label.STAGE and are_several(groups))):
        visits = {
            (job, groups.get(place, place)) for job, place in zip(job_of, places, strict=True)
        }
        if len(visits) < len(set(zip(job_of, places, strict=True))):
            route = max(_by_job(job_of, places), key=len)
            called = text_of(heading) or table.column_place(column)
            take_for_stages(groups, route, called, True, notes)
    return {}


def _by_job(job_of: list[str], places: list[str]) -> list[list[str]]:
    routes: dict[str, list[str]] = {}
    for job, place in zip(job_of, places, strict=True):
        routes.setdefault(job, []).append(place)
    return list(routes.values())


def _point_out_other_routes(
    routes: dict[str, dict[str, int]], stages: list[str], notes: list[str]
) -> None:
    def follows(route: dict[str, int]) -> bool:
        return [each for each in stages if each in route] == [s for s in route if s in stages]

    if others := [brief(job) for job, route in routes.items() if not follows(route)]:
        notes.append(
            f"the stages are listed in another order for {listed(others)}; "
            "every job passes them in the order of --stages"
        )


def _a_row_for_each_job(
    table: Table, layout: Layout, visits: dict[str, dict[str, int]]
) -> tuple[Table, list[int]]:
    """What holds for a whole job, such as its due date, and the columns that do not."""
    firsts = table.with_rows([min(rows.values()) for rows in visits.values()])
    merged, varying = [list(row) for row in firsts.rows], []
    for column in (c for c in table.columns if c not in layout):
        for row, own in zip(merged, visits.values(), strict=True):
            values = {table.rows[r][column] for r in own.values()} - {"", None}
            if len(values) > 1:
                varying.append(column)
                break
            row[column] = next(iter(values), "")
    return attrs.evolve(firsts, rows=merged), varying


def _operation_rows(table: Table, layout: Layout, options: Options, statement: Statement) -> Table:
    kept: list[int] = []
    others: list[int] = []
    # Under the last time, a single cell of text is a footnote, whichever column it is in.
    timed = (r for r in reversed(range(len(table.rows))) if is_number(table.rows[r][layout.time]))
    last = next(timed, len(table.rows))
    for r, row in enumerate(table.rows):
        name, stage = row_name(row, layout.job), row[layout.stage]
        is_total = options.totals != "keep" and (
            label_of(stage) is Label.TOTAL
            or (is_blank(stage) and label_of(name) in (Label.TOTAL, Label.LIKE_A_TOTAL))
        )
        is_note = is_skip(stage) and is_skip(row[layout.time])
        if r > last and sum(not is_blank(cell) for cell in row) == 1:
            is_note = is_note or is_blank(stage) or stage not in table.column(layout.stage)[:last]
        next_job = table.rows[r + 1][layout.job] if r + 1 < len(table.rows) else name
        if is_note and r < last and is_blank(next_job) and not is_blank(row[layout.job]):
            # Leaving out a heading would give its operations to the job above.
            raise InputError(f"{table.place(r, layout.stage)}: the stage has no name")
        (others if is_total or is_note else kept).append(r)
    if not kept:
        raise NoTableError("no table of times was found: no row looks like an operation")
    if others:
        statement.notes.append(f"totals and notes left out: {listed(map(table.row_place, others))}")
    statement.take_lines((table.row_at[r] for r in others), True, IGNORE, "a total or a note")
    statement.take_lines((table.row_at[r] for r in kept), True, "operations", "a job at a stage")
    return table.with_rows(kept)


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
                f"{table.row_place(first)}; a job visits a stage once. If it comes back to this "
                "machine, add a column Operation that gives each visit a name of its own, or "
                'name such a column with --columns "NAME=stage"'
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


def _entries(table: Table, layout: Layout, column: int) -> list[Entry]:
    unit = unit_of(table.header[column]) or unit_of(table.header[layout.time])
    if layout.unit is None:
        return [(cell, unit) for cell in table.column(column)]
    units = {cell: unit_named(str(cell)) for cell in set(table.column(layout.unit))}
    return [(row[column], units[row[layout.unit]] or unit) for row in table.rows]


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
