"""How much of something is in use over time: the members of a crew, or the places of a buffer.

All but `new_usage` is in numba's subset of Python, for a constraint's timing functions. A *usage*
is a table of steps. ``usage[0, 0]`` counts them, and ``usage[step]`` is a time and the amount in
use from then on.
"""

import numpy as np

from hfs_core.model.arrays import Ints
from hfs_core.model.placement import NEVER

_TIME, _AMOUNT = range(2)


def new_usage(count: int, most_uses: int) -> Ints:
    """So many empty usages, each with room for so many uses at once."""
    usages = np.zeros((count, 2 * most_uses + 5, 2), np.int64)
    usages[:, 0, 0], usages[:, 1, _TIME], usages[:, 2, _TIME] = 2, -1, NEVER
    return usages


def add_use(usage: Ints, since: int, until: int, amount: int) -> None:
    """A negative amount takes a use back."""
    if since < until:
        first = _split(usage, since)
        last = _split(usage, until)
        for step in range(first, last):
            usage[step, _AMOUNT] += amount
        _join(usage, last)
        _join(usage, first)


def last_excess(usage: Ints, since: int, until: int, most: int) -> int:
    """When more than ``most`` is last in use between two times: the end of that, or ``since``."""
    if since >= until:
        return since
    step = _step_at(usage, until - 1)
    while usage[step, _AMOUNT] <= most:
        if usage[step, _TIME] <= since:
            return since
        step -= 1
    return min(usage[step + 1, _TIME], until)


def first_room(usage: Ints, since: int, length: int, most: int) -> int:
    """The first time from ``since`` on, after which at most ``most`` is in use for so long."""
    step = _step_at(usage, since)
    while usage[step, _TIME] < min(since + length, NEVER):
        if usage[step, _AMOUNT] > most:
            since = usage[step + 1, _TIME]
        step += 1
    return since


def _step_at(usage: Ints, time: int) -> int:
    """Most times lie near the end, so the search begins there."""
    high, reach = usage[0, 0] - 1, 1
    low = high
    while usage[low, _TIME] > time:
        high, low, reach = low - 1, max(low - reach, 1), 2 * reach
    while low < high:
        middle = (low + high + 1) >> 1
        low, high = (middle, high) if usage[middle, _TIME] <= time else (low, middle - 1)
    return low


def _split(usage: Ints, time: int) -> int:
    step = _step_at(usage, time)
    if usage[step, _TIME] == time:
        return step
    usage[0, 0] += 1
    for later in range(usage[0, 0], step, -1):
        usage[later, _TIME], usage[later, _AMOUNT] = (
            usage[later - 1, _TIME],
            usage[later - 1, _AMOUNT],
        )
    usage[step + 1, _TIME] = time
    return step + 1


def _join(usage: Ints, step: int) -> None:
    if usage[step, _AMOUNT] == usage[step - 1, _AMOUNT]:
        for later in range(step, usage[0, 0]):
            usage[later, _TIME], usage[later, _AMOUNT] = (
                usage[later + 1, _TIME],
                usage[later + 1, _AMOUNT],
            )
        usage[0, 0] -= 1
