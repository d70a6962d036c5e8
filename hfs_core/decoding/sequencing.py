"""From a sequence of jobs to an order of operations, which the engine then places.

All of this is in numba's subset of Python.
"""

from collections.abc import MutableSequence
from typing import NamedTuple

import numpy as np

from hfs_core.decoding.draws import mix
from hfs_core.decoding.rules import RuleKind
from hfs_core.model.arrays import Floats, Ints
from hfs_core.model.placement import NEVER
from hfs_core.timing.compiler import Bound, call
from hfs_core.timing.floor import ANY_LOAD, ANY_MACHINE, NONE, Machine, Status, Task

_FIFO, _RANDOM, _PYTHON = int(RuleKind.FIFO), int(RuleKind.RANDOM), int(RuleKind.PYTHON)
_U = np.uint64
SEES_MACHINES = True  # a switch, as in `placing`


class Settings:
    seed: int = 0
    fixed: int = 0  # how many operations are settled
    machines: int = 0
    job_by_job: int = 0
    has_draws: int = 0
    keeps_stages: int = 0  # whether each stage keeps what it has placed, whatever the others do
    records: int = 0  # whether to fill `start` and `machine`
    weighs: int = 0  # whether the objective sees the whole plan


class Shown:
    """A waiting job, for a rule to choose from. Only the first has the clock and the machine."""

    job: int = 0
    arrival: int = 0
    setup: int = 0
    machine_time: int = 0
    clock: int = 0
    machine: int = 0


class Sequencing(NamedTuple):
    """The rows of ``sequences`` come in. The rows after it go out, one for each of them."""

    place: Bound
    weigh: Bound
    tasks: MutableSequence[Task]
    machines: MutableSequence[Machine]
    status: MutableSequence[Status]
    order: Ints
    settings: MutableSequence[Settings]  # only one
    is_open: Ints  # by operation
    openings: Ints  # how many of each stage are open
    first_open: Ints  # each job's first operation that is not settled, or NONE
    final: Ints  # each job's last operation, or NONE
    release: Ints
    kinds: Ints
    priority: Floats  # by operation
    arrival_weight: Floats
    askers: Ints  # of each stage: how many machines ask its rule for a job; 0 if it sees none
    look: Bound  # `placing.look`
    choose: Bound  # `choose(stage, count)` is the place of a rule's choice among those shown
    shown: MutableSequence[Shown]
    line: Ints  # the jobs, by arrival
    arrival: Ints
    queue: Ints
    waiting: Ints  # the jobs of a stage by arrival; then, by job, whether it still waits
    placed: Ints  # with `keeps_stages`: how far each stage, and lastly the settled work, has got
    sequences: Ints
    completion: Ints
    last_ends: Ints  # or, where an operation found no place, -1 less the number placed before it
    start: Ints  # by operation, of the last sequence
    machine: Ints


def decode_rows(state: Sequencing, count: int, length: int) -> int:
    """Decode so many sequences of this length. Gives what the engine gave for the last."""
    failed, tasks = NONE, state.tasks
    for row in range(count):
        for place in range(length):
            state.line[place] = state.sequences[row * length + place]
        if state.settings[0].job_by_job:
            failed = _job_by_job(state, length)
        else:
            failed = _stage_by_stage(state, length)
        for place in range(length):
            job = state.sequences[row * length + place]
            final = state.final[job]
            done = state.release[job] if final == NONE else tasks[final].end
            state.completion[row * length + place] = done if failed == NONE else 0
        if state.settings[0].weighs and failed == NONE:
            call(state.weigh, row, length)
        state.last_ends[row] = sum_of_last_ends(
            state.machines, state.settings[0].machines, tasks, failed
        )
    if state.settings[0].records:
        for number in range(len(state.start)):
            state.start[number], state.machine[number] = tasks[number].start, tasks[number].machine
    return failed


def sum_of_last_ends(
    machines: MutableSequence[Machine], count: int, tasks: MutableSequence[Task], failed: int
) -> int:
    if failed != NONE:
        return -1 - tasks[failed].step
    total = 0
    for number in range(count):
        if machines[number].last != NONE:
            total += tasks[machines[number].last].end
    return total


