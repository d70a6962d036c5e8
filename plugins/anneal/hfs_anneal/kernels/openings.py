"""Annealing an *opening*: the first few jobs of a list, chosen to keep one stage busy."""

from typing import Any, NamedTuple

import numpy as np

from hfs_anneal.kernels.draws import below, tolerance
from hfs_anneal.kernels.list_moves import EARLIER, LATER, SWAP, make_move
from hfs_core.toolkit import Ints
from hfs_numba.kernels import LANES, branch, compiled, finish, inlined, put

# Of two openings with the same idle time, the one that clears the earlier stages sooner is safer.
_UPSTREAM_WEIGHT = 0.02
COST, BEST_COST = range(2)


class Opening(NamedTuple):
    """``through`` is the shop up to the stage, for the lanes, and ``before`` stops short of it."""

    sequence: Ints
    best: Ints
    state: Any  # indexed by COST and BEST_COST
    times: Ints  # at the stage
    through: Any
    before: Any
    keys: Any
    upstream_machines: int
    room: Ints
    stream: Any


@compiled(nogil=True)
def walk_opening(opening: Opening, length: int, pool: int, steps: int, temperature: float) -> None:
    """The first ``length`` jobs count. Any of the first ``pool`` jobs may join them."""
    sequence, keys, room = opening.sequence, opening.keys, opening.room
    sources, targets, swaps, work = room[0], room[1], room[2], room[3]
    unused, through, before = room[4], room[5], room[6]
    for _ in range(steps):
        for lane in range(LANES):
            sources[lane] = below(opening.stream, pool if below(opening.stream, 2) else length)
            targets[lane], swaps[lane] = below(opening.stream, length), below(opening.stream, 2)
        for stages, ends in (opening.through, through), (opening.before, before):
            branch(keys, keys, stages, sequence, 0, length)
            for lane in range(LANES):
                source, target, work[lane] = sources[lane], targets[lane], 0
                for row in range(min(source, target), min(max(source, target) + 1, length)):
                    job = sequence[_origin(row, source, target, swaps[lane])]
                    put(keys, lane, row, job)
                    work[lane] += opening.times[job] - opening.times[sequence[row]]
            finish(keys, stages, 0, length, unused, ends)
        chosen, lowest = 0, np.inf
        for lane in range(LANES):
            upstream = _UPSTREAM_WEIGHT * before[lane] / opening.upstream_machines
            cost = through[lane] - before[lane] - work[lane] + upstream
            if cost < lowest and sources[lane] != targets[lane]:
                chosen, lowest = lane, cost
        for row in range(length):
            lowest -= opening.times[sequence[row]]
        if lowest < opening.state[COST] + tolerance(opening.stream, temperature):
            source, target = sources[chosen], targets[chosen]
            kind = SWAP if swaps[chosen] else LATER if source < target else EARLIER
            make_move(sequence, kind, min(source, target), max(source, target))
            opening.state[COST] = lowest
            if lowest < opening.state[BEST_COST]:
                opening.state[BEST_COST] = lowest
                for row in range(len(sequence)):
                    opening.best[row] = sequence[row]


@inlined
def _origin(row: int, source: int, target: int, swap: int) -> int:
    """Where the job stood that a move puts in this row, between its source and its target."""
    if row == target:
        return source
    if swap:
        return target if row == source else row
    return row + 1 if source < target else row - 1
