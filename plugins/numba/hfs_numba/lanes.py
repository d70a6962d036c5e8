"""The lane kernel, as other compiled code uses it.

To score sequences that agree on their first ``shared`` jobs: `advance` a *prefix* keys array to
``shared``, `branch` from it, edit single lanes with `put`, and `finish`.
"""

from typing import Any

import numpy as np

from hfs_core.toolkit import Ints
from hfs_numba.jit import inner, pointer
from hfs_numba.layout import BITS, LANES, MACHINES, PADDING
from hfs_numba.pointers import after
from hfs_numba.vectors import add_ends, copy_row, serve, set_row


@inner
def _serve(keys: Any, stages: Any, stage: int, first: int, last: int) -> None:
    serve(keys, stages, stage, first, last)


@inner
def advance(prefix: Any, stages: Any, sequence: Ints, done: int, shared: int) -> None:
    """Feed ``sequence[done:shared]`` to a prefix that has had the jobs before them."""
    for row in range(done, shared):
        set_row(prefix, row, sequence[row])
    for stage in range(len(stages)):
        if shared <= max(done, 0):
            break
        _serve(prefix, stages, stage, max(done, 0), shared)
        # The keys still in this stage's buffer have not reached the next one.
        done -= int(stages[stage, MACHINES])
        shared -= int(stages[stage, MACHINES])


@inner
def branch(keys: Any, prefix: Any, stages: Any, sequence: Ints, shared: int, length: int) -> None:
    """Start every lane from the prefix, followed by ``sequence[shared:length]``."""
    first = shared
    for stage in range(len(stages)):
        first -= int(stages[stage, MACHINES])
    for row in range(max(first, 0), shared):
        copy_row(keys, prefix, row)
    for row in range(shared, length):
        set_row(keys, row, sequence[row])


@inner
def put(keys: Any, lane: int, position: int, job: int) -> None:
    pointer(keys)[(PADDING + position) * LANES + lane] = job


@inner
def finish(
    keys: Any, stages: Any, shared: int, length: int, makespan: Ints, last_ends: Ints
) -> None:
    """Decode the rest, and give each lane's makespan and the sum of its machines' last ends."""
    for lane in range(LANES):
        makespan[lane] = last_ends[lane] = 0
    bits = int(stages[0, BITS])
    for stage in range(len(stages)):
        machines = int(stages[stage, MACHINES])
        _serve(keys, stages, stage, max(shared, 0), length)
        shared -= machines
        for row in range(length - machines, length):
            add_ends(keys, row, bits, last_ends)
    add_ends(keys, length - 1, bits, makespan)


@inner
def finish_and_hand_over(
    keys: Any,
    buffers: Any,
    stages: Any,
    shared: int,
    next_shared: int,
    length: int,
    makespan: Ints,
    last_ends: Ints,
) -> None:
    """As `finish`, for blocks that follow each other, so that no prefix need be decoded.

    ``buffers`` holds every stage's machines after ``shared`` jobs. It gets them as they are after
    ``next_shared`` jobs of the last lane.
    """
    for lane in range(LANES):
        makespan[lane] = last_ends[lane] = 0
    bits, last_lane = int(stages[0, BITS]), after(pointer(keys), (PADDING + 1) * LANES - 1)
    for stage in range(len(stages)):
        machines: Any = np.int64(stages[stage, MACHINES])
        done = max(shared, 0)
        for machine in range(machines if done else 0):
            set_row(keys, done - machines + machine, buffers[machine])
        if next_shared > 0:
            _serve(keys, stages, stage, done, next_shared)
            done = next_shared
            for machine in range(machines):
                buffers[machine] = last_lane[(done - machines + machine) * LANES]
        _serve(keys, stages, stage, done, length)
        for row in range(length - machines, length):
            add_ends(keys, row, bits, last_ends)
        # Whatever comes next, the first machine to fall free sends its job on first.
        shared, next_shared = shared - machines + 1, next_shared - machines + 1
        buffers = after(buffers, machines)
    add_ends(keys, length - 1, bits, makespan)
