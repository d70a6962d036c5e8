"""Which rows of a table are jobs, and which are machine counts, units, totals or notes."""

import attrs

from hfs_core import InputError
from hfs_tables.cells import Cell, ErrorCell, assigned_role, brief, is_blank, listed, text_of
from hfs_tables.finding.header import with_units_in_header
from hfs_tables.finding.table import Table
from hfs_tables.interpreting.totals import adds_up, amount
from hfs_tables.labels import (
    CORNERS,
    Label,
    continues_series,
    heading_of,
    label_of,
    plain,
)
from hfs_tables.numerals import is_number, is_skip, is_unknown_time, is_word
from hfs_tables.options import Options
from hfs_tables.statement import IGNORE, Statement

_EXTREMES = {"min": min, "minimum": min, "max": max, "maximum": max}
_ABOUT_STAGES = (Label.OTHER, Label.NUMBER, Label.STAGE, Label.MACHINE, Label.QUANTITY)


def row_name(row: list[Cell], names: int | None) -> Cell:
    """The cell that labels a row. That of a total or a machine count may be in another column."""
    if names is not None and not is_blank(row[names]):
        return row[names]
    return next(filter(is_word, row), "")


def with_whole_header(table: Table, names: int | None, statement: Statement) -> Table:
    """The table with a second line of headings, or of units, joined to its header."""
    if (joined := with_units_in_header(table, statement)) is not table:
        return joined
    row = table.rows[0]
    words = [c for c in table.columns if c != names and is_word(row[c])]
    if table.header_at is None or not words or any(map(is_number, row)) or len(table.rows) == 1:
        return table
    if names is None or not (is_blank(row[names]) or label_of(row[names]) in CORNERS):
        return table
    header = table.header
    # Stage 1 above Cutting gives Cutting, but Cutting above Time stays.
    if len({row[c] for c in words}) == len(words) > 1:
        header = [row[c] if c in words else header[c] for c in table.columns]
    _state(statement, table, [0], names, "headings", "a second row of labels")
    return attrs.evolve(table.with_rows(range(1, len(table.rows))), header=header)


def take_machine_row(
    table: Table, names: int | None, statement: Statement
) -> tuple[Table, Table | None]:
    """The table without its row of machine counts, and that row as a table of its own."""
    labels = [label_of(row_name(row, names)) for row in table.rows]

    def rows_labelled(label: Label) -> list[int]:
        return [
            r
            for r, row in enumerate(table.rows)
            if labels[r] is label and any(_may_count(row[c]) for c in table.columns if c != names)
        ]

    sure = rows_labelled(Label.MACHINES)
    if len({tuple(table.rows[r]) for r in sure}) > 1:
        places = listed(map(table.row_place, sure))
        raise InputError(f"{places} give different machine counts; keep one of them")
    likely = [
        r
        for r in rows_labelled(Label.MACHINE) + rows_labelled(Label.CAPACITY)
        if r < 3 or r >= len(table.rows) - 3
    ]
    # Among the jobs, Line or Station is more likely to be a product.
    likely = [r for r in likely if not sure or labels[r] is Label.CAPACITY]
    if not (found := sure + likely):
        return table, None
    for r in likely:
        fate = "read as the machine counts" if r == found[0] else "left out"
        statement.notes.append(f"{_called(table, r, names)} is {fate}")
    _state(statement, table, found, names, IGNORE, "the machines are counted already")
    _state(statement, table, found[:1], names, "machines", "its label counts machines")
    rest = [r for r in range(len(table.rows)) if r not in found]
    return table.with_rows(rest), table.with_rows(found[:1])


def _may_count(cell: Cell) -> bool:
    return (
        isinstance(cell, ErrorCell) or is_number(cell) or bool(heading_of(f"x ({cell})").machines)
    )


def without_labelled_extras(
    table: Table, names: int | None, options: Options, totals: list[str], statement: Statement
) -> Table:
    """The table without the rows whose label says that they are no jobs."""
    kept, others = [], []
    for r, row in enumerate(table.rows):
        name = row_name(row, names)
        if assigned_role(name) == IGNORE:
            _state(statement, table, [r], names, IGNORE, "")
        elif label_of(name) is Label.TOTAL and options.totals != "keep":
            totals.append(_called(table, r, names))
            _state(statement, table, [r], names, "total", "its label says total")
        elif _is_a_remark(row) or (table.transposed and label_of(name) in _ABOUT_STAGES):
            others.append(r)
        else:
            kept.append(r)
    if others:
        _state(statement, table, others, names, IGNORE, "its label names no job")
        statement.notes.append(
            f"not read as jobs: {listed(_called(table, r, names) for r in others)}"
        )
    return table.with_rows(kept)


def _is_a_remark(row: list[Cell]) -> bool:
    return isinstance(row[0], str) and row[0].startswith("# ") and not is_number(row[-1])


