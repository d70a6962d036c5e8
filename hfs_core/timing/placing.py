"""The one loop that works out when operations run, under any constraints.

It takes the operations in a given order, and starts each as early as every constraint allows. A
limit on waiting, a job that stays on its machine, or one that joins a load, can make an earlier
operation wrong. The loop then notes what that operation must do otherwise, takes everything back to
it, and goes on from there.

All of this is in numba's subset of Python. The calls of `Constraint`'s neutral timing functions are
replaced by those of the shop's constraints, and the switches are set for the shop.
"""

from hfs_core.model.constraint import Constraint, Tables
from hfs_core.model.placement import NEVER
from hfs_core.timing.compiler import call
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
HAS_PAST = HAS_LOADS = WHOLE_JOBS = CAN_DELAY = CAN_HOLD = True
HAS_ARRIVALS = HAS_PAUSES = HAS_EARLIEST = NEEDS_SETUP_START = HAS_MACHINE_RULE = True

# An order can ask for the impossible, and would then be delayed for ever. One job alone may need
# many delays, to find a day on which its whole route is open. Several jobs soon show a circle.
_PATIENCE, _DELAY_OF_OTHERS, _OWN_DELAY_OF_OTHERS = 5_000, 100, 1_000
_MOST_ROUNDS, _JOBS_BETWEEN_MATES = 100_000, 3


def place(floor: Floor, same: int, count: int) -> int:
    """Place ``order[:count]``, of which the ``same`` first are as in the last call.

    Gives `NONE`, or the operation that found no place.
    """
    tasks, steps, order, status = floor.tasks, floor.steps, floor.order, floor.status[0]
    placed, reached, patience = status.placed, status.reached, 0
    step = min(same, placed)
    while step < min(count, placed) and steps[step].task == order[step]:
        task = tasks[order[step]]
        if steps[step].pin != task.pin or (HAS_LOADS and steps[step].load != task.load):
            break
        if steps[step].ready != task.ready or steps[step].origin != task.previous_machine:
            break
        step += 1
    while CAN_DELAY and reached > step:
        reached -= 1
        task, step = tasks[steps[reached].task], min(step, steps[reached].reach)
        task.least_end = task.least_free = task.least_time = task.choice = 0
    while True:
        while placed > step:
            placed -= 1
            _take_back(floor, tasks[steps[placed].task])
        if step == count:
            failed = NONE
            break
        number = order[step]
        task = tasks[number]
        if not CAN_DELAY or step == reached:
            steps[step].task, steps[step].pin, steps[step].reach = number, task.pin, step
            steps[step].load, reached, patience = task.load, step + 1, _PATIENCE
        task.step, steps[step].ready, steps[step].origin = step, task.ready, task.previous_machine
        if HAS_PAST and task.has_started:
            delayed = _as_it_happened(floor, task, number)
        else:
            delayed = _choose_machine(floor, task, number)
        if delayed == number:
            _put(floor, task, number)
            placed = step = step + 1
            continue
        newest = steps[reached - 1]
        if delayed == NONE or tasks[delayed].is_fixed or patience < 0:
            failed = newest.task
            break
        step, patience = tasks[delayed].step, patience - 1
        newest.reach = min(newest.reach, step)
        if tasks[order[step + 1]].job != tasks[newest.task].job:
            is_own = number == newest.task and not HAS_PAUSES
            patience -= _OWN_DELAY_OF_OTHERS if is_own else _DELAY_OF_OTHERS
    status.placed, status.reached = placed, reached
    return failed


def place_alone(floor: Floor, number: int, machine: int) -> int:
    """Time one operation from its ``previous_job``, ``free`` and ``arrival``, but place nothing."""
    task = floor.tasks[number]
    row = floor.machines[floor.first_machine[task.stage] + machine].row
    task.machine, task.time = machine, floor.times[row + task.job]
    task.setup = setup(floor.tables, task)
    return number if _find_start(floor.tables, task, 0) else NONE


def look(floor: Floor, number: int, machine: int) -> int:
    """Fill in the time, setup and arrival that an operation would have next on a machine.

    Gives 0 if it cannot run there. The operation must not be placed.
    """
    task = floor.tasks[number]
    own = floor.machines[floor.first_machine[task.stage] + machine]
    return int(_look_at(floor, task, number, 2 * machine, own))


