"""A plan's requests, served by the engine. All of this is in numba's subset of Python.

The engine needs one order of all operations. ``turns`` says which stage's turn it is at each place
of that order, so that a move leaves the operations before it as they were placed.
"""

from collections.abc import MutableSequence
from typing import NamedTuple

from hfs_core.decoding.sequencing import Settings, sum_of_last_ends
from hfs_core.model.arrays import Ints
from hfs_core.plans.moves import (
    AFTER,
    FIRST_STAGE,
    JOB,
    KEEP_MACHINE,
    KIND,
    LAST_STAGE,
    MACHINE,
    OTHER,
    OTHERS_MACHINE,
    SWAP,
)
from hfs_core.plans.plan import (
    APPLY_MOVE,
    DECODE_SEQUENCE,
    SCORE_MOVES,
    SCORE_SEQUENCES,
    TIME,
    PlanArrays,
)
from hfs_core.timing.compiler import Bound, call
from hfs_core.timing.floor import ANY_LOAD, ANY_MACHINE, FIRST_FREE, LAST_FREE, NONE, Machine, Status, Task


class Serving(NamedTuple):
    plan: PlanArrays
    place: Bound
    decode_rows: Bound
    tasks: MutableSequence[Task]
    machines: MutableSequence[Machine]
    status: MutableSequence[Status]
    settings: MutableSequence[Settings]
    order: Ints
    times: Ints
    first_machine: Ints
    is_open: Ints
    final: Ints
    release: Ints
    sequence: Ints
    trial: Ints  # like the plan's order, with a move made
    turns: Ints
    next_turns: Ints
    counts: Ints  # [taken or due, stage]
    done: Ints  # [job]: how many stages it has passed


def serve(state: Serving, request: int, number: int) -> int:
    plan, status, failed = state.plan, state.status[0], NONE
    takes_sequences = request in (SCORE_SEQUENCES, DECODE_SEQUENCE)
    weight = plan.work_weight[0] if takes_sequences else 0
    ties = LAST_FREE if state.settings[0].job_by_job or not takes_sequences else FIRST_FREE
    if (status.work_weight, status.ties) != (weight, ties):
        call(state.place, 0, 0)
        status.work_weight, status.ties = weight, ties
    is_batch = request in (SCORE_MOVES, SCORE_SEQUENCES)
    if request == TIME:
        _first_turns(state)
    for candidate in range(0 if is_batch else number, number if is_batch else number + 1):
        if takes_sequences:
            for place in range(len(state.done)):
                state.sequence[place] = plan.sequences[place, candidate]
            failed = call(state.decode_rows, 1, len(state.done))
        else:
            _copy_plan(state)
            if request != TIME:
                _make_move(state, candidate)
            failed = call(state.place, 0, _merge_orders(state))
        if is_batch:
            for job in range(len(state.done)):
                plan.completions[job, candidate] = _completion(state, job) if failed == NONE else 0
            plan.all_last_ends[candidate] = sum_of_last_ends(state.machines, state.tasks, failed)
    if is_batch or failed != NONE:
        return NONE if is_batch else failed
    _read_times(state)
    if request in (TIME, APPLY_MOVE):
        _keep_orders(state)
    return NONE


def _copy_plan(state: Serving) -> None:
    plan, jobs = state.plan, len(state.done)
    for stage in range(len(plan.pooled)):
        for job in range(jobs):
            state.trial[stage, job] = plan.order[stage, job]
            if state.is_open[stage * jobs + job]:
                pin = ANY_MACHINE if plan.pooled[stage] else plan.machine[stage, job]
                task = state.tasks[stage * jobs + job]
                task.pin, task.load = pin, plan.load[stage, job] if task.has_loads else ANY_LOAD


def _make_move(state: Serving, candidate: int) -> None:
    plan, trial = state.plan, state.trial
    kind, job = plan.moves[candidate, KIND], plan.moves[candidate, JOB]
    other, wanted = plan.moves[candidate, OTHER], plan.moves[candidate, MACHINE]
    for stage in range(plan.moves[candidate, FIRST_STAGE], plan.moves[candidate, LAST_STAGE] + 1):
        home, place = plan.place[stage, job], plan.place[stage, other]
        own = plan.machine[stage, job]
        onto = plan.machine[stage, other] if wanted == OTHERS_MACHINE else wanted
        changes = wanted != KEEP_MACHINE and not plan.pooled[stage] and own != NONE
        swaps = kind == SWAP and other != job
        if changes and _runs(state, stage, onto, job) and (not swaps or _runs(state, stage, own, other)):  # fmt: skip
            state.tasks[stage * len(state.done) + job].pin = onto
            if swaps:
                state.tasks[stage * len(state.done) + other].pin = own
        _change_loads(state, stage, job, other, swaps, wanted)
        if kind == SWAP:
            trial[stage, home], trial[stage, place] = other, job
        elif (place > home) == (kind == AFTER):
            step = 1 if place > home else -1
            for cell in range(home, place, step):
                trial[stage, cell] = trial[stage, cell + step]
            trial[stage, place] = job


