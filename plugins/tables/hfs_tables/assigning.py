"""The roles that the user gives, with ``--columns`` or in a table Columns."""

import difflib
import re
from collections.abc import Mapping

import attrs

from hfs_core import InputError
from hfs_tables import vocabulary
from hfs_tables.cells import Assigned, Cell, Sheet, is_blank, listed, text_of
from hfs_tables.declared import rest_of
from hfs_tables.finding.table import Table
from hfs_tables.labels import Label, heading_of, label_of, plain, word_set
from hfs_tables.numerals import is_number, is_word
from hfs_tables.options import Options
from hfs_tables.roles import Role, mentions, role_of
from hfs_tables.statement import BY_THE_USER, IGNORE, Statement

TABLES = "times orders machines stages setups shifts downtime overtime progress settings ignore"
_USUAL = "job, stage, machine, machines, time, setup, step, quantity, due, release, weight, ignore"
# Any other role means what it would as a heading.
_MEANINGS = {IGNORE: "Notes", "step": "Sequence", "total": "Total", "family": "Family"}
_PLACE = re.compile(r"(?:column )?([a-z]{1,3})|row ([1-9]\d{0,6})", re.I)
_HEADING_ROWS, _LABEL_COLUMNS = 60, 3


def roles_in(sheet: Sheet) -> dict[str, str] | None:
    """What a table Columns says, if the sheet is one."""
    lines = ([c for c in map(text_of, row[:10]) if c.strip()] for row in sheet.rows[:1000])
    rows = (cells for cells in lines if len(cells) > 1)
    header = next(rows, ["", ""])
    wanted = word_set(vocabulary.COLUMN), word_set(vocabulary.ROLE)
    if plain(header[0]) in wanted[0] and plain(header[1]) in wanted[1]:
        return {name.strip(): role.strip() for name, role, *_ in rows}
    return None


def with_roles(sheets: list[Sheet], options: Options) -> tuple[list[Sheet], Options]:
    """Marks the sheets and the headings. The options keep only the roles of rows and letters."""
    places = {}
    for name, given in options.columns.items():
        role = " ".join(plain(given).replace("_", " ").split())
        if role in TABLES.split() and any(is_called(sheet, name) for sheet in sheets):
            sheets = [attrs.evolve(s, role=role) if is_called(s, name) else s for s in sheets]
            continue
        _check_role(name, role, options)
        marked = [_marked(sheet, name, role, options.columns) for sheet in sheets]
        if any(new is not old for new, old in zip(marked, sheets, strict=True)):
            sheets = marked
        elif place := _PLACE.fullmatch(name):
            places[f"column {place[1].upper()}" if place[1] else f"row {place[2]}"] = role
        else:
            raise _unknown_name(name, sheets)
    return sheets, attrs.evolve(options, columns=places)


def is_called(sheet: Sheet, name: str) -> bool:
    stem = sheet.file.rpartition(".")[0]
    names = sheet.name, sheet.file, stem, sheet.caption, sheet.corner, sheet.short_name
    return plain(name) in map(plain, filter(None, names))


def with_places_assigned(table: Table, places: Mapping[str, str], statement: Statement) -> Table:
    """For names such as ``column C`` and ``row 5``, which need no heading."""
    if not places:
        return table
    header, rows, kept = list(table.header), list(table.rows), []
    for c in table.columns:
        if role := places.get(table.column_place(c)):
            is_one = not table.holds_words(c) and role != "job" and "time" not in places.values()
            header[c] = Assigned(text_of(header[c]), role, _meaning(role, is_one))
    for r, row in enumerate(rows):
        role = places.get(table.row_place(r), "")
        if role == IGNORE:
            statement.take(table.row_place(r), IGNORE, BY_THE_USER, row[0])
            continue
        for c in [c for c in table.columns if is_word(row[c])][:1] if role else ():
            rows[r] = [
                *row[:c],
                Assigned(text_of(row[c]), role, _meaning(role, True)),
                *row[c + 1 :],
            ]
        kept.append(r)
    return attrs.evolve(table, header=header, rows=rows).with_rows(kept)


def _meaning(role: str, is_one: bool) -> str:
    """``is_one``: it heads the times of one stage, and not a list of the stages' names."""
    return (
        f"{role} 1" if is_one and role in ("job", "stage", "machine") else _MEANINGS.get(role, role)
    )


def _check_role(name: str, role: str, options: Options) -> None:
    is_added = any(rest_of(role, column) is not None for column in options.declared)
    if not (role in _MEANINGS or role_of(role) or mentions(role, Role.SETUP) or is_added):
        raise InputError(
            f"{name} has the role {role!r}, which hfs does not know. A column may be {_USUAL}, or "
            f"any heading of an order book. A sheet may be {', '.join(TABLES.split())}"
        )


def _marked(sheet: Sheet, name: str, role: str, all_roles: Mapping[str, str]) -> Sheet:
    """The sheet itself if it has no such heading. ``Orders!Date`` is for one sheet only."""
    owner, _, own = name.partition("!")
    wanted = plain(own if own and is_called(sheet, owner) else name)

    def matches(cell: Cell) -> bool:
        text = plain(text_of(cell))
        return text.startswith(wanted) and wanted in (text, plain(heading_of(cell).name))

    rows, found = list(sheet.rows), False
    for r, row in enumerate(sheet.rows):
        searched = row if r < _HEADING_ROWS and not found else row[:_LABEL_COLUMNS]
        for c in (c for c, cell in enumerate(searched) if isinstance(cell, str) and matches(cell)):
            if sum(not is_blank(cell) for cell in row) > 1:
                meaning = _meaning(role, _heads_times(sheet, r, c, role, all_roles))
                cell = Assigned(text_of(row[c]).strip(), role, meaning)
                rows[r], found = [*rows[r][:c], cell, *rows[r][c + 1 :]], True
    if not found:
        return sheet
    load = sheet.load and (lambda count: _marked(sheet.loaded(count), name, role, all_roles))
    return attrs.evolve(sheet, rows=rows, load=load)


def _heads_times(sheet: Sheet, r: int, c: int, role: str, all_roles: Mapping[str, str]) -> bool:
    beside = [cell for cell in sheet.rows[r][c + 1 :] if not is_blank(cell)]
    below = [cell for row in sheet.rows[r + 1 : r + _HEADING_ROWS] for cell in row[c : c + 1]]
    has_header = any(sum(map(is_word, row)) > 1 for row in sheet.rows[:r][-_HEADING_ROWS:])
    if has_header and 2 * sum(map(is_number, beside)) > len(beside):
        return True
    if sum(map(is_word, below)) > sum(map(is_number, below)):
        return False
    labels = set(map(label_of, sheet.rows[r][:c]))
    if role == "job":
        return list(all_roles.values()).count(role) > 1 or bool(labels & {Label.STAGE})
    is_a_list = "time" in all_roles.values() or Label.TIME in map(label_of, sheet.rows[r])
    return not is_a_list


def _unknown_name(name: str, sheets: list[Sheet]) -> InputError:
    rows = (row for sheet in sheets for row in sheet.rows[:_HEADING_ROWS])
    known = list(
        dict.fromkeys(text_of(cell) for row in rows for cell in row[:300] if is_word(cell))
    )
    near = difflib.get_close_matches(name, [*known, *(sheet.title for sheet in sheets)], 1)
    hint = f"Did you mean {near[0]!r}?" if near else f"It has {listed(known)}"
    return InputError(f"a role is given to {name!r}, which the file lacks. {hint}")
