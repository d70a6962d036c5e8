"""Whether a table has its jobs in rows or in columns."""

import re
from collections.abc import Callable

from hfs_core import InputError
from hfs_tables.cells import Cell, brief, is_blank, listed, text_of
from hfs_tables.finding.table import Table
from hfs_tables.labels import Label, heading_of, label_of, names_a_trade, plain
from hfs_tables.numerals import is_number
from hfs_tables.options import Options

_SHORT_JOB = re.compile(r"j[-_ ]?\d+", re.I)
_SHORT_STAGE = re.compile(r"(?:m|s|st|ws)[-_ ]?\d+", re.I)
_SAMPLE = 300
_CLEAR_LEAD = 2


def with_jobs_in_rows(table: Table, options: Options, notes: list[str]) -> Table:
    side = _column_of_names(table)
    jobs_in = options.jobs_in or _judged(table, side, options, notes)
    return table if jobs_in == "rows" else _transposed(table, side)


def _column_of_names(table: Table) -> int | None:
    """The column that names the rows, be they jobs or stages."""
    worded = [c for c in table.columns[:20] if table.holds_words(c)]
    labelled = table.labelled(Label.STAGE, Label.JOB, Label.JOB_AND_STAGE, Label.MACHINE)
    corner = [0] if table.header_at is not None and is_blank(table.header[0]) else []
    unlabelled = [c for c in worded if label_of(table.header[c]) is not Label.OTHER]
    return next(
        iter([c for c in labelled if c in worded] or unlabelled or labelled or corner), None
    )


def _judged(table: Table, side: int | None, options: Options, notes: list[str]) -> str:
    across = [cell for c, cell in enumerate(table.header) if c != side and not is_blank(cell)]
    down = [] if side is None else [cell for cell in table.column(side) if not is_blank(cell)]
    corner = "" if side is None else table.header[side]
    stage_like, job_like = _likeness(across, options)
    for_rows, for_columns = stage_like, job_like
    stage_like, job_like = _likeness(down, options)
    for_rows, for_columns = for_rows + job_like, for_columns + stage_like
    # Above numbered columns, the corner may as well label those: Job, 1, 2, 3.
    numbered = bool(across) and all(map(is_number, across))
    weight = 1 if numbered else 2
    for_rows += weight * (label_of(corner) is Label.JOB)
    for_columns += weight * (label_of(corner) in (Label.STAGE, Label.MACHINE))
    rows_are = f"{listed(map(brief, down), 3)}" if down else "the rows"
    columns_are = f"{listed(map(brief, across), 3)}" if across else "the columns"
    if for_rows and for_columns and abs(for_rows - for_columns) < (1 if numbered else _CLEAR_LEAD):
        raise InputError(
            f"the jobs could be {rows_are} (--jobs-in rows) or {columns_are} (--jobs-in columns); "
            "say which"
        )
    if max(for_rows, for_columns) < _CLEAR_LEAD:
        taken, other = ("column", "rows") if for_columns > for_rows else ("row", "columns")
        notes.append(
            f"each {taken} is read as a job; if the jobs are in {other}, give --jobs-in {other}"
        )
    return "columns" if for_columns > for_rows else "rows"


def _likeness(names: list[Cell], options: Options) -> tuple[int, int]:
    """How much the names along one edge look like stages, and how much like jobs."""
    names = names[:_SAMPLE] + names[_SAMPLE:][-5:]
    labels = [label_of(name) for name in names]
    extras = (Label.MACHINES, Label.TOTAL, Label.OTHER, Label.QUANTITY, Label.NUMBER, Label.JOB)
    proper = [name for name, label in zip(names, labels, strict=True) if label not in extras]

    def most(test: Callable[[Cell], object]) -> bool:
        return 2 * sum(bool(test(name)) for name in proper) > len(proper)

    picked = {plain(name) for name in options.stages or () if len(name) > 3}
    stage_like = max(
        9 * bool(picked & {plain(heading_of(name).name) for name in names}),
        4 * most(lambda name: label_of(name) is Label.ONE_STAGE),
        4 * most(lambda name: heading_of(name).unit),
        2 * most(lambda name: _SHORT_STAGE.fullmatch(text_of(name))),
        2 * most(lambda name: names_a_trade(name) or heading_of(name).machines),
    )
    job_like = 4 * most(lambda n: label_of(n) is Label.ONE_JOB or _SHORT_JOB.fullmatch(text_of(n)))
    # The machine counts are listed among the jobs, and due dates among the stages.
    stage_like += Label.OTHER in labels
    return stage_like, job_like + 3 * (Label.MACHINES in labels)


def _transposed(table: Table, side: int | None) -> Table:
    has_header = table.header_at is not None
    grid = [table.header, *table.rows] if has_header else table.rows
    at = table.row_at if table.header_at is None else [table.header_at, *table.row_at]
    lines = [list(line) for line in zip(*grid, strict=True)]
    others = [c for c in table.columns if c != side]
    return Table(
        [""] * len(grid) if side is None else lines[side],
        [lines[c] for c in others],
        [table.column_at[c] for c in others],
        at,
        None if side is None else table.column_at[side],
        table.separator,
        transposed=True,
    )
