"""The plain baseline: NEH in compiled scalar code that decodes each candidate from scratch.

It is what a careful programmer would write in C: no allocation in the loops, a scan for the first
free machine, and an insertion sort between stages, which suits the nearly sorted ends.
"""

import numba
import numpy as np

from hfs_core import Instance
from hfs_core.toolkit import Ints


@numba.njit(cache=True, inline="always")
def _makespan(times: Ints, machines: Ints, keys: Ints, length: int, free: Ints) -> int:
    """``keys`` are ``arrival << 16 | job``, in order."""
    for stage in range(len(machines)):
        row, count = times[stage], machines[stage]
        for machine in range(count):
            free[machine] = 0
        for place in range(length):
            first, earliest = 0, free[0]
            for machine in range(1, count):
                if free[machine] < earliest:
                    first, earliest = machine, free[machine]
            job = keys[place] & 0xFFFF
            end = free[first] = max(earliest, keys[place] >> 16) + row[job]
            keys[place] = end << 16 | job
        for place in range(1, length):
            key, hole = keys[place], place
            while hole > 0 and keys[hole - 1] > key:
                keys[hole] = keys[hole - 1]
                hole -= 1
            keys[hole] = key
    return keys[length - 1] >> 16


@numba.njit(cache=True)
def _neh(times: Ints, machines: Ints, sequence: Ints) -> int:
    keys, free = np.empty_like(sequence), np.empty(machines.max(), np.int64)
    lowest = 0
    for length in range(len(sequence)):
        job, lowest, best = sequence[length], 2**62, 0
        for position in range(length + 1):
            for place in range(length):
                keys[place + (place >= position)] = sequence[place]
            keys[position] = job
            makespan = _makespan(times, machines, keys, length + 1, free)
            if makespan < lowest:
                lowest, best = makespan, position
        for place in range(length, best, -1):
            sequence[place] = sequence[place - 1]
        sequence[best] = job
    return lowest


def baseline_neh(instance: Instance) -> int:
    """NEH's makespan in ticks, for a shop without skipped stages."""
    order = np.argsort(-instance.times.sum(axis=1), kind="stable")
    return _neh(instance.times.T.copy(), np.array(instance.machines), order)
