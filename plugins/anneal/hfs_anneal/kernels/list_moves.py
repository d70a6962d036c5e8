"""The compiled steps of list annealing: on the SIMD lanes, or one neighbour at a time."""

from typing import Any, NamedTuple

import numpy as np

from hfs_anneal.kernels.draws import below, tolerance
from hfs_core.toolkit import Ints
from hfs_numba.kernels import LANES, Shop, advance, branch, compiled, decode, finish, inlined, put

SWAP, LATER, EARLIER = range(3)
_BATCHES_PER_PREFIX = 4
_MAKESPAN_WEIGHT = 0.5
COST, BEST_MAKESPAN, CURSOR = range(3)


class Walk(NamedTuple):
    """A job list on its way. ``state`` is indexed by `COST`, `BEST_MAKESPAN` and `CURSOR`."""

    sequence: Ints
    best: Ints
    state: Any
    machines: int
    stream: Any


@compiled(nogil=True)
def walk_lanes(
    walk: Walk, stages: Any, keys: Any, prefix: Any, room: Ints, steps: int, temperature: float
) -> None:
    """Each step offers the best of `LANES` neighbours. A cursor runs along the list, and the
    neighbours differ only after it, so the decoding before it is shared.
    """
    sequence, length = walk.sequence, len(walk.sequence)
    kinds, firsts, lasts, makespans, last_ends = room[0], room[1], room[2], room[3], room[4]
    stride, done = max(8, length // 32), 0
    for _ in range(steps):
        shared = int(walk.state[CURSOR]) // _BATCHES_PER_PREFIX * stride
        walk.state[CURSOR] += 1
        if shared >= length - 1:
            shared, done, walk.state[CURSOR] = 0, 0, 1
        advance(prefix, stages, sequence, done, shared)
        branch(keys, prefix, stages, sequence, shared, length)
        done = shared
        for lane in range(LANES):
            first = shared + below(walk.stream, min(stride, length - 1 - shared))
            kind, last = _draw_move(walk, first)
            kinds[lane], firsts[lane], lasts[lane] = kind, first, last
            _put_move(keys, lane, sequence, kind, first, last)
        finish(keys, stages, shared, length, makespans, last_ends)
        chosen, lowest = 0, np.inf
        for lane in range(LANES):
            cost = _cost(walk, makespans[lane], last_ends[lane])
            if cost < lowest:
                chosen, lowest = lane, cost
        if lowest < walk.state[COST] + tolerance(walk.stream, temperature):
            make_move(sequence, kinds[chosen], firsts[chosen], lasts[chosen])
            _arrive(walk, lowest, makespans[chosen])


@compiled(nogil=True)
def walk_singly(walk: Walk, shop: Shop, no_record: Ints, steps: int, temperature: float) -> None:
    """For the shops that the lanes cannot decode."""
    for _ in range(steps):
        first = below(walk.stream, len(walk.sequence) - 1)
        kind, last = _draw_move(walk, first)
        make_move(walk.sequence, kind, first, last)
        makespan, last_ends = decode(shop, walk.sequence, np.int64(0), no_record)
        cost = _cost(walk, makespan, last_ends)
        if cost < walk.state[COST] + tolerance(walk.stream, temperature):
            _arrive(walk, cost, makespan)
        else:
            undoing = kind if kind == SWAP else LATER + EARLIER - kind
            make_move(walk.sequence, undoing, first, last)


@inlined
def _cost(walk: Walk, makespan: int, last_ends: int) -> float:
    """The makespan alone is flat almost everywhere; the machines' mean last end is not."""
    return _MAKESPAN_WEIGHT * makespan + (1 - _MAKESPAN_WEIGHT) * last_ends / walk.machines


@inlined
def _draw_move(walk: Walk, first: int) -> tuple[int, int]:
    """Half the moves are swaps, and near positions are likelier than far ones."""
    reach = 1 + below(walk.stream, len(walk.sequence) - 1 - first)
    return max(SWAP, below(walk.stream, 4) - 1), first + 1 + below(walk.stream, reach)


@inlined
def _put_move(keys: Any, lane: int, sequence: Ints, kind: int, first: int, last: int) -> None:
    if kind == LATER:
        for row in range(first, last):
            put(keys, lane, row, sequence[row + 1])
    else:
        put(keys, lane, first, sequence[last])
    if kind == EARLIER:
        for row in range(first, last):
            put(keys, lane, row + 1, sequence[row])
    else:
        put(keys, lane, last, sequence[first])


@inlined
def make_move(sequence: Ints, kind: int, first: int, last: int) -> None:
    first_job, last_job = sequence[first], sequence[last]
    if kind == LATER:
        for row in range(first, last):
            sequence[row] = sequence[row + 1]
    if kind == EARLIER:
        for row in range(last, first, -1):
            sequence[row] = sequence[row - 1]
    else:
        sequence[last] = first_job
    if kind != LATER:
        sequence[first] = last_job


@inlined
def _arrive(walk: Walk, cost: float, makespan: int) -> None:
    walk.state[COST] = cost
    if makespan < walk.state[BEST_MAKESPAN]:
        walk.state[BEST_MAKESPAN] = makespan
        for row in range(len(walk.sequence)):
            walk.best[row] = walk.sequence[row]
