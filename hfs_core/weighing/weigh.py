"""The costs of what the engine has placed, after the best waiting. In numba's subset of Python."""

import math
from collections.abc import MutableSequence
from typing import NamedTuple

from hfs_core.model.arrays import Floats, Ints
from hfs_core.model.constraint import Tables
from hfs_core.model.plan_costs import STEPS_OF_A_COST
from hfs_core.model.timed_plan import RATE, TimedPlan
from hfs_core.timing.compiler import Bound, call
from hfs_core.timing.floor import ANY_LOAD, NONE, Status, Task
from hfs_core.weighing.open_hours import moment, worked
from hfs_core.weighing.showing import Showing, choose_jobs, show

WAITS = PLACES_AGAIN = True


class Weighed(NamedTuple):
    """What `weigh` gives. Only ``costs`` has a row for each sequence."""

    costs: Floats  # [row, cell]: of each goal, then of each part
    completion: Ints  # [job]
    delay: Ints  # [operation]


class Placed(NamedTuple):
    """The parts of an engine."""

    place: Bound
    tasks: MutableSequence[Task]
    order: Ints
    status: MutableSequence[Status]


class Weighing(NamedTuple):
    out: Weighed
    early: Placed
    waited: Placed  # a second engine, so that the first keeps what it has placed
    showing: Showing
    plan: tuple[TimedPlan]  # wrapped, so that Python gives the objectives real arrays
    tables: Tables
    sequences: Ints
    completions: Ints  # beside `sequences`
    weights: Floats  # [goal, part]
    enough: Floats  # [goal]
    urgency: Floats  # [attempt, part]: the factor of its slopes
    slopes_until: Ints  # [part]
    find_delays: Bound
    after: Ints
    proposed: Ints  # [operation]: the delays in working time
    no_delay: Ints
    waited_costs: Floats


def cost_parts(tables: Tables, plan: TimedPlan, costs: Floats, row: int, first: int) -> None:
    """Write each part's cost, from the cell ``first`` on. The shop's own takes its place."""


def note_slopes(tables: Tables, plan: TimedPlan, slopes_until: Ints) -> None:
    """Ask each part for its slopes. The shop's own takes its place."""


def weigh(state: Weighing, row: int, length: int) -> int:
    """Weigh the plan of the sequence in this row."""
    choose_jobs(state.showing, state.plan[0], state.sequences, row * length, length)
    plan = TimedPlan(state.plan[0].jobs[:length], *state.plan[0][1:])
    _cost(state, plan, state.early.tasks, state.no_delay, state.out.costs, row)
    if not WAITS:
        return NONE
    has_waited = False
    for attempt in range(len(state.urgency)):
        is_last = attempt == len(state.urgency) - 1
        if _propose_delays(state, plan, attempt):
            has_waited = _pays_to_wait(state, plan, row) and (is_last or _keeps_limits(state))
            if has_waited or is_last:
                break
            show(state.showing, plan, state.early.tasks, state.no_delay)
    for cell in range(state.waited_costs.shape[1] if has_waited else 0):
        state.out.costs[row, cell] = state.waited_costs[0, cell]
    if not has_waited:
        for number in range(len(state.out.delay)):
            state.out.delay[number] = 0
        show(state.showing, plan, state.early.tasks, state.no_delay)
    for place in range(row * length, (row + 1) * length):
        state.completions[place] = state.out.completion[state.sequences[place]]
    return NONE


def _cost(
    state: Weighing,
    plan: TimedPlan,
    tasks: MutableSequence[Task],
    delay: Ints,
    costs: Floats,
    row: int,
) -> None:
    goals, parts = state.weights.shape
    show(state.showing, plan, tasks, delay)
    cost_parts(state.tables, plan, costs, row, goals)
    for goal in range(goals):
        total = 0.0
        for part in range(parts):
            total += state.weights[goal, part] * costs[row, goals + part]
        if abs(total) < 2**53 / STEPS_OF_A_COST:
            total = math.floor(total * STEPS_OF_A_COST + 0.5) / STEPS_OF_A_COST
        costs[row, goal] = max(total, state.enough[goal])


def _propose_delays(state: Weighing, plan: TimedPlan, attempt: int) -> bool:
    plan.slope_count[0] = row = 0
    note_slopes(state.tables, plan, state.slopes_until)
    any_gains, showing = False, state.showing
    for part in range(len(state.slopes_until)):
        while row < state.slopes_until[part]:
            plan.slopes[row, RATE] *= state.urgency[attempt, part]
            any_gains, row = any_gains or plan.slopes[row, RATE] < 0, row + 1
    if not any_gains:
        return False
    for machine in range(showing.first_machine[-1]):
        number, after = showing.machines[machine].last, NONE
        while number != NONE:
            state.after[number] = after
            number, after = state.early.tasks[number].before, number
    return call(state.find_delays, row, 0) > 0


def _pays_to_wait(state: Weighing, plan: TimedPlan, row: int) -> bool:
    if PLACES_AGAIN:
        if not _place_again(state):
            return False
        _cost(state, plan, state.waited.tasks, state.no_delay, state.waited_costs, 0)
    else:
        _cost(state, plan, state.early.tasks, state.proposed, state.waited_costs, 0)
    for goal in range(len(state.enough)):
        if state.waited_costs[0, goal] != state.out.costs[row, goal]:
            return state.waited_costs[0, goal] < state.out.costs[row, goal]
    return False


def _keeps_limits(state: Weighing) -> bool:
    for goal in range(len(state.enough)):
        if -math.inf < state.enough[goal] < state.waited_costs[0, goal]:
            return False
    return True


def _place_again(state: Weighing) -> bool:
    """The same orders and machines, with the delays. The constraints may add to them."""
    early, waited, hours = state.early, state.waited, state.showing.hours
    count = early.status[0].placed
    call(waited.place, 0, 0)
    for step in range(count):
        number = waited.order[step] = early.order[step]
        task, again = early.tasks[number], waited.tasks[number]
        if not task.is_fixed:
            again.pin, again.not_before = task.machine, task.start
            again.load = early.tasks[task.leader].job if task.has_loads else ANY_LOAD
            if state.proposed[number]:
                machine = state.showing.first_machine[task.stage] + task.machine
                work = worked(hours, machine, task.start) + state.proposed[number]
                again.not_before = moment(hours, machine, work)
    if call(waited.place, 0, count) != NONE:
        return False
    for step in range(count):
        number = early.order[step]
        state.out.delay[number] = waited.tasks[number].start - early.tasks[number].start
    return True
