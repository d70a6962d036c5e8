"""Totals that no known label gives away, recognised by their sums."""

import math
import re
from collections.abc import Sequence

from hfs_tables.cells import Cell, text_of
from hfs_tables.numerals import numeral_of

# With fewer sums that come out, a small table could be right by chance.
_SURE_SUMS = 3


def amount(cell: Cell) -> float:
    numeral = numeral_of(cell)
    return float(numeral.value()) if numeral else 0.0


def adds_up(
    totals: Sequence[Cell],
    parts: Sequence[Sequence[Cell]],
    hinted: bool = False,
    least: int = _SURE_SUMS,
) -> bool:
    """Whether each total is the sum of its parts. With a hint, one such sum is proof enough."""
    telling = set()
    for total, cells in zip(totals, parts, strict=True):
        amounts = [amount(cell) for cell in cells]
        if not math.isclose(amount(total), math.fsum(amounts), rel_tol=1e-7):
            return False
        if sum(map(bool, amounts)) > (0 if hinted else 1):
            telling.add(tuple(amounts))
    return len(telling) >= (1 if hinted else least)


def continues_series(name: Cell, before: Cell) -> bool:
    """J3 after J2 is one more job, whatever its times add up to."""
    stems = [re.sub(r"\d+|\b[A-Z]$", "0", text_of(cell)) for cell in (name, before)]
    return stems[0] == stems[1] != ""
