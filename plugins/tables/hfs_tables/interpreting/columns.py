"""Which columns of a table are stages."""

import re
from collections import Counter
from typing import NamedTuple

from hfs_core import InputError
from hfs_tables.cells import Cell, ErrorCell, NoTableError, brief, is_blank, text_of
from hfs_tables.declared import is_declared
from hfs_tables.finding.table import Table
from hfs_tables.interpreting.totals import adds_up, continues_series
from hfs_tables.labels import Label, heading_of, label_of, plain
from hfs_tables.numerals import counts_up, is_number, is_skip, is_word, whole_number
from hfs_tables.options import Options
from hfs_tables.roles import Role, mentions, other_words, role_of

_NO_STAGES = (
    *(Label.JOB, Label.MACHINES, Label.CAPACITY, Label.START),
    *(Label.NUMBER, Label.QUANTITY, Label.OTHER),
)
# What stands in for a time that nobody knows yet, and errors as a CSV file has them.
_UNKNOWN_TIME = re.compile(r"tb[acd]|\?+|n/?a|nan|null|none|#[A-Z/0]+[!?]?|#+|=.*|err:\d+", re.I)
# Release date, due date and weight, as the literature writes them.
_NOTATION = re.compile(r"[rdw](?:_?[ij])?")
_SURE_RUN = 5


class Columns(NamedTuple):
    """``setups`` gives the column of a stage's setup times. ``spare`` ones hold no times."""

    stages: list[int]
    setups: dict[int, int]
    spare: list[int]


def stage_columns(
    table: Table,
    names: int | None,
    machines: Table | None,
    options: Options,
    totals: list[str],
) -> Columns:
    if options.stages:
        picked = [table.find_column(name, "--stages") for name in options.stages]
        if len({*picked, names}) <= len(picked):
            raise InputError("--stages names a column twice, or the column of the jobs' names")
        _, setups = _without_setups(table, picked, set(picked))
        used = {names, *picked, *setups.values()}
        # The user has chosen among the columns that could be stages.
        spare = [c for c in table.columns if c not in used and not _is_a_stage(table, c, options)]
        return Columns(picked, setups, spare)
    counts: list[Cell] = machines.rows[0] if machines else [""] * len(table.header)
    counted = {c for c in table.columns if c != names and not is_skip(counts[c])}
    counted = {c for c in counted if (whole_number(counts[c]) or 0) > 0}
    summed = [] if options.totals == "keep" else table.labelled(Label.TOTAL, Label.LIKE_A_TOTAL)
    # A stage such as Media has machines of its own, and not the sum of the others'.
    all_machines = sum(whole_number(counts[c]) or 0 for c in counted - set(summed))
    own_machines = {c for c in counted if (whole_number(counts[c]) or 0) < all_machines}
    summed = [c for c in summed if c != names and c not in own_machines]
    stages = [
        c
        for c in table.columns
        if c != names and c not in summed and (c in counted or _is_a_stage(table, c, options))
    ]
    if names is not None and any(c > names for c in stages):
        # Order numbers and the like come before the names, and times after them.
        stages = [c for c in stages if c > names or c in counted]
    if options.totals != "keep" and (total := _sum_among(table, stages, counts)) is not None:
        stages.remove(total)
        summed.append(total)
    if table.header_at is not None:
        stages = [c for c in stages if c in counted or _has_a_heading(table, c, stages)]
    if not stages:
        raise NoTableError(
            "no table of times was found: no column looks like a stage; see --stages"
        )
    totals += [_called(table, c) for c in summed]
    stages, setups = _without_setups(table, stages, counted)
    used = {names, *stages, *summed, *setups.values()}
    return Columns(stages, setups, [c for c in table.columns if c not in used])