def _job_by_job(state: Sequencing, length: int) -> int:
    """A job goes alone if joining a load leaves no plan, for itself or for the others."""
    count, same, failed = state.settings[0].fixed, 0, NONE
    place, alone = 0, False
    while True:
        first, has_loads = count, 0
        number = state.first_open[state.line[place]] if place < length else NONE
        while number != NONE:
            task = state.tasks[number]
            state.order[count], task.pin, task.load = number, ANY_MACHINE, ANY_LOAD
            if alone:
                task.load = len(state.line) + task.job
            count, number, has_loads = count + 1, task.later, has_loads + task.has_loads
        place += 1
        if has_loads or place >= length:
            failed = call(state.place, same, count)
            if failed != NONE and has_loads and not alone:
                place, count, alone = place - 1, first, True
                continue
            if failed != NONE or place >= length:
                break
            same = count
        alone = False
    return failed


def _stage_by_stage(state: Sequencing, length: int) -> int:
    tasks, line, arrival, settings = state.tasks, state.line, state.arrival, state.settings[0]
    jobs, count, same = len(arrival), settings.fixed, 0
    key = _key_of(line, length, settings.seed) if settings.has_draws else _U(0)
    status, apart = state.status[0], settings.keeps_stages
    failed = call(state.place, 0, count) if count and not (apart and state.placed[-1]) else NONE
    if failed != NONE:
        return failed
    state.placed[-1] = count
    for place in range(length):
        first = state.first_open[line[place]]
        arrival[line[place]] = 0 if first == NONE else tasks[first].queued
    for stage in range(len(state.kinds)):
        if stage:
            _sort_by_arrival(line, length, arrival)
        if apart:
            status.placed = status.reached = count + state.placed[stage]
            same = count
        visitors = 0
        for place in range(length):
            number = stage * jobs + line[place]
            if state.is_open[number]:
                state.order[count + visitors] = number
                tasks[number].pin, tasks[number].load = ANY_MACHINE, ANY_LOAD
                state.queue[visitors] = line[place]
                visitors += 1
        if state.kinds[stage] == _FIFO:
            failed = call(state.place, same, count + visitors)
        elif SEES_MACHINES and state.askers[stage]:
            failed = _by_machine(state, stage, count, visitors)
        else:
            failed = _by_rule(state, stage, count, visitors, key)
        state.placed[stage] = status.placed - count
        if failed != NONE:
            return failed
        for step in range(count, count + visitors):
            task = tasks[state.order[step]]
            arrival[task.job] = task.end if task.later == NONE else tasks[task.later].queued
        count = same = count + (state.openings[stage] if apart else visitors)
    return NONE


def _by_rule(state: Sequencing, stage: int, count: int, visitors: int, key: np.uint64) -> int:
    """The rule chooses among the jobs that are there when the longest waiting one could start.

    ``queue[step:arrived]`` holds them, in the order in which the rule would take them.
    """
    queue, arrival, waiting = state.queue, state.arrival, state.waiting
    kind, weight, first = state.kinds[stage], state.arrival_weight[stage], stage * len(arrival)
    for place in range(visitors):
        waiting[place] = queue[place]
        waiting[len(arrival) + queue[place]] = 1
    if not visitors:
        return call(state.place, count, count)
    oldest = arrived = clock = 0
    for step in range(visitors):
        while not waiting[len(arrival) + waiting[oldest]]:
            oldest += 1
        state.order[count + step] = first + waiting[oldest]
        failed = call(state.place, count + step, count + step + 1)
        if failed != NONE:
            return failed
        clock = max(clock, state.tasks[first + waiting[oldest]].start)
        while arrived < visitors and (arrived <= oldest or arrival[queue[arrived]] <= clock):
            job, place = queue[arrived], arrived
            rank = state.priority[first + job] + weight * arrival[job]
            while place > step:
                other = queue[place - 1]
                if state.priority[first + other] + weight * arrival[other] <= rank:
                    break
                queue[place], place = other, place - 1
            queue[place], arrived = job, arrived + 1
        chosen = step
        if kind == _RANDOM:
            chosen += _draw(key, stage, step) * (arrived - step) >> 32
        elif kind == _PYTHON:
            for place in range(step, arrived):
                shown = state.shown[place - step]
                shown.job, shown.arrival = queue[place], arrival[queue[place]]
            state.shown[0].clock, state.shown[0].machine = clock, NONE
            chosen += call(state.choose, stage, arrived - step)
        job = queue[chosen]
        for place in range(chosen, step, -1):
            queue[place] = queue[place - 1]
        waiting[len(arrival) + job] = 0
        if job != waiting[oldest]:
            state.order[count + step] = first + job
            failed = call(state.place, count + step, count + step + 1)
            if failed != NONE:
                return failed
    return NONE


