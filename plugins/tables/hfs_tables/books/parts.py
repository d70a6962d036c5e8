"""The tables of an order book."""

import enum
from functools import cached_property

import attrs

from hfs_core import InputError
from hfs_tables.books.columns import Column
from hfs_tables.cells import Sheet, brief, is_blank
from hfs_tables.finding.header import table_under, with_units_in_header
from hfs_tables.finding.table import Table
from hfs_tables.numerals import is_skip
from hfs_tables.roles import Role
from hfs_tables.statement import Statement

ABOUT_ORDERS = {
    *(Role.DUE, Role.DELIVERY, Role.RELEASE, Role.READY),
    *(Role.QUANTITY, Role.WEIGHT, Role.PRIORITY, Role.DUE_FROM, Role.EARLY_WEIGHT),
}


class Kind(enum.Enum):
    """The value is the headings that such a table has."""

    ORDERS = "Order, Product, Quantity and Due"
    TIMES = "Product and a column for each stage"
    MACHINES = "Machine, Stage, Speed and Shift"
    STAGES = "Stage, Machines, Wait after, Unbroken and Shift"
    SETUPS = "Stage, From, To and Time"
    SHIFTS = "Shift, Days, From and To"
    DOWNTIME = "Machine, From and To"
    OVERTIME = "Machine, From and To, under the name Overtime"
    PROGRESS = "Order, Stage, Machine, Actual start and Actual end"
    SETTINGS = "Setting and Value"
    SPANS = "From and To, with dates"
    ADDED = "that its plugin declares"


@attrs.define(slots=False, eq=False)
class Part:
    """A table whose header is in row ``top`` of its sheet, from 0."""

    kind: Kind
    sheet: Sheet
    top: int
    is_matrix: bool = False
    name: str = attrs.Factory(lambda self: self.kind.name.title(), takes_self=True)

    @cached_property
    def table(self) -> Table:
        table = table_under(self.sheet.loaded(), self.top)
        if self.is_matrix or self.kind is Kind.SETTINGS:
            return table
        if None in table.header:
            _refuse_long_rows(self.sheet, table)
        return _without_units_row(table)

    @cached_property
    def columns(self) -> list[Column]:
        return [Column.of(self.sheet, self.table, c) for c in self.table.columns]

    def column(self, *roles: Role) -> Column | None:
        """The first column with the first of the roles that the table has."""
        return next((c for role in roles for c in self.columns if c.role is role), None)

    def needed(self, role: Role) -> Column:
        if (column := self.column(role)) is None:
            raise InputError(
                self.sheet.at(
                    f"there is no column {role.name.title()}; a table of "
                    f"{self.kind.name.lower()} has the headings {self.kind.value}"
                )
            )
        return column


def _without_units_row(table: Table) -> Table:
    """It has no name in its first cell. A dash stands where a column has no unit."""
    if len(table.rows) < 2 or not is_skip(table.rows[0][0]):
        return table
    if all(map(is_skip, table.rows[0])):
        return table.with_rows(range(1, len(table.rows)))
    return with_units_in_header(table, Statement())


def _refuse_long_rows(sheet: Sheet, table: Table) -> None:
    column = table.header.index(None)
    row = next(r for r, cells in enumerate(table.rows) if not is_blank(cells[column]))
    raise InputError(
        sheet.at(
            f"{table.place(row, column)}: the row has more cells than the header "
            f"({brief(table.rows[row][column])}). "
            f"Put quotes around a name or a number that has {table.separator!r} in it"
        )
    )
