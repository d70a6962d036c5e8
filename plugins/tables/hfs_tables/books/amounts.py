"""Numbers and durations outside the table of times."""

from decimal import Decimal

import attrs

from hfs_core.limits import MAX_TOTAL_TICKS
from hfs_tables.books.columns import Column
from hfs_tables.cells import Cell, brief, is_blank
from hfs_tables.interpreting.times import UNIT_NAMES, Entry, decimal_mark
from hfs_tables.labels import Label, label_of
from hfs_tables.numerals import SECONDS_IN, Numeral, is_skip, numeral_of
from hfs_tables.roles import unit_of


@attrs.frozen
class Amounts:
    """Reads columns in the shop's ``unit``, which is None if the times state none.

    ``bare`` is the unit of a duration that states none.
    """

    unit: str | None
    bare: str | None
    decimal: str | None
    notes: list[str]

    def numbers(self, column: Column, default: int | None, above_0: bool = False) -> list[float]:
        """With no ``default``, every cell needs a number."""
        mark, scale = self.mark_of(column), 100 if "%" in str(column.heading) else 1

        def number(cell: Cell) -> float:
            if is_skip(cell) and default is not None:
                return default
            if (numeral := _counted(cell)) is None or numeral.unit:
                raise ValueError("the cell is empty" if is_blank(cell) else _no_number(cell))
            value = numeral.value(mark) / (100 if str(cell).endswith("%") else scale)
            if value < 0 or (above_0 and not value):
                raise ValueError(f"{brief(cell)} must be above 0")
            return float(_not_too_large(value, cell))

        return column.each(number)

    def durations(self, column: Column, heading: Cell = None) -> list[float]:
        """``heading`` states the unit in place of the column's own."""
        mark, stated = self.mark_of(column), unit_of(heading or column.heading)

        def duration(cell: Cell) -> float:
            if (value := 0 if is_skip(cell) else self.duration(cell, stated, mark)) < 0:
                raise ValueError(f"the time {brief(cell)} is negative")
            return value

        return column.each(duration)

    def duration(self, cell: Cell, stated: str | None, mark: str | None) -> float:
        if (numeral := numeral_of(cell)) is None:
            raise ValueError(f"{brief(cell)!r} is not a number or a duration")
        value = _not_too_large(numeral.value(mark), cell)
        unit = numeral.unit or stated or self.bare
        if not value or unit is None:
            return float(value)
        if self.unit is None:
            raise ValueError(
                f"{brief(cell)} is in {UNIT_NAMES.get(unit, unit)}, but the times have no unit; "
                "give --unit min, h or s"
            )
        return float(value * SECONDS_IN[unit] / SECONDS_IN[self.unit])

    def mark_of(self, column: Column) -> str | None:
        texts = [cell for cell in dict.fromkeys(column.cells) if isinstance(cell, str)]
        numerals: dict[Entry, Numeral] = {(t, None): n for t in texts if (n := _counted(t))}
        return self.decimal or decimal_mark(
            numerals,
            lambda entry: column.place(column.cells.index(entry[0])),
            column.table.separator,
            self.notes,
        )


def _counted(cell: Cell) -> Numeral | None:
    """Also ``200 pcs`` and ``150%``."""
    if (numeral := numeral_of(cell)) or not isinstance(cell, str):
        return numeral
    number, _, word = cell.replace("%", " %").strip().rpartition(" ")
    return numeral_of(number.strip()) if word == "%" or label_of(word) is Label.QUANTITY else None


def _no_number(cell: Cell) -> str:
    return f"{brief(cell)!r} is not a number"


def _not_too_large(value: Decimal, cell: Cell) -> Decimal:
    if abs(value) > MAX_TOTAL_TICKS:
        raise ValueError(f"{brief(cell)} is too large")
    return value
