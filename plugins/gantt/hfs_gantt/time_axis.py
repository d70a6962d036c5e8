"""Round steps for the time axis."""

from hfs_core import Instance
from hfs_core.limits import MAX_TOTAL_TICKS

_ROUND = [first * 10**power for power in range(len(str(MAX_TOTAL_TICKS))) for first in (1, 2, 5)]
_WITHIN_SIXTY = [1, 2, 5, 10, 15, 30]
_HOURS = [1, 2, 4, 8, 12, *(24 * days for days in _ROUND)]


def round_steps(shop: Instance) -> list[int]:
    """The distances at which marks may stand, in ticks and ascending."""
    if shop.clock is None:
        return _ROUND
    if shop.clock == "h:mm":
        units = _WITHIN_SIXTY + [60 * hours for hours in _HOURS]
    else:
        minutes = [60 * count for count in _WITHIN_SIXTY]
        units = _WITHIN_SIXTY + minutes + [3600 * hours for hours in _HOURS]
    fractions = [step for step in _ROUND if step < shop.ticks_per_unit]
    return fractions + [count * shop.ticks_per_unit for count in units]


def axis_title(shop: Instance) -> str:
    return "Time" if shop.clock is None else f"Time ({shop.clock})"
