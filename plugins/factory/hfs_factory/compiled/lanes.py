"""The SIMD kernel, with a candidate in each lane.

A job in the line is one key, ``arrival << bits | job``. Each stage tries the next job on every
machine, and sorts its new key into the rows before it. Times stop at ``limit``: a candidate that
reaches it needs the engine.

Under FIFO, the last lane's steps are kept. Where all lanes of the next block begin a stage with the
same keys, those steps are copied. Insertions and most moves have long common beginnings.
"""

from typing import Any

from hfs_core.toolkit import Ints
from hfs_factory.compiled import layout as at
from hfs_factory.compiled import scoring
from hfs_factory.compiled.layout import Goal, Lanes, Queues, Shop
from hfs_numba import simd
from hfs_numba.kernels import LANES, compiled, inlined, inner, open_queue, pointer, take_from_queue

_LAST = LANES - 1
_NEVER = 2**30
# Where a machine's vectors lie in the state
_FREE, _WORKED, _SETUP_ROW, _STATE = (number * LANES for number in range(4))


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
        simd.store(state, machine * _STATE + _FREE, free)
        simd.store(state, machine * _STATE + _WORKED, worked)
        simd.store(state, machine * _STATE + _SETUP_ROW, setup_row)
    done = row = 0
    while done < shared:
        key = after[row]
        simd.store(keys, done * LANES, key)
        done, row = done + marks[key & jobs], row + 1
        marks[key & jobs] = 0
    return shared


@inlined
def _field(word: Any, fields: Any, first: int) -> Any:
    return word >> fields[first + at.SHIFT] & fields[first + at.MASK]


@inner
def _serve(
    shop: Shop, lanes: Lanes, queues: Queues | None, stage: int, shared: int, length: int
) -> None:
    keys, state, words = pointer(lanes.keys), pointer(lanes.state), pointer(lanes.words)
    before, steps = pointer(lanes.last_keys[stage]), pointer(lanes.last_steps[stage])
    facts, own = shop.stages[stage], pointer(lanes.stage_fields[stage])
    first, count = facts[at.FROM], facts[at.TO] - facts[at.FROM]
    setups, has_setups, unbroken = pointer(shop.setups), facts[at.HAS_SETUPS], facts[at.UNBROKEN]
    fields, machines = pointer(lanes.time_fields[first]), pointer(shop.machines[first])
    clocks, ticks, bits = pointer(lanes.clocks), lanes.clocks.shape[2], lanes.bits
    limit, needs_job = simd.splat(lanes.limit), simd.splat(-facts[at.NEEDS_JOB])
    families, between = simd.splat(facts[at.FAMILIES]), simd.splat(facts[at.BETWEEN])
    now = simd.splat(0)
    if queues is not None:
        _open(queues, stage, keys, bits, length)
    for row in range(shared, length):
        before[row], has_chosen = keys[row * LANES + _LAST], False
        while True:
            key = simd.load(keys, row * LANES)
            job, arrival, fetched = key & (1 << bits) - 1, key >> bits, own[at.WORD]
            word = simd.gather(words, job + fetched)
            family = _field(word, own, 0)
            if own[3 + at.WORD] != fetched:
                fetched = own[3 + at.WORD]
                word = simd.gather(words, job + fetched)
            lag, ready, looked_up = _field(word, own, 3), arrival, -1
            best = best_end = simd.splat(_NEVER)
            best_setup = best_free = best_worked = best_work = best_clock = simd.splat(0)
            for machine in range(count):
                if fields[3 * machine + at.WORD] != fetched:
                    fetched = fields[3 * machine + at.WORD]
                    word = simd.gather(words, job + fetched)
                time, setup, cell = (
                    _field(word, fields, 3 * machine),
                    simd.splat(0),
                    machine * _STATE,
                )
                if has_setups:
                    setup = simd.gather(setups, simd.load(state, cell + _SETUP_ROW) + family)
                calendar = machines[2 * machine + at.CALENDAR]
                clock = 3 * calendar * ticks
                if calendar != looked_up:
                    ready = arrival if calendar < 0 else simd.gather(clocks, arrival + clock)
                    looked_up = calendar
                work = simd.maximum(
                    ready + (setup & needs_job), simd.load(state, cell + _WORKED) + setup
                )
                while unbroken and calendar >= 0:
                    work = simd.minimum(work, limit)
                    room = simd.gather(clocks, work + (clock + at.ROOM * ticks))
                    if simd.all(room >= time):
                        break
                    work = simd.where(room < time, work + room, work)
                end = worked = simd.minimum(work + time, limit)
                if calendar >= 0:
                    end = simd.gather(clocks, worked + (clock + at.FINISH * ticks))
                free = simd.load(state, cell + _FREE)
                # A borrow runs from the last tie-breaker to the end, as in a long subtraction.
                borrow = (setup - best_setup + (free - best_free >> 31)) >> 31
                better = (end - best_end + borrow & -time) < 0
                best, best_end = (
                    simd.where(better, machine, best),
                    simd.where(better, end, best_end),
                )
                best_setup = simd.where(better, setup, best_setup)
                best_free = simd.where(better, free, best_free)
                best_worked = simd.where(better, worked, best_worked)
                if queues is not None:
                    best_work = simd.where(better, work, best_work)
                    best_clock = simd.where(better, clock + at.FINISH * ticks, best_clock)
            if queues is None:
                break
            if has_chosen or not queues.kinds[stage]:
                break
            # The rule sees the jobs that are there when the longest waiting one could start.
            start, has_chosen = simd.minimum(best_work, limit - 1), True
            if simd.any(best_clock > 0):
                finish = simd.where(best_clock > 0, best_clock + start + 1, 0)
                start = simd.where(best_clock > 0, simd.gather(clocks, finish) - 1, start)
            now = simd.where(best == _NEVER, now, simd.maximum(now, start))
            latest = simd.where(best == _NEVER, -1, now << bits | (1 << bits) - 1)
            take_from_queue(
                queues.program, stage, keys, bits, pointer(queues.rows), 0, row * LANES, latest
            )
            if simd.all(simd.load(keys, row * LANES) == key):
                break
        setup_row = between + family * families
        for machine in range(count):
            taken, cell = (best ^ machine) - 1 >> 31, machine * _STATE
            _store_where(taken, state, cell + _FREE, best_end)
            _store_where(taken, state, cell + _WORKED, best_worked)
            _store_where(taken, state, cell + _SETUP_ROW, setup_row)
        steps[3 * row], steps[3 * row + 1] = best[_LAST], best_end[_LAST]
        steps[3 * row + 2] = setup_row[_LAST]
        leaves = simd.minimum(best_end + lag, limit) << bits | job
        _sort_in(keys, row, simd.where(best == _NEVER, key, leaves), bits)


@inlined
def _open(queues: Queues, stage: int, keys: Ints, bits: int, length: int) -> None:
    times, rows = pointer(queues.times[stage]), pointer(queues.rows)
    for cell in range(length * LANES if queues.kinds[stage] else 0):
        rows[cell] = times[keys[cell] & (1 << bits) - 1]
    simd.store(keys, length * LANES, 2**31 - 1)
    open_queue(queues.program, stage, keys, bits, length)


@inlined
def _store_where(ones: Any, cells: Any, first: int, value: Any) -> None:
    """With ``simd.where``, LLVM makes this a masked store, which is very slow on AMD's AVX2."""
    old = simd.load(cells, first)
    simd.store(cells, first, old ^ (old ^ value) & ones)


@inlined
def _sort_in(keys: Any, row: int, key: Any, bits: int) -> None:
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
