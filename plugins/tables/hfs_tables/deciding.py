"""Reading one table as the times: of the layouts that are proposed, the one with the best clues."""

import math

import attrs

from hfs_core import InputError
from hfs_core.limits import MAX_JOBS, MAX_STAGES
from hfs_tables.assigning import with_places_assigned
from hfs_tables.cells import NoTableError, Sheet, TooLargeError, column_letters, listed, too_long
from hfs_tables.checks import CHECKS, check_sizes, refuse_a_program
from hfs_tables.finding.header import find_table
from hfs_tables.finding.machine_lists import take_machine_list
from hfs_tables.finding.sizes import Sizes
from hfs_tables.finding.table import Table
from hfs_tables.interpreting.routing import KnownMachines, Routing
from hfs_tables.layouts import LAYOUTS
from hfs_tables.layouts.proposal import HINT, LIST, ORDER, PROOF, SIGN, Proposal
from hfs_tables.numerals import is_number
from hfs_tables.options import Options
from hfs_tables.plans.lists import PLAN_ID
from hfs_tables.roles import role_of
from hfs_tables.statement import IGNORE, Statement


@attrs.define
class Attempt:
    """What came of reading one sheet. Its statement is shown only if the sheet is taken.

    A ``substantial`` sheet has more than a list of settings has: two stages, or their like.
    ``weight`` is that of the clues for its best layout.
    """

    sheet: Sheet
    outcome: Routing | InputError
    statement: Statement
    substantial: bool
    weight: int


def attempt(
    sheet: Sheet, known_machines: KnownMachines, sizes: Sizes | None, options: Options
) -> Attempt:
    """A long sheet is loaded by steps, so that one far past the limits is refused soon."""
    enough = 0
    while True:
        rest, own = take_machine_list(sheet)
        tried = _attempt(
            rest, known_machines._replace(counts={**known_machines.counts, **own}), sizes, options
        )
        tried.sheet = sheet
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


def _attempt(sheet: Sheet, known: KnownMachines, sizes: Sizes | None, options: Options) -> Attempt:
    statement, substantial, weight, table = Statement(), False, 0, None
    try:
        if sheet.refusal:
            raise InputError(sheet.refusal)
        if is_a_summary(sheet):
            raise NoTableError("this is a schedule's summary")
        refuse_a_program(sheet)
        table = find_table(sheet, options.header, statement)
        table = with_places_assigned(table, options.columns, statement)
        substantial = sum(any(map(is_number, table.column(c))) for c in table.columns[:50]) > 1
        _note_hidden_lines(sheet, table, statement.notes)
        proposals = _proposals(table, options)
        weight = max((each.weight for each in proposals), default=0)
        substantial = substantial or weight >= LIST
        for check in CHECKS if weight < LIST else ():
            check(table, options)
        routing = _read_the_best(proposals, known, None if options.stages else sizes, statement)
    except InputError as error:
        if not statement.role_of("table"):
            statement.take(
                "table", IGNORE if isinstance(error, NoTableError) else "times", brief_reason(error)
            )
        if table:
            _state_the_rest(table, statement)
        return Attempt(sheet, error, statement, substantial, weight)
    if sizes and routing.ticks.shape == (sizes.jobs, sizes.stages):
        weight += PROOF
    return Attempt(sheet, routing, statement, min(routing.ticks.shape) > 1, weight)


def _proposals(table: Table, options: Options) -> list[Proposal]:
    found: list[Proposal] = []
    for propose in LAYOUTS:
        if not any(each.weight >= LIST for each in found):
            found += propose(table, options)
    return found


def _read_the_best(
    proposals: list[Proposal], known: KnownMachines, sizes: Sizes | None, statement: Statement
) -> Routing:
    """A mistake in a cell never makes another layout win. Only the file's own sizes do."""
    if not proposals:
        raise NoTableError("--times is for a table with a row for each operation")
    best, *others = sorted(proposals, key=lambda each: -each.weight)
    if sizes and sizes.stages and best.weight < ORDER:
        fitting = [each for each in proposals if _has_sizes(each, known, sizes)]
        if len(fitting) == 1:
            best, others = fitting[0], []
    lead = best.weight - others[0].weight if others else ORDER
    if lead <= HINT and others[0].weight:
        choices = (
            f"{each.jobs} ({each.option})" for each in proposals if each in (best, others[0])
        )
        raise InputError(f"the jobs could be {' or '.join(choices)}; say which")
    if lead < SIGN:
        statement.notes.append(
            f"{best.means}; if the jobs are {others[0].jobs}, give {others[0].option}"
        )
    reasons = "; ".join(clue.reason for clue in best.clues) or "nothing speaks for another layout"
    statement.take("table", "times", f"{best.means}: {reasons}")
    routing = best.read(known, statement)
    check_sizes(routing, sizes, statement.notes)
    return routing


def _state_the_rest(table: Table, statement: Statement) -> None:
    """Of a table that was refused before its columns had their roles"""
    if statement.is_about("column") or statement.is_about("row", but=(IGNORE, "headings")):
        return
    statement.take_lines(table.row_at, True, "undecided", "the reading stopped before them")
    for column, heading in enumerate(table.header):
        role, holds = role_of(heading), "words" if table.holds_words(column) else "numbers"
        reason = "by its heading alone" if role else f"it holds {holds}"
        table.state_column(statement, column, role.word if role else "undecided", reason)


def _has_sizes(proposal: Proposal, known: KnownMachines, sizes: Sizes) -> bool:
    try:
        return proposal.read(known, Statement()).ticks.shape == (sizes.jobs, sizes.stages)
    except InputError:
        return False


def brief_reason(error: InputError) -> str:
    return str(error).removeprefix("no table of times was found: ").split(";")[0].split(". ")[0]


def is_a_summary(sheet: Sheet) -> bool:
    return any(row[:1] == [PLAN_ID] for row in sheet.rows[:40])


def _note_hidden_lines(sheet: Sheet, table: Table, notes: list[str]) -> None:
    hidden = [f"row {at + 1}" for at in table.row_at if at in sheet.hidden_rows]
    hidden += [f"column {column_letters(c)}" for c in table.column_at if c in sheet.hidden_columns]
    if hidden:
        notes.append(f"hidden or filtered out, but read like the rest: {listed(hidden)}")