def _without_setups(
    table: Table, stages: list[int], counted: set[int]
) -> tuple[list[int], dict[int, int]]:
    """A column such as ``Setup Cutting`` belongs to the stage that it names."""
    setups = [c for c in table.columns if mentions(table.header[c], Role.SETUP)]
    setups = [c for c in setups if c not in counted and not table.holds_words(c)]
    if not setups:
        return stages, {}

    def name(column: int) -> tuple[str, ...]:
        return tuple(other_words(heading_of(table.header[column]).name, Role.SETUP, Role.TIME))

    by_name = {name(c): c for c in stages if c not in setups}
    owned = {by_name[name(c)]: c for c in setups if name(c) and name(c) in by_name}
    return [c for c in stages if c not in owned.values()], owned


def _is_a_stage(table: Table, column: int, options: Options) -> bool:
    heading = table.header[column]
    is_the_size = options.size and plain(options.size) == plain(text_of(heading))
    if is_the_size or is_declared(heading, options.declared, "Orders"):
        return False
    if role_of(heading) in (Role.DUE_FROM, Role.EARLY_WEIGHT):
        return False
    label = label_of(heading)
    if label in _NO_STAGES or (label is Label.END and table.labelled(Label.START)):
        return False
    if _NOTATION.fullmatch(text_of(heading)) and not _is_lettered(table):
        return False
    cells = table.column(column)
    if len(cells) >= _SURE_RUN and counts_up(cells) and whole_number(cells[0]) in (0, 1):
        return False
    counts = Counter(cells)
    times = sum(count for cell, count in counts.items() if _stands_for_a_time(cell))
    if not times:
        return not any(map(is_word, counts)) and not all(map(is_blank, counts))
    return 3 * times >= sum(count for cell, count in counts.items() if not is_skip(cell))


def _is_lettered(table: Table) -> bool:
    return {"a", "b", "c"} <= set(table.header)


def _stands_for_a_time(cell: Cell) -> bool:
    if is_number(cell) or isinstance(cell, ErrorCell):
        return True
    return _UNKNOWN_TIME.fullmatch(text_of(cell)) is not None


def _sum_among(table: Table, stages: list[int], counts: list[Cell]) -> int | None:
    """The first or the last of the columns, if it is the sum of the others."""
    if len(stages) < 3:
        return None
    for column, neighbour in ((stages[-1], stages[-2]), (stages[0], stages[1])):
        heading, others = table.header[column], [c for c in stages if c != column]
        rows = table.rows if is_skip(counts[column]) else [counts, *table.rows]
        if continues_series(heading, table.header[neighbour]) or heading_of(heading).machines:
            continue
        unnamed = table.header_at is not None and is_blank(heading)
        # A row of machine counts under a strange label has no total.
        rows = [row for r, row in enumerate(rows) if r or not is_blank(row[column])]
        parts = [[row[c] for c in others] for row in rows]
        if adds_up([row[column] for row in rows], parts, hinted=unnamed):
            return column
    return None


def _has_a_heading(table: Table, column: int, stages: list[int]) -> bool:
    """Numbers with no heading are a jotting if they lie apart, and else a cause for doubt."""
    if not is_blank(table.header[column]):
        return True
    row = next((r for r, cells in enumerate(table.rows) if not is_skip(cells[column])), None)
    headed = [c for c in stages if c < column and not is_blank(table.header[c])]
    beyond_words = bool(headed) and table.column_at[column] > table.column_at[headed[-1]] + 1
    if row is None or (beyond_words and table.header[column] is not None):
        return False
    value = brief(table.rows[row][column])
    if table.header[column] is None and not table.transposed:
        raise InputError(
            f"{table.place(row, column)}: the row has more cells than the header ({value}). "
            f"Put quotes around a name or a number that has {table.separator!r} in it"
        )
    raise InputError(
        f"{table.place(row, column)}: {value} has no heading. "
        "Give the stage a name, or pick the stages with --stages"
    )


def _called(table: Table, column: int) -> str:
    name = brief(table.header[column])
    return table.column_place(column) + (f" ({name})" if name else "")
