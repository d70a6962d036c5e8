"""The one loop that works out when operations run, under any constraints.

It takes the operations in a given order, and starts each as early as every constraint allows. A
limit on waiting, or a job that stays on its machine, can make an earlier operation wrong. The loop
then notes what that operation must do better, takes everything back to it, and goes on from there.

All of this is in numba's subset of Python. The calls of `Constraint`'s neutral timing functions are
replaced by those of the shop's constraints.
"""

from hfs_core.model.constraint import Constraint, Tables
from hfs_core.model.placement import NEVER
from hfs_core.timing.floor import ANY_MACHINE, NONE, Floor, Machine, Task

arrival, setup, end = Constraint.arrival, Constraint.setup, Constraint.end
earliest_setup, earliest_start = Constraint.earliest_setup, Constraint.earliest_start
latest_start, leave, remember = Constraint.latest_start, Constraint.leave, Constraint.remember

# An order can ask for the impossible, and would then be delayed for ever. One job alone may need
# many delays, to find a day on which its whole route is open. Several jobs soon show a circle.
_PATIENCE, _DELAY_OF_OTHERS = 5_000, 100
_MOST_ROUNDS = 100_000


def place(floor: Floor, same: int, count: int) -> int:
    """Place ``order[:count]``, of which the ``same`` first are as in the last call.

    Gives `NONE`, or the operation that found no place.
    """
    tasks, steps, order, status = floor.tasks, floor.steps, floor.order, floor.status[0]
    step = min(same, status.placed)
    while step < min(count, status.placed) and steps[step].task == order[step]:
        if steps[step].pin != tasks[order[step]].pin:
            break
        step += 1
    while status.reached > step:
        status.reached -= 1
        task, step = tasks[steps[status.reached].task], min(step, steps[status.reached].reach)
        task.least_end = task.least_free = 0
    patience = 0
    while True:
        while status.placed > step:
            status.placed -= 1
            _take_back(floor, tasks[steps[status.placed].task])
        if step == count:
            return NONE
        task = tasks[order[step]]
        if step == status.reached:
            steps[step].task, steps[step].pin, steps[step].reach = order[step], task.pin, step
            status.reached, patience = step + 1, _PATIENCE
        task.step = step
        delayed = _choose_machine(floor, task)
        if delayed == order[step]:
            _put(floor, task, delayed)
            status.placed = step = step + 1
            continue
        newest = steps[status.reached - 1]
        if delayed == NONE or tasks[delayed].is_fixed or patience < 0:
            return newest.task
        step = tasks[delayed].step
        newest.reach = min(newest.reach, step)
        patience -= 1 if tasks[order[step + 1]].job == tasks[newest.task].job else _DELAY_OF_OTHERS


def _choose_machine(floor: Floor, task: Task) -> int:
    """Gives the operation itself, or one that must be delayed first, or `NONE` for no machine."""
    first, status = floor.first_machine[task.stage], floor.status[0]
    low, high = task.pin, task.pin + 1
    if task.pin == ANY_MACHINE:
        low, high = 0, floor.first_machine[task.stage + 1] - first
    chosen, price, excess, fit, times = NONE, NEVER, NEVER, 0, (0, 0, 0, 0, 0, 0, 0)
    for number in range(low, high):
        machine = floor.machines[first + number]
        if not _look_at(floor, task, number, machine):
            continue
        extra = status.work_weight * (task.time + task.setup)
        wanted = max(task.arrival, task.not_before, task.least_end - task.time)
        # Constraints only delay, so most machines are ruled out before they are asked.
        if not excess and max(wanted, task.free + task.setup) + task.time + extra > price:
            continue
        if not _find_start(floor.tables, task, status.needs_setup_start):
            continue
        own_excess = max(task.start - latest_start(floor.tables, task), 0)
        own_fit = machine.free
        if status.fits_closely and machine.free <= wanted:
            own_fit = -machine.free
        own = own_excess > 0, task.end + extra, task.setup, own_fit
        if chosen == NONE or own < (excess > 0, price, times[0], fit):
            chosen, price, excess, fit = number, task.end + extra, own_excess, own_fit
            times = (
                task.setup,
                task.arrival,
                task.free,
                task.setup_start,
                task.start,
                task.end,
                task.waits,
            )
    if chosen == NONE:
        return NONE
    _stand_at(floor, task, chosen, floor.machines[first + chosen])
    task.setup, task.arrival, task.free, task.setup_start, task.start, task.end, task.waits = times
    if task.earlier == NONE:
        task.left = task.ready
        return NONE if excess else floor.order[task.step]
    earlier = floor.tasks[task.earlier]
    if excess:
        earlier.least_end = earlier.end + excess
        return task.earlier
    task.left = leave(floor.tables, task)
    if earlier.after != NONE and task.left > floor.tasks[earlier.after].setup_start:
        floor.tasks[earlier.after].least_free = task.left
        return earlier.after
    return floor.order[task.step]


