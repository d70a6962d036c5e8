"""The lanes under other rules than FIFO, and with skipped stages.

As in `vectors`, a stage works in place: before step ``q`` lie the machines' keys and those that
have left, and from ``q`` on lie the arrivals, in order. The clock needs only the arrival in row
``q``, whichever job is chosen. So the keys stay where they are, and only the *entries*,
``time << bits | job``, change places. Under a rule's index, both do.
A place here counts cells, `LANES` to a row.
"""

from typing import Any

import numpy as np

from hfs_core import RuleKind
from hfs_core.toolkit import Ints
from hfs_numba.general import mixed
from hfs_numba.index_lanes import open_queue, take_from_queue
from hfs_numba.jit import inlined, inner, pointer
from hfs_numba.lane_shops import UNUSED, Lanes, Queues
from hfs_numba.layout import BITS, LANES, MACHINES, PADDING
from hfs_numba.pointers import after
from hfs_numba.simd import any as in_any_lane
from hfs_numba.simd import load, maximum, minimum, splat, store, where
from hfs_numba.vectors import look_up

_U = np.uint64
_LINEAR, _RANDOM, _INDEX = int(RuleKind.LINEAR), int(RuleKind.RANDOM), int(RuleKind.PYTHON)
_FIRST, _NEVER = PADDING * LANES, 2**31 - 1


@inner
def finish_queues(lanes: Lanes, queues: Queues, seed: int, length: int, last_ends: Ints) -> None:
    """Decode the keys, and give the sum of the machines' last ends in each lane."""
    stages, keys, entries = lanes.stages, pointer(lanes.keys), pointer(lanes.spare)
    ranks, hashes, draws = pointer(queues.ranks), pointer(queues.hashes), pointer(queues.draws)
    bits, end = np.int64(stages[0, BITS]), _FIRST + length * LANES
    job_mask, hashed, total = (1 << bits) - 1, False, splat(0)
    line, times = after(keys, _FIRST), after(entries, _FIRST)
    for kind in queues.kinds:
        hashed |= kind == _RANDOM
    for lane in range(LANES):
        last_ends[lane] = 0
        hashes[lane] = mixed(mixed(_U(seed)))
        for row in range(length if hashed else 0):
            hashes[lane] += mixed(_U(row << 32 | keys[_FIRST + row * LANES + lane] & job_mask))
    # Jobs that arrive at 0 keep the sequence's order, so each gets a time of its own below 0.
    for at in range(_FIRST, end, LANES):
        key = load(keys, at)
        store(keys, at, where(key > job_mask, key, key + ((at - end) // LANES << bits)))
    store(keys, end, _NEVER)
    for stage in range(len(stages)):
        kind, skipped = queues.kinds[stage], queues.skipped[stage]
        span, served = np.int64(stages[stage, MACHINES]) * LANES, splat(0)
        _look_up(lanes.keys, stages, stage, length, lanes.spare)
        if kind == _LINEAR:
            _look_up(lanes.keys, queues.priorities, stage, length, queues.ranks)
            weight = queues.arrival_weight[stage]
            for at in range(_FIRST, end, LANES):
                rank = load(ranks, at) + weight * (maximum(load(keys, at), 0) & ~job_mask)
                rank = rank & ~job_mask | (at - _FIRST) // LANES
                store(ranks, at, where(load(entries, at) > job_mask, rank, _NEVER))
        elif kind == _INDEX:
            open_queue(queues.program, stage, line, bits, length)
        for at in range(_FIRST, end, LANES):
            key, entry, free = load(keys, at), load(entries, at), load(keys, at - span)
            visits = entry > job_mask
            # The highest key that has arrived when the operation starts.
            clock = where(visits, maximum(maximum(key, 0), free) | job_mask, UNUSED)
            if kind == _LINEAR:
                entry = _take_lowest(keys, entries, ranks, at, clock)
            elif kind == _INDEX:
                take_from_queue(
                    queues.program, stage, line, bits, times, bits, times, at - _FIRST, clock
                )
                entry = load(entries, at)
            elif kind == _RANDOM:
                store(draws, 0, served)
                for lane in range(LANES):
                    draws[lane] = mixed(hashes[lane] + _U(stage << 32) + _U(draws[lane])) >> _U(32)
                entry = _take_drawn(keys, entries, job_mask, at, clock, load(draws, 0))
                served += where(visits, 1, 0)
            # Where the job skips the stage, this moves the machines up by one row.
            new, lower = where(visits, clock - job_mask + entry, UNUSED), free
            for machine in range(at - span + LANES, at, LANES):
                higher = load(keys, machine)
                store(keys, machine, minimum(higher, maximum(lower, new)))
                lower = higher
            store(keys, at, maximum(lower, new))
            if skipped:
                _sink(keys, at - span, _FIRST - span, where(visits, free, key))
        total = splat(0)
        for at in range(end - span, end, LANES):
            total += maximum(load(keys, at), 0) >> bits
            if skipped:
                _sink(keys, at, _FIRST - span, load(keys, at))
        for lane in range(LANES):
            last_ends[lane] += total[lane]
    for at in range(_FIRST, end, LANES):
        key = load(keys, at)
        store(keys, at, where(key < 0, key & job_mask, key))


@inner
def _look_up(keys: Any, table: Any, stage: int, length: int, entries: Any) -> None:
    look_up(keys, table, stage, length, entries)


@inlined
def _take_lowest(keys: Any, entries: Any, ranks: Any, at: int, clock: Any) -> Any:
    """The waiting entry of the lowest rank. Each one that it beats takes the winner's place."""
    rank, entry = load(ranks, at), load(entries, at)
    at += LANES
    while in_any_lane(load(keys, at) <= clock):
        other_rank, other = load(ranks, at), load(entries, at)
        lowest = minimum(rank, where(load(keys, at) > clock, _NEVER, other_rank))
        winner = where(lowest == rank, entry, other)
        store(ranks, at, other_rank ^ rank ^ lowest)
        store(entries, at, other ^ entry ^ winner)
        rank, entry = lowest, winner
        at += LANES
    return entry


@inlined
def _take_drawn(keys: Any, entries: Any, job_mask: int, at: int, clock: Any, draw: Any) -> Any:
    """The waiting entry that the draw picks. Those before it move up, and so keep their order."""
    waiting, last = splat(1), at + LANES
    while in_any_lane(load(keys, last) <= clock):
        waiting += where(load(keys, last) <= clock, minimum(load(entries, last) & ~job_mask, 1), 0)
        last += LANES
    # draw * waiting >> 32, in halves that fit.
    ahead = ((draw >> 16 & 0xFFFF) * waiting + ((draw & 0xFFFF) * waiting >> 16)) >> 16
    entry = load(entries, at)
    for row in range(at + LANES, last, LANES):
        other = load(entries, row)
        passed = minimum(minimum(other & ~job_mask, ahead), 1)
        store(entries, row, where(passed > 0, entry, other))
        entry, ahead = where(passed > 0, other, entry), ahead - passed
    return entry


@inlined
def _sink(keys: Any, at: int, first: int, key: Any) -> None:
    """Put the key in this row, and sort it into the rows before: a skipping job can overtake."""
    while at > first and in_any_lane(load(keys, at - LANES) > key):
        before = load(keys, at - LANES)
        store(keys, at, maximum(before, key))
        key, at = minimum(before, key), at - LANES
    store(keys, at, key)
