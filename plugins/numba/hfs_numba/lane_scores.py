"""Batches, insertions and moves on the lane kernel.

Each fills ``scores[0]`` with makespans and ``scores[1]`` with idle times, in whole blocks of lanes.
Each returns False, before any unchecked read, if a job is unknown or repeated.
"""

from typing import Any

import numpy as np

from hfs_core.toolkit import Ints
from hfs_numba.jit import compiled, inner
from hfs_numba.lanes import advance, branch, finish, put
from hfs_numba.layout import LANES
from hfs_numba.sequences import busy_time, is_move, move_target


@compiled
def batch(
    stages: Any, keys: Any, totals: Ints, position: Ints, sequences: Ints, scores: Ints
) -> bool:
    count, length = sequences.shape
    for first in range(0, count, LANES):
        for candidate in range(first, min(first + LANES, count)):
            scores[2, candidate] = busy_time(sequences[candidate], totals, position)
            if scores[2, candidate] < 0:
                return False
        branch(keys, keys, stages, sequences[first], np.int64(0), length)
        for lane in range(1, min(LANES, count - first)):
            for row in range(length):
                put(keys, lane, row, sequences[first + lane, row])
        finish(keys, stages, np.int64(0), length, scores[0, first:], scores[1, first:])
    for candidate in range(count):
        scores[1, candidate] -= scores[2, candidate]
    return True


@compiled
def insertions(
    stages: Any,
    keys: Any,
    prefix: Any,
    totals: Ints,
    position: Ints,
    sequence: Ints,
    job: int,
    scores: Ints,
) -> bool:
    length, busy = len(sequence), busy_time(sequence, totals, position)
    if busy < 0 or not 0 <= job < len(totals) or position[job] >= 0:
        return False
    # The sequence with the job in front of the block, kept in the row that is spare.
    extended = scores[2]
    for row in range(length):
        extended[row + 1] = sequence[row]
    for first in range(0, length + 1, LANES):
        advance(prefix, stages, sequence, max(first - LANES, 0), first)
        branch(keys, prefix, stages, extended, first, length + 1)
        for lane in range(LANES):
            target = min(first + lane, length)
            for row in range(first, target):
                put(keys, lane, row, sequence[row])
            put(keys, lane, target, job)
        finish(keys, stages, first, length + 1, scores[0, first:], scores[1, first:])
    _subtract(scores[1], busy + totals[job])
    return True


@compiled
def moves(
    stages: Any,
    keys: Any,
    totals: Ints,
    position: Ints,
    sequence: Ints,
    jobs: Ints,
    predecessors: Ints,
    scores: Ints,
) -> bool:
    length, busy = len(sequence), busy_time(sequence, totals, position)
    if busy < 0 or len(jobs) != len(predecessors):
        return False
    for first in range(0, len(jobs), LANES):
        branch(keys, keys, stages, sequence, np.int64(0), length)
        for move in range(first, min(first + LANES, len(jobs))):
            if not is_move(position, jobs[move], predecessors[move]):
                return False
            source, target = (
                position[jobs[move]],
                move_target(position, jobs[move], predecessors[move]),
            )
            for row in range(source, target):
                put(keys, move - first, row, sequence[row + 1])
            for row in range(target, source):
                put(keys, move - first, row + 1, sequence[row])
            put(keys, move - first, target, jobs[move])
        finish(keys, stages, np.int64(0), length, scores[0, first:], scores[1, first:])
    _subtract(scores[1], busy)
    return True


@inner
def _subtract(last_ends: Ints, busy: int) -> None:
    for candidate in range(len(last_ends)):
        last_ends[candidate] -= busy
