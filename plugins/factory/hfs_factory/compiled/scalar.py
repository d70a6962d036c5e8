"""The scalar kernel: one candidate at a time, for any times and every compiled rule."""

from typing import Any

import numpy as np

from hfs_core import RuleKind
from hfs_core.toolkit import Ints, mix
from hfs_factory.compiled import layout as at
from hfs_factory.compiled import scoring
from hfs_factory.compiled.layout import Goal, Rules, Shop
from hfs_numba.kernels import compiled, inlined, inner

_U = np.uint64
_FIFO, _RANDOM = int(RuleKind.FIFO), int(RuleKind.RANDOM)
_NEVER = 2**62
# Rows of the room. The first four go by job or by place, and the others by machine.
ARRIVAL, LINE, QUEUE, SERVED, FREE, WORKED, SETUP_ROW, ROWS = range(8)
_mix = inner(mix)


@compiled
def score(
    shop: Shop,
    goal: Goal,
    sequences: Ints,
    job: int,
    scores: Ints,
    completion: Ints,
    rules: Rules,
    seed: int,
    room: Ints,
    record: Ints,
) -> int:
    """Unless it is empty, ``record`` gets the starts and the machines, ``[2, job, stage]``."""
    if not scoring.begin(goal, sequences, job, scores):
        return scoring.NOT_A_SEQUENCE
    length, line, arrival = sequences.shape[1] + (job >= 0), room[LINE], room[ARRIVAL]
    for candidate in range(scores.shape[1]):
        key = _mix(_mix(_U(seed)))
        for place in range(length):
            each = line[place] = scoring.job_at(sequences, job, candidate, place)
            arrival[each] = shop.release[each]
            key += _mix(_U(place << 32 | each))
        for stage in range(len(shop.stages)):
            if stage:
                _sort_by_arrival(line, length, arrival)
            scores[scoring.IDLE, candidate] += _serve(shop, rules, stage, length, key, room, record)
        for place in range(length):
            end = arrival[line[place]]
            scores[scoring.MAKESPAN, candidate] = max(scores[scoring.MAKESPAN, candidate], end)
            scoring.add_job(goal, scores, completion, candidate, line[place], end)
    return scoring.DONE


@inlined
def _sort_by_arrival(line: Ints, length: int, arrival: Ints) -> None:
    """The line is nearly sorted. Jobs that arrive at 0 keep their order."""
    for place in range(1, length):
        job, time = line[place], arrival[line[place]]
        while place:
            other = line[place - 1]
            if arrival[other] < time or (arrival[other] == time and (other < job or not time)):
                break
            line[place], place = other, place - 1
        line[place] = job


@inner
def _serve(
    shop: Shop, rules: Rules, stage: int, length: int, key: Any, room: Ints, record: Ints
) -> int:
    """Moves the jobs' arrivals on to the next stage, and gives the sum of the last ends."""
    first, last, kind = shop.stages[stage, at.FROM], shop.stages[stage, at.TO], rules.kinds[stage]
    line, arrival, queue, served = room[LINE], room[ARRIVAL], room[QUEUE], room[SERVED]
    for machine in range(first, last):
        room[FREE, machine] = room[WORKED, machine] = 0
        room[SETUP_ROW, machine] = shop.machines[machine, at.FIRST]
    for place in range(length):
        longest = 0
        for machine in range(first, last):
            longest |= shop.times[machine, line[place]]
        served[line[place]] = not longest
    # The queue is queue[step:size], in the order in which the rule would take it.
    oldest = arrived = clock = step = size = 0
    while True:
        while oldest < length and served[line[oldest]]:
            oldest += 1
        if oldest == length:
            break
        job = line[oldest]
        machine, work, end = _best_machine(shop, room, stage, job)
        if kind != _FIFO:
            clock = max(clock, _moment(shop, shop.machines[machine, at.CALENDAR], work))
            while arrived < length and arrival[line[arrived]] <= clock:
                if not served[line[arrived]]:
                    _enqueue(rules, stage, queue, step, size, line[arrived], arrival)
                    size += 1
                arrived += 1
            job = queue[step]
            if kind == _RANDOM:
                draw = np.int64(_mix(key + _U(stage << 32 | step)) >> _U(32))
                for place in range(step + 1, step + 1 + (draw * (size - step) >> 32)):
                    job, queue[place] = queue[place], job
            if job != line[oldest]:
                machine, work, end = _best_machine(shop, room, stage, job)
        if len(record):
            record[0, job, stage] = _moment(shop, shop.machines[machine, at.CALENDAR], work)
            record[1, job, stage] = machine - first
        row = shop.family[stage, job] * shop.stages[stage, at.FAMILIES]
        room[SETUP_ROW, machine] = shop.stages[stage, at.BETWEEN] + row
        room[FREE, machine], room[WORKED, machine] = end, work + shop.times[machine, job]
        arrival[job], served[job] = end + shop.lags[stage, job], True
        step += 1
    last_ends = 0
    for machine in range(first, last):
        last_ends += room[FREE, machine]
    return last_ends


