"""Totals that no known label gives away, recognised by their sums."""

import math
from collections.abc import Sequence

from hfs_tables.cells import Cell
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
