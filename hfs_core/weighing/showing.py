"""Writing what the engine has placed into a `TimedPlan`. In numba's subset of Python.

The switches leave out the fields that no objective of the shop reads.
"""

from collections.abc import MutableSequence
from typing import NamedTuple

from hfs_core.model.arrays import Ints
from hfs_core.model.timed_plan import TimedPlan
from hfs_core.timing.floor import NONE, Machine, Task
from hfs_core.weighing.open_hours import OpenHours, worked

SHOWS_PLACES = SHOWS_TIMES = SHOWS_LENGTHS = SHOWS_MACHINES = True
FIELDS = {
    "SHOWS_PLACES": ("machine", "previous_job"),
    "SHOWS_TIMES": ("start", "end"),
    "SHOWS_LENGTHS": ("work", "setup"),
    "SHOWS_MACHINES": ("first_job", "last_job", "machine_work", "machine_setup", "machine_idle"),
}
_GONE, _SHOWN, _WANTED = range(3)


class Showing(NamedTuple):
    machines: MutableSequence[Machine]
    first_machine: Ints
    hours: OpenHours
    unit: int
    takes_place: Ints  # [operation]
    final: Ints  # [job]: its last operation, or NONE
    release: Ints
    setups_within: Ints  # [stage, machine, job], or empty
    has_loads: Ints  # [stage]
    highest: Ints  # [job]: of the load that it began, the highest job that is shown so far
    presence: Ints  # [job]
    completion: Ints  # [job], in ticks


def choose_jobs(state: Showing, plan: TimedPlan, sequences: Ints, first: int, length: int) -> None:
    """List the sequence's jobs in ``plan.jobs``, and wipe out those that have left."""
    jobs, count = len(state.release), 0
    for place in range(length):
        state.presence[sequences[first + place] if length < jobs else place] = _WANTED
    for job in range(jobs):
        if state.presence[job] == _WANTED:
            state.presence[job], plan.jobs[count], count = _SHOWN, job, count + 1
        elif state.presence[job] == _SHOWN:
            state.presence[job], plan.completion[job] = _GONE, 0.0
            for stage in range(len(state.first_machine) - 1):
                plan.machine[job, stage] = plan.previous_job[job, stage] = NONE
                plan.start[job, stage] = plan.end[job, stage] = 0.0
                plan.work[job, stage] = plan.setup[job, stage] = 0.0


def show(state: Showing, plan: TimedPlan, tasks: MutableSequence[Task], delay: Ints) -> None:
    """The operations of ``plan.jobs``, each later by its delay."""
    jobs, stages = len(state.release), len(state.first_machine) - 1
    for job in plan.jobs:
        final = state.final[job]
        done = state.release[job] if final == NONE else tasks[final].end + delay[final]
        state.completion[job], plan.completion[job] = done, done / state.unit
    if not (SHOWS_PLACES or SHOWS_TIMES or SHOWS_LENGTHS or SHOWS_MACHINES):
        return
    for stage in range(stages):
        first = state.first_machine[stage]
        machines = state.first_machine[stage + 1] - first if SHOWS_MACHINES else 0
        for machine in range(machines):
            last = state.machines[first + machine].last_job
            plan.first_job[stage, machine], plan.last_job[stage, machine] = NONE, last
            plan.machine_work[stage, machine] = plan.machine_setup[stage, machine] = 0.0
            plan.machine_idle[stage, machine] = 0.0
        for job in range(jobs if state.has_loads[stage] else 0):
            state.highest[job] = NONE
        for job in plan.jobs:
            if state.takes_place[stage * jobs + job]:
                _show_operation(state, plan, tasks, delay, job, stage)
        if state.has_loads[stage]:
            _link_loads(state, plan, tasks, stage)
        for machine in range(machines):
            plan.machine_work[stage, machine] /= state.unit
            plan.machine_setup[stage, machine] /= state.unit
            plan.machine_idle[stage, machine] /= state.unit


def _show_operation(
    state: Showing, plan: TimedPlan, tasks: MutableSequence[Task], delay: Ints, job: int, stage: int
) -> None:
    number = stage * len(state.release) + job
    task = tasks[number]
    start, end, machine = task.start + delay[number], task.end + delay[number], task.machine
    previous, is_lowest = task.previous_job, True
    if state.has_loads[stage]:
        # A load's jobs show in the shop's order, in whatever order they were placed.
        task = tasks[task.leader]
        previous, state.highest[task.job] = state.highest[task.job], job
        is_lowest = previous == NONE
    if SHOWS_PLACES:
        plan.machine[job, stage], plan.previous_job[job, stage] = machine, previous
    if SHOWS_TIMES:
        plan.start[job, stage], plan.end[job, stage] = start / state.unit, end / state.unit
    if not is_lowest:
        plan.work[job, stage] = plan.setup[job, stage] = 0.0
        return
    work, setup = end - start, task.setup
    of_shop, closes = state.first_machine[stage] + machine, len(state.hours.closed) > 0
    if closes and work > task.time:
        work = worked(state.hours, of_shop, end) - worked(state.hours, of_shop, start)
    if len(state.setups_within):
        within = min(state.setups_within[stage, machine, job], work)
        work, setup = work - within, setup + within
    if SHOWS_LENGTHS:
        plan.work[job, stage], plan.setup[job, stage] = work / state.unit, setup / state.unit
    if SHOWS_MACHINES:
        plan.machine_work[stage, machine] += work
        plan.machine_setup[stage, machine] += setup
        if task.before == NONE:
            plan.first_job[stage, machine] = job
        else:
            free = tasks[task.before].end + delay[task.before]
            gap = start - free
            if closes and gap > task.setup:
                gap = worked(state.hours, of_shop, start) - worked(state.hours, of_shop, free)
            plan.machine_idle[stage, machine] += max(gap - task.setup, 0)


def _link_loads(state: Showing, plan: TimedPlan, tasks: MutableSequence[Task], stage: int) -> None:
    """The lowest job of a load follows the highest of the load before."""
    first = stage * len(state.release)
    for job in plan.jobs:
        if state.takes_place[first + job]:
            task = tasks[first + job]
            leader = tasks[task.leader]
            if SHOWS_PLACES and plan.previous_job[job, stage] == NONE and leader.before != NONE:
                plan.previous_job[job, stage] = state.highest[tasks[leader.before].leader - first]
            if (
                SHOWS_MACHINES
                and state.machines[state.first_machine[stage] + task.machine].last == first + job
            ):
                plan.last_job[stage, task.machine] = state.highest[leader.job]
