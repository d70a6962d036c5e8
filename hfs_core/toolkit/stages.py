"""Scheduling one stage by hand, for heuristics that a single sequence cannot express."""

import heapq

import numpy as np

from hfs_core.arrays import Ints
from hfs_core.instance import Instance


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
