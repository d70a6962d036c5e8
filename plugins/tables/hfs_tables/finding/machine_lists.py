"""A small list of stages and their machine counts, beside the table or on a sheet of its own."""

import attrs

from hfs_tables.cells import Cell, Sheet, is_blank
from hfs_tables.labels import Label, heading_of, label_of, plain

_WIDEST_SEARCH = 250


def take_machine_list(sheet: Sheet) -> tuple[Sheet, dict[str, Cell]]:
    """The sheet without its list, and the list's counts by the stages' plain names."""
    for at, row in enumerate(sheet.rows):
        if len(row) > 2 and "" not in row:
            continue
        for column in range(min(len(row), _WIDEST_SEARCH) - 1):
            if type(row[column + 1]) is str and _heads_a_list(row, column):
                return _taken(sheet, at, column)
    return sheet, {}


def _heads_a_list(row: list[Cell], column: int) -> bool:
    stage, count = row[column : column + 2]
    # Most cells are ruled out by the cheap tests, which come first.
    return (
        (column == 0 or is_blank(row[column - 1]))
        and isinstance(stage, str)
        and stage != ""
        and all(map(is_blank, row[column + 2 : column + 4]))
        and label_of(count) in (Label.MACHINES, Label.QUANTITY, Label.CAPACITY)
        and label_of(stage) in (Label.STAGE, Label.MACHINE)
    )


def _taken(sheet: Sheet, top: int, column: int) -> tuple[Sheet, dict[str, Cell]]:
    rows, counts = list(sheet.rows), {}
    for at in range(top, len(rows)):
        stage, count = [*rows[at][column : column + 2], "", ""][:2]
        if is_blank(stage):
            break
        if at > top:
            counts[plain(heading_of(stage).name)] = count
        rows[at] = [*rows[at][:column], "", "", *rows[at][column + 2 :]]
    return attrs.evolve(sheet, rows=rows), counts
