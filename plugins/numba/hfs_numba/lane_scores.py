"""The lane kernel: batches, insertions and moves, and whole passes of insertions.

It is one kernel, so that the lanes' code is compiled once for a kind of shop. For ``count``
candidates, ``out`` gets that many makespans, idle times and costs. Under an objective that is not
built in, it then gets a row of completion times for each.
"""

from typing import Any

import numpy as np

from hfs_core import ObjectiveKind
from hfs_core.toolkit import Ints
from hfs_numba.jit import compiled, inlined, inner, pointer
from hfs_numba.lane_shops import (
    BATCH,
    COLUMN,
    FIRST_KEY,
    IMPROVE,
    INSERT_JOBS,
    INSERTIONS,
    LINE,
    MOVES,
    POSITION,
    TARGET,
    TIMETABLE,
    TOTAL,
    WEIGHT,
    Lanes,
    Queues,
)
from hfs_numba.lanes import finish_and_hand_over, put
from hfs_numba.layout import BITS, LANES, MACHINES, PADDING
from hfs_numba.pointers import after, stack_cells
from hfs_numba.queue_lanes import finish_queues
from hfs_numba.sequences import busy_time, move_target, shift
from hfs_numba.timetable import fill_timetable
from hfs_numba.vectors import set_row

_U = np.uint64
# Numba would compile a function once more for a literal 0.
_ZERO: Any = np.int64(0)
_MAKESPAN, _PYTHON = int(ObjectiveKind.MAKESPAN), int(ObjectiveKind.PYTHON)
_LATE_JOBS, _MAX_TARDINESS = int(ObjectiveKind.LATE_JOBS), int(ObjectiveKind.MAX_TARDINESS)


@compiled
def run(
    lanes: Lanes,
    queues: Queues | None,
    seed: int,
    task: int,
    number: int,
    sequence: Ints,
    jobs: Ints,
    out: Ints,
) -> bool:
    """Return False, before any unchecked read, if a job is unknown or repeated.

    BATCH: ``sequence`` holds ``number`` rows. INSERTIONS: ``number`` is the job. MOVES: ``jobs``
    holds ``number`` jobs, then their predecessors. INSERT_JOBS: insert those from position
    ``number`` on. IMPROVE: try at most ``number`` of the ``jobs``; ``out`` ends with the tries so
    far, the failures in a row, the cost and the makespan. The last two change the sequence.
    TIMETABLE, without queues only: ``sequence`` must hold all the jobs.
    """
    line, length, scores = pointer(sequence), len(sequence), pointer(out)
    request, count = pointer(jobs), number
    if queues is None:  # noqa: SIM102 (numba leaves the branch out only if the test stands alone)
        if task == TIMETABLE:
            table, n = pointer(lanes.by_job), lanes.by_job.shape[1]
            if busy_time(line, length, table, after(table, POSITION * n), n) < 0:
                return False
            fill_timetable(lanes, line, scores)
            return True
    if task < INSERT_JOBS:
        if task == BATCH:
            length //= number
        elif task == INSERTIONS:
            request, count = stack_cells(), length + 1
            request[0] = number
        return _score(lanes, queues, seed, task, line, length, request, count, scores, True)
    state = after(scores, len(out) - 4)
    for step in range(number if task == IMPROVE else length - number):
        source = last = number + step
        if task == IMPROVE:
            if state[1] >= len(jobs):
                break
            source, last, job = 0, length - 1, jobs[state[0] % len(jobs)]
            while source < length and line[source] != job:
                source += 1
            if source == length:
                return False
            shift(line, source, last)
        task_now, count, job_at = np.int64(INSERTIONS), last + 1, after(line, last)
        if not _score(lanes, queues, seed, task_now, line, last, job_at, count, scores, False):
            return False
        cost = after(scores, 0 if lanes.objective == _MAKESPAN else 2 * count)
        best, lowest, shortest = 0, cost[0], scores[0]
        for place in range(1, count):
            if cost[place] < lowest or (cost[place] == lowest and scores[place] < shortest):
                best, lowest, shortest = place, cost[place], scores[place]
        if task == IMPROVE:
            better = lowest < cost[source] or shortest < scores[source]
            best = best if better else source
            state[0], state[1] = state[0] + 1, 1 if better else state[1] + 1
        state[2], state[3] = lowest, shortest
        shift(line, last, best)
    return True


