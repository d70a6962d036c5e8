"""Reasons to refuse a table, or one reading of it. Each check raises `InputError`."""

import itertools
import re

from hfs_core import InputError
from hfs_tables import vocabulary
from hfs_tables.cells import (
    Cell,
    NoTableError,
    Sheet,
    assigned_role,
    brief,
    is_blank,
    listed,
    text_of,
)
from hfs_tables.finding.sizes import Sizes
from hfs_tables.finding.table import Table
from hfs_tables.interpreting.routing import Routing
from hfs_tables.labels import Label, label_of, names_a_measure, sounds_like_work
from hfs_tables.layouts.matrix import SHORT_JOB, looks_like_a_stage
from hfs_tables.numerals import counts_up, is_number, whole_number
from hfs_tables.options import Options
from hfs_tables.roles import Role, has_word, mentions, role_of

_ASSIGNMENT = re.compile(r"\s*[A-Za-z_]\w*\s*=\s*[\d\[{(]")
_JOB_SHOP = (
    "this is a job shop: {} gives each job its own route. hfs plans only flow shops, whose jobs "
    "all pass the stages in the same order. If it means something else, leave it out with {}"
)
_SAMPLE = 200


def refuse_a_program(sheet: Sheet) -> None:
    """Data for a solver, as in ``row1=12,7,19``, would lose the number after each name."""
    lines = [" ".join(map(str, row[:3])) for row in sheet.rows[:50] if any(row)]
    assignments = [line for line in lines if _ASSIGNMENT.match(line)]
    if (
        sheet.separator
        and len(assignments) > 1
        and (2 * len(assignments) > len(lines) or any("[" in line for line in assignments))
    ):
        raise InputError(
            "the layout of this file is not known: its lines give values to names, as in "
            f"{assignments[0].strip()[:30]!r}. docs/formats.md lists the known layouts"
        )


def _refuse_benchmark_layout(table: Table, options: Options) -> None:
    """Pasted into a spreadsheet, its sizes and machine counts would pass for jobs that skip."""
    if table.header_at is not None or options.header is not None or len(table.header) < 2:
        return
    first, second = ([whole_number(c) for c in row if c] for row in [*table.rows, []][:2])
    height = len(table.rows)
    counts_follow = len(first) == 2 and first[1] == height - 2 and len(second) == first[1] != 2
    one_a_row = len(first) == len(second) == 1 and first[0] in (height - 2, height - 3)
    if len(table.header) > 2 and (counts_follow or one_a_row):
        raise InputError(
            f"{table.row_place(0)} looks like the sizes that benchmark text opens with. "
            "Save that as .txt with spaces, or if the row is a job, give --header none"
        )
    if sorted(filter(None, first)) == sorted([height - 1, len(second)]) and len(first) == 2:
        raise InputError(
            f"{table.row_place(0)} could be the numbers of jobs and stages, or the first job. "
            "Delete the row if it gives the sizes, and if it is a job, give --header none"
        )


