"""Exact conversion between the user's times and whole ticks."""

from collections.abc import Callable, Hashable
from decimal import Decimal, InvalidOperation
from fractions import Fraction

import numpy as np

from hfs_core.errors import InputError
from hfs_core.limits import MAX_DECIMALS, MAX_TOTAL_TICKS
from hfs_core.model.arrays import Ints, Numbers


def exact(value: object) -> Decimal:
    """The decimal that a number stands for. Raises ValueError with the reason if there is none."""
    try:
        # NumPy's duration is a kind of integer, and would lose its unit.
        if isinstance(value, bool | np.bool_ | np.timedelta64):
            raise TypeError
        if isinstance(value, np.float32 | np.float16):
            number = Decimal(str(value))
        elif isinstance(value, float | np.floating | Fraction):
            # Fifteen digits drop binary noise: 0.1 + 0.2 is 0.3.
            number = Decimal(int(value)) if value % 1 == 0 else Decimal(f"{float(value):.15g}")
        elif isinstance(value, int | np.integer):
            number = Decimal(int(value))
        elif isinstance(value, str | Decimal):
            number = Decimal(value)
        else:
            raise TypeError
    except (InvalidOperation, TypeError):
        raise ValueError("is not a number") from None
    if not number.is_finite():
        raise ValueError("is not a number")
    if number.copy_abs() > MAX_TOTAL_TICKS:
        raise ValueError("is too large")
    if round(number, MAX_DECIMALS) != number:
        raise ValueError(f"has more than {MAX_DECIMALS} decimals; round it")
    return number


def decimals_of(number: Decimal) -> int:
    return max(0, -int(number.normalize().as_tuple().exponent))


def to_ticks(table: np.ndarray, place: Callable[[int, int], str]) -> tuple[Ints, int]:
    """A 2-D array of times as whole ticks, and the number of ticks in one unit."""
    if table.dtype.kind in "iu" and table.min() >= 0 and table.max() <= MAX_TOTAL_TICKS:
        return _within_limit(table, 1)
    # Keyed by type too, since True == 1. Shops repeat few values, so each is converted once.
    known: dict[tuple[type, Hashable], Decimal] = {}
    numbers = []
    for index, value in enumerate(table.flat):
        try:
            number = known.get((type(value), value))
        except TypeError:
            number = None
        if number is None:
            try:
                number = known[type(value), value] = exact(value)
                if number < 0:
                    raise ValueError("is negative")
            except ValueError as reason:
                where = place(*divmod(index, table.shape[1]))
                raise InputError(f"{where}: the time {str(value)[:40]} {reason}") from None
        numbers.append(number)
    scale = 10 ** max(map(decimals_of, known.values()))
    ticks = {number: float(number * scale) for number in known.values()}
    return _within_limit(
        np.array([ticks[number] for number in numbers]).reshape(table.shape), scale
    )


def _within_limit(ticks: Numbers, scale: int) -> tuple[Ints, int]:
    if ticks.sum(dtype=np.float64) > MAX_TOTAL_TICKS:
        raise InputError(
            f"the times add up to more than the limit of {MAX_TOTAL_TICKS // scale:,}; "
            "use a larger unit or fewer decimals"
        )
    return ticks.astype(np.int64), scale