@inlined
def _enqueue(
    rules: Rules, stage: int, queue: Ints, front: int, place: int, job: int, arrival: Ints
) -> None:
    priority, weight = rules.priority[stage], rules.arrival_weight[stage]
    rank = priority[job] + weight * arrival[job]
    while place > front and priority[queue[place - 1]] + weight * arrival[queue[place - 1]] > rank:
        queue[place], place = queue[place - 1], place - 1
    queue[place] = job


@inlined
def _best_machine(shop: Shop, room: Ints, stage: int, job: int) -> tuple[int, int, int]:
    """The machine, the job's first working tick there, and its end."""
    best, best_work, best_end, best_setup = 0, 0, _NEVER, 0
    arrival, family = room[ARRIVAL, job], shop.family[stage, job]
    for machine in range(shop.stages[stage, at.FROM], shop.stages[stage, at.TO]):
        time, calendar = shop.times[machine, job], shop.machines[machine, at.CALENDAR]
        setup, free = shop.setups[room[SETUP_ROW, machine] + family], room[FREE, machine]
        # A calendar only delays, so most machines are ruled out before it is looked at.
        if not time or max(arrival, free + setup) + time > best_end:
            continue
        ready = _worked(shop, calendar, arrival) if arrival > free else 0
        ready += setup * shop.stages[stage, at.NEEDS_JOB]
        work = max(ready, room[WORKED, machine] + setup)
        if calendar >= 0 and shop.stages[stage, at.UNBROKEN]:
            work = _first_fit(shop, calendar, work, time)
        end = _moment(shop, calendar, work + time - 1) + 1
        if end < best_end or (end == best_end and (setup, free) < (best_setup, room[FREE, best])):
            best, best_work, best_end, best_setup = machine, work, end, setup
    return best, best_work, best_end


@inlined
def _last_at_most(table: Ints, column: int, low: int, high: int, value: int) -> int:
    """The last of the rows from ``low`` to ``high`` that has no more than the value, or low - 1."""
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if table[middle, column] <= value else (low, middle)
    return low - 1


@inlined
def _worked(shop: Shop, calendar: int, time: int) -> int:
    if calendar < 0:
        return time
    row = shop.calendars[calendar]
    periods, rest = divmod(time, row[at.PERIOD])
    work = periods * shop.open[row[at.OPEN_TO] - 1, at.WORK_AFTER]
    span = _last_at_most(shop.open, at.BEGIN, row[at.OPEN_FROM], row[at.OPEN_TO], rest)
    if span >= row[at.OPEN_FROM]:
        within = shop.open[span, at.WORK_BEFORE] + rest - shop.open[span, at.BEGIN]
        work += min(within, shop.open[span, at.WORK_AFTER])
    stop = _last_at_most(shop.closed, at.BEGIN, row[at.CLOSED_FROM], row[at.CLOSED_TO], time)
    if stop >= row[at.CLOSED_FROM]:
        return max(work - shop.closed[stop, at.LOST], shop.closed[stop, at.WORK_BEFORE])
    return work


@inlined
def _moment(shop: Shop, calendar: int, work: int) -> int:
    if calendar < 0:
        return work
    return _located(shop.calendars[calendar], shop.open, shop.closed, work)[0]


@inner
def _located(row: Ints, opened: Ints, closed: Ints, work: int) -> tuple[int, int]:
    """When a working tick begins, and when work next stops."""
    stop = _last_at_most(closed, at.WORK_BEFORE, row[at.CLOSED_FROM], row[at.CLOSED_TO], work)
    if stop >= row[at.CLOSED_FROM]:
        work += closed[stop, at.LOST]
    periods, rest = divmod(work, opened[row[at.OPEN_TO] - 1, at.WORK_AFTER])
    span = _last_at_most(opened, at.WORK_BEFORE, row[at.OPEN_FROM], row[at.OPEN_TO], rest)
    origin = periods * row[at.PERIOD]
    closing = closed[stop + 1, at.BEGIN] if stop + 1 < row[at.CLOSED_TO] else _NEVER
    start = origin + opened[span, at.BEGIN] + rest - opened[span, at.WORK_BEFORE]
    return start, min(origin + opened[span, at.REACH], closing)


@inlined
def _first_fit(shop: Shop, calendar: int, work: int, time: int) -> int:
    while True:
        start, stop = _located(shop.calendars[calendar], shop.open, shop.closed, work)
        if stop - start >= time:
            return work
        work += stop - start
