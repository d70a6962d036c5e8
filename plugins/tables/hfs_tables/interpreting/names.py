"""The names of jobs and stages."""

from collections.abc import Callable

from hfs_core import InputError
from hfs_tables import vocabulary
from hfs_tables.cells import Cell, ErrorCell, assigned_role, brief, is_blank, text_of
from hfs_tables.finding.table import Table
from hfs_tables.interpreting.times import fault_of
from hfs_tables.labels import CORNERS, Label, continues_series, label_of, sounds_like_work, words_of
from hfs_tables.numerals import counts_up, is_word
from hfs_tables.options import Options
from hfs_tables.roles import has_word
from hfs_tables.statement import Statement

_SURE_RUN = 4
_NAMING = "order", "product"


def column_of_job_names(table: Table, options: Options, statement: Statement) -> int | None:
    if options.job_names:
        column, reason = table.find_column(options.job_names, "--job-names"), "--job-names names it"
    elif (found := _likely_names(table, options, statement.notes)) is not None:
        column, reason = found, "of all columns, it is most like the jobs' names"
    else:
        return None
    table.state_column(statement, column, "job", reason)
    return column


def _likely_names(table: Table, options: Options, notes: list[str]) -> int | None:
    roles = [assigned_role(heading) for heading in table.header]
    if "job" in roles:
        return roles.index("job")
    picked = {table.find_column(name, "--stages") for name in options.stages or ()}
    free = [c for c in table.columns if c not in picked and roles[c] in (None, *_NAMING)]
    worded = [c for c in free if table.holds_words(c)]

    def merit(column: int) -> tuple[bool, bool, bool]:
        names = [cell for cell in table.column(column) if not is_blank(cell)]
        plainly_jobs = column in worded and words_of(table.header[column]) == ["job"]
        return plainly_jobs, len(set(names)) == len(names) > len(table.rows) // 2, column in worded

    labelled = [c for c in table.labelled(Label.JOB, Label.JOB_AND_STAGE) if c in free]
    unknown = [c for c in worded if label_of(table.header[c]) in (Label.UNKNOWN, *CORNERS)][:1]
    numbers = [c for c in table.labelled(Label.NUMBER) if c in free]
    # A column of numbers headed Batch or Items does not displace the names before it.
    if labelled and (labelled[0] <= min(unknown, default=labelled[0]) or {*labelled} & {*worded}):
        best = max(labelled, key=merit)
        # Several jobs may be of one batch or product, but an order that is repeated is a mistake.
        may_repeat = not merit(best)[1] and has_word(table.header[best], vocabulary.OF_SEVERAL_JOBS)
        return next((c for c in numbers if may_repeat and merit(c)[1]), best)
    if unknown or numbers:
        return max(unknown + numbers, key=merit)
    if 0 not in free or len(table.header) == 1:
        return None
    return 0 if 0 in worded or _names_by_number(table, bool(picked), notes) else None


def _names_by_number(table: Table, stages_are_picked: bool, notes: list[str]) -> bool:
    """Whether the first column, which holds numbers, names the jobs."""
    cells, heading = table.column(0), table.header[0]
    if table.header_at is not None and (is_blank(heading) or label_of(heading) in CORNERS):
        return True
    if any(label_of(cell) in (Label.MACHINES, Label.TOTAL) for cell in cells if is_word(cell)):
        return True
    least = _SURE_RUN
    if heading and not sounds_like_work(heading) and not continues_series(*table.header[:2]):
        # Before M1 and M2, or Printing and Binding, a shorter run will do.
        rest = table.header[1:]
        are_stages = all(map(sounds_like_work, rest)) or continues_series(rest[0], rest[-1])
        least = 2 if are_stages and len(rest) > 1 else 3
    if len(cells) >= least and counts_up(cells):
        if not stages_are_picked:
            notes.append(
                f"{table.title(0)} counts up, so it is read as the jobs' numbers; "
                "if it is a stage, give --stages"
            )
        return True
    if table.header_at is not None and not stages_are_picked:
        notes.append(
            f"no names of jobs were found; if {table.title(0)} holds them, give --job-names"
        )
    return False


def names_in(cells: list[Cell], noun: str, place: Callable[[int], str]) -> list[str]:
    for index, cell in enumerate(cells):
        if is_blank(cell):
            raise InputError(f"{place(index)}: the {noun} has no name")
        if isinstance(cell, ErrorCell):
            raise InputError(f"{place(index)}: {fault_of(cell)}")
    return list(map(text_of, cells))


def refuse_repeats(names: list[str], noun: str, place: Callable[[int], str], cure: str) -> None:
    first: dict[str, int] = {}
    for index, name in enumerate(names):
        if first.setdefault(name, index) != index:
            raise InputError(
                f"{place(index)}: the {noun} name {brief(name)!r} is repeated, "
                f"after {place(first[name])}; {cure}"
            )


def filled_down(cells: list[Cell]) -> list[Cell]:
    """A name may be written once, above the rows that share it."""
    filled = cells[:1]
    for cell in cells[1:]:
        filled.append(filled[-1] if is_blank(cell) else cell)
    return filled
