"""Scheduling stage by stage, for heuristics that a single sequence cannot express."""

import bisect
import heapq
from collections.abc import Iterable

import numpy as np

from hfs_core.model.arrays import Ints
from hfs_core.model.instance import Instance
from hfs_core.model.schedule import Schedule

# Looking at every gap would take quadratic time in a large shop.
_GAPS_TRIED = 20

Gap = tuple[int, int, int]
"""When an idle spell ends, when it begins, and its machine."""


def serve_in_order(
    instance: Instance, stage: int, order: Ints, arrival: Ints, fill_gaps: bool = False
) -> tuple[Ints, Ints]:
    """Each job's start and machine, if the stage takes them in this order.

    A job goes to the machine that is free earliest. One that skips the stage starts on arrival.
    With ``fill_gaps``, a job goes ahead of its turn if it fits where a machine would stand idle.
    """
    times, start = instance.times[:, stage].tolist(), np.asarray(arrival).tolist()
    machine = [-1] * instance.n_jobs
    free = [(0, number) for number in range(instance.machines[stage])]
    gaps: list[Gap] = []
    for job in np.asarray(order).tolist():
        if not (time := times[job]):
            continue
        ready = start[job]
        if gaps and gaps[-1][0] >= ready + time and (found := _take_gap(gaps, ready, time)):
            start[job], machine[job] = found
            continue
        free_at, machine[job] = free[0]
        if free_at > ready:
            start[job] = free_at
        elif fill_gaps and free_at < ready:
            bisect.insort(gaps, (ready, free_at, machine[job]))
        heapq.heapreplace(free, (start[job] + time, machine[job]))
    return np.array(start), np.array(machine)


def serve_stages(instance: Instance, orders: Iterable[Ints]) -> Schedule:
    """The schedule in which each stage takes the jobs in its own order, and gaps are filled.

    If the orders are those of another schedule's starts, no operation starts later than there.
    It keeps to release times, but knows nothing of constraints.
    """
    start, machine = np.zeros((2, *instance.times.shape), np.int64)
    arrival = instance.release
    for stage, order in enumerate(orders):
        start[:, stage], machine[:, stage] = serve_in_order(
            instance, stage, order, arrival, fill_gaps=True
        )
        arrival = start[:, stage] + instance.times[:, stage]
    return Schedule(instance, start, machine)


def _take_gap(gaps: list[Gap], ready: int, time: int) -> tuple[int, int] | None:
    """The start and the machine in the first of the sorted gaps that holds the operation."""
    first = bisect.bisect_left(gaps, (ready + time,))
    for index, (end, begin, machine) in enumerate(gaps[first : first + _GAPS_TRIED], first):
        if (start := max(begin, ready)) + time <= end:
            gaps[index] = end, start + time, machine
            if begin < start:
                bisect.insort(gaps, (start, begin, machine))
            return start, machine
    return None
