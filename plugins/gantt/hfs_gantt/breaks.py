"""The times in which machines are closed, and in which operations pause."""

import itertools
from collections.abc import Iterable

import numpy as np

from hfs_core import Instance, notice
from hfs_core.toolkit import Ints

Closed = tuple[tuple[int, int], ...]

# Over all machines. Each is asked of the shop, at Python's speed.
_MOST_BREAKS = 100_000


def closed_times(shop: Instance, machines: Iterable[tuple[int, int]], span: int) -> list[Closed]:
    """For each stage and machine, when it is closed. A machine of -1 never is."""
    found, breaks_left = [], _MOST_BREAKS + 1
    for stage, machine in machines:
        breaks = shop.closed(stage, machine, 0, span) if machine >= 0 and breaks_left > 0 else ()
        found.append(tuple((int(a), int(b)) for a, b in itertools.islice(breaks, breaks_left)))
        breaks_left -= len(found[-1])
    if breaks_left > 0:
        return found
    notice(f"the machines have more than {_MOST_BREAKS:,} breaks, so the chart does not shade them")
    return [()] * len(found)


def downtime(shop: Instance, stage: int, machine: int, closed: Closed) -> Closed:
    """The part of a machine's closed times that does not repeat."""
    found = []
    for addition in shop.additions if closed else ():
        for begin, end in addition.downtime(shop, stage, machine):
            begin, end = max(int(begin), 0), min(int(end), closed[-1][1])
            found += [(begin, end)] * (begin < end)
    return tuple(sorted(found))


def pieces(start: Ints, end: Ints, pauses: Ints) -> tuple[Ints, Ints, Ints]:
    """The bar, start and end of each part of a bar. ``pauses`` has rows of bar, start and end."""
    bar = np.append(np.arange(len(start)), pauses[:, 0])
    starts, ends = np.append(start, pauses[:, 2]), np.append(end, pauses[:, 1])
    starts, ends = (times[np.lexsort((times, bar))] for times in (starts, ends))
    kept = starts < ends
    return np.sort(bar)[kept], starts[kept], ends[kept]
