"""Trying a sheet as the table of times."""

import math
import re

import attrs

from hfs_core import InputError
from hfs_core.limits import MAX_JOBS, MAX_STAGES
from hfs_tables.cells import NoTableError, Sheet, TooLargeError, column_letters, listed, too_long
from hfs_tables.finding.header import find_table
from hfs_tables.finding.machine_lists import take_machine_list
from hfs_tables.finding.operation_lists import operations_layout
from hfs_tables.finding.orientation import with_jobs_in_rows
from hfs_tables.finding.table import Table
from hfs_tables.interpreting.matrix import routing_of_matrix
from hfs_tables.interpreting.operations import routing_of_operations
from hfs_tables.interpreting.routing import KnownMachines, Routing
from hfs_tables.numerals import is_number, whole_number
from hfs_tables.options import Options
from hfs_tables.plans.lists import PLAN_ID

_ASSIGNMENT = re.compile(r"\s*[A-Za-z_]\w*\s*=\s*[\d\[{(]")


@attrs.define
class Attempt:
    """What came of reading one sheet. Its notes are shown only if the sheet is taken.

    A ``substantial`` sheet has more than a list of settings has: two stages, or their like.
    """

    sheet: Sheet
    outcome: Routing | InputError
    notes: list[str]
    substantial: bool


def attempt(sheet: Sheet, known_machines: KnownMachines, options: Options) -> Attempt:
    """A long sheet is loaded by steps, so that one far past the limits is refused soon."""
    enough = 0
    while True:
        rest, own = take_machine_list(sheet)
        tried = _attempt(
            rest, known_machines._replace(counts={**known_machines.counts, **own}), options
        )
        if sheet.load is None:
            return tried
        rows, outcome = len(sheet.rows), tried.outcome
        if isinstance(outcome, TooLargeError):
            tried.outcome = too_long(sheet, outcome)
        if isinstance(outcome, InputError):
            if not isinstance(outcome, NoTableError) or 2 * sum(map(any, sheet.rows)) > rows > 0:
                return tried
            sheet = sheet.loaded()
            continue
        share = max(
            len(outcome.jobs) / MAX_JOBS,
            len(outcome.places) / MAX_STAGES * outcome.table.transposed,
        )
        # If the last step brought only empty rows, the next must still go further.
        enough = max(math.ceil(rows * max(1.1 / share, 1.5)), 2 * enough)
        sheet = sheet.loaded(enough if 2 * enough < sheet.height else None)


def _attempt(sheet: Sheet, known_machines: KnownMachines, options: Options) -> Attempt:
    notes: list[str] = []
    substantial = False
    try:
        if sheet.refusal:
            raise InputError(sheet.refusal)
        if is_a_summary(sheet):
            raise NoTableError("this is a schedule's summary")
        _refuse_a_program(sheet)
        table = find_table(sheet, options.header, notes)
        substantial = sum(any(map(is_number, table.column(c))) for c in table.columns[:50]) > 1
        _refuse_benchmark_layout(table, options)
        _note_hidden_lines(sheet, table, notes)
        if layout := operations_layout(table, options, notes):
            substantial = True
            routing = routing_of_operations(table, layout, known_machines, options, notes)
        elif options.times:
            raise NoTableError("--times is for a table with a row for each operation")
        else:
            table = with_jobs_in_rows(table, options, notes)
            routing = routing_of_matrix(table, known_machines, options, notes)
    except InputError as error:
        return Attempt(sheet, error, notes, substantial)
    return Attempt(sheet, routing, notes, min(routing.ticks.shape) > 1)


def is_a_summary(sheet: Sheet) -> bool:
    return any(row[:1] == [PLAN_ID] for row in sheet.rows[:20])


def _refuse_a_program(sheet: Sheet) -> None:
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


def _note_hidden_lines(sheet: Sheet, table: Table, notes: list[str]) -> None:
    hidden = [f"row {at + 1}" for at in table.row_at if at in sheet.hidden_rows]
    hidden += [f"column {column_letters(c)}" for c in table.column_at if c in sheet.hidden_columns]
    if hidden:
        notes.append(f"hidden or filtered out, but read like the rest: {listed(hidden)}")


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