def _change_loads(
    state: Serving, stage: int, job: int, other: int, swaps: bool, wanted: int
) -> None:
    first, joins = stage * len(state.done), wanted == OTHERS_MACHINE
    own, theirs = state.tasks[first + job], state.tasks[first + other]
    if own.has_loads and state.is_open[first + job] and (other != job or wanted != KEEP_MACHINE):
        is_open = state.is_open[first + other]
        if swaps and is_open and (joins or own.pin == theirs.pin):
            own.load, theirs.load = theirs.load, own.load
        else:
            own.load = theirs.load if joins and is_open else len(state.done) + job


def _runs(state: Serving, stage: int, machine: int, job: int) -> bool:
    if not (0 <= machine < state.plan.machines[stage] and state.is_open[stage * len(state.done) + job]):  # fmt: skip
        return False
    return state.times[state.machines[state.first_machine[stage] + machine].row + job] > 0


def _merge_orders(state: Serving) -> int:
    """Fill the engine's order, and give its length. A stage's turn waits for the job to get there."""
    counts, done, jobs = state.counts, state.done, len(state.done)
    for stage in range(len(state.plan.pooled)):
        counts[0, stage] = counts[1, stage] = 0
    for job in range(jobs):
        done[job] = 0
    count, turn = state.settings[0].fixed, 0
    for place in range(len(state.turns)):
        due = stage = state.turns[place]
        counts[1, due] += 1
        while counts[0, due] < counts[1, due]:
            job = state.trial[stage, counts[0, stage]]
            if done[job] < stage:
                stage -= 1
                continue
            counts[0, stage] += 1
            done[job], state.next_turns[turn], turn = stage + 1, stage, turn + 1
            if state.is_open[stage * jobs + job]:
                state.order[count], count = stage * jobs + job, count + 1
            stage = min(stage + 1, due)
    return count


def _completion(state: Serving, job: int) -> int:
    return state.release[job] if state.final[job] == NONE else state.tasks[state.final[job]].end


def _read_times(state: Serving) -> None:
    plan, jobs = state.plan, len(state.done)
    for stage in range(len(plan.pooled)):
        for job in range(jobs):
            task = state.tasks[stage * jobs + job]
            visits = state.is_open[stage * jobs + job] or task.is_fixed
            plan.machine[stage, job] = task.machine if visits else NONE
            plan.start[stage, job], plan.waits[stage, job] = task.start, task.waits
            plan.load[stage, job] = state.tasks[task.leader].job
    for job in range(jobs):
        plan.completion[job] = _completion(state, job)
    plan.last_ends[0] = sum_of_last_ends(state.machines, state.tasks, NONE)


def _keep_orders(state: Serving) -> None:
    """Orders are kept by start, but not where that would part the operations of a job."""
    plan, sorts = state.plan, not state.settings[0].job_by_job
    for stage in range(len(plan.pooled)):
        for last in range(len(state.done)):
            job, place = state.trial[stage, last], last
            if plan.machine[stage, job] == NONE:
                plan.start[stage, job] = (
                    plan.start[stage, plan.order[stage, last - 1]] if last else 0
                )
            while sorts and place:
                ahead = plan.order[stage, place - 1]
                if plan.start[stage, ahead] <= plan.start[stage, job]:
                    break
                plan.order[stage, place], plan.place[stage, ahead] = ahead, place
                place -= 1
            plan.order[stage, place], plan.place[stage, job] = job, place
    if sorts:
        _turns_by_start(state)
    else:
        for place in range(len(state.turns)):
            state.turns[place] = state.next_turns[place]


def _first_turns(state: Serving) -> None:
    """Job by job if all stages have one order; else by start."""
    plan, stages = state.plan, len(state.plan.pooled)
    is_one_order = state.settings[0].job_by_job
    for place in range(len(state.turns)):
        stage = state.turns[place] = place % stages
        if plan.order[stage, place // stages] != plan.order[0, place // stages]:
            is_one_order = 0
    if not is_one_order:
        _turns_by_start(state)


def _turns_by_start(state: Serving) -> None:
    plan, counts, stages = state.plan, state.counts, len(state.plan.pooled)
    for stage in range(stages):
        counts[0, stage], counts[1, stage] = 0, plan.start[stage, plan.order[stage, 0]]
    for place in range(len(state.turns)):
        first = 0
        for stage in range(stages):
            if counts[1, stage] < counts[1, first]:
                first = stage
        state.turns[place], taken = first, counts[0, first] + 1
        counts[0, first], counts[1, first] = taken, 2**62
        if taken < len(state.done):
            counts[1, first] = plan.start[first, plan.order[first, taken]]
