"""The lane kernel, as other compiled code uses it.

To score sequences that agree on their first ``shared`` jobs: `advance` a *prefix* keys array to
``shared``, `branch` from it, edit single lanes with `put`, and `finish`.
"""

from typing import Any

import numpy as np

from hfs_core.toolkit import Ints
from hfs_numba.jit import inlined, inner, pointer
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
        _serve((prefix,), stages, stage, max(done, 0), shared)
        # The keys still in this stage's buffer have not reached the next one.
        done -= int(stages[stage, MACHINES])
        shared -= int(stages[stage, MACHINES])


@inner
def branch(keys: Any, prefix: Any, stages: Any, sequence: Ints, shared: int, length: int) -> None:
    """Start every lane from the prefix, followed by ``sequence[shared:length]``.

    The prefix is a `keys_array` too. With ``shared`` 0, it is not read.
    """
    first = shared
    for stage in range(len(stages)):
        first -= int(stages[stage, MACHINES])
    for row in range(max(first, 0), shared):
        copy_row(keys, prefix, row)
    for row in range(shared, length):
        set_row(keys, row, sequence[row])


@inner
def put(keys: Any, lane: int, position: int, job: int) -> None:
    """Change one job of one lane, at ``shared`` or later."""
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
        _serve((keys,), stages, stage, max(shared, 0), length)
        shared -= machines
        for row in range(length - machines, length):
            add_ends(keys, row, bits, last_ends)
    add_ends(keys, length - 1, bits, makespan)


@inner
def finish_and_hand_over(
    keys: Any,
    twin: Any,
    buffers: Any,
    stages: Any,
    shared: tuple[int, int, int],
    length: int,
    has_twin: bool,
    last_ends: Ints,
    with_ends: bool,
) -> None:
    """As `finish`, for blocks that follow each other, so that no prefix need be decoded.

    The block in ``keys``, that in ``twin``, and the one after them begin with so many ``shared``
    jobs. ``buffers`` holds every stage's machines after the first number of jobs. It gets them as
    they are after the last number, in the last lane. ``last_ends`` has the lanes of both blocks.
    """
    bits, (first, second, third) = int(stages[0, BITS]), shared
    for lane in range(2 * LANES):
        last_ends[lane] = 0
    for stage in range(len(stages)):
        machines: Any = np.int64(stages[stage, MACHINES])
        done = max(first, 0)
        _take_over(keys, buffers, done, machines)
        if not has_twin:
            _serve((keys,), stages, stage, done, length)
        else:
            if second > 0:
                _serve((keys,), stages, stage, done, second)
                done = second
                _hand_over(keys, buffers, done, machines)
            _take_over(twin, buffers, done, machines)
            if third > 0:
                _serve((keys, twin), stages, stage, done, third)
                done = third
                _hand_over(twin, buffers, done, machines)
            _serve((keys, twin), stages, stage, done, length)
        for row in range(length - machines, length if with_ends else -PADDING):
            add_ends(keys, row, bits, last_ends)
            add_ends(twin, row, bits, after(last_ends, LANES))
        # Whatever comes next, the first machine to fall free sends its job on first.
        first, second, third = first - machines + 1, second - machines + 1, third - machines + 1
        buffers = after(buffers, machines)


@inlined
def _take_over(keys: Any, buffers: Any, done: int, machines: int) -> None:
    for machine in range(machines if done else 0):
        set_row(keys, done - machines + machine, buffers[machine])


@inlined
def _hand_over(keys: Any, buffers: Any, done: int, machines: int) -> None:
    last_lane = after(pointer(keys), (PADDING + 1 + done - machines) * LANES - 1)
    for machine in range(machines):
        buffers[machine] = last_lane[machine * LANES]
