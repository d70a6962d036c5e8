"""The table of settings, as options. Those of the command line win."""

from typing import Any

import attrs

import hfs_core
from hfs_core import InputError
from hfs_tables.books.parts import Part
from hfs_tables.cells import Cell, brief, is_blank, listed, text_of
from hfs_tables.labels import plain
from hfs_tables.options import Options
from hfs_tables.roles import Role, role_of

_OPTION_OF = {
    Role.FROM: "start_date",
    Role.OBJECTIVE: "objective",
    Role.UNIT: "unit",
    Role.PRIORITY: "priority",
    Role.DATE: "dates",
}
_OPTION_NAMED = {"per piece": "per_piece", "size": "size", "no shift": "no_shift"}


def with_settings(options: Options, part: Part, notes: list[str]) -> Options:
    unused = []
    for place, key, value in _entries(part):
        role = role_of(key)
        option = _OPTION_NAMED.get(plain(text_of(key))) or (role and _OPTION_OF.get(role))
        if not option:
            unused += [brief(key)] * (role is not Role.SETTING)
        elif getattr(options, option) is None:
            try:
                options = attrs.evolve(options, **{option: _checked(option, text_of(value))})
            except InputError as error:
                raise InputError(part.sheet.at(f"{place} ({brief(key)}): {error}")) from None
    if unused:
        notes.append(part.sheet.at(f"the schedule does not use {listed(unused)}"))
    return options


def _entries(part: Part) -> list[tuple[str, Cell, Cell]]:
    """A setting is a name and the value beside it, or else under it."""
    table = part.table
    if sum(role_of(cell) in _OPTION_OF for cell in table.header) > 1 and len(table.rows) == 1:
        pairs = [(table.place(0, c), table.header[c], table.rows[0][c]) for c in table.columns]
        return [each for each in pairs if not is_blank(each[2])]
    rows = zip([part.top, *table.row_at], [table.header, *table.rows], strict=True)
    filled = [(f"row {at + 1}", [cell for cell in row if not is_blank(cell)]) for at, row in rows]
    return [(place, cells[0], cells[1]) for place, cells in filled if len(cells) > 1]


def _checked(option: str, text: str) -> Any:
    if option != "objective":
        return getattr(Options.checked({option: text}), option)
    names = ["_".join(plain(each).replace("-", " ").split()) for each in text.split(",")]
    chosen = ",".join(names) if set(names) <= set(hfs_core.plugins().objectives) else text
    return hfs_core.Instance([[1]], objective=chosen).objective
