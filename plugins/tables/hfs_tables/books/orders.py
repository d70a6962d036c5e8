"""The orders: which they are, which row of the times each has, and what else is said of them."""

import attrs

from hfs_core import InputError
from hfs_tables import vocabulary
from hfs_tables.books.columns import Column, Names
from hfs_tables.books.order_names import order_names
from hfs_tables.books.parts import ABOUT_ORDERS, Kind, Part
from hfs_tables.books.recognising import kind_named
from hfs_tables.cells import (
    Sheet,
    TooLargeError,
    assigned_role,
    brief,
    check_table_size,
    is_blank,
    listed,
    text_of,
    too_long,
)
from hfs_tables.interpreting.routing import Routing
from hfs_tables.labels import Label, label_of
from hfs_tables.roles import Role, has_word, role_of

_SAMPLE = 200
_SHOWN = {
    *(Role.DUE, Role.DELIVERY, Role.RELEASE, Role.READY, Role.WEIGHT),
    *(Role.DUE_FROM, Role.EARLY_WEIGHT),
}


@attrs.frozen
class Orders:
    """``rows`` are rows of the times. Each of the ``columns`` has a cell for each order."""

    names: list[str]
    rows: list[int]
    columns: list[Column]
    by_product: bool = False
    not_ordered: tuple[str, ...] = ()

    def column(self, *roles: Role) -> Column | None:
        """One that the user has given the role comes first."""
        found = [c for role in roles for c in self.columns if c.role is role and not c.is_empty]
        return min(found, key=lambda c: not assigned_role(c.heading), default=None)

    def details(self) -> dict[str, dict[str, str]]:
        """The planner's own columns: all that a plan does not show by itself."""
        own: dict[str, list[str]] = {}
        for column in self.columns:
            is_shown = column.used and column.role in _SHOWN and not column.is_left_out
            if column.is_in_name or not (is_shown or column.is_empty or is_blank(column.heading)):
                spelt = {cell: text_of(cell) for cell in set(column.cells)}
                texts = list(map(spelt.__getitem__, column.cells))
                if column.is_in_name or texts != self.names:
                    own.setdefault(text_of(column.heading) or "Product", texts)
        rows = zip(*own.values(), strict=True)
        return {
            n: dict(zip(own, row, strict=True)) for n, row in zip(self.names, rows, strict=False)
        }


def orders_of(routing: Routing, sheet: Sheet, parts: list[Part], notes: list[str]) -> Orders:
    """``sheet`` holds the times. Without a table of orders, each of its rows is one."""
    own = [Column.of(sheet, routing.table, c) for c in routing.spare]
    if routing.names is not None:
        own.append(attrs.evolve(Column.of(sheet, routing.table, routing.names), used=True))
    orders = Orders(routing.jobs, list(range(len(routing.jobs))), own)
    parts = sorted(parts, key=_merit, reverse=True)
    heading = "" if routing.names is None else routing.table.header[routing.names]
    # Times that are by order and have the order's product beside them list the orders already.
    is_whole = role_of(heading) is Role.ORDER and orders.column(Role.PRODUCT)
    if parts and not (is_whole and not parts[0].column(Role.ORDER)):
        orders = _joined(parts.pop(0), routing, own, sheet.called or "the table of times", notes)
    for part in parts:
        orders.columns.extend(_further_columns(part, orders, notes))
    return orders


def _merit(part: Part) -> tuple[bool, bool, int]:
    roles = {role_of(cell) for cell in part.sheet.rows[part.top]}
    return Role.ORDER in roles, kind_named(part.sheet) is Kind.ORDERS, len(roles & ABOUT_ORDERS)


def _joined(
    part: Part, routing: Routing, own: list[Column], where: str, notes: list[str]
) -> Orders:
    heading = role_of("" if routing.names is None else routing.table.header[routing.names])
    known = Names(routing.jobs, "row for", where)
    columns = _without_totals(part, notes)
    if not columns[0].cells:
        raise InputError(part.sheet.at("there are no orders under the headings"))
    key = max(columns, key=lambda c: (_share(c, known), c.role is heading, c.role is Role.PRODUCT))
    named = next((c for c in columns if c.role is Role.ORDER), None)
    named = named or next((c for c in columns if label_of(c.heading) is Label.NUMBER), key)
    rows = key.each(known.find)
    by_product = key.role is Role.PRODUCT or (key is not named and key.role is not Role.ORDER)
    by_product = by_product or (heading is Role.PRODUCT and key.role is not Role.ORDER)
    by_product = by_product or has_word(key.heading, vocabulary.FAMILY)
    # A finished order may be deleted here and keep its times. A misspelt one has failed above.
    if lacking := sorted(set(range(len(routing.jobs))) - set(rows)):
        idle = listed(brief(routing.jobs[row]) for row in lacking)
        notes.append(
            f"no order asks for {idle}"
            if by_product
            else f"in {where} but not in {part.sheet.called}, and so not planned: {idle}"
        )
    names = order_names(named, key, [routing.jobs[row] for row in rows], columns, notes)
    return Orders(
        names,
        rows,
        columns + [each.picked(rows) for each in own],
        by_product,
        tuple(routing.jobs[row] for row in lacking),
    )


def _share(column: Column, known: Names) -> float:
    cells = set(column.cells[:_SAMPLE]) - {"", None}
    if column.role in ABOUT_ORDERS:
        return -1
    return sum(known.get(cell) is not None for cell in cells) / max(len(cells), 1)


def _without_totals(part: Part, notes: list[str]) -> list[Column]:
    """Nor repeated headings, nor lines that hold a remark only."""
    if part.sheet.load:
        try:
            check_table_size(sum(map(any, part.sheet.rows[part.top + 1 :])), 1)
        except TooLargeError as error:
            raise InputError(part.sheet.at(too_long(part.sheet, error))) from None
    table, others = part.table, []
    for r, row in enumerate(table.rows):
        if "" in row or None in row or row == table.header:
            filled = [cell for cell in row if not is_blank(cell)]
            is_remark = len(filled) == 1 and len(row) > 2 and " " in text_of(filled[0])
            is_total = label_of(filled[0]) is Label.TOTAL
            if is_total or row == table.header or (is_remark and r + 3 >= len(table.rows)):
                others.append(r)
    check_table_size(max(len(table.rows) - len(others), 1), 1)
    if not others:
        return part.columns
    notes.append(part.sheet.at(f"not read as orders: {listed(map(table.row_place, others))}"))
    kept = sorted(set(range(len(table.rows))) - set(others))
    return [column.picked(kept) for column in part.columns]


def _further_columns(part: Part, orders: Orders, notes: list[str]) -> list[Column]:
    """A table that adds to the orders, such as a sheet of due dates or of products' colours."""
    key, *added = _without_totals(part, notes)
    if again := [c for c in added if c.role in ABOUT_ORDERS and orders.column(c.role)]:
        other = orders.column(*filter(None, [again[0].role]))
        raise InputError(
            f"{other and other.sheet.called} and {part.sheet.called} both have a column "
            f"{again[0].title}; leave one of them out with --ignore"
        )
    known = Names(map(text_of, key.cells), "row for", part.sheet.called)
    candidates = [c for c in orders.columns if c.role not in ABOUT_ORDERS]
    if not candidates:
        raise InputError(part.sheet.at("the times name no jobs, so this table cannot be joined"))
    rows = max(candidates, key=lambda column: _share(column, known)).each(known.find)
    return [column.picked(rows) for column in added]
