"""Cutting a sheet into its tables, where several stand side by side or under each other."""

import itertools

import attrs

from hfs_tables.cells import Cell, Sheet, column_letters, is_blank, text_of
from hfs_tables.finding.machine_lists import take_machine_list
from hfs_tables.labels import CORNERS, Label, continues_series, label_of, plain
from hfs_tables.numerals import counts_up, is_number, is_unknown_time, is_word
from hfs_tables.roles import role_of

Rows = list[list[Cell]]

_SAMPLE_ROWS, _MOST_TABLES = 60, 50


def tables_on(sheet: Sheet) -> list[Sheet]:
    """Each table as a sheet on which all other cells are empty. A very long sheet is one table."""
    if sheet.load:
        return [sheet]
    rest, counts = take_machine_list(sheet)
    blocks = [each for band in _stacked(rest.rows) for each in _side_by_side(band)]
    if not 1 < len(blocks) <= _MOST_TABLES:
        return [sheet]
    if counts:
        pairs = (zip(*each, strict=False) for each in zip(sheet.rows, rest.rows, strict=True))
        blocks.append([[cell if cell != left else "" for cell, left in row] for row in pairs])
    return [_as_sheet(sheet, rows) for rows in blocks]


def _as_sheet(sheet: Sheet, rows: Rows) -> Sheet:
    top = next(at for at, row in enumerate(rows) if _filled(row))
    left = min(c for row in rows[top : top + _SAMPLE_ROWS] for c in _filled(row)[:1])
    above = itertools.takewhile(lambda row: len(_filled(row)) < 2, rows[top:])
    captions = [text_of(row[c]).strip() for row in above for c in _filled(row)]
    corner = f"{column_letters(left)}{top + 1}"
    return attrs.evolve(sheet, rows=rows, corner=corner, caption="".join(captions[-1:]))


def _filled(row: list[Cell]) -> list[int]:
    return [c for c, cell in enumerate(row) if not is_blank(cell) and cell != " "]


def _is_a_gap(row: list[Cell]) -> bool:
    """An empty row, or a line of text."""
    return len(row) - row.count("") - row.count(None) < 2


def _is_a_header(row: list[Cell]) -> bool:
    """Words, or a word above the names and then 1, 2, 3."""
    first, *rest = (row[c] for c in _filled(row[:300]) or [0])
    if label_of(first) in CORNERS and len(rest) > 1 and counts_up(rest):
        return True
    return bool(rest) and all(is_word(c) and not is_unknown_time(c) for c in (first, *rest))


def _stacked(rows: Rows) -> list[Rows]:
    """A table begins with its captions and a header of its own, after a gap."""
    gaps = list(map(_is_a_gap, rows))
    starts = [at for at in range(len(rows) - 1) if (not at or gaps[at - 1]) and not gaps[at]]
    heads = [at for at in starts[:1000] if not gaps[at + 1] and _is_a_header(rows[at])]
    cuts, upper = [0], next(iter(heads), 0)
    for at in heads[1:]:
        end = next(r for r in range(at - 1, -1, -1) if not gaps[r]) + 1
        # Text right under a table is its footnote, if an empty row comes after that.
        empty = next((r for r in range(end, at) if not _filled(rows[r])), end)
        has_caption = any(_filled(row) for row in rows[empty:at])
        if _is_another_table(rows[upper:end], rows[at : at + _SAMPLE_ROWS], has_caption):
            cuts.append(empty)
            upper = at
        elif not _has_data(rows[upper:end]):
            upper = at
    return [[[]] * a + rows[a:b] for a, b in itertools.pairwise([*cuts, len(rows)])]


def _has_data(rows: Rows) -> bool:
    """Unlike a few lines such as "Planner, Ann" above a table."""
    header = [rows[0][c] for c in _filled(rows[0])]
    is_known = sum(role_of(cell) is not None for cell in header[:30]) > 1
    has_numbers = any(is_number(cell) for row in rows[1:_SAMPLE_ROWS] for cell in row[:30])
    is_a_table = len(header) > 2 or is_blank(rows[0][0]) or label_of(header[0]) in CORNERS
    return is_known or (has_numbers and is_a_table)


def _is_another_table(upper: Rows, lower: Rows, has_caption: bool) -> bool:
    if not (_has_data(upper) and _has_data(lower)):
        return False
    above, below = (
        [plain(text_of(each[0][c])) for c in _filled(each[0])] for each in (upper, lower)
    )
    if above[1:] == below[1:] or above == below[1:] or above[1:] == below:
        # The same headings again: the table goes on, unless its rows come again too.
        names = {tuple(row[c] for c in _filled(row) if is_word(row[c])) for row in upper[1:]}
        first = [row[c] for row in upper[1:] for c in _filled(row)[:1]]
        own = [lower[1][c] for c in _filled(lower[1])]
        return tuple(filter(is_word, own)) in names and any(cell in first for cell in own[:1])
    # A job whose times are all words would look like a header too.
    corner = lower[0][min(_filled(upper[0])[0], len(lower[0]) - 1)]
    is_labelled = is_blank(corner) or label_of(corner) in CORNERS or bool(role_of(corner))
    is_a_job = any(continues_series(corner, cell) for cell in upper[-1][:10])
    return has_caption or is_labelled or (len(set(below)) == len(below) > 2 and not is_a_job)


def _side_by_side(rows: Rows) -> list[Rows]:
    """An empty column parts two tables, if each has its own names."""
    head = list(itertools.islice((row for row in rows if not _is_a_gap(row)), _SAMPLE_ROWS))
    used = sorted({c for row in head for c in _filled(row[:300])})
    for before, cut in itertools.pairwise(used):
        if cut > before + 1:
            left = [row[:cut] for row in rows]
            right = [[""] * cut + row[cut:] if _filled(row[cut:]) else [] for row in rows]
            if _are_two_tables(left, right):
                return [left, *_side_by_side(right)]
    return [rows]


def _are_two_tables(left: Rows, right: Rows) -> bool:
    lines = [[at for at, row in enumerate(side) if not _is_a_gap(row)] for side in (left, right)]
    tables = [
        [side[at] for at in own[:_SAMPLE_ROWS]]
        for side, own in zip((left, right), lines, strict=True)
    ]
    for table in tables:
        if len(table) < 2 or not (_is_a_header(table[0]) and _has_data(table)):
            return False
        column = min(_filled(row)[0] for row in table)
        label = label_of(table[0][column])
        is_named = sum(is_word(row[column]) for row in table[1:]) > len(table[1:]) // 2
        if label not in CORNERS and not (is_named and label is Label.UNKNOWN):
            return False
    # Two parts of one table have the same rows, and times on one side only.
    firsts = [label_of(table[0][_filled(table[0])[0]]) for table in tables]
    is_about_the_plant = firsts[1] in (Label.STAGE, Label.MACHINE) and firsts[0] is not firsts[1]
    shared = set.intersection(*({text_of(t[0][c]) for c in _filled(t[0])} for t in tables))
    if not set(lines[1]) <= set(lines[0]) or shared:
        return True
    is_shorter = lines[0] != lines[1]
    return all(map(_may_hold_times, tables)) or (is_about_the_plant and is_shorter)


def _may_hold_times(table: Rows) -> bool:
    header, *rows = table
    return any(
        label_of(header[c]) in (Label.UNKNOWN, Label.ONE_STAGE, Label.ONE_JOB)
        and any(is_number(cell) for row in rows for cell in row[c : c + 1])
        for c in _filled(header)
    )
