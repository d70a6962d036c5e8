"""What the tables of an order book and their columns are taken for."""

import contextlib
from collections.abc import Mapping

from hfs_core import InputError
from hfs_tables.books.columns import Column
from hfs_tables.books.parts import Kind, Part
from hfs_tables.books.recognising import kind_named
from hfs_tables.cells import assigned_role, brief, is_blank
from hfs_tables.roles import Role
from hfs_tables.statement import BY_THE_USER, IGNORE, Statement


def state_table(part: Part, statement: Statement, is_complete: bool) -> None:
    reason = "its name and its headings" if kind_named(part.sheet) is part.kind else "its headings"
    statement.take("table", part.name.lower(), BY_THE_USER if part.sheet.role else f"by {reason}")
    for at, row in enumerate(part.sheet.rows[: part.top]):
        for cell in [cell for cell in row if not is_blank(cell)][:1]:
            statement.take(f"row {at + 1}", IGNORE, "text above the table", cell)
    with contextlib.suppress(InputError):
        rows, role = part.table.row_at, part.name.lower()
        if part.kind is Kind.SETTINGS:
            statement.take_lines([part.top, *rows], True, role, "a name and its value")
            return
        statement.take(f"row {part.top + 1}", "headings", "the first row with known headings")
        statement.take_lines(rows, True, role, "under the headings")
        for column in part.columns:
            _state(column, statement, is_complete)


def state_columns(
    columns: list[Column], statements: Mapping[str, Statement], is_complete: bool
) -> None:
    """Those beside the times keep the reason why they are no stages, unless they are used."""
    for column in columns:
        statement = statements[column.sheet.called]
        place = column.table.column_place(column.index)
        is_open = statement.role_of(place) in (None, IGNORE, column.role and column.role.word)
        is_known = column.role not in (None, Role.ORDER, Role.PRODUCT) or column.is_added
        if is_open and (is_known or column.used):
            _state(column, statement, is_complete)


def _state(column: Column, statement: Statement, is_complete: bool) -> None:
    """After a refusal it is not known what would be used, so the heading alone counts."""
    role = column.role and column.role.word
    reason = "by its heading"
    if column.is_added:
        role, reason = (
            assigned_role(column.heading) or brief(column.heading).lower(),
            "a plugin reads it",
        )
    elif column.used and not role:
        role, reason = "family", "another table names its values"
    if column.is_left_out:
        role, reason = IGNORE, "none of its cells can be read"
    elif not role or (is_complete and not column.used):
        role, reason = IGNORE, "the plan does not need it" if role else "its heading has no role"
    column.table.state_column(statement, column.index, role, reason)
