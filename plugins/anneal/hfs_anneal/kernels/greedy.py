"""Iterated greedy (Ruiz and Stützle, 2007) for a shop with one machine at each stage.

There, the heads and tails of one list give the makespans of all the insertions of a job at once
(Taillard, 1990). That is many times faster than decoding them, even on the lanes.
"""

from typing import Any, NamedTuple

from hfs_anneal.kernels.draws import below, tolerance
from hfs_anneal.kernels.list_moves import BEST_MAKESPAN, COST, Walk
from hfs_core.toolkit import Ints
from hfs_numba import simd
from hfs_numba.kernels import LANES, compiled, inlined, inner, pointer

TAKEN_OUT = 4
LENGTH, HEADS_KNOWN, TAILS_KNOWN, TURN, FAILURES, MAKESPAN = range(6)


class Line(NamedTuple):
    """The list that is being changed. Heads count from its front, and tails from its back."""

    times: Any  # [job, stage]
    jobs: Ints
    turns: Ints
    heads: Any  # [stage, place]: when the stage has done the jobs before the place
    tails: Any  # [stage, last - count]: what the last `count` jobs need from the stage on
    makespans: Any  # [place]
    state: Ints  # indexed by LENGTH to MAKESPAN


@compiled(nogil=True)
def walk_greedily(walk: Walk, line: Line, steps: int, temperature: float) -> None:
    """Each step moves one job to its best place. When none gains, a few are taken out at once."""
    state, n = line.state, len(line.jobs)
    for _ in range(steps):
        if state[FAILURES] >= n:
            _settle(walk, line, temperature)
        job, before = line.turns[state[TURN]], state[MAKESPAN]
        state[TURN] = (state[TURN] + 1) % n
        _remove(line, job)
        _insert(line, job, walk.stream)
        state[FAILURES] = 1 if state[MAKESPAN] < before else state[FAILURES] + 1
        if state[MAKESPAN] < walk.state[BEST_MAKESPAN]:
            walk.state[BEST_MAKESPAN] = state[MAKESPAN]
            for row in range(n):
                walk.best[row] = line.jobs[row]


@inner
def _settle(walk: Walk, line: Line, temperature: float) -> None:
    """Keep the local optimum or go back, and then rebuild a part of the list."""
    state, turns, n = line.state, line.turns, len(line.jobs)
    keep = state[MAKESPAN] <= walk.state[COST] + tolerance(walk.stream, temperature)
    for row in range(n):
        line.jobs[row] = walk.sequence[row] = line.jobs[row] if keep else walk.sequence[row]
    if keep:
        walk.state[COST] = state[MAKESPAN]
    state[HEADS_KNOWN] = state[TAILS_KNOWN] = state[FAILURES] = 0
    for row in range(n):
        other = below(walk.stream, row + 1)
        turns[row], turns[other] = turns[other], turns[row]
    for number in range(TAKEN_OUT):
        _remove(line, turns[number])
    for number in range(TAKEN_OUT):
        _insert(line, turns[number], walk.stream)
    state[TURN] = TAKEN_OUT


@inlined
def _remove(line: Line, job: int) -> None:
    state, jobs, place = line.state, pointer(line.jobs), 0
    while jobs[place] != job:
        place += 1
    state[LENGTH] -= 1
    for row in range(place, state[LENGTH]):
        jobs[row] = jobs[row + 1]
    state[HEADS_KNOWN] = min(state[HEADS_KNOWN], place)
    state[TAILS_KNOWN] = min(state[TAILS_KNOWN], state[LENGTH] - place)


@inner
def _insert(line: Line, job: int, stream: Any) -> None:
    """At a random one of its best places."""
    state, jobs, times = line.state, pointer(line.jobs), pointer(line.times)
    heads, tails, makespans = pointer(line.heads), pointer(line.tails), pointer(line.makespans)
    (stages, width), length, last = line.heads.shape, state[LENGTH], len(line.jobs)
    for place in range(state[HEADS_KNOWN], length):
        end, own = 0, jobs[place] * stages
        for stage in range(stages):
            end = max(end, heads[stage * width + place]) + times[own + stage]
            heads[stage * width + place + 1] = end
    for count in range(state[TAILS_KNOWN], length):
        end, own = 0, jobs[length - 1 - count] * stages
        for stage in range(stages - 1, -1, -1):
            end = max(end, tails[stage * width + last - count]) + times[own + stage]
            tails[stage * width + last - count - 1] = end
    for first in range(0, length + 1, LANES):
        ends = longest = simd.splat(0)
        for stage in range(stages):
            at = stage * width + first
            ends = simd.maximum(ends, simd.load(heads, at)) + times[job * stages + stage]
            longest = simd.maximum(longest, ends + simd.load(tails, at + last - length))
        simd.store(makespans, first, longest)
    lowest, ties = makespans[0], 0
    for place in range(length + 1):
        lowest = min(lowest, makespans[place])
    for place in range(length + 1):
        ties += makespans[place] == lowest
    chosen, ties = -1, below(stream, ties)
    while ties >= 0:
        chosen += 1
        ties -= makespans[chosen] == lowest
    for row in range(length, chosen, -1):
        jobs[row] = jobs[row - 1]
    jobs[chosen], state[LENGTH], state[MAKESPAN] = job, length + 1, lowest
    state[HEADS_KNOWN], state[TAILS_KNOWN] = chosen, length - chosen
