"""The lanes under a rule: which job of its queue a stage takes next, as the engine decides it."""

from hfs_core.toolkit import Ints
from hfs_factory.compiled import layout as at
from hfs_factory.compiled.layout import Lanes, Queues, Shop
from hfs_factory.compiled.machines import (
    FREE,
    NEVER,
    SETUP_ROW,
    STATE,
    Vector,
    looked_up,
    on_clock,
    setup_of,
    start_of,
    work_before,
)
from hfs_numba import simd
from hfs_numba.kernels import LANES, inlined, inner, open_queue, pointer, take_from_queue


@inlined
def open_stage(lanes: Lanes, queues: Queues, stage: int, length: int) -> None:
    keys, times, rows = pointer(lanes.keys), pointer(queues.times[stage]), pointer(queues.rows)
    for cell in range(length * LANES if queues.kinds[stage] else 0):
        rows[cell] = times[keys[cell] & (1 << lanes.bits) - 1]
    simd.store(keys, length * LANES, 2**31 - 1)
    open_queue(queues.program, stage, keys, lanes.bits, length)


@inner
def take(lanes: Lanes, queues: Queues, stage: int, row: int, latest: Vector) -> None:
    """Move the rule's choice to this row, of the jobs with a key up to ``latest``."""
    keys, times, own = pointer(lanes.keys), pointer(queues.rows), pointer(queues.on_machine)
    take_from_queue(queues.program, stage, keys, lanes.bits, times, 0, own, row * LANES, latest)


@inlined
def last_key(lanes: Lanes, clock: Vector, serves: Vector) -> Vector:
    """The highest key that has arrived by then, in the lanes that serve a job."""
    return simd.where(serves, clock << lanes.bits | (1 << lanes.bits) - 1, -1)


@inner
def ask(shop: Shop, lanes: Lanes, queues: Queues, stage: int, row: int, length: int) -> Vector:
    """The machine that can begin first takes a job to this row. Gives that machine."""
    keys, state, facts = pointer(lanes.keys), pointer(lanes.state), pointer(shop.stages[stage])
    jobs, first, families = (1 << lanes.bits) - 1, facts[at.FROM], lanes.stage_fields[stage, 0]
    clock = asking = earliest_free = setup_row = simd.splat(NEVER)
    for machine in range(facts[at.TO] - first):
        key, time = _first_for(shop, lanes, lanes.time_fields[first + machine], row, length)
        own_row, free = (
            simd.load(state, machine * STATE + SETUP_ROW),
            simd.load(state, machine * STATE + FREE),
        )
        setup = setup_of(shop, facts, own_row, looked_up(shop, lanes, families, key & jobs))
        calendar, arrival = shop.machines[first + machine, at.CALENDAR], key >> lanes.bits
        ready = on_clock(lanes, calendar, at.WORKED, arrival)
        work = work_before(lanes, facts, machine, calendar, ready, setup, time)
        begins = simd.maximum(arrival, start_of(lanes, calendar, work) - setup)
        better = (time > 0) & ((begins < clock) | ((begins == clock) & (free < earliest_free)))
        clock, asking = simd.where(better, begins, clock), simd.where(better, machine, asking)
        earliest_free = simd.where(better, free, earliest_free)
        setup_row = simd.where(better, own_row, setup_row)
    # Where the job in this row skips the stage, it only passes.
    times, rows, own = queues.times[stage], pointer(queues.rows), pointer(queues.on_machine)
    serves = simd.gather_among(times, 0, len(shop.release), simd.load(keys, row * LANES) & jobs) > 0
    latest = last_key(lanes, simd.minimum(clock, lanes.limit - 1), serves)
    setup_row, cell = simd.where(serves, setup_row, facts[at.BETWEEN]), row * LANES
    while simd.any(simd.load(keys, cell) <= latest):
        job, time = simd.load(keys, cell) & jobs, simd.splat(0)
        for machine in range(facts[at.TO] - first):
            there = looked_up(shop, lanes, lanes.time_fields[first + machine], job)
            time = simd.where(asking == machine, there, time)
        family = looked_up(shop, lanes, families, job)
        simd.store(own, 2 * cell, setup_of(shop, facts, setup_row, family))
        simd.store(own, 2 * cell + LANES, time)
        shops_time = simd.gather_among(times, 0, len(shop.release), job)
        simd.store(rows, cell, simd.where(time > 0, shops_time, 0))
        cell += LANES
    take(lanes, queues, stage, row, latest)
    return asking


@inlined
def _first_for(
    shop: Shop, lanes: Lanes, field: Ints, row: int, length: int
) -> tuple[Vector, Vector]:
    """The first key from this row on that a machine can run, and its time there; else 0."""
    key = time = simd.splat(0)
    while row < length and simd.any(time == 0):
        key = simd.where(time == 0, simd.load(pointer(lanes.keys), row * LANES), key)
        time, row = looked_up(shop, lanes, field, key & (1 << lanes.bits) - 1), row + 1
    return key, time
