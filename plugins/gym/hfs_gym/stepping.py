"""One step of an episode: the engine places the chosen action, and then tries every next one.

All of this is in numba's subset of Python.
"""

from collections.abc import MutableSequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfs_core import NEVER, ObjectiveKind
from hfs_core.engine import Bound, Machine, Task, call
from hfs_core.toolkit import Floats, Ints

FEATURES = (
    "start",
    "end",
    "time",
    "setup",
    "idle",
    "wait",
    "work_left",
    "operations_left",
    "stage",
    "has_due",
    "slack",
    "weight",
)
"""The columns of ``observation["features"]``.

``start`` and ``end`` count from now. ``time`` and ``setup`` are on the machine that the job gets.
``idle`` and ``wait`` are how long the machine and the job wait before it. ``work_left`` and
``operations_left`` include this operation, and stages count from 0. ``slack`` is the due time minus
the job's earliest end, or 0 without a due time.
"""

RESET = NONE = ANY = -1
GOES_ON, FINISHED, DEAD_END = range(3)

_COLUMNS = len(FEATURES)
_FLOW_TIME, _TARDINESS = int(ObjectiveKind.FLOW_TIME), int(ObjectiveKind.TARDINESS)
_LATE_JOBS = int(ObjectiveKind.LATE_JOBS)


class Outputs(NamedTuple):
    """Several episodes share these arrays. Each writes to one row of them, its *slot*."""

    features: NDArray[np.float32]
    action_mask: NDArray[np.int8]
    work: NDArray[np.float32]
    free: NDArray[np.float32]
    estimate: Floats  # of the cost, in ticks times weights
    replaced: NDArray[np.int8]


class Settings:
    fixed: int = 0  # how many operations are settled
    placed: int = 0
    jobs_left: int = 0
    choices: int = 0  # how many actions each job has
    pins: int = 0  # whether an action names its machine
    whole_jobs: int = 0
    has_loads: int = 0
    stages_apart: int = 0  # whether an operation changes nothing for those of other stages
    max_delay: int = 0
    objective: int = 0  # its kind, or NONE if only a finished plan has a cost


class Trial:
    """What an action would do, in ticks."""

    start: int = 0  # or NEVER, if it is not possible
    end: int = 0
    time: int = 0
    setup: int = 0
    idle: int = 0
    wait: int = 0
    following: int = 0  # the job's next operation after it


class State(NamedTuple):
    place: Bound
    tasks: MutableSequence[Task]
    machines: MutableSequence[Machine]
    order: Ints
    first_machine: Ints
    settings: MutableSequence[Settings]  # only one
    trials: MutableSequence[Trial]  # by action
    outputs: Outputs
    per_tick: float  # the observation's unit of time is the mean operation
    open_time: Ints  # by operation; 0 if it is skipped or settled
    work_from: Ints  # by operation: its time and that of the job's later ones
    operations_from: Ints
    first_open: Ints  # the rest is by job
    next_open: Ints
    next_stage: Ints
    lateness: Ints  # its earliest end, past its target
    final: Ints
    release: Ints
    due: Ints  # or NEVER
    weights: Floats
    target: Ints  # as in `Costing`
    cost_weights: Ints


def step(state: State, action: int, slot: int) -> int:
    """Take an action, or begin again with `RESET`. Writes the slot's outputs."""
    settings, jobs = state.settings[0], len(state.next_open)
    moved = stage = NONE
    if action == RESET:
        _begin(state, slot)
    else:
        action = _allowed(state, action, slot)
        if action != NONE:
            moved = action // settings.choices
            stage = state.next_stage[moved]
            _take(state, action, slot)
    now, is_all_stale = NEVER, moved == NONE or not settings.stages_apart
    for job in range(jobs):
        is_stale = is_all_stale or job == moved or state.next_stage[job] == stage
        for each in range(job * settings.choices, (job + 1) * settings.choices):
            if is_stale:
                _try(state, each, job)
                _describe_trial(state, each, job, slot)
            now = min(now, state.trials[each].start)
    call(state.place, settings.placed, settings.placed)
    for job in range(0 if is_all_stale else moved, jobs if is_all_stale else moved + 1):
        state.lateness[job] = max(_earliest_end(state, job) - state.target[job], 0)
    _describe_moment(state, now, slot)
    _describe_machines(state, now, slot)
    state.outputs.estimate[slot] = _estimate(state)
    if not settings.jobs_left:
        return FINISHED
    return DEAD_END if now == NEVER else GOES_ON


def _begin(state: State, slot: int) -> None:
    settings, jobs = state.settings[0], len(state.next_open)
    settings.placed, settings.jobs_left = settings.fixed, 0
    for job in range(jobs):
        state.next_open[job] = state.first_open[job]
        settings.jobs_left += int(state.first_open[job] != NONE)
        for stage in range(len(state.first_machine) - 1):
            time = state.open_time[stage * jobs + job]
            state.outputs.work[slot, job, stage] = time * state.per_tick
    state.outputs.replaced[slot] = 0
    call(state.place, 0, settings.fixed)


