"""A plan's requests, served by the engine. All of this is in numba's subset of Python.

The engine needs one order of all operations. ``turns`` says which stage's turn it is at each place
of that order. A move changes only a window of it, and the operations before that stay placed.
"""

from collections.abc import MutableSequence
from typing import NamedTuple

from hfs_core.decoding.sequencing import Settings, sum_of_last_ends
from hfs_core.model.arrays import Ints
from hfs_core.plans.moves import (
    AFTER,
    AHEAD,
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
from hfs_core.timing.floor import (
    ANY_LOAD,
    ANY_MACHINE,
    FIRST_FREE,
    LAST_FREE,
    NONE,
    Machine,
    Status,
    Task,
)
from hfs_core.weighing.weigh import Weighed


class Window:
    """The turns that a move changes."""

    first: int = 0
    last: int = 0
    ahead: int = 0  # the stage that has all its turns of the window first, or NONE
    unchanged: int = 0  # up to this step, the engine has placed the plan itself
    is_ready: int = 0  # whether the engine has the plan's order and machines


class Serving(NamedTuple):
    plan: PlanArrays
    place: Bound
    decode_rows: Bound
    weigh: Bound
    weighed: Weighed
    tasks: MutableSequence[Task]
    machines: MutableSequence[Machine]
    status: MutableSequence[Status]
    settings: MutableSequence[Settings]
    window: MutableSequence[Window]
    order: Ints
    times: Ints
    first_machine: Ints
    is_open: Ints
    final: Ints
    release: Ints
    sequence: Ints
    turns: Ints
    moved_turns: Ints  # in the window
    turn_of: Ints  # [stage, place]
    step_of: Ints  # [turn]: its place in the engine's order, which has no skipped stages
    own_order: Ints  # the engine's order, with no move made
    taken: Ints  # [stage]: how many of its jobs are in the order so far
    due: Ints  # [stage]: how many should be
    homes: Ints  # [stage]: the job's place before the move


def serve(state: Serving, request: int, number: int) -> int:
    plan, window, failed = state.plan, state.window[0], NONE
    takes_sequences = request in (SCORE_SEQUENCES, DECODE_SEQUENCE)
    is_batch = request in (SCORE_MOVES, SCORE_SEQUENCES)
    _set_engine(state, takes_sequences)
    if request == TIME:
        _first_turns(state)
    if not takes_sequences and (request == TIME or not window.is_ready):
        _give_plan_to_engine(state)
    window.is_ready, jobs = int(not takes_sequences), len(state.release)
    for candidate in range(0 if is_batch else number, number if is_batch else number + 1):
        if takes_sequences:
            for place in range(jobs):
                state.sequence[place] = plan.sequences[place, candidate]
            failed = call(state.decode_rows, 1, jobs)
        else:
            window.first, window.last, window.ahead = len(state.turns), NONE, NONE
            if request != TIME:
                _make_move(state, candidate)
            _merge_orders(state)
            failed = _place_window(state, plan.give_up[0] if is_batch else 0)
            if state.settings[0].weighs and failed == NONE:
                call(state.weigh, 0, jobs)
        if is_batch:
            _write_scores(state, candidate, failed)
        if request == SCORE_MOVES or (request == APPLY_MOVE and failed != NONE):
            _take_move_back(state, candidate)
    if is_batch or failed != NONE:
        return NONE if is_batch else failed
    _read_times(state)
    if not takes_sequences:
        _keep_orders(state)
    window.is_ready = 0
    return NONE


def _set_engine(state: Serving, takes_sequences: bool) -> None:
    status, weight = state.status[0], state.plan.work_weight[0] if takes_sequences else 0
    has_queues = int(takes_sequences and not state.settings[0].job_by_job)
    if (status.work_weight, status.has_queues) != (weight, has_queues):
        call(state.place, 0, 0)
    status.work_weight, status.has_queues = weight, has_queues
    status.ties = FIRST_FREE if has_queues else LAST_FREE


def _give_plan_to_engine(state: Serving) -> None:
    plan, step = state.plan, state.settings[0].fixed
    for stage in range(len(plan.pooled)):
        state.taken[stage] = 0
    for turn in range(len(state.turns)):
        stage = state.turns[turn]
        place, state.step_of[turn] = state.taken[stage], step
        job, state.turn_of[stage, place] = plan.order[stage, place], turn
        state.taken[stage] = place + 1
        number = stage * len(state.release) + job
        if state.is_open[number]:
            _pin(state, stage, job)
            state.order[step] = state.own_order[step] = number
            step += 1
    state.step_of[-1], state.window[0].unchanged = step, 0


def _pin(state: Serving, stage: int, job: int) -> None:
    plan, task = state.plan, state.tasks[stage * len(state.release) + job]
    if not task.is_fixed:
        task.pin = ANY_MACHINE if plan.pooled[stage] else plan.machine[stage, job]
        task.load = plan.load[stage, job] if task.has_loads else ANY_LOAD


def _unpin(task: Task) -> None:
    if not task.is_fixed:
        task.pin, task.load = ANY_MACHINE, ANY_LOAD


def _make_move(state: Serving, candidate: int) -> None:
    plan, window, jobs = state.plan, state.window[0], len(state.release)
    kind, job = plan.moves[candidate, KIND], plan.moves[candidate, JOB]
    other, wanted = plan.moves[candidate, OTHER], plan.moves[candidate, MACHINE]
    if kind == AHEAD:
        stage, others = plan.moves[candidate, FIRST_STAGE], plan.moves[candidate, LAST_STAGE]
        window.last = state.turn_of[stage, plan.place[stage, job]]
        window.first = min(state.turn_of[others, plan.place[others, other]], window.last)
        window.ahead = stage
        return
    swaps, is_whole = kind >= SWAP and other != job, state.settings[0].job_by_job
    for stage in range(plan.moves[candidate, FIRST_STAGE], plan.moves[candidate, LAST_STAGE] + 1):
        home, place = plan.place[stage, job], plan.place[stage, other]
        own, state.homes[stage] = plan.machine[stage, job], home
        onto = plan.machine[stage, other] if wanted == OTHERS_MACHINE else wanted
        changes = wanted != KEEP_MACHINE and not plan.pooled[stage] and own != NONE
        changes = changes and _runs(state, stage, onto, job)
        if changes and (not swaps or _runs(state, stage, own, other)):
            state.tasks[stage * jobs + job].pin = onto
            if swaps:
                state.tasks[stage * jobs + other].pin = own
        _change_loads(state, stage, job, other, swaps, wanted)
        if wanted == BEST_MACHINE and is_whole:
            _unpin(state.tasks[stage * jobs + job])
            if swaps:
                _unpin(state.tasks[stage * jobs + other])
        if not swaps and (place > home) != (kind == AFTER):
            place = home
        _reorder(plan, stage, home, home if kind == TRADE and is_whole else place, swaps)
        window.first = min(window.first, state.turn_of[stage, min(home, place)])
        window.last = max(window.last, state.turn_of[stage, max(home, place)])


def _take_move_back(state: Serving, candidate: int) -> None:
    plan, window = state.plan, state.window[0]
    job, other = plan.moves[candidate, JOB], plan.moves[candidate, OTHER]
    swaps = plan.moves[candidate, KIND] >= SWAP
    last = plan.moves[candidate, LAST_STAGE] if window.ahead == NONE else NONE
    for stage in range(plan.moves[candidate, FIRST_STAGE], last + 1):
        _reorder(plan, stage, plan.place[stage, job], state.homes[stage], swaps)
        _pin(state, stage, job)
        _pin(state, stage, other)
    for step in range(state.step_of[window.first], state.step_of[window.last + 1]):
        state.order[step] = state.own_order[step]


def _reorder(plan: PlanArrays, stage: int, home: int, place: int, swaps: bool) -> None:
    job = plan.order[stage, home]
    while home != place:
        source = place if swaps else home + (1 if place > home else -1)
        other = plan.order[stage, home] = plan.order[stage, source]
        plan.place[stage, other], home = home, source
    plan.order[stage, place], plan.place[stage, job] = job, place


def _change_loads(
    state: Serving, stage: int, job: int, other: int, swaps: bool, wanted: int
) -> None:
    first, joins = stage * len(state.release), wanted == OTHERS_MACHINE
    own, theirs = state.tasks[first + job], state.tasks[first + other]
    if own.has_loads and state.is_open[first + job] and (other != job or wanted != KEEP_MACHINE):
        is_open = state.is_open[first + other]
        if swaps and is_open and (joins or own.pin == theirs.pin):
            own.load, theirs.load = theirs.load, own.load
        else:
            own.load = theirs.load if joins and is_open else len(state.release) + job


def _runs(state: Serving, stage: int, machine: int, job: int) -> bool:
    is_open = state.is_open[stage * len(state.release) + job]
    if not (is_open and 0 <= machine < state.plan.machines[stage]):
        return False
    return state.times[state.machines[state.first_machine[stage] + machine].row + job] > 0


def _merge_orders(state: Serving) -> None:
    """Fill the window of the engine's order. A stage's turn waits for the job to get there."""
    plan, window, taken, jobs = state.plan, state.window[0], state.taken, len(state.release)
    for stage in range(len(plan.pooled)):
        low, high = 0, jobs
        while low < high:
            middle = (low + high) >> 1
            is_before = state.turn_of[stage, middle] < window.first
            low, high = (middle + 1, high) if is_before else (low, middle)
        taken[stage] = state.due[stage] = low
    read = written = window.first
    step = state.step_of[read]
    ahead = window.ahead
    while read <= window.last or read < written:
        if ahead == NONE:
            due = state.turns[read]
            state.due[due] = wanted = state.due[due] + 1
            read += 1
        else:
            due, wanted, ahead = ahead, taken[ahead], NONE
            while wanted < jobs and state.turn_of[due, wanted] <= window.last:
                wanted += 1
        stage = due
        while taken[due] < wanted:
            job = plan.order[stage, taken[stage]]
            if stage and plan.place[stage - 1, job] >= taken[stage - 1]:
                stage -= 1
                continue
            taken[stage] += 1
            state.moved_turns[written], written = stage, written + 1
            if state.is_open[stage * jobs + job]:
                state.order[step], step = stage * jobs + job, step + 1
            stage = min(stage + 1, due)
    window.last = read - 1


def _place_window(state: Serving, give_up: int) -> int:
    """Place the order from the window on. With ``give_up``, look at each part after the window."""
    window, count, failed = state.window[0], state.step_of[-1], NONE
    first, done = state.step_of[window.first], state.step_of[window.last + 1]
    same, is_changed = min(first, window.unchanged), False
    part = max(2 * len(state.taken), state.first_machine[-1]) if give_up else count
    while failed == NONE:
        end, delay = min(done + part, count), 0
        failed = call(state.place, same, end)
        if end == count:
            break
        for step in range(done if is_changed else first, end):
            task = state.tasks[state.order[step]]
            late = task.start - state.plan.start[task.stage, task.job]
            delay += late * (step >= done)
            is_changed |= late != 0 or task.machine != state.plan.machine[task.stage, task.job]
        if failed == NONE and (delay > give_up * part or not is_changed):
            failed = state.order[done]
        same, done, part = end, end, part + (part >> 1)
    window.unchanged = first
    return failed


def _write_scores(state: Serving, candidate: int, failed: int) -> None:
    plan = state.plan
    plan.all_last_ends[candidate] = _last_ends(state, failed)
    for job in range(len(state.release)):
        plan.completions[job, candidate] = _completion(state, job) if failed == NONE else 0
    plan.all_busy[candidate] = state.status[0].busy if failed == NONE else 0
    plan.all_setups[candidate] = state.status[0].setups if failed == NONE else 0
    for cell in range(plan.weighed.shape[1]):
        plan.weighed[candidate, cell] = state.weighed.costs[0, cell] if failed == NONE else 0.0


def _last_ends(state: Serving, failed: int) -> int:
    return sum_of_last_ends(state.machines, state.first_machine[-1], state.tasks, failed)


def _completion(state: Serving, job: int) -> int:
    if state.settings[0].weighs:
        return state.weighed.completion[job]
    return state.release[job] if state.final[job] == NONE else state.tasks[state.final[job]].end


def _read_times(state: Serving) -> None:
    plan, jobs = state.plan, len(state.release)
    for stage in range(len(plan.pooled)):
        for job in range(jobs):
            task = state.tasks[stage * jobs + job]
            visits = state.is_open[stage * jobs + job] or task.is_fixed
            plan.machine[stage, job] = task.machine if visits else NONE
            plan.start[stage, job], plan.waits[stage, job] = task.start, task.waits
            plan.load[stage, job] = state.tasks[task.leader].job if task.has_loads else job
            if state.settings[0].weighs:
                plan.delay[stage, job] = state.weighed.delay[stage * jobs + job]
    for cell in range(plan.weighed.shape[1]):
        plan.weighed[len(plan.weighed) - 1, cell] = state.weighed.costs[0, cell]
    for job in range(jobs):
        plan.completion[job] = _completion(state, job)
    plan.last_ends[0] = _last_ends(state, NONE)


def _keep_orders(state: Serving) -> None:
    """Orders are kept by start, but not where that would part the operations of a job."""
    plan, sorts = state.plan, not state.settings[0].job_by_job
    for stage in range(len(plan.pooled)):
        for last in range(len(state.release)):
            job, place = plan.order[stage, last], last
            if plan.machine[stage, job] == NONE:
                ahead = plan.order[stage, max(last - 1, 0)]
                plan.start[stage, job] = plan.start[stage, ahead] if last else 0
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
        for turn in range(state.window[0].first, state.window[0].last + 1):
            state.turns[turn] = state.moved_turns[turn]


def _first_turns(state: Serving) -> None:
    """Job by job if all stages have one order; else by start."""
    plan, stages = state.plan, len(state.plan.pooled)
    is_one_order = state.settings[0].job_by_job
    for turn in range(len(state.turns)):
        place, stage = divmod(turn, stages)
        state.turns[turn], plan.place[stage, plan.order[stage, place]] = stage, place
        if plan.order[stage, place] != plan.order[0, place]:
            is_one_order = 0
    if not is_one_order:
        _turns_by_start(state)


def _turns_by_start(state: Serving) -> None:
    """A stage cannot have its turn before its next job has passed the stage before."""
    plan, taken, stages = state.plan, state.taken, len(state.plan.pooled)
    next_start = state.due
    for stage in range(stages):
        taken[stage], next_start[stage] = 0, plan.start[stage, plan.order[stage, 0]]
    for turn in range(len(state.turns)):
        first = 0
        for stage in range(stages):
            first = stage if next_start[stage] < next_start[first] else first
        while first and plan.place[first - 1, plan.order[first, taken[first]]] >= taken[first - 1]:
            first -= 1
        state.turns[turn], next_start[first] = first, 2**62
        taken[first] += 1
        if taken[first] < len(state.release):
            next_start[first] = plan.start[first, plan.order[first, taken[first]]]
