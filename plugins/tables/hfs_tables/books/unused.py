"""Naming what the book holds and the plan does not use."""

from hfs_tables.books.columns import Column
from hfs_tables.books.parts import Kind, Part
from hfs_tables.cells import Sheet, assigned_role, is_blank, listed, text_of
from hfs_tables.declared import is_declared
from hfs_tables.labels import plain
from hfs_tables.options import Options
from hfs_tables.roles import Role
from hfs_tables.statement import IGNORE

NEEDS_A_PLUGIN = "A column for a rule of the plant needs its plugin; hfs list shows those installed"
_HINTS = {
    Role.QUANTITY: "The times are not multiplied by a quantity; --per-piece yes does that",
    Role.PRIORITY: "--priority 1-highest or --priority 1-lowest makes weights of the priorities",
}


def ignored(columns: list[Column], options: Options) -> list[Column]:
    """The columns without those that the user has left out."""
    names = {plain(name) for name in options.ignore or ()}
    kept = (c for c in columns if assigned_role(c.heading) != IGNORE)
    return [column for column in kept if plain(text_of(column.heading)) not in names]


def note_unused(
    times: Sheet, of_orders: list[Column], parts: list[Part], options: Options, notes: list[str]
) -> None:
    of_plant = {part.sheet.called for part in parts if part.kind in (Kind.MACHINES, Kind.STAGES)}
    by_sheet: dict[str, list[Column]] = {}
    for column in of_orders + [column for part in parts for column in part.columns]:
        is_blank_form = column.role or column.is_added or is_blank(column.heading)
        if not column.used and not (column.is_empty and is_blank_form):
            by_sheet.setdefault(column.sheet.called, []).append(column)
    for called, unused in by_sheet.items():
        hints = [hint for role, hint in _HINTS.items() if any(c.role is role for c in unused)]
        hints += ["--columns gives a column another role"] * (called == times.called)
        if called in of_plant:
            hints += dict.fromkeys(_hint(c, options) for c in unused if not (c.role or c.is_added))
        where = f" in {called}" * (called != times.called)
        titles = listed((column.title for column in unused), 30)
        notes.append(". ".join([f"the schedule does not use {titles}{where}", *hints]))


def _hint(column: Column, options: Options) -> str:
    for table in "Stages", "Machines":
        if is_declared(column.heading, options.declared, table):
            return f"{column.title} belongs in a table of {table.lower()}"
    return NEEDS_A_PLUGIN
