"""The SIMD kernel, with a candidate in each lane.

A job in the line is one key, ``arrival << bits | job``. Each stage tries the next job on every
machine, and then sorts the new keys. Times stop at ``limit``: a candidate that
reaches it needs the engine.

Under FIFO, the last lane's steps are kept. Where all lanes of the next block begin a stage with the
same keys, those steps are copied. Insertions and most moves have long common beginnings.
"""

import numpy as np

from hfs_core.toolkit import Ints
from hfs_factory.compiled import layout as at
from hfs_factory.compiled import scoring
from hfs_factory.compiled.layout import Goal, Lanes, Queues, Shop
from hfs_factory.compiled.machines import (
    FREE,
    NEVER,
    SETUP_ROW,
    STATE,
    WORKED,
    Vector,
    on_clock,
    setup_of,
    start_of,
    unpacked,
    word_of,
    work_before,
)
from hfs_factory.compiled.queues import ask, last_key, open_stage, take
from hfs_numba import simd
from hfs_numba.kernels import LANES, compiled, inlined, inner, pointer

_LAST = LANES - 1


@compiled
def score(
    shop: Shop,
    goal: Goal,
    lanes: Lanes,
    queues: Queues | None,
    sequences: Ints,
    job: int,
    scores: Ints,
    completion: Ints,
) -> bool:
    """False for a request that is no sequence, or whose times pass the limit."""
    if not scoring.begin(goal, sequences, job, scores):
        return False
    count, length = scores.shape[1], sequences.shape[1] + (job >= 0)
    keys, bits, stages = lanes.keys, lanes.bits, len(shop.stages)
    for first in range(0, count, LANES):
        used = min(LANES, count - first)
        for lane in range(LANES):
            for row in range(length):
                each = scoring.job_at(sequences, job, first + min(lane, used - 1), row)
                keys[row, lane] = shop.release[each] << bits | each
        for stage in range(stages):
            shared = _copy_shared_steps(
                shop, lanes, stage, length if first and queues is None else 0
            )
            _serve(shop, lanes, queues, stage, shared, length)
            for machine in range(shop.stages[stage, at.TO] - shop.stages[stage, at.FROM]):
                for lane in range(used):
                    scores[scoring.IDLE, first + lane] += lanes.state[machine, 0, lane]
        for row in range(length):
            lanes.last_keys[stages, row] = keys[row, _LAST]
        for lane in range(used):
            scores[scoring.MAKESPAN, first + lane] = keys[length - 1, lane] >> bits
            if keys[length - 1, lane] >> bits >= lanes.limit:
                return False
            for row in range(length if goal.kind else 0):
                each, end = keys[row, lane] & (1 << bits) - 1, keys[row, lane] >> bits
                scoring.add_job(goal, scores, completion, first + lane, each, end)
    return True


@inner
def _copy_shared_steps(shop: Shop, lanes: Lanes, stage: int, length: int) -> int:
    """Sets the machines and the first rows as the last block left them. Gives the rows done."""
    keys, state, marks = pointer(lanes.keys), pointer(lanes.state), pointer(lanes.marks)
    before, after = pointer(lanes.last_keys[stage]), pointer(lanes.last_keys[stage + 1])
    steps, jobs = lanes.last_steps[stage], (1 << lanes.bits) - 1
    first, shared = shop.stages[stage, at.FROM], 0
    while shared < length and simd.all(simd.load(keys, shared * LANES) == before[shared]):
        marks[before[shared] & jobs] = 1
        shared += 1
    for machine in range(shop.stages[stage, at.TO] - first):
        row = shared - 1
        while row >= 0 and steps[row, 0] != machine:
            row -= 1
        free, setup_row = 0, shop.machines[first + machine, at.FIRST]
        if row >= 0:
            free, setup_row = steps[row, 1], steps[row, 2]
        calendar = shop.machines[first + machine, at.CALENDAR]
        worked = free if calendar < 0 else lanes.clocks[calendar, at.WORKED, free]
        simd.store(state, machine * STATE + FREE, free)
        simd.store(state, machine * STATE + WORKED, worked)
        simd.store(state, machine * STATE + SETUP_ROW, setup_row)
    done = row = 0
    while done < shared:
        key = after[row]
        simd.store(keys, done * LANES, key)
        done, row = done + marks[key & jobs], row + 1
        marks[key & jobs] = 0
    return shared


@inner
def _serve(
    shop: Shop, lanes: Lanes, queues: Queues | None, stage: int, shared: int, length: int
) -> None:
    keys, state, facts = pointer(lanes.keys), pointer(lanes.state), pointer(shop.stages[stage])
    before, steps = pointer(lanes.last_keys[stage]), pointer(lanes.last_steps[stage])
    bits, now, anywhere = lanes.bits, simd.splat(0), simd.splat(-1)
    if queues is not None:
        open_stage(lanes, queues, stage, length)
    for row in range(shared, length):
        key, pin = simd.load(keys, row * LANES), anywhere
        before[row] = key[_LAST]
        if queues is None:
            best, end, worked, _, family, lag = _best_machine(shop, lanes, stage, key, pin, None)
        else:
            if queues.askers[stage]:
                pin = ask(shop, lanes, queues, stage, row, length)
            has_chosen = queues.askers[stage] or not queues.kinds[stage]
            while True:
                key = simd.load(keys, row * LANES)
                found = _best_machine(shop, lanes, stage, key, pin, queues)
                best, end, worked, start, family, lag = found
                if has_chosen:
                    break
                # The rule sees the jobs that are there when the longest waiting one could start.
                now, has_chosen = simd.maximum(now, start), True
                take(lanes, queues, stage, row, last_key(lanes, now, best != NEVER))
                if simd.all(simd.load(keys, row * LANES) == key):
                    break
        setup_row = facts[at.BETWEEN] + family * facts[at.FAMILIES]
        for machine in range(facts[at.TO] - facts[at.FROM]):
            taken, cell = (best ^ machine) - 1 >> 31, machine * STATE
            _store_where(taken, state, cell + FREE, end)
            _store_where(taken, state, cell + WORKED, worked)
            _store_where(taken, state, cell + SETUP_ROW, setup_row)
        steps[3 * row], steps[3 * row + 1] = best[_LAST], end[_LAST]
        steps[3 * row + 2] = setup_row[_LAST]
        leaves = simd.minimum(end + lag, lanes.limit) << bits | key & (1 << bits) - 1
        simd.store(keys, row * LANES, simd.where(best == NEVER, key, leaves))
    _sort(keys, shared, length, bits)


