"""Scheduling one stage by hand, for heuristics that a single sequence cannot express."""

import heapq
from collections.abc import Iterable

import numpy as np

from hfs_core.arrays import Ints
from hfs_core.instance import Instance
from hfs_core.schedule import Schedule


def serve_in_order(instance: Instance, stage: int, order: Ints, arrival: Ints) -> tuple[Ints, Ints]:
    """Each job's start and machine, if the stage takes them strictly in this order.

    A job goes to the machine that is free earliest. One that skips the stage starts on arrival.
    """
    times, start = instance.times[:, stage].tolist(), np.asarray(arrival).tolist()
    machine = [-1] * instance.n_jobs
    free = [(0, number) for number in range(instance.machines[stage])]
    for job in np.asarray(order).tolist():
        if times[job]:
            free_at, machine[job] = free[0]
            start[job] = max(start[job], free_at)
            heapq.heapreplace(free, (start[job] + times[job], machine[job]))
    return np.array(start), np.array(machine)


def serve_stages(instance: Instance, orders: Iterable[Ints]) -> Schedule:
    """The schedule in which each stage takes the jobs strictly in its own order.

    If the orders are those of another schedule's starts, no operation starts later than there.
    """
    start, machine = np.zeros((2, *instance.times.shape), np.int64)
    arrival = np.zeros(instance.n_jobs, np.int64)
    for stage, order in enumerate(orders):
        start[:, stage], machine[:, stage] = serve_in_order(instance, stage, order, arrival)
        arrival = start[:, stage] + instance.times[:, stage]
    return Schedule(instance, start, machine)
