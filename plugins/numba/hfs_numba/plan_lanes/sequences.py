"""Decoding a batch of sequences, one in each lane.

A later stage takes the jobs as they arrive, and a job goes to the machine where it would end first.
"""

import numpy as np

from hfs_core.engine import PlanArrays
from hfs_numba.jit import inlined, pointer
from hfs_numba.layout import LANES
from hfs_numba.plan_lanes.shop import NONE, Shop, Stage, set_up, stage_of, take_from_pool, work
from hfs_numba.plan_lanes.timing import Rows
from hfs_numba.plan_lanes.wide_type import (
    Cells,
    Lanes,
    gather,
    in_lane,
    larger,
    like,
    load,
    numbered,
    scatter,
    smaller,
    some,
    store,
    where,
)


@inlined
def decode_sequences(shop: Shop, plan: PlanArrays, rows: Rows, recorded: int) -> None:
    """Score the batch. The plan takes the orders and machines of the lane ``recorded``, if any."""
    queue, frees, jobs = pointer(rows.queue), pointer(rows.frees), len(plan.completion)
    for place in range(jobs):
        job = like(load(frees, 0), load(pointer(plan.sequences), place))
        store(queue, 3 * place + 1, gather(pointer(shop.release), 0, job))
        store(queue, 3 * place + 2, job)
        store(pointer(rows.lines), place, NONE)
    last_ends = like(load(pointer(plan.all_last_ends), 0), 0)
    for number in range(len(shop.stages)):
        stage = stage_of(shop, number)
        for machine in range(stage.machines):
            store(frees, machine, 0)
            store(pointer(rows.setups_at), machine, stage.first_setups_at[machine])
        for place in range(jobs):
            arrival, job = load(queue, 3 * place + 1), load(queue, 3 * place + 2)
            if stage.pooled:
                end, machines = _serve_pool(stage, frees, job, arrival)
            else:
                end, machines = _serve_best(shop, stage, rows, job, arrival, plan.work_weight[0])
            if recorded != NONE:
                plan.order[number, place] = in_lane(job, recorded)
                plan.machine[number, in_lane(job, recorded)] = in_lane(machines, recorded)
            if stage.lagged:
                end = end + gather(stage.lags, 0, job)
            if number + 1 == len(shop.stages):
                scatter(pointer(rows.arrivals), job * LANES + numbered(job), end)
            else:
                # A job that skips the stage keeps its turn, or the list would have no say over it.
                _join(
                    queue,
                    place,
                    where(machines == NONE, larger(end, load(frees, 0)), end),
                    end,
                    job,
                )
        for machine in range(stage.machines):
            last_ends = last_ends + like(last_ends, load(frees, machine))
    store(pointer(plan.all_last_ends), 0, last_ends)
    for each in range(jobs):
        store(pointer(plan.completions), each, load(pointer(rows.arrivals), each))


@inlined
def _serve_pool(stage: Stage, frees: Cells, job: Lanes, arrival: Lanes) -> tuple[Lanes, Lanes]:
    time, free = gather(stage.times, stage.times_at[0], job), load(frees, 0)
    ready, visits = larger(free, arrival), time > 0
    end = work(stage, np.int64(0), ready, time)
    take_from_pool(frees, stage.machines, where(visits, ready, NONE), where(visits, end, free))
    return where(visits, end, arrival), where(visits, like(job, 0), NONE)


@inlined
def _serve_best(
    shop: Shop, stage: Stage, rows: Rows, job: Lanes, arrival: Lanes, work_weight: int
) -> tuple[Lanes, Lanes]:
    frees, setups_at = pointer(rows.frees), pointer(rows.setups_at)
    family = gather(stage.family, 0, job) if stage.has_setups else job
    chosen, best_end, least, time = like(job, NONE), arrival, arrival, job
    own = job * LANES + numbered(job)
    line = new_line = gather(pointer(rows.lines), 0, own) if len(shop.fits) else job
    for machine in range(stage.machines):
        if not machine or stage.times_at[machine] != stage.times_at[machine - 1]:
            time = gather(stage.times, stage.times_at[machine], job)
        free, used = load(frees, machine), time
        if stage.has_setups:
            setup = gather(stage.setups, 0, load(setups_at, machine) + family)
            ready, used = set_up(stage, machine, free, arrival, setup), time + setup
        else:
            ready = larger(free, arrival)
        end = work(stage, machine, ready, time)
        price = end + used * work_weight
        better = (time > 0) & ((price < least) | (chosen == NONE))
        if len(shop.fits):
            if stage.lines[machine] != NONE:
                fits = gather(pointer(shop.fits[stage.lines[machine]]), 0, job) > 0
                better = better & ((line == stage.lines[machine]) | ((line == NONE) & fits))
            new_line = where(better, larger(line, stage.lines[machine]), new_line)
        chosen, best_end = where(better, machine, chosen), where(better, end, best_end)
        least = where(better, price, least)
    for machine in range(stage.machines):
        taken = chosen == machine
        store(frees, machine, where(taken, best_end, load(frees, machine)))
        store(setups_at, machine, where(taken, family * stage.families, load(setups_at, machine)))
    if len(shop.fits):
        scatter(pointer(rows.lines), own, new_line)
    return best_end, chosen


@inlined
def _join(queue: Cells, place: int, turn: Lanes, arrival: Lanes, job: Lanes) -> None:
    """Sort a job into the places up to its own, which this stage has read already."""
    while place and some(load(queue, 3 * place - 3) > turn):
        ahead = load(queue, 3 * place - 3), load(queue, 3 * place - 2), load(queue, 3 * place - 1)
        passes = ahead[0] > turn
        store(queue, 3 * place, larger(ahead[0], turn))
        store(queue, 3 * place + 1, where(passes, ahead[1], arrival))
        store(queue, 3 * place + 2, where(passes, ahead[2], job))
        turn = smaller(ahead[0], turn)
        arrival, job = where(passes, arrival, ahead[1]), where(passes, job, ahead[2])
        place -= 1
    store(queue, 3 * place, turn)
    store(queue, 3 * place + 1, arrival)
    store(queue, 3 * place + 2, job)