def _by_machine(state: Sequencing, stage: int, count: int, visitors: int) -> int:
    """The machine that can begin first asks. It gets one of the jobs that wait for it by then.

    ``queue[step:]`` holds the jobs that are left, by arrival.
    """
    queue, first = state.queue, stage * len(state.arrival)
    failed = NONE if visitors else call(state.place, count, count)
    for step in range(visitors):
        asking = NEVER, NEVER, NONE
        for machine in range(state.askers[stage]):
            # A machine can begin when it could set up for the first job that it can take.
            for place in range(step, visitors):
                failed = _try(state, count + step, first + queue[place], machine)
                if failed == NONE:
                    task = state.tasks[first + queue[place]]
                    own = max(task.arrival, task.start - task.setup), task.found_free, machine
                    asking = own if own < asking else asking
                    break
        clock, _, machine = asking
        if machine == NONE:
            return failed
        call(state.place, count + step, count + step)
        waiting, place = 0, step
        while place < visitors and state.arrival[queue[place]] <= clock:
            job, shown = queue[place], state.shown[waiting]
            task = state.tasks[first + job]
            if call(state.look, first + job, machine) and task.arrival <= clock:
                shown.job, shown.arrival = job, state.arrival[job]
                shown.setup, shown.machine_time = task.setup, task.time
                state.waiting[waiting], waiting = place, waiting + 1
            place += 1
        while True:
            state.shown[0].clock, state.shown[0].machine = clock, machine
            choice = call(state.choose, stage, waiting)
            job = queue[state.waiting[choice]]
            failed = _try(state, count + step, first + job, machine)
            if failed == NONE or waiting == 1:
                break
            # The job finds no time on this machine, as when it fits in none of its shifts.
            waiting -= 1
            for place in range(choice, waiting):
                shown, later = state.shown[place], state.shown[place + 1]
                shown.job, shown.arrival = later.job, later.arrival
                shown.setup, shown.machine_time = later.setup, later.machine_time
                state.waiting[place] = state.waiting[place + 1]
        if failed != NONE:
            return failed
        for place in range(state.waiting[choice], step, -1):
            queue[place] = queue[place - 1]
    return failed


def _try(state: Sequencing, step: int, number: int, machine: int) -> int:
    state.order[step], state.tasks[number].pin = number, machine
    return call(state.place, step, step + 1)


def _sort_by_arrival(line: Ints, length: int, arrival: Ints) -> None:
    """The line is nearly sorted. Jobs that arrive at 0 keep their order."""
    for last in range(1, length):
        job, time, place = line[last], arrival[line[last]], last
        while place:
            other = line[place - 1]
            if arrival[other] < time or (arrival[other] == time and (other < job or not time)):
                break
            line[place], place = other, place - 1
        line[place] = job


def _key_of(line: Ints, length: int, seed: int) -> np.uint64:
    key = mix(mix(_U(seed)))
    for place in range(length):
        key += mix(_U(place << 32 | line[place]))
    return key


def _draw(key: np.uint64, stage: int, step: int) -> int:
    return int(np.int64(mix(key + _U(stage << 32 | step)) >> _U(32)))
