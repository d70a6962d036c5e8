"""Moves for a plan that scores one at a time. Each costs much, so the useful kinds are learnt."""

from typing import NamedTuple

import numpy as np

from hfs_anneal.kernels.draws import Stream, below
from hfs_core import Plan
from hfs_core.toolkit import (
    AFTER,
    AHEAD,
    BEFORE,
    BEST_MACHINE,
    FIRST_STAGE,
    JOB,
    KEEP_MACHINE,
    KIND,
    LAST_STAGE,
    MACHINE,
    OTHER,
    OTHERS_MACHINE,
    SWAP,
    TRADE,
    Floats,
    Ints,
)
from hfs_numba.kernels import CompiledPlan, inlined, pointer

_SHIFT, _STAY, _RANDOM_MACHINE = BEFORE, -1, 0
_ALL, _ONE, _TAIL, _HEAD, _ONE_FAR = range(5)
# A move's *type* is its kind, its stages and its machine.
_COMMON = [
    *(
        (kind, _ALL, machine)
        for kind in (_SHIFT, SWAP)
        for machine in (KEEP_MACHINE, OTHERS_MACHINE)
    ),
    *((TRADE, stages, OTHERS_MACHINE) for stages in (_ONE, _TAIL, _HEAD)),
    (_STAY, _ONE, _RANDOM_MACHINE),
]
_OF_WHOLE_JOBS = [
    (_SHIFT, _ALL, BEST_MACHINE),
    (SWAP, _ALL, BEST_MACHINE),
    (TRADE, _ALL, OTHERS_MACHINE),
]
_OVERTAKING = [
    (kind, stages, machine)
    for kind, machine in [(_SHIFT, KEEP_MACHINE), (_SHIFT, OTHERS_MACHINE), (SWAP, KEEP_MACHINE)]
    for stages in (_ONE, _TAIL, _HEAD)
]
_OVERTAKING_WHOLE_JOBS = [(SWAP, stages, OTHERS_MACHINE) for stages in (_ONE, _TAIL, _HEAD)]
# A cost such as the setup time cares whom a job follows, and not when. Most of these moves only
# prepare a gain, which the learning does not see, so the type stands many times.
_JUMPING = [(_SHIFT, _ONE_FAR, OTHERS_MACHINE)] * 30
_SHARES, _LEAST_SHARE, _MEMORY = 256, 0.2, 20_000
_STEPS_AT_A_PLACE, _NEAR, _FAR_IN, _FARTHEST = 8, 7, 4, 60


class Mix(NamedTuple):
    """``gains`` add up how far each type has moved the energy, in its ``tries``."""

    types: Ints
    tries: Floats
    gains: Floats
    shares: Ints  # each type, as often as it should be drawn
    cursor: Ints  # one cell
    jumps: bool  # whether a job may go to any place of one stage

    def learn(self) -> None:
        rates = (self.gains + 1e-9) / (self.tries + 10)
        limits = (rates / rates.mean() + _LEAST_SHARE).cumsum()
        self.shares[:] = limits.searchsorted((np.arange(_SHARES) + 0.5) / _SHARES * limits[-1])
        fading = min(1.0, _MEMORY / max(self.tries.sum(), 1))
        self.tries[:], self.gains[:] = self.tries * fading, self.gains * fading


def new_mix(plan: Plan, overtakes: bool, jumps: bool = False) -> Mix:
    """Where jobs are placed whole, most overtaking leaves no plan, and the rest is slow to time."""
    types = _COMMON + _OVERTAKING
    if plan.instance.goes_job_by_job:
        types = _COMMON + _OF_WHOLE_JOBS + (_OVERTAKING + _OVERTAKING_WHOLE_JOBS) * overtakes
    elif jumps:
        types = types + _JUMPING
    is_shared = any(each.overrides("forget") for each in plan.instance.all_constraints)
    if is_shared and (overtakes or not plan.instance.goes_job_by_job):
        types = types + [(AHEAD, _ONE, KEEP_MACHINE)] * 3
    tries, gains = np.zeros((2, len(types)))
    shares, cursor = np.zeros(_SHARES, np.int64), np.zeros(1, np.int64)
    return Mix(np.array(types), tries, gains, shares, cursor, jumps)


@inlined
def draw_move(plan: CompiledPlan, mix: Mix, stream: Stream) -> int:
    """Fill the first move, and give its type.

    A cursor runs along the plan, so that the engine can keep most of what it has placed.
    """
    arrays, drawn = plan.arrays, mix.shares[below(stream, _SHARES)]
    (stages, jobs), move = arrays.order.shape, pointer(arrays.moves)
    kind, span, machine = mix.types[drawn, 0], mix.types[drawn, 1], mix.types[drawn, 2]
    mix.cursor[0] += 1
    mix.tries[drawn] += 1
    pivot, home = below(stream, stages), mix.cursor[0] // _STEPS_AT_A_PLACE % jobs
    reach = _NEAR if span != _ALL or below(stream, _FAR_IN) else _FARTHEST
    place = home + 1 + below(stream, 1 + below(stream, min(reach, jobs)))
    place = home if kind == _STAY else place if place < jobs else max(2 * home - place, 0)
    if span == _ONE_FAR:
        place, span = below(stream, jobs), _ONE
    if below(stream, 2):
        home, place = place, home
    move[KIND] = kind if kind > AFTER else AFTER if place > home else BEFORE
    move[JOB], move[OTHER] = arrays.order[pivot, home], arrays.order[pivot, place]
    move[FIRST_STAGE] = pivot if span in (_ONE, _TAIL) else 0
    move[LAST_STAGE] = pivot if span in (_ONE, _HEAD) else stages - 1
    if machine == _RANDOM_MACHINE:
        count = arrays.machines[pivot]
        machine = (arrays.machine[pivot, move[JOB]] + 1 + below(stream, max(count - 1, 1))) % count
    move[MACHINE] = machine
    if kind == AHEAD:
        stage = move[LAST_STAGE] = (pivot + 1 + below(stream, max(stages - 1, 1))) % stages
        start = arrays.start[pivot, move[JOB]]
        while place < jobs - 1 and arrays.start[stage, arrays.order[stage, place]] < start:
            place += 1
        while place and arrays.start[stage, arrays.order[stage, place]] >= start:
            place -= 1
        move[OTHER] = arrays.order[stage, max(place - below(stream, 3), 0)]
    return drawn