def _as_it_happened(floor: Floor, task: Task, number: int) -> int:
    """The constraints cannot move work that has started, but they must remember it."""
    machine = floor.machines[floor.first_machine[task.stage] + task.pin]
    task.machine, task.previous_job, task.leader = task.pin, machine.last_job, number
    task.start, task.end = task.not_before, task.actual_end
    task.time, task.found_free = floor.times[machine.row + task.job], machine.free
    task.free, task.arrival = min(machine.free, task.start), min(task.ready, task.start)
    task.setup, task.joins, task.mates, task.waits = setup(floor.tables, task), 0, 0, 0
    if HAS_LOADS and task.has_loads and machine.last != NONE:
        last = floor.tasks[machine.last]
        if last.start == task.start:
            task.setup, task.joins, task.mates = last.setup, 1, last.mates + 1
            task.leader = last.leader
    task.setup_start = max(task.start - task.setup, 0)
    if NEEDS_SETUP_START and task.setup:
        task.setup_start = max(_last_start(floor.tables, task, 0, task.setup, task.start), 0)
    task.left = leave(floor.tables, task) if CAN_HOLD and task.earlier != NONE else task.ready
    return number


def _choose_machine(floor: Floor, task: Task, number: int) -> int:
    """Gives the operation itself, or one that must be delayed first, or `NONE` for no machine.

    An *option* is twice a machine's number, and 1 more to join the load that is there.
    """
    first, status = floor.first_machine[task.stage], floor.status[0]
    stride = 2 - task.has_loads if HAS_LOADS else 2
    option, high = 2 * task.pin, 2 * task.pin + 2
    if HAS_LOADS and task.choice:
        option, high = task.choice - 1, task.choice
    elif task.pin == ANY_MACHINE:
        option, high = 0, 2 * (floor.first_machine[task.stage + 1] - first)
    is_only, chosen, excess = option + stride >= high, NONE, 0
    best, times = (2, 0, NEVER, 0, 0), (0, 0, 0, 0, 0)
    while option < high:
        machine, own = floor.machines[first + (option >> 1)], option
        option += stride
        if not _look_at(floor, task, number, own, machine):
            continue
        joins, wanted, extra = HAS_LOADS and own & 1 == 1, 0, 0
        if not is_only:
            wanted = max(task.arrival, task.not_before, task.least_end - task.time)
            extra = status.work_weight * (task.time + task.setup)
            # Constraints only delay, so most machines are ruled out before they are asked.
            soonest = max(wanted, task.free + task.setup) + task.time + extra
            if not (HAS_MACHINE_RULE or joins or best[0]) and soonest > best[2]:
                continue
        if not _find_start(floor.tables, task, floor.tasks[task.leader].start if joins else 0):
            continue
        late = max(task.start - latest_start(floor.tables, task), 0) if WHOLE_JOBS else 0
        if HAS_PAST and task.is_overdue:
            late = 0
        if is_only:
            chosen, excess = own, late
            break
        fit = -machine.free if status.ties == LAST_FREE and machine.free <= wanted else machine.free
        index = call(floor.machine_rule, number, 0) if HAS_MACHINE_RULE else 0
        rank = int(late > 0), index, task.end + extra, task.setup, fit
        if status.ties == LOWEST_NUMBER:
            rank = rank[0], index, rank[2], 0, 0
        if joins:
            # The others of the load end later too, by as much as the load does.
            delay = task.end - floor.tasks[task.leader].end
            if delay and _is_far_back(floor, task):
                continue
            urgency = rank[0] if task.load == ANY_LOAD else -1
            rank = urgency, index, task.end + task.mates * delay, -1, fit
        if rank < best:
            chosen, best, excess = own, rank, late
            times = task.free, task.setup_start, task.start, task.end, task.waits
    if chosen == NONE:
        return NONE
    if not is_only:
        _look_at(floor, task, number, chosen, floor.machines[first + (chosen >> 1)])
        task.free, task.setup_start, task.start, task.end, task.waits = times
    if HAS_LOADS and task.has_loads and not (excess or _is_far_back(floor, task)):
        task.choice = chosen + 1
    return _to_delay(floor, task, number, excess) if CAN_DELAY else number


def _is_far_back(floor: Floor, task: Task) -> bool:
    """Whether delaying the load that it may join would drag too many other jobs along."""
    steps, stages = task.step - floor.tasks[task.leader].step, len(floor.first_machine) - 1
    jobs = task.mates if task.load == ANY_LOAD else task.mates + _JOBS_BETWEEN_MATES
    return WHOLE_JOBS and steps > jobs * stages


def _to_delay(floor: Floor, task: Task, number: int, excess: int) -> int:
    """The earlier operation that this one makes wrong, with its demand noted; or this one."""
    tasks = floor.tasks
    if excess:
        if task.earlier != NONE:
            tasks[task.earlier].least_end = task.ready + excess
        return task.earlier
    if HAS_LOADS and task.joins:
        leader = tasks[task.leader]
        if task.start != leader.start or task.time != leader.time:
            leader.least_end, leader.least_time, leader.least_free = task.end, task.time, task.free
            return task.leader
    if CAN_HOLD and task.earlier != NONE:
        task.left, following = leave(floor.tables, task), tasks[tasks[task.earlier].leader].after
        if following != NONE and task.left > tasks[following].setup_start:
            if HAS_PAST and task.is_overdue and tasks[following].has_started:
                task.left = task.ready
                return number
            tasks[following].least_free = task.left
            return following
    return number


