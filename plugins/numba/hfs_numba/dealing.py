"""Dealing a batch of sequences out to the lanes, for a decoder of one's own."""

from typing import Any

from hfs_core.toolkit import Ints
from hfs_numba.jit import inner, pointer
from hfs_numba.layout import LANES


@inner
def deal(sequences: Ints, first: int, jobs: Any, seen: Ints) -> bool:
    """Fill ``jobs[position, lane]`` from row ``first`` on. False if a job is unknown or repeated.

    Spare lanes repeat the last row. ``seen`` is room for a number for each job of the shop.
    """
    count, length = sequences.shape
    source, target, last_lane = pointer(sequences), pointer(jobs), pointer(seen)
    for job in range(len(seen)):
        last_lane[job] = -1
    for lane in range(LANES):
        row = min(first + lane, count - 1) * length
        for position in range(length):
            job = source[row + position]
            if not 0 <= job < len(seen) or last_lane[job] == lane:
                return False
            last_lane[job], target[position * LANES + lane] = lane, job
    return True