@inner
def _score(
    lanes: Lanes,
    queues: Any,
    seed: int,
    task: int,
    sequence: Ints,
    length: int,
    request: Ints,
    count: int,
    out: Ints,
    with_idle: bool,
) -> bool:
    stages, _, _, handed_over, by_job, objective = lanes
    n, table = by_job.shape[1], pointer(by_job)
    totals, first_key = after(table, TOTAL * n), after(table, FIRST_KEY * n)
    position, column = after(table, POSITION * n), after(table, COLUMN * n)
    # The candidates of a block are this line of keys, each with a few changes.
    line, last_ends = after(table, LINE * n), stack_cells()
    busy = busy_time(sequence, length, totals, position, n)
    if busy < 0:
        return False
    for row in range(length):
        line[row] = first_key[sequence[row]]
    source = length
    if task == INSERTIONS:
        job = request[0]
        if not 0 <= job < n or position[job] >= 0:
            return False
        line[length], position[job] = first_key[job], length
        busy, length = busy + totals[job], length + 1
    width = 0
    for job in range(n if objective == _PYTHON else 0):
        column[job] = width
        width += task == BATCH or position[job] >= 0
    bits, sharing = _U(stages[0, BITS]), task == INSERTIONS and queues is None
    for first in range(0, count, LANES):
        used, is_twin = min(LANES, count - first), queues is None and first & LANES > 0
        keys, shared = lanes.twin if is_twin else lanes.keys, _shared(first, count, sharing)
        if task == INSERTIONS:
            shift(line, source, first)
            source = first
        for row in range(shared, length):
            set_row(keys, row, line[row])
        for lane in range(used):
            candidate = target = first + lane
            if task == BATCH:
                jobs = after(sequence, candidate * length)
                busy = busy_time(jobs, length, totals, position, n)
                if busy < 0:
                    return False
                for row in range(length):
                    put(keys, lane, row, first_key[jobs[row]])
            else:
                if task == MOVES:
                    job = request[candidate]
                    target = move_target(position, n, job, request[count + candidate])
                    if target < 0:
                        return False
                    source = position[job]
                for row in range(source, target):
                    put(keys, lane, row, line[row + 1])
                for row in range(target, source):
                    put(keys, lane, row + 1, line[row])
                put(keys, lane, target, line[source])
            out[count + candidate] = -busy
        begin = first - LANES * is_twin
        if queues is None:
            if not is_twin and first + LANES < count:
                continue
            starts = (
                _shared(begin, count, sharing),
                _shared(begin + LANES, count, sharing),
                _shared(begin + 2 * LANES, count, sharing),
            )
            both = lanes.keys, lanes.twin, pointer(handed_over), stages
            finish_and_hand_over(*both, starts, length, is_twin, last_ends, with_idle)
        else:
            finish_queues(lanes, queues, seed, length, last_ends)
        for block in range(begin, first + 1, LANES):
            keys, used = lanes.twin if block > begin else lanes.keys, min(LANES, count - block)
            last = after(pointer(keys), (PADDING + length - 1) * LANES)
            for lane in range(used):
                out[block + lane] = _U(last[lane]) >> bits
                out[count + block + lane] += last_ends[block - begin + lane]
            if objective != _MAKESPAN:
                at = 3 * count + block * width if objective == _PYTHON else 2 * count + block
                _add_up(lanes, keys, length, used, width, after(out, at))
                shared = _shared(block, count, sharing)
                _pass_on(lanes, keys, shared, _shared(block + LANES, count, sharing))
    return True


@inlined
def _shared(first: int, count: int, sharing: bool) -> int:
    """How many jobs all insertions from this one on have in common with the one before it."""
    return first - 1 if sharing and 0 < first < count else 0


@inner
def _add_up(lanes: Lanes, block: Ints, length: int, used: int, width: int, out: Ints) -> None:
    """Each decoded lane's cost, or its ``width`` completion times."""
    n, table, objective = lanes.by_job.shape[1], pointer(lanes.by_job), lanes.objective
    target, weight = after(table, TARGET * n), after(table, WEIGHT * n)
    column, bits = after(table, COLUMN * n), _U(lanes.stages[0, BITS])
    job_mask, most = (_U(1) << bits) - _U(1), 1 if objective == _LATE_JOBS else 2**62
    keys = after(pointer(block), PADDING * LANES)
    for lane in range(used):
        total = highest = 0
        for row in range(length):
            key = _U(keys[row * LANES + lane])
            job, end = np.int64(key & job_mask), np.int64(key >> bits)
            if objective == _PYTHON:
                out[lane * width + column[job]] = end
            elif objective == _MAX_TARDINESS:
                highest = max(highest, end - target[job])
            else:
                total += weight[job] * min(max(end - target[job], 0), most)
        if objective != _PYTHON:
            out[lane] = total + highest


@inner
def _pass_on(lanes: Lanes, block: Ints, shared: int, next_shared: int) -> None:
    """The later blocks start after the jobs that have left the shop in this one's last lane."""
    gone = _ZERO + 1
    for stage in range(len(lanes.stages)):
        gone += np.int64(lanes.stages[stage, MACHINES]) - 1
    for row in range(max(shared - gone, 0), next_shared - gone):
        key = pointer(block)[(PADDING + row + 1) * LANES - 1]
        set_row(lanes.keys, row, key)
        set_row(lanes.twin, row, key)
