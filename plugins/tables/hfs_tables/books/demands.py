"""What each order asks for: its quantity, release, due date and weight."""

import contextlib
from collections.abc import Callable
from typing import TypeVar

import attrs

from hfs_core import InputError
from hfs_tables.books.amounts import Amounts
from hfs_tables.books.columns import Column
from hfs_tables.books.dates import AmbiguousError, Dates
from hfs_tables.books.orders import Orders
from hfs_tables.cells import listed, quoted, text_of
from hfs_tables.interpreting.routing import Routing
from hfs_tables.interpreting.times import UNIT_NAMES
from hfs_tables.numerals import is_skip
from hfs_tables.options import Options
from hfs_tables.roles import Role, unit_of
from hfs_tables.spelled_dates import is_date

T = TypeVar("T")
# These count only if they hold dates.
_LIKELY = {Role.DUE: [Role.DELIVERY], Role.RELEASE: [Role.READY]}


def quantities(
    orders: Orders, routing: Routing, amounts: Amounts, options: Options
) -> tuple[list[float], list[bool]] | None:
    """Each order's quantity, and which columns of the times it multiplies."""
    column, said = orders.column(Role.QUANTITY), routing.per_piece
    if options.per_piece:
        per_piece = [options.per_piece == "yes"] * len(said)
    else:
        per_piece = said if any(said) else [orders.by_product] * len(said)
    if column is None:
        if options.per_piece == "yes":
            raise InputError("--per-piece yes needs a column Quantity, and there is none")
        if any(per_piece):
            amounts.notes.append("no quantity was found, so each order is one piece")
        return None
    if not any(per_piece):
        return None
    if not all(per_piece):
        whole = (place for place, each in zip(routing.places, per_piece, strict=True) if not each)
        amounts.notes.append(
            f"not multiplied by the quantity, as the heading does not say per piece: "
            f"{listed(whole)}. --per-piece yes multiplies all"
        )
    return amounts.numbers(column, None, above_0=True), per_piece


def moments(
    orders: Orders, role: Role, dates: Dates, amounts: Amounts
) -> list[float | None] | None:
    """The release times, the due times, or the earliest deliveries."""
    column = orders.column(role)
    likely = orders.column(*_LIKELY.get(role, ()))
    if column is None and likely and any(map(is_date, likely.cells[:20])):
        column = likely
    if column is None:
        return None
    stated = unit_of(column.heading)
    if stated and amounts.unit is None and (stated == "min" or role is Role.RELEASE):
        said = f"the times are taken to be in {UNIT_NAMES[stated]}, as {column.title} is"
        amounts.notes.append(f"{said}; if they are not, give --unit")
        amounts = attrs.evolve(amounts, unit=stated)
    found = _or_left_out(column, lambda c: dates.moments(c, amounts, role is Role.DUE), amounts)
    texts = [text_of(cell) for cell in set(column.cells) if cell]
    if found and role is Role.DUE and all(t.endswith((" 00:00", "00:00:00")) for t in texts):
        amounts.notes.append(
            column.sheet.at(
                f"every date under {column.title} has the time 00:00, so it means the beginning "
                "of that day; a date with no time means its end"
            )
        )
    return found


def weights(orders: Orders, amounts: Amounts, options: Options) -> list[float] | None:
    column = orders.column(Role.PRIORITY if options.priority else Role.WEIGHT)
    if options.priority is None:
        if column is None:
            return None
        return _or_left_out(column, lambda c: amounts.numbers(c, 1), amounts)
    if column is None:
        raise InputError("--priority needs a column Priority, and there is none")
    priorities = amounts.numbers(column, -1)
    given = [each for each in priorities if each >= 0] or [0]
    # The least urgent order weighs 1, and so does one with no priority.
    least = max(given) if options.priority == "1-highest" else min(given)
    return [1 if each < 0 else 1 + abs(each - least) for each in priorities]


def early_weights(orders: Orders, amounts: Amounts) -> list[float] | None:
    column = orders.column(Role.EARLY_WEIGHT)
    return _or_left_out(column, lambda c: amounts.numbers(c, 1), amounts) if column else None


def _or_left_out(
    column: Column, read: Callable[[Column], list[T]], amounts: Amounts
) -> list[T] | None:
    """A column with no good cell is left out. Among good cells, a bad one is an error."""

    def is_understood(row: int) -> bool:
        with contextlib.suppress(InputError):
            return bool(read(column.picked([row])))
        return False

    try:
        return read(column)
    except AmbiguousError:
        raise
    except InputError as error:
        rows = {cell: row for row, cell in enumerate(column.cells) if not is_skip(cell)}
        if any(map(is_understood, rows.values())):
            cure = f"Correct the cell, or leave the column out with --ignore {quoted(column.title)}"
            raise InputError(f"{error}. {cure}") from None
        amounts.notes.append(f"the schedule does not use {column.title}. {error}")
        column.used, column.is_left_out = True, True
        return None