def _look_at(floor: Floor, task: Task, number: int, option: int, machine: Machine) -> bool:
    """Fill in what does not depend on the start. False if the job cannot take this option."""
    time = floor.times[machine.row + task.job]
    if not time:
        return False
    task.machine, task.previous_job, task.leader = option >> 1, machine.last_job, number
    task.time, task.left, task.found_free = time, task.ready, machine.free
    task.free = max(machine.free, task.least_free) if CAN_DELAY else machine.free
    if HAS_LOADS:
        task.time, task.joins, task.mates = max(time, task.least_time), option & 1, 0
    task.arrival = arrival(floor.tables, task)
    if HAS_ARRIVALS and task.arrival >= NEVER:
        return False
    if not (HAS_LOADS and task.joins):
        task.setup = setup(floor.tables, task)
        return True
    if machine.last == NONE:
        return False
    task.leader, task.mates = floor.tasks[machine.last].leader, floor.tasks[machine.last].mates + 1
    leader = floor.tasks[task.leader]
    if (task.load != ANY_LOAD and task.load != leader.load) or leader.is_fixed > task.is_fixed:
        return False
    task.time, task.setup, task.free = max(task.time, leader.time), leader.setup, leader.free
    return may_join(floor.tables, task)


def _find_start(tables: Tables, task: Task, start: int) -> bool:
    """Ask the constraints until none moves the operation. False if they never allow it."""
    start = max(start, task.arrival, task.not_before)
    if CAN_DELAY and not HAS_PAUSES:
        start = max(start, task.least_end - task.time)
    elif CAN_DELAY and task.least_end > start + task.time:
        start = _last_start(tables, task, start, task.time, task.least_end - 1) + 1
    least_free = task.free
    for _ in range(_MOST_ROUNDS):
        set_up = task.free + task.setup
        if HAS_PAUSES and task.setup:
            set_up = end(tables, task, task.free, task.setup)
        task.start = max(start, set_up)
        task.end = end(tables, task, task.start, task.time)
        task.setup_start = task.start - task.setup
        if NEEDS_SETUP_START and task.setup:
            task.setup_start = _last_start(tables, task, task.free, task.setup, task.start)
        task.waits = int((set_up > task.arrival) & (task.free == least_free))
        if not HAS_EARLIEST:
            return True
        free, start = earliest_setup(tables, task), earliest_start(tables, task)
        if max(free, start) >= NEVER:
            break
        if free <= task.free and start <= task.start:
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
    task.before, task.after = machine.last, NONE
    if CAN_HOLD and machine.last != NONE and not task.joins:
        tasks[tasks[machine.last].leader].after = number
    machine.last, machine.last_job, machine.free = number, task.job, max(machine.free, task.end)
    if CAN_HOLD and task.left > task.ready:
        held = machines[floor.first_machine[task.previous_stage] + task.previous_machine]
        task.found_held, held.free = held.free, max(held.free, task.left)
    _count(floor, task, 1)
    remember(floor.tables, task)
    if task.later != NONE:
        later = tasks[task.later]
        later.previous_machine, later.ready, later.queued = task.machine, task.end, task.end
        if HAS_ARRIVALS and floor.status[0].has_queues:
            later.queued = _first_arrival(floor, later)


def _first_arrival(floor: Floor, task: Task) -> int:
    first, earliest, own = floor.first_machine[task.stage], NEVER, (task.machine, task.time)
    for number in range(floor.first_machine[task.stage + 1] - first):
        task.machine, task.time = number, floor.times[floor.machines[first + number].row + task.job]
        if task.time:
            earliest = min(earliest, arrival(floor.tables, task))
    task.machine, task.time = own
    return earliest


def _take_back(floor: Floor, task: Task) -> None:
    machine = floor.machines[floor.first_machine[task.stage] + task.machine]
    machine.last, machine.last_job, machine.free = task.before, task.previous_job, task.found_free
    if CAN_HOLD and task.before != NONE and not task.joins:
        floor.tasks[floor.tasks[task.before].leader].after = NONE
    if CAN_HOLD and task.left > task.ready:
        held = floor.machines[floor.first_machine[task.previous_stage] + task.previous_machine]
        held.free = task.found_held
    _count(floor, task, -1)
    forget(floor.tables, task)


def _count(floor: Floor, task: Task, sign: int) -> None:
    if not (HAS_LOADS and task.joins):
        floor.status[0].busy += sign * (task.setup + task.time)
        floor.status[0].setups += sign * task.setup