def _allowed(state: State, action: int, slot: int) -> int:
    """The action, or the first allowed one in place of a masked one."""
    mask = state.outputs.action_mask
    state.outputs.replaced[slot] = 1 - mask[slot, action]
    if mask[slot, action]:
        return action
    for other in range(len(state.next_open) * state.settings[0].choices):
        if mask[slot, other]:
            return other
    return NONE


def _place(state: State, action: int, job: int) -> int:
    """Gives how many operations are placed with those of the action, or NONE for no place."""
    settings = state.settings[0]
    # A job goes alone if joining a load leaves no plan.
    for alone in range(1 + settings.has_loads):
        count, number = settings.placed, state.next_open[job]
        while number != NONE:
            task = state.tasks[number]
            task.pin = action - job * settings.choices if settings.pins else ANY
            task.load = len(state.next_open) + job if alone else ANY
            state.order[count] = number
            count, number = count + 1, task.later if settings.whole_jobs else NONE
        if call(state.place, settings.placed, count) == NONE:
            return count
    return NONE


def _take(state: State, action: int, slot: int) -> None:
    settings = state.settings[0]
    job = action // settings.choices
    count = _place(state, action, job)
    for place in range(settings.placed, count):
        state.outputs.work[slot, job, state.tasks[state.order[place]].stage] = 0.0
    settings.placed, state.next_open[job] = count, state.trials[action].following
    settings.jobs_left -= int(state.next_open[job] == NONE)


def _try(state: State, action: int, job: int) -> None:
    settings, trial, number = state.settings[0], state.trials[action], state.next_open[job]
    trial.start, state.next_stage[job] = NEVER, NONE
    if number == NONE:
        return
    first = state.tasks[number]
    state.next_stage[job] = stage = first.stage
    machines = state.first_machine[stage + 1] - state.first_machine[stage]
    count = _place(state, action, job) if action - job * settings.choices < machines else NONE
    if count == NONE:
        return
    trial.start, trial.wait = first.start, first.start - first.ready
    trial.time = trial.setup = trial.idle = 0
    for place in range(settings.placed, count):
        task = state.tasks[state.order[place]]
        trial.end, trial.following = task.end, task.later
        trial.time += task.time
        trial.setup += 0 if task.joins else task.setup
        trial.idle += max(task.start - task.setup - task.found_free, 0)


def _describe_trial(state: State, action: int, job: int, slot: int) -> None:
    """The features that stay the same until the action is tried again."""
    trial, features, per_tick = state.trials[action], state.outputs.features, state.per_tick
    if trial.start == NEVER:
        for column in range(_COLUMNS):
            features[slot, action, column] = 0.0
        return
    number, has_due = state.next_open[job], state.due[job] < NEVER
    after = 0 if trial.following == NONE else state.work_from[trial.following]
    features[slot, action, 2] = trial.time * per_tick
    features[slot, action, 3] = trial.setup * per_tick
    features[slot, action, 4] = trial.idle * per_tick
    features[slot, action, 5] = trial.wait * per_tick
    features[slot, action, 6] = state.work_from[number] * per_tick
    features[slot, action, 7] = state.operations_from[number]
    features[slot, action, 8] = state.next_stage[job]
    features[slot, action, 9] = int(has_due)
    features[slot, action, 10] = (state.due[job] - trial.end - after if has_due else 0) * per_tick
    features[slot, action, 11] = state.weights[job]


def _describe_moment(state: State, now: int, slot: int) -> None:
    """The mask, and the features that count from now."""
    settings, features = state.settings[0], state.outputs.features
    for action in range(len(state.next_open) * settings.choices):
        trial = state.trials[action]
        is_possible = trial.start != NEVER
        is_allowed = is_possible and trial.start - now <= settings.max_delay
        state.outputs.action_mask[slot, action] = int(is_allowed)
        if is_possible:
            features[slot, action, 0] = (trial.start - now) * state.per_tick
            features[slot, action, 1] = (trial.end - now) * state.per_tick


def _describe_machines(state: State, now: int, slot: int) -> None:
    for stage in range(len(state.first_machine) - 1):
        first = state.first_machine[stage]
        for machine in range(state.first_machine[stage + 1] - first):
            busy = max(state.machines[first + machine].free - now, 0)
            state.outputs.free[slot, stage, machine] = busy * state.per_tick


def _earliest_end(state: State, job: int) -> int:
    number, final = state.next_open[job], state.final[job]
    if number != NONE:
        return state.tasks[number].ready + state.work_from[number]
    return state.release[job] if final == NONE else state.tasks[final].end


def _estimate(state: State) -> float:
    """The cost if no job had to wait from now on. Its growth is the penalty of a step."""
    kind, cost, latest = state.settings[0].objective, 0.0, 0
    for job in range(0 if kind == NONE else len(state.lateness)):
        if kind == _LATE_JOBS:
            cost += state.cost_weights[job] if state.lateness[job] else 0
        elif kind in (_FLOW_TIME, _TARDINESS):
            cost += state.cost_weights[job] * float(state.lateness[job])
        else:
            latest = max(latest, state.lateness[job])
    return cost + latest
