"""Reading the machines of a plan, by name or by number."""

import re

from hfs_core import InputError, Instance
from hfs_core.limits import MAX_TOTAL_TICKS
from hfs_tables.cells import Cell, brief, text_of
from hfs_tables.numerals import whole_number
from hfs_tables.plans.escaping import Names
from hfs_tables.plans.terms import names_machines

_NUMBERED_MACHINE = re.compile(r"[^\W\d_]+[ .#-]*(\d{1,9})")


class Machines:
    """Gives a machine's number in its stage, from 1.

    A name that the stage lacks gets a number below 1, so that the check reports it.
    """

    def __init__(self, shop: Instance, from_text: bool) -> None:
        self._shop, self._from_text, self._by_name = shop, from_text, names_machines(shop)
        self._stages = {name: stage for stage, name in enumerate(shop.stages)}
        self._names: dict[int, Names] = {}
        self._known: dict[tuple[str, Cell], int] = {}
        self._unknown: dict[str, int] = {}

    def number(self, stage: str, cell: Cell) -> int:
        if (stage, cell) not in self._known:
            found = (
                self._find(self._stages[stage], cell) if stage in self._stages else _number(cell)
            )
            if found is None:
                found = self._unknown.setdefault(text_of(cell), -len(self._unknown))
            self._known[stage, cell] = found
        return self._known[stage, cell]

    def _find(self, stage: int, cell: Cell) -> int | None:
        shop = self._shop
        names, stage_name = shop.machine_names[stage], shop.stages[stage]
        if self._by_name or _number(cell) is None:
            if stage not in self._names:
                self._names[stage] = Names(list(dict.fromkeys(names)), self._from_text)
            # B will do for Coating B.
            for spelling in cell, f"{stage_name} {text_of(cell)}":
                meant = self._names[stage].meant_by(spelling)
                if len(meant) == 1 and names.count(meant[0]) == 1:
                    return names.index(meant[0]) + 1
        if not self._by_name or all(n == f"{stage_name} {k}" for k, n in enumerate(names, 1)):
            number = _number(cell)
            if number is None and not self._by_name:
                raise InputError(f"{brief(cell)!r} is not the number of a machine")
            return number
        # Where names hold numbers, a 2 may be the name of a machine that is gone.
        has_digits = any(char.isdigit() for name in names for char in name)
        return None if has_digits or whole_number(cell) is None else _number(cell)


def _number(cell: Cell) -> int | None:
    if match := _NUMBERED_MACHINE.fullmatch(text_of(cell).strip()):
        return int(match[1])
    number = whole_number(cell)
    return None if number is None or abs(number) > MAX_TOTAL_TICKS else number
