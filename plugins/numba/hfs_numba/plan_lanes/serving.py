"""A plan's requests, served on the lanes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hfs_core import Plan
from hfs_core.engine import (
    APPLY_MOVE,
    DECODE_SEQUENCE,
    SCORE_MOVES,
    SCORE_SEQUENCES,
    PlanArrays,
)
from hfs_core.toolkit import FIRST_STAGE, JOB, LAST_STAGE, Ints
from hfs_numba.binding import Binding
from hfs_numba.layout import LANES, aligned_zeros
from hfs_numba.plan_lanes.arrays import StageData, shop_arrays
from hfs_numba.plan_lanes.edits import PARTNER_ONTO, make
from hfs_numba.plan_lanes.lines import mixed_lines
from hfs_numba.plan_lanes.moves import next_first, score_moves
from hfs_numba.plan_lanes.sequences import decode_sequences
from hfs_numba.plan_lanes.shop import MACHINES, NONE, POOLED, Shop, stage_of
from hfs_numba.plan_lanes.timing import Rows, Times, time_stage
from hfs_numba.plan_lanes.work import nominal_seconds
from hfs_numba.references import by_reference


class _State(NamedTuple):
    shop: Shop
    plan: PlanArrays
    times: Times
    rows: Rows


def serve_on_lanes(
    plan: Plan, stages: Sequence[StageData], horizon: int, lines: tuple[Ints, Ints] | None = None
) -> Binding:
    """The ``serve`` of a plan whose shop has these stages. No plan ends after ``horizon``.

    ``lines`` has ``line[stage, machine]``, or -1, and whether it ``fits[line, job]``.
    """
    shop = shop_arrays(stages, plan.instance.release, horizon, lines)
    (jobs, count), machines = plan.instance.times.shape, int(shop.stages[:, MACHINES].max())
    sizes = (count + 1, jobs), count, count, count, machines, machines
    spent = (count, jobs, 2), (count, jobs + 1, 2)
    times = Times(*(np.zeros(size, np.int64) for size in (*sizes, *spent)))
    times.arrival[0] = plan.instance.release
    shapes = (jobs,), (machines,), (machines,), (count, PARTNER_ONTO + 1), (jobs, 3), (jobs + 1,)
    rows = Rows(*(aligned_zeros((*shape, LANES), shop.times.dtype) for shape in (*shapes, (2,))))
    plan.arrays.pooled[:], plan.batch = shop.stages[:, POOLED], LANES
    plan.nominal_seconds = nominal_seconds(shop)
    with plan.run.off_clock():
        return Binding(_serve, _State(shop, plan.arrays, times, rows), {})


def _serve(state: _State, request: int, number: int) -> int:
    whole = by_reference(state)
    shop, plan, times, rows = whole.shop, whole.plan, whole.times, whole.rows
    mixed = 0
    if len(shop.fits) and request in (SCORE_MOVES, APPLY_MOVE):
        is_one = request == APPLY_MOVE
        mixed = mixed_lines(shop, plan, rows, number * is_one, number + is_one)
        if mixed and is_one:
            return 0
    if request == SCORE_MOVES:
        low = 0
        for high in range(1, number + 1):
            if high == number or plan.moves[high, JOB] != plan.moves[low, JOB]:
                score_moves(shop, plan, times, rows, low, high)
                low = high
        for lane in range(number if mixed else 0):
            if mixed >> lane & 1:
                plan.all_last_ends[lane] = NONE
        return NONE
    if request in (SCORE_SEQUENCES, DECODE_SEQUENCE):
        decode_sequences(shop, plan, rows, number if request == DECODE_SEQUENCE else NONE)
        for lane in range(LANES):
            plan.all_busy[lane] = plan.all_setups[lane] = 0
        if request == SCORE_SEQUENCES:
            return NONE
    (stages, jobs), is_move = plan.order.shape, request == APPLY_MOVE
    first = jobs if is_move else 0
    for each in range(stages):
        stage, first = stage_of(shop, each), min(first, times.resorted[each])
        if is_move and plan.moves[number, FIRST_STAGE] <= each <= plan.moves[number, LAST_STAGE]:
            first = min(first, make(stage, plan, each, plan.moves[number]))
        if first == jobs:
            continue
        times.first[each] = first
        first = next_first(plan, times, each) if is_move else 0
        time_stage(stage, plan, times, each)
    plan.last_ends[0] = 0
    for each in range(stages):
        plan.last_ends[0] += times.last_ends[each]
    for job in range(jobs):
        plan.completion[job] = times.arrival[stages, job]
    return NONE