def _refuse_a_list_of_machines(table: Table, options: Options) -> None:
    """Its speeds and costs would pass for jobs."""
    jobs = [
        c
        for c in table.labelled(Label.JOB, Label.JOB_AND_STAGE)
        if not has_word(table.header[c], vocabulary.NAME)
    ]
    firsts = [row[0] for row in table.rows[:_SAMPLE]]
    is_of_machines = bool(table.labelled(Label.MACHINE)) or all(
        looks_like_a_stage(name) or sounds_like_work(name) for name in firsts
    )
    if (
        jobs
        or options.jobs_in
        or options.stages
        or not (is_of_machines or table.labelled(Label.STAGE))
    ):
        return
    extras = (Label.MACHINE, Label.STAGE, Label.MACHINES, Label.NUMBER, Label.TOTAL)
    headings = [
        heading
        for c, heading in enumerate(table.header[:_SAMPLE])
        if label_of(heading) not in extras
        and any(is_number(row[c]) for row in table.rows[:_SAMPLE])
    ]
    if any(
        label_of(h) is Label.ONE_JOB
        or SHORT_JOB.fullmatch(text_of(h))
        or assigned_role(h) in ("job", "stage")
        for h in headings
    ):
        return
    known = [Label.OTHER, Label.CAPACITY, Label.QUANTITY, Label.START, Label.END]
    known += [Label.TIME] * (is_of_machines and len(table.header) > 2)
    about = [
        h
        for h in headings
        if label_of(h) in known or names_a_measure(h) or role_of(h) in (Role.SPEED, Role.SHIFT)
    ]
    if about and 2 * len(about) + is_of_machines > len(headings):
        noun = "machines" if is_of_machines else "stages"
        raise NoTableError(
            f"no table of times was found: this is a list of {noun}, with their "
            f"{listed(map(brief, about), 4)}; the jobs and their times are missing. Give a table "
            "such as Job,Saw,Paint with it. If the columns are jobs, give --jobs-in columns"
        )


def _refuse_routes_in_columns(table: Table, options: Options) -> None:
    """As in Job, Machine 1, Time 1, Machine 2, Time 2."""
    columns = [c for c in table.columns if mentions(table.header[c], Role.MACHINE)]
    times = [c for c in table.columns if mentions(table.header[c], Role.TIME)]
    routes = [[row[c] for c in columns] for row in table.rows[:_SAMPLE]]
    if (
        len(times) == len(columns) > 1
        and not {*times} & {*columns}
        and not options.stages
        and _are_routes(routes)
    ):
        raise InputError(_JOB_SHOP.format(f"the column {table.title(columns[0])}", "--stages"))


def _are_routes(rows: list[list[Cell]]) -> bool:
    """Whether each row has the same cells once, and not all in the same order."""
    is_permuted = all(len(set(row)) == len(row) and set(row) == set(rows[0]) for row in rows)
    return is_permuted and len(set(map(tuple, rows))) > 1


CHECKS = (_refuse_benchmark_layout, _refuse_a_list_of_machines, _refuse_routes_in_columns)
"""Of a table that is no list of operations, whichever way round it is."""


def check_sizes(routing: Routing, sizes: Sizes | None, notes: list[str]) -> None:
    """Jobs come and go, so only the stages must agree."""
    if sizes is None or not sizes.stages or routing.owners:
        return
    jobs, stages = routing.ticks.shape
    if sizes.stages != stages:
        place = sizes.sheet.at(f"row {sizes.rows['stages'] + 1}")
        raise InputError(
            f"the file states {sizes.stages} stages ({place}), but the table has {stages}: "
            f"{listed(routing.places)}. Correct the number, or pick the stages with --stages"
        )
    if sizes.jobs != jobs:
        notes.append(sizes.sheet.at(f"{sizes.jobs} jobs are stated, but the table has {jobs}"))


def refuse_a_table_of_routes(sheet: Sheet, routing: Routing) -> None:
    """A job shop often comes as two tables of one size: the times, and each step's machine."""
    jobs, stages = routing.ticks.shape
    lines = ([cell for cell in row if not is_blank(cell)] for row in sheet.rows)
    rows = [row[-stages:] for row in itertools.islice(lines, jobs + 20) if len(row) >= stages]
    if stages > 1 and len(rows) - jobs in (0, 1) and _are_routes(rows[-jobs:]):
        is_numbered = counts_up(sorted(rows[-1], key=lambda cell: whole_number(cell) or 0))
        is_named = has_word(
            sheet.title, vocabulary.ROUTE + vocabulary.MACHINE + vocabulary.MACHINES
        )
        if is_named or (stages > 2 and (is_numbered or not any(map(is_number, rows[-1])))):
            raise InputError(_JOB_SHOP.format(sheet.called, f'--ignore "{sheet.short_name}"'))