@inlined
def _best_machine(
    shop: Shop, lanes: Lanes, stage: int, key: Vector, pin: Vector, queues: Queues | None
) -> tuple[Vector, ...]:
    """The machine, or `NEVER`; the end; the machine's working time by then; the start; and the
    job's family and lag. The start and a ``pin`` other than -1 count only with queues.
    """
    state, facts = pointer(lanes.state), pointer(shop.stages[stage])
    job, arrival = key & (1 << lanes.bits) - 1, key >> lanes.bits
    field = pointer(lanes.stage_fields[stage, 0])
    word, fetched = word_of(shop, lanes, field, job), field[at.WORD]
    family, field = unpacked(word, field), pointer(lanes.stage_fields[stage, 1])
    if field[at.WORD] != fetched:
        word, fetched = word_of(shop, lanes, field, job), field[at.WORD]
    lag, ready, last_calendar = unpacked(word, field), arrival, -1
    best = best_end = simd.splat(NEVER)
    best_setup = best_free = best_worked = best_start = simd.splat(0)
    for machine in range(facts[at.TO] - facts[at.FROM]):
        number = np.uint64(facts[at.FROM] + machine)
        field, calendar = pointer(lanes.time_fields[number]), shop.machines[number, at.CALENDAR]
        if field[at.WORD] != fetched:
            word, fetched = word_of(shop, lanes, field, job), field[at.WORD]
        if calendar != last_calendar:
            ready, last_calendar = on_clock(lanes, calendar, at.WORKED, arrival), calendar
        time, free = unpacked(word, field), simd.load(state, machine * STATE + FREE)
        if queues is not None:
            time = simd.where((pin < 0) | (pin == machine), time, 0)
        setup = setup_of(shop, facts, simd.load(state, machine * STATE + SETUP_ROW), family)
        work = work_before(lanes, facts, machine, calendar, ready, setup, time)
        worked = simd.minimum(work + time, lanes.limit)
        end = on_clock(lanes, calendar, at.FINISH, worked)
        # A borrow runs from the last tie-breaker to the end, as in a long subtraction.
        borrow = (setup - best_setup + (free - best_free >> 31)) >> 31
        better = (end - best_end + borrow & -time) < 0
        best, best_end = simd.where(better, machine, best), simd.where(better, end, best_end)
        best_setup = simd.where(better, setup, best_setup)
        best_free = simd.where(better, free, best_free)
        best_worked = simd.where(better, worked, best_worked)
        if queues is not None:
            best_start = simd.where(better, start_of(lanes, calendar, work), best_start)
    return best, best_end, best_worked, best_start, family, lag


@inlined
def _store_where(ones: Vector, cells: Ints, first: int, value: Vector) -> None:
    """With ``simd.where``, LLVM makes this a masked store, which is very slow on AMD's AVX2."""
    old = simd.load(cells, first)
    simd.store(cells, first, old ^ (old ^ value) & ones)


@inner
def _sort(keys: Ints, done: int, length: int, bits: int) -> None:
    """Most keys move only a few rows. So the last four stay in registers, with no branch."""
    lowest = simd.splat(NEVER)
    for row in range(done, length):
        lowest = simd.minimum(lowest, simd.load(keys, row * LANES))
    one_by_one = length if simd.any(lowest >> bits == 0) else min(max(done, 4), length)
    for row in range(done, one_by_one):
        _sort_in(keys, row, simd.load(keys, row * LANES), bits)
    if one_by_one == length:
        return
    cell = (one_by_one - 4) * LANES
    first, second = simd.load(keys, cell), simd.load(keys, cell + LANES)
    third, fourth = simd.load(keys, cell + 2 * LANES), simd.load(keys, cell + 3 * LANES)
    for row in range(one_by_one, length):
        key = simd.load(keys, row * LANES)
        _sort_in(keys, row - 4, simd.minimum(first, key), bits)
        first = simd.minimum(second, simd.maximum(first, key))
        second = simd.minimum(third, simd.maximum(second, key))
        third = simd.minimum(fourth, simd.maximum(third, key))
        fourth = simd.maximum(fourth, key)
    for row, key in enumerate((first, second, third, fourth)):
        simd.store(keys, (length - 4 + row) * LANES, key)


@inlined
def _sort_in(keys: Ints, row: int, key: Vector, bits: int) -> None:
    """Jobs that arrive at 0 keep their order: such a key counts as the last of them."""
    lowest = simd.splat((1 << bits) - 1)
    while row:
        other = simd.load(keys, (row - 1) * LANES)
        later = other > simd.maximum(key, lowest)
        if not simd.any(later):
            break
        simd.store(keys, row * LANES, simd.where(later, other, key))
        key, row = simd.where(later, key, other), row - 1
    simd.store(keys, row * LANES, key)