def _stand_at(floor: Floor, task: Task, number: int, machine: Machine) -> None:
    task.machine, task.time = number, floor.times[machine.row + task.job]
    task.previous_job = NONE if machine.last == NONE else floor.tasks[machine.last].job


def _look_at(floor: Floor, task: Task, number: int, machine: Machine) -> bool:
    """Fill in what does not depend on the start. False if the machine cannot run the job."""
    _stand_at(floor, task, number, machine)
    if not task.time:
        return False
    task.found_free, task.free = machine.free, max(machine.free, task.least_free)
    task.arrival = arrival(floor.tables, task)
    task.setup = setup(floor.tables, task)
    return task.arrival < NEVER


def _find_start(tables: Tables, task: Task, needs_setup_start: int) -> bool:
    """Ask the constraints until none moves the operation. False if they never allow it."""
    start = max(task.arrival, task.not_before)
    if task.least_end > start + task.time:
        start = _last_start(tables, task, start, task.time, task.least_end - 1) + 1
    for _ in range(_MOST_ROUNDS):
        set_up = end(tables, task, task.free, task.setup) if task.setup else task.free
        task.start = max(start, set_up)
        task.end = end(tables, task, task.start, task.time)
        task.setup_start = task.start - task.setup
        if needs_setup_start and task.setup:
            task.setup_start = _last_start(tables, task, task.free, task.setup, task.start)
        free, start = earliest_setup(tables, task), earliest_start(tables, task)
        if max(free, start) >= NEVER:
            break
        if free <= task.free and start <= task.start:
            is_machines = task.free <= max(task.found_free, task.least_free)
            task.waits = int(set_up > task.arrival and is_machines)
            return True
        task.free = max(task.free, free)
    return False


def _last_start(tables: Tables, task: Task, low: int, work: int, done: int) -> int:
    """The last time from ``low`` on at which work can begin and be done in time; or ``low - 1``."""
    low, high = low - 1, done - work
    middle = high
    while low < high:
        if end(tables, task, middle, work) <= done:
            low = middle
        else:
            high = middle - 1
        middle = (low + high + 1) >> 1
    return low


def _put(floor: Floor, task: Task, number: int) -> None:
    tasks, machines = floor.tasks, floor.machines
    machine = machines[floor.first_machine[task.stage] + task.machine]
    task.before, task.after, task.found_free = machine.last, NONE, machine.free
    if machine.last != NONE:
        tasks[machine.last].after = number
    machine.last, machine.free = number, task.end
    if task.earlier != NONE and tasks[task.earlier].after == NONE:
        held = machines[floor.first_machine[task.previous_stage] + task.previous_machine]
        held.free = task.left
    remember(floor.tables, task)
    if task.later != NONE:
        later = tasks[task.later]
        later.previous_machine, later.ready, later.queued = task.machine, task.end, task.end
        if floor.status[0].has_arrivals:
            later.queued = _first_arrival(floor, later)


def _first_arrival(floor: Floor, task: Task) -> int:
    first, earliest = floor.first_machine[task.stage], NEVER
    for number in range(floor.first_machine[task.stage + 1] - first):
        task.machine, task.time = number, floor.times[floor.machines[first + number].row + task.job]
        if task.time:
            earliest = min(earliest, arrival(floor.tables, task))
    return earliest


def _take_back(floor: Floor, task: Task) -> None:
    machine = floor.machines[floor.first_machine[task.stage] + task.machine]
    machine.last, machine.free = task.before, task.found_free
    if task.before != NONE:
        floor.tasks[task.before].after = NONE
    if task.earlier != NONE and floor.tasks[task.earlier].after == NONE:
        held = floor.machines[floor.first_machine[task.previous_stage] + task.previous_machine]
        held.free = task.ready
