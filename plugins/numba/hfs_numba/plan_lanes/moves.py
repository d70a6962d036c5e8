"""Timing a batch of moves of one job, the *mover*, with a move in each lane.

The lanes share the plan's orders, but for the mover and its partner. So an operation is a few
vector instructions with no look-up for each lane, and masks switch the moved operations on and off.
"""

from typing import NamedTuple

import numpy as np

from hfs_core.engine import PlanArrays
from hfs_core.toolkit import FIRST_STAGE, JOB, LAST_STAGE
from hfs_numba.jit import inlined, pointer
from hfs_numba.layout import LANES
from hfs_numba.plan_lanes.edits import ONTO, PARTNER, PARTNER_ONTO, PLACE, spell_out
from hfs_numba.plan_lanes.shop import NONE, Shop, Stage, set_up, stage_of, take_from_pool, work
from hfs_numba.plan_lanes.timing import BUSY, SETUP, Rows, Times, resume
from hfs_numba.plan_lanes.wide_type import (
    Cells,
    Lanes,
    every,
    gather,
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

_SERVED = 2**30


class _Machines(NamedTuple):
    """In most lanes a machine's row of setups is the ``usual`` one, or that of the mover."""

    frees: Cells
    setups_at: Cells
    usual: Cells
    movers: int
    spent: Cells


@inlined
def score_moves(
    shop: Shop, plan: PlanArrays, times: Times, rows: Rows, low: int, high: int
) -> None:
    """Score the moves from ``low`` to before ``high``. The scores before them stay."""
    (stages, jobs), mover = plan.order.shape, plan.moves[low, JOB]
    lowest, highest = stages, 0
    for lane in range(low, high):
        lowest = smaller(lowest, plan.moves[lane, FIRST_STAGE])
        highest = larger(highest, plan.moves[lane, LAST_STAGE])
    completions, all_last_ends = pointer(plan.completions), pointer(plan.all_last_ends)
    last_ends = setups = busy = like(load(all_last_ends, 0), 0)
    first = changed = np.int64(jobs)
    for number in range(stages):
        first = smaller(first, times.resorted[number])
        if number < lowest and first == jobs:
            last_ends, changed = last_ends + times.last_ends[number], first
            setups = setups + times.spent_before[number, jobs, SETUP]
            busy = busy + times.spent_before[number, jobs, BUSY]
            continue
        stage, last = stage_of(shop, number), np.int64(NONE)
        if lowest <= number <= highest:
            edited, last = spell_out(stage, plan, pointer(rows.edits[number]), number, low, high)
            first = smaller(first, edited)
        times.first[number] = first
        _spread_arrivals(plan, times, rows, number, changed)
        _serve_stage(stage, plan, times, rows, number, mover, last)
        for machine in range(stage.machines):
            last_ends = last_ends + like(last_ends, load(pointer(rows.frees), machine))
        if not stage.pooled:
            spent, before = pointer(rows.spent), pointer(times.spent_before[number, first])
            setups = setups + like(setups, load(spent, SETUP)) + before[SETUP]
            busy = busy + like(busy, load(spent, BUSY)) + before[BUSY]
        changed, first = first, next_first(plan, times, number)
    order, completion = pointer(plan.order[stages - 1]), pointer(times.arrival[stages])
    is_earlier = numbered(last_ends) < low
    for place in range(jobs):
        job = order[place]
        ends = like(last_ends, completion[job])
        if place >= changed:
            ends = like(ends, load(pointer(rows.arrivals), job))
        store(completions, job, where(is_earlier, load(completions, job), ends) if low else ends)
    store(all_last_ends, 0, where(is_earlier, load(all_last_ends, 0), last_ends))
    all_setups, all_busy = pointer(plan.all_setups), pointer(plan.all_busy)
    store(all_setups, 0, where(is_earlier, load(all_setups, 0), setups))
    store(all_busy, 0, where(is_earlier, load(all_busy, 0), busy))


@inlined
def _spread_arrivals(plan: PlanArrays, times: Times, rows: Rows, number: int, changed: int) -> None:
    """Give rows to the jobs that the stage before left alone: those before the place `changed`."""
    order, earlier = pointer(plan.order[number]), pointer(plan.place[larger(number - 1, 0)])
    place = times.first[number]
    missing = changed - place
    while missing > 0:
        job = order[place]
        if earlier[job] < changed:
            store(pointer(rows.arrivals), job, pointer(times.arrival[number])[job])
            missing -= 1
        place += 1


@inlined
def next_first(plan: PlanArrays, times: Times, number: int) -> int:
    """The first place at the next stage of a job that this stage has timed."""
    stages, jobs = plan.order.shape
    places = pointer(plan.place[number])
    following, first = pointer(plan.order[smaller(number + 1, stages - 1)]), 0
    if number + 1 < stages:
        while first < jobs and places[following[first]] < times.first[number]:
            first += 1
    return first


@inlined
def _serve_stage(
    stage: Stage, plan: PlanArrays, times: Times, rows: Rows, number: int, mover: int, last: int
) -> None:
    """Time the stage from `Times.first`, with edits up to the place ``last``."""
    arrivals = pointer(rows.arrivals)
    order, machine_of = pointer(plan.order[number]), pointer(plan.machine[number])
    movers = stage.family[mover] * stage.families
    usual, spent = pointer(times.setups_at), pointer(rows.spent)
    machines = _Machines(pointer(rows.frees), pointer(rows.setups_at), usual, movers, spent)
    store(spent, SETUP, 0)
    store(spent, BUSY, 0)
    resume(stage, plan, times, number)
    _spread_machines(stage, pointer(times.free), machines)
    place, jobs = times.first[number], plan.order.shape[1]
    if last != NONE:
        edits = pointer(rows.edits[number])
        place = _serve_edits(
            stage, machines, arrivals, edits, order, machine_of, mover, place, last, jobs
        )
    if stage.pooled and stage.calendar_at[0] == NONE and not stage.lagged:
        _serve_simply(stage, machines.frees, arrivals, order, place, jobs)
        place = jobs
    for job in plan.order[number, place:]:
        machine = machine_of[job]
        if machine != NONE:
            arrival = load(arrivals, job)
            everywhere = arrival == arrival
            machine = 0 if stage.pooled else machine
            store(arrivals, job, _serve(stage, machines, machine, job, arrival, everywhere))


@inlined
def _spread_machines(stage: Stage, free: Cells, machines: _Machines) -> None:
    for machine in range(stage.machines):
        time, row = free[machine], machine
        while stage.pooled and row and free[row - 1] > time:
            free[row] = free[row - 1]
            row -= 1
        free[row] = time
    for machine in range(stage.machines):
        store(machines.frees, machine, free[machine])
        store(machines.setups_at, machine, machines.usual[machine])


@inlined
def _serve_simply(
    stage: Stage, frees: Cells, arrivals: Cells, order: Cells, first: int, jobs: int
) -> None:
    """The commonest stages have a loop of their own, which takes a third of the time."""
    times_at, free = stage.times_at[0], load(frees, 0)
    for place in range(first, jobs):
        job = order[place]
        time = stage.times[times_at + job]
        if time:
            if stage.machines == 1:
                end = free = larger(load(arrivals, job), free) + time
                store(frees, 0, end)
            else:
                ready = larger(load(arrivals, job), load(frees, 0))
                end = ready + time
                take_from_pool(frees, stage.machines, ready, end)
            store(arrivals, job, end)


@inlined
def _serve_edits(
    stage: Stage,
    machines: _Machines,
    arrivals: Cells,
    edits: Cells,
    order: Cells,
    machine_of: Cells,
    mover: int,
    first: int,
    last: int,
    jobs: int,
) -> int:
    """Serve until all lanes are past their edits, and give the next place.

    From its new place on, the mover waits for the next operation of its new machine.
    """
    onto, partners = load(edits, ONTO), load(edits, PARTNER)
    waits = where(onto == NONE, _SERVED, load(edits, PLACE))
    onto, moved = smaller(onto, 0) if stage.pooled else onto, load(arrivals, mover)
    for place in range(first, jobs + 1):
        if place > last and every(waits == _SERVED):
            break
        job = order[place] if place < jobs else mover
        low = machine_of[job] * (job != mover)
        if low == NONE:
            continue
        high = low + 1 if job != mover else stage.machines
        if stage.pooled:
            low, high = 0, 1
        for machine in range(low, high):
            due = (waits <= place) & (onto == machine)
            if some(due):
                moved = _serve(stage, machines, machine, mover, moved, due)
                waits = where(due, _SERVED, waits)
            if job != mover:
                arrival = load(arrivals, job)
                store(
                    arrivals, job, _serve(stage, machines, machine, job, arrival, partners != job)
                )
            elif place < jobs:
                _serve_partners(stage, machines, machine, arrivals, edits)
    store(arrivals, mover, moved)
    return smaller(place, jobs)


@inlined
def _serve(
    stage: Stage, machines: _Machines, machine: int, job: int, arrival: Lanes, mask: Lanes
) -> Lanes:
    """The job's next arrival. The lanes outside the mask stay as they are."""
    free = load(machines.frees, machine)
    if stage.has_setups:
        rows, usual = load(machines.setups_at, machine), machines.usual[machine]
        family = stage.family[job]
        if every((rows == usual) | (rows == machines.movers)):
            setup = like(free, stage.setups[usual + family])
            setup = where(rows == usual, setup, stage.setups[machines.movers + family])
        else:
            setup = gather(stage.setups, family, rows)
        ready, row = set_up(stage, machine, free, arrival, setup), family * stage.families
        store(machines.setups_at, machine, where(mask, row, rows))
        _spend(machines, SETUP, setup, mask)
        machines.usual[machine] = usual if row == machines.movers else row
    else:
        ready, setup = larger(free, arrival), like(free, 0)
    time = like(free, stage.times[stage.times_at[machine] + job])
    _spend(machines, BUSY, setup + time, mask)
    end = work(stage, machine, ready, time)
    _occupy(stage, machines, machine, ready, end, mask)
    return where(mask, end + stage.lags[job], arrival)


@inlined
def _serve_partners(
    stage: Stage, machines: _Machines, machine: int, arrivals: Cells, edits: Cells
) -> None:
    onto, partners = load(edits, PARTNER_ONTO), load(edits, PARTNER)
    mask = (smaller(onto, 0) if stage.pooled else onto) == machine
    if not some(mask):
        return
    free, arrival = (
        load(machines.frees, machine),
        gather(arrivals, 0, partners * LANES + numbered(partners)),
    )
    if stage.has_setups:
        rows, family = load(machines.setups_at, machine), gather(stage.family, 0, partners)
        setup = gather(stage.setups, 0, rows + family)
        ready = set_up(stage, machine, free, arrival, setup)
        _spend(machines, SETUP, setup, mask)
        store(machines.setups_at, machine, where(mask, family * stage.families, rows))
    else:
        ready, setup = larger(free, arrival), like(free, 0)
    time = gather(stage.times, stage.times_at[machine], partners)
    _spend(machines, BUSY, setup + time, mask)
    end = work(stage, machine, ready, time)
    _occupy(stage, machines, machine, ready, end, mask)
    if stage.lagged:
        end = end + gather(stage.lags, 0, partners)
    scatter(arrivals, partners * LANES + numbered(partners), where(mask, end, arrival))


@inlined
def _spend(machines: _Machines, kind: int, time: Lanes, mask: Lanes) -> None:
    store(machines.spent, kind, load(machines.spent, kind) + where(mask, time, 0))


@inlined
def _occupy(
    stage: Stage, machines: _Machines, machine: int, ready: Lanes, end: Lanes, mask: Lanes
) -> None:
    end = where(mask, end, load(machines.frees, machine))
    if stage.pooled:
        take_from_pool(machines.frees, stage.machines, where(mask, ready, NONE), end)
    else:
        store(machines.frees, machine, end)