def job_rows(
    table: Table,
    names: int | None,
    stages: list[int],
    options: Options,
    totals: list[str],
    statement: Statement,
) -> Table:
    """The table without rows that have no times, and without totals that its sums give away."""
    timed = [r for r, row in enumerate(table.rows) if any(_has_value(row[c]) for c in stages)]
    kept: list[int] = []
    empty: list[int] = []
    for r, row in enumerate(table.rows):
        is_footnote = bool(timed) and r > timed[-1]
        is_footnote = is_footnote and (_stands_apart(table, timed[-1], r) or _is_prose(row))
        # A job may skip every stage, but a line of dashes with no name is no job.
        lacks = is_skip if names is not None and is_skip(row[names]) else is_blank
        is_empty = all(lacks(row[c]) for c in stages) and not _is_cut_short(table, r, stages, timed)
        (empty if is_footnote or is_empty else kept).append(r)
    if empty:
        rows = listed(_called(table, r, names) for r in empty)
        statement.notes.append(f"left out for having no times: {rows}")
        _state(statement, table, empty, names, IGNORE, "it has no times")
    table = table.with_rows(kept)
    if options.totals != "keep":
        table = _without_sums(table, names, stages, totals, statement)
    _point_out_stragglers(table, names, stages, statement.notes)
    statement.take_lines(table.row_at, not table.transposed, "job", "times under the stages")
    return table


def _is_prose(row: list[Cell]) -> bool:
    """A sentence that its commas have cut into cells."""
    texts = [text_of(cell) for cell in row if not is_blank(cell)]
    is_a_sentence = texts[-1].endswith((".", "?", "!", ":")) or texts[-1].count(" ") > 2
    return is_a_sentence and " ".join(texts).count(" ") > 4 and not any(map(is_unknown_time, row))


def _is_cut_short(table: Table, row: int, stages: list[int], timed: list[int]) -> bool:
    """Whether a line of text ends early amid the jobs, where it can be no heading or footnote."""
    return (
        table.rows[row][stages[-1]] is None
        and bool(timed)
        and timed[0] < row < timed[-1]
        and not _stands_apart(table, row - 1, row)
        and not text_of(table.rows[row][0]).startswith("#")
    )


def _has_value(cell: Cell) -> bool:
    return not is_skip(cell) and not is_word(cell)


def _stands_apart(table: Table, above: int, row: int) -> bool:
    """Whether an empty row lies between the two."""
    return table.row_at[row] - table.row_at[above] > row - above


def _without_sums(
    table: Table, names: int | None, stages: list[int], totals: list[str], statement: Statement
) -> Table:
    def summarises(r: int, others: list[int]) -> bool:
        name, cells = row_name(table.rows[r], names), [table.rows[r][c] for c in stages]
        if assigned_role(name):
            return False
        parts = [[table.rows[other][c] for other in others] for c in stages]
        if extreme := _EXTREMES.get(plain(text_of(name))):
            extremes = [extreme(filter(None, map(amount, part)), default=0.0) for part in parts]
            return len(others) > 1 and list(map(amount, cells)) == extremes
        unnamed = names is not None and is_blank(table.rows[r][names])
        if unnamed or label_of(name) is Label.LIKE_A_TOTAL:
            return adds_up(cells, parts, hinted=True)
        neighbour = table.rows[others[-1] if r > others[-1] else others[0]]
        return not continues_series(name, row_name(neighbour, names)) and adds_up(cells, parts)

    kept: list[int] = []
    group: list[int] = []
    last = len(table.rows) - 1
    for r, row in enumerate(table.rows):
        name = row_name(row, names)
        suspect = (
            r >= last - (0 if names is None else 2)
            or (names is not None and is_blank(row[names]))
            or label_of(name) is Label.LIKE_A_TOTAL
        )
        # The first row may be outside the sums, if it holds machine counts under a strange label.
        if r == 0 < last and summarises(0, list(range(1, last + 1))):
            totals.append(_called(table, r, names))
        elif suspect and any(summarises(r, rows) for rows in (group, kept, kept[1:]) if rows):
            totals.append(_called(table, r, names))
            group = []
        else:
            kept.append(r)
            group.append(r)
    sums = sorted(set(range(len(table.rows))) - set(kept))
    _state(statement, table, sums, names, "total", "it sums up other rows")
    return table.with_rows(kept)


def _point_out_stragglers(
    table: Table, names: int | None, stages: list[int], notes: list[str]
) -> None:
    """A line such as "Shift length, 480" under the table cannot be told from a job."""
    alone = len(table.rows)
    while alone and sum(not is_blank(table.rows[alone - 1][c]) for c in stages) == 1 < len(stages):
        alone -= 1
    apart = [
        r for r in range(alone, len(table.rows)) if alone and _stands_apart(table, alone - 1, r)
    ]
    if apart:
        rows = listed(_called(table, r, names) for r in apart)
        notes.append(f"read as jobs, though apart from the table and with one time only: {rows}")


def _state(
    statement: Statement, table: Table, rows: list[int], names: int | None, role: str, reason: str
) -> None:
    for r in rows:
        statement.take(table.row_place(r), role, reason, row_name(table.rows[r], names))


def _called(table: Table, row: int, names: int | None) -> str:
    name = brief(row_name(table.rows[row], names))
    return table.row_place(row) + (f" ({name})" if name else "")
