"""The one loop that works out when operations run, under any constraints.

It takes the operations in a given order, and starts each as early as every constraint allows. A
limit on waiting, a job that stays on its machine, or one that joins a load, can make an earlier
operation wrong. The loop then notes what that operation must do otherwise, takes everything back to
it, and goes on from there.

All of this is in numba's subset of Python. The calls of `Constraint`'s neutral timing functions are
replaced by those of the shop's constraints.
"""

from hfs_core.model.constraint import Constraint, Tables
from hfs_core.model.placement import NEVER
from hfs_core.timing.floor import (
    ANY_LOAD,
    ANY_MACHINE,
    LAST_FREE,
    LOWEST_NUMBER,
    NONE,
    Floor,
    Machine,
    Task,
)

arrival, setup, end = Constraint.arrival, Constraint.setup, Constraint.end
earliest_setup, earliest_start = Constraint.earliest_setup, Constraint.earliest_start
latest_start, leave, may_join = Constraint.latest_start, Constraint.leave, Constraint.may_join
remember, forget = Constraint.remember, Constraint.forget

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
        if (steps[step].pin, steps[step].load) != (tasks[order[step]].pin, tasks[order[step]].load):
            break
        step += 1
    while status.reached > step:
        status.reached -= 1
        task, step = tasks[steps[status.reached].task], min(step, steps[status.reached].reach)
        task.least_end = task.least_free = task.least_time = task.choice = 0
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
            steps[step].load, status.reached, patience = task.load, step + 1, _PATIENCE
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


def place_alone(floor: Floor, number: int, machine: int) -> int:
    """Time one operation from its ``previous_job``, ``free`` and ``arrival``, but place nothing."""
    task = floor.tasks[number]
    row = floor.machines[floor.first_machine[task.stage] + machine].row
    task.machine, task.time = machine, floor.times[row + task.job]
    task.setup = setup(floor.tables, task)
    return number if _find_start(floor.tables, task, 0, floor.status[0].needs_setup_start) else NONE


def _choose_machine(floor: Floor, task: Task) -> int:
    """Gives the operation itself, or one that must be delayed first, or `NONE` for no machine.

    An *option* is twice a machine's number, and 1 more to join the load that is there.
    """
    first, status = floor.first_machine[task.stage], floor.status[0]
    low, high = 2 * task.pin, 2 * task.pin + 2
    if task.choice:
        low, high = task.choice - 1, task.choice
    elif task.pin == ANY_MACHINE:
        low, high = 0, 2 * (floor.first_machine[task.stage + 1] - first)
    chosen, best, excess, times = NONE, (2, NEVER, 0, 0), 0, (0, 0, 0, 0, 0, 0, 0, 0)
    for option in range(low, high, 2 - task.has_loads):
        machine = floor.machines[first + (option >> 1)]
        if not _look_at(floor, task, option, machine):
            continue
        wanted = max(task.arrival, task.not_before, task.least_end - task.time)
        extra = 0 if task.joins else status.work_weight * (task.time + task.setup)
        # Constraints only delay, so most machines are ruled out before they are asked.
        soonest = max(wanted, task.free + task.setup) + task.time + extra
        if not (task.joins or best[0]) and soonest > best[1]:
            continue
        start = floor.tasks[task.leader].start if task.joins else 0
        if not _find_start(floor.tables, task, start, status.needs_setup_start):
            continue
        own_excess = max(task.start - latest_start(floor.tables, task), 0)
        fit = -machine.free if status.ties == LAST_FREE and machine.free <= wanted else machine.free
        own = int(own_excess > 0), task.end + extra, task.setup, fit
        if status.ties == LOWEST_NUMBER:
            own = own[0], own[1], 0, 0
        if task.joins:
            # The others of the load end later too, by as much as the load does.
            price = task.end + task.mates * (task.end - floor.tasks[task.leader].end)
            own = own[0] if task.load == ANY_LOAD else -1, price, -1, fit
        if own < best:
            chosen, best, excess = option, own, own_excess
            times = (
                task.time,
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
    _stand_at(floor, task, chosen, floor.machines[first + (chosen >> 1)])
    (
        task.time,
        task.setup,
        task.arrival,
        task.free,
        task.setup_start,
        task.start,
        task.end,
        task.waits,
    ) = times
    if task.has_loads and not excess:
        task.choice = chosen + 1
    return _to_delay(floor, task, excess)


def _to_delay(floor: Floor, task: Task, excess: int) -> int:
    """The earlier operation that this one makes wrong, with its demand noted; or this one."""
    tasks, leader = floor.tasks, floor.tasks[task.leader]
    if excess:
        if task.earlier != NONE:
            tasks[task.earlier].least_end = task.ready + excess
        return task.earlier
    if task.joins and (task.start, task.time) != (leader.start, leader.time):
        leader.least_end, leader.least_time, leader.least_free = task.end, task.time, task.free
        return task.leader
    task.left = task.ready
    if task.earlier != NONE:
        task.left, following = leave(floor.tables, task), tasks[tasks[task.earlier].leader].after
        if following != NONE and task.left > tasks[following].setup_start:
            tasks[following].least_free = task.left
            return following
    return floor.order[task.step]


def _stand_at(floor: Floor, task: Task, option: int, machine: Machine) -> None:
    task.machine, task.joins = option >> 1, option & 1
    task.previous_job, task.leader, task.mates = NONE, floor.order[task.step], 0
    if machine.last != NONE:
        last = floor.tasks[machine.last]
        task.previous_job = last.job
        if task.joins:
            task.leader, task.mates = last.leader, last.mates + 1


def _look_at(floor: Floor, task: Task, option: int, machine: Machine) -> bool:
    """Fill in what does not depend on the start. False if the job cannot take this option."""
    _stand_at(floor, task, option, machine)
    task.time = floor.times[machine.row + task.job]
    if not task.time:
        return False
    task.time, task.found_free = max(task.time, task.least_time), machine.free
    task.free = max(machine.free, task.least_free)
    task.arrival = arrival(floor.tables, task)
    if not task.joins:
        task.setup = setup(floor.tables, task)
        return task.arrival < NEVER
    leader = floor.tasks[task.leader]
    if (
        not task.mates
        or task.load not in (ANY_LOAD, leader.load)
        or leader.is_fixed > task.is_fixed
    ):
        return False
    task.time, task.setup, task.free = max(task.time, leader.time), leader.setup, leader.free
    return task.arrival < NEVER and may_join(floor.tables, task)


def _find_start(tables: Tables, task: Task, start: int, needs_setup_start: int) -> bool:
    """Ask the constraints until none moves the operation. False if they never allow it."""
    start = max(start, task.arrival, task.not_before)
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
    if machine.last != NONE and not task.joins:
        tasks[tasks[machine.last].leader].after = number
    machine.last, machine.free = number, max(machine.free, task.end)
    if task.left > task.ready:
        held = machines[floor.first_machine[task.previous_stage] + task.previous_machine]
        task.found_held, held.free = held.free, max(held.free, task.left)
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
    if task.before != NONE and not task.joins:
        floor.tasks[floor.tasks[task.before].leader].after = NONE
    if task.left > task.ready:
        held = floor.machines[floor.first_machine[task.previous_stage] + task.previous_machine]
        held.free = task.found_held
    forget(floor.tables, task)
