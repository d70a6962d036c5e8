"""Reading a shop: each sheet is tried, and the one that holds a table of times is taken."""

from typing import Any

import attrs

from hfs_core import InputError, Instance, Source, notice
from hfs_tables.cells import Cell, NoTableError, Sheet, column_letters, listed
from hfs_tables.decoding import sheets_of
from hfs_tables.finding.header import find_table
from hfs_tables.finding.machine_lists import take_machine_list
from hfs_tables.finding.operation_lists import operations_layout
from hfs_tables.finding.orientation import with_jobs_in_rows
from hfs_tables.finding.table import Table
from hfs_tables.interpreting.matrix import shop_of_matrix
from hfs_tables.interpreting.operations import shop_of_operations
from hfs_tables.labels import plain
from hfs_tables.numerals import is_number, whole_number
from hfs_tables.options import Options
from hfs_tables.plans.lists import PLAN_ID


@attrs.define
class Attempt:
    """What came of reading one sheet. Its notes are shown only if the sheet is taken.

    A ``substantial`` sheet has more than a list of settings has: two stages, or their like.
    """

    sheet: Sheet
    outcome: Instance | InputError
    notes: list[str]
    substantial: bool


def read_shop(source: Source, **given: Any) -> Instance:
    options = Options.checked(given)
    parts = [take_machine_list(sheet) for sheet in sheets_of(source, options.encoding)]
    everywhere = {stage: count for _, counts in parts for stage, count in counts.items()}
    if options.sheet is not None:
        parts = [parts[_index_of(options.sheet, [sheet for sheet, _ in parts])]]
    attempts = [_attempt(sheet, everywhere | own, options) for sheet, own in parts]
    taken = _the_one_with_times(attempts)
    if isinstance(taken.outcome, InputError):
        where = f"sheet {taken.sheet.name}: " if taken.sheet.name else ""
        raise InputError(f"{where}{taken.outcome}")
    _say_which_sheet(taken, attempts)
    for note in taken.notes:
        notice(note)
    return taken.outcome


def _index_of(wanted: str, sheets: list[Sheet]) -> int:
    names = [sheet.name for sheet in sheets]
    if names == [""]:
        raise InputError("--sheet is for workbooks, and this is text")
    numbers = [str(number) for number in range(1, len(names) + 1)]
    for spellings, name in (
        (names, wanted),
        ([*map(plain, names)], plain(wanted)),
        (numbers, wanted),
    ):
        if name in spellings:
            return spellings.index(name)
    raise InputError(f"there is no sheet {wanted!r}; the workbook has {listed(names, 30)}")


def _attempt(sheet: Sheet, machine_list: dict[str, Cell], options: Options) -> Attempt:
    notes: list[str] = []
    substantial = False
    try:
        if sheet.refusal:
            raise InputError(sheet.refusal)
        if any(row[:1] == [PLAN_ID] for row in sheet.rows[:20]):
            raise NoTableError("this is a schedule's summary")
        table = find_table(sheet, options.header, notes)
        substantial = sum(any(map(is_number, table.column(c))) for c in table.columns[:50]) > 1
        _refuse_benchmark_layout(table, options)
        _note_hidden_lines(sheet, table, notes)
        if layout := operations_layout(table, options, notes):
            substantial = True
            shop = shop_of_operations(table, layout, machine_list, options, notes)
        else:
            table = with_jobs_in_rows(table, options, notes)
            shop = shop_of_matrix(table, machine_list, options, notes)
    except InputError as error:
        return Attempt(sheet, error, notes, substantial)
    return Attempt(sheet, shop, notes, min(shop.n_jobs, shop.n_stages) > 1)


def _the_one_with_times(attempts: list[Attempt]) -> Attempt:
    """A sheet with a mistake in its table counts too, or a typing error would switch sheets."""
    tables = [each for each in attempts if not isinstance(each.outcome, NoTableError)]
    if not tables:
        if len(attempts) == 1:
            return attempts[0]
        reasons = (f"{each.sheet.name} ({_reason(each)})" for each in attempts)
        raise InputError(f"no sheet holds a table of times: {listed(reasons) or 'there is none'}")

    def merit(attempt: Attempt) -> tuple[bool, bool]:
        return attempt.substantial, not attempt.sheet.hidden

    best = [each for each in tables if merit(each) == max(map(merit, tables))]
    if len(best) > 1:
        names = listed((each.sheet.name for each in best), 30)
        raise InputError(f"several sheets hold a table of times: {names}. Choose one with --sheet")
    return best[0]


def _reason(attempt: Attempt) -> str:
    return str(attempt.outcome).removeprefix("no table of times was found: ").split(";")[0]


def _say_which_sheet(taken: Attempt, attempts: list[Attempt]) -> None:
    passed = [
        each.sheet.name
        + (" (too large)" if each.sheet.refusal else " (hidden)" * each.sheet.hidden)
        for each in attempts
        if each is not taken and not isinstance(each.outcome, NoTableError)
    ]
    note = f"the times are from the {'hidden ' * taken.sheet.hidden}sheet {taken.sheet.name}"
    if passed:
        notice(f"{note}, not {listed(passed)}; --sheet picks another")
    elif taken.sheet.hidden:
        notice(note)


def _note_hidden_lines(sheet: Sheet, table: Table, notes: list[str]) -> None:
    hidden = [f"row {at + 1}" for at in table.row_at if at in sheet.hidden_rows]
    hidden += [f"column {column_letters(c)}" for c in table.column_at if c in sheet.hidden_columns]
    if hidden:
        notes.append(f"hidden or filtered out, but read like the rest: {listed(hidden)}")


def _refuse_benchmark_layout(table: Table, options: Options) -> None:
    """Pasted into a spreadsheet, its sizes and machine counts would pass for jobs that skip."""
    if table.header_at is not None or options.header is not None or len(table.header) < 3:
        return
    first, second = ([whole_number(c) for c in row if c] for row in [*table.rows, []][:2])
    height = len(table.rows)
    if (len(first) == 2 and first[1] == height - 2 and len(second) == first[1] != 2) or (
        len(first) == len(second) == 1 and first[0] in (height - 2, height - 3)
    ):
        raise InputError(
            f"{table.row_place(0)} looks like the sizes that benchmark text opens with. "
            "Save that as .txt with spaces, or if the row is a job, give --header none"
        )
