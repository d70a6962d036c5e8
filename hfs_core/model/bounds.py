"""Lower bounds for the plain shop. All times are in ticks."""

from fractions import Fraction

import numpy as np

from hfs_core.model.arrays import Ints


def latest_end_bound(
    times: Ints, machines: tuple[int, ...], release: Ints, after: Ints | int = 0
) -> int:
    """On the largest ``completion + after`` (Santos et al., 1995), with forced idle time."""
    through = times.cumsum(axis=1)
    heads, tails = (release + (through - times).T).T, (after + (through[:, -1:] - through).T).T
    bound = int((release + through[:, -1] + after).max())
    visits, loads = times > 0, times.sum(axis=0).tolist()
    used = np.minimum(visits.sum(axis=0), machines).tolist()
    least = np.sort(np.where(visits, (heads, tails), 2**63 - 1), axis=1)[:, : max(used)]
    for count, load, before, later in zip(used, loads, *least.swapaxes(1, 2).tolist(), strict=True):
        if count:
            bound = max(bound, -(-(sum(before[:count]) + load + sum(later[:count])) // count))
    # Idle time at the start and at the end adds up, as long as the two spells cannot overlap.
    until, first = _forced_idle(heads, times, machines, bound - tails.min(axis=0))
    _, last = _forced_idle(tails, times, machines, bound - until)
    totals = zip(first.tolist(), loads, last.tolist(), strict=True)
    return max(bound, *(-(-sum(t) // count) for t, count in zip(totals, machines, strict=True)))


def _forced_idle(
    heads: Ints, times: Ints, machines: tuple[int, ...], latest: Ints
) -> tuple[Ints, Ints]:
    """Each stage's moment up to ``latest`` with the most idle time before it, if no job waited."""
    events = np.sort(np.concatenate((2 * heads + 1, 2 * (heads + times))), axis=0)
    moments, change = events >> 1, 2 * (events & 1) - 1
    idle = (machines - change.cumsum(axis=0)) * moments + (change * moments).cumsum(axis=0)
    best = np.where(moments <= latest, idle, -(2**63)).argmax(axis=0), np.arange(len(latest))
    return moments[best], idle[best]


def weighted_ends_bound(
    times: Ints, machines: tuple[int, ...], release: Ints, weights: Ints
) -> int:
    """On the sum of ``weight * completion``, from each stage alone.

    It is the bound of Eastman, Even and Isaacs (1964), from the stage's first arrival on.
    """
    through = times.cumsum(axis=1)
    weight, alone = weights.astype(object), release + through[:, -1]
    bound = Fraction(0)
    for stage, count in enumerate(machines):
        counted = (times[:, stage] > 0) & (weights > 0)
        if counted.any():
            time, own = times[counted, stage].astype(object), weight[counted]
            # Whole numbers, since a rounded ratio could put two jobs in the wrong order.
            order = np.argsort(time * int(weights.max()) ** 2 // own)
            on_one_machine = own[order] @ time[order].cumsum()
            queued = Fraction(2 * on_one_machine + (count - 1) * (own @ time), 2 * count)
            opens = int((release + through[:, stage] - times[:, stage])[counted].min())
            tails = (through[:, -1] - through[:, stage])[counted]
            bound = max(bound, queued + own @ (opens + tails) + weight @ (alone * ~counted))
    return -int(-bound // 1)
