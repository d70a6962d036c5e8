"""The best delays for the operations of a plan in which nothing waits. In numba's subset of Python.

Each operation's cost is a broken line in its delay. One that gains from a delay has a *force*. One
that loses from some delay on has a *brake* there. An operation pushes those after it, on its route
and on its machine. Each force in turn moves all that it pushes, until brakes hold it. This is the
method of successive shortest paths, on the flow problem that is dual to the timing.

Delays count in each machine's working time. They are exact where only routes and machines link
operations, under one calendar. Elsewhere they are a proposal, which the engine places.
"""

from collections.abc import MutableSequence
from typing import NamedTuple

from hfs_core.model.arrays import Floats, Ints
from hfs_core.model.placement import NEVER
from hfs_core.model.timed_plan import OPERATION, RATE, TIME
from hfs_core.timing.floor import NONE, Task
from hfs_core.weighing.open_hours import OpenHours, worked

_FAR = NEVER // 4
_ROUTE, _MACHINE = range(2)
# What is left of a force, as a share of it, is only the noise of floats.
_NOISE = 1e-13
# A time between two ticks is rounded to the side on which it costs nothing, unless it is this near.
_NEARLY_A_TICK = 5e-7


class Node:
    """An operation. Its fields count only in the round or the search that they name."""

    round: int = 0
    first_brake: int = 0
    search: int = 0
    distance: int = 0  # how far the force moves before it pushes this operation
    pusher: int = 0
    link: int = 0  # _ROUTE or _MACHINE, and 2 more if the push goes against the plan's order


class Brake:
    operation: int = 0
    delay: int = 0  # from which it holds
    next: int = 0


class Round:
    number: int = 0
    search: int = 0
    brakes: int = 0
    touched: int = 0
    moves_whole_jobs: int = 0


class Delaying(NamedTuple):
    tasks: MutableSequence[Task]
    after: Ints  # [operation]: the next on its machine
    first_machine: Ints
    hours: OpenHours
    unit: int
    slopes: Floats
    delay: Ints  # [operation]
    touched: Ints  # the operations that may have one
    rounds: MutableSequence[Round]  # only one
    nodes: MutableSequence[Node]
    brakes: MutableSequence[Brake]
    room: Floats  # [brake]: the force that it can still take
    force: Floats  # [operation]
    flow: Floats  # [operation, link]: the force with which it leans on the next
    frontier: Ints
    reached: Ints


def find_delays(state: Delaying, slopes: int, _unused: int) -> int:
    """Fill ``delay`` from so many slopes. Gives how many operations are in ``touched``."""
    present = state.rounds[0]
    for place in range(present.touched):
        state.delay[state.touched[place]] = 0
    present.number, present.brakes, present.touched = present.number + 1, 0, 0
    for row in range(slopes):
        number, rate = int(state.slopes[row, OPERATION]), state.slopes[row, RATE]
        if not 0 <= number < len(state.delay) or state.tasks[number].is_fixed:
            continue
        corner = _corner(state, state.tasks[number], state.slopes[row, TIME], rate < 0)
        if rate > 0 or corner > 0:
            _touch(state, number)
            state.force[number] += max(-rate, 0.0)
            if corner < _FAR:
                _add_brake(state, number, corner, abs(rate))
    furthest = 0
    for place in range(present.touched - 1, -1, -1):
        root = state.touched[place]
        negligible = _NOISE * state.force[root]
        while state.force[root] > negligible:
            furthest = max(furthest, _push(state, root))
    return present.touched if furthest else 0


def _corner(state: Delaying, task: Task, time: float, is_early: bool) -> int:
    """The delay with which the operation ends at this time."""
    if time * state.unit >= _FAR:
        return _FAR
    tick = int(max(time * state.unit, 0.0) + (1 - _NEARLY_A_TICK if is_early else _NEARLY_A_TICK))
    if tick <= task.end:
        return 0
    # To end no sooner than a time at which the machine is closed, some work must be left.
    return _open_between(state, task, task.end, tick - is_early) + is_early


def _open_between(state: Delaying, task: Task, since: int, until: int) -> int:
    if not len(state.hours.closed):
        return until - since
    machine = state.first_machine[task.stage] + task.machine
    return worked(state.hours, machine, until) - worked(state.hours, machine, since)


def _touch(state: Delaying, number: int) -> None:
    node, present = state.nodes[number], state.rounds[0]
    if node.round != present.number:
        node.round, node.first_brake = present.number, NONE
        state.force[number] = state.flow[number, _ROUTE] = state.flow[number, _MACHINE] = 0.0
        state.touched[present.touched] = number
        present.touched += 1


def _add_brake(state: Delaying, number: int, delay: int, rate: float) -> None:
    present, node = state.rounds[0], state.nodes[number]
    brake = state.brakes[present.brakes]
    brake.operation, brake.delay, brake.next = number, delay, node.first_brake
    state.room[present.brakes], node.first_brake = rate, present.brakes
    present.brakes += 1


def _push(state: Delaying, root: int) -> int:
    """Move the root and all that it pushes up to the nearest brake, and give the distance."""
    state.rounds[0].search += 1
    reach, holder, stopped_at = _FAR, NONE, NONE
    waiting, count = _offer(state, 0, root, 0, NONE, 0), 0
    while waiting:
        nearest = 0
        for place in range(1, waiting):
            if _distance(state, place) <= _distance(state, nearest):
                nearest = place
        number, distance = state.frontier[nearest], _distance(state, nearest)
        if distance >= reach:
            break
        waiting -= 1
        state.frontier[nearest] = state.frontier[waiting]
        _touch(state, number)
        state.reached[count], count = number, count + 1
        if state.tasks[number].is_fixed:
            reach, holder, stopped_at = distance, NONE, number
        brake = state.nodes[number].first_brake
        while brake != NONE:
            held_at = distance + max(state.brakes[brake].delay - state.delay[number], 0)
            if held_at < reach and state.room[brake] > 0:
                reach, holder, stopped_at = held_at, brake, number
            brake = state.brakes[brake].next
        if distance < reach:
            waiting = _offer_neighbours(state, waiting, number, distance)
    if stopped_at == NONE:
        # No plan is best if waiting gains without end, so this force moves nothing.
        state.force[root] = 0.0
        return 0
    for place in range(count):
        number = state.reached[place]
        state.delay[number] += max(reach - state.nodes[number].distance, 0)
    _lean(state, root, stopped_at, holder)
    return reach


def _distance(state: Delaying, place: int) -> int:
    return state.nodes[state.frontier[place]].distance


def _offer(
    state: Delaying, waiting: int, number: int, distance: int, pusher: int, link: int
) -> int:
    node = state.nodes[number]
    is_new = node.search != state.rounds[0].search
    if is_new or distance < node.distance:
        node.search, node.distance = state.rounds[0].search, distance
        node.pusher, node.link = pusher, link
    if is_new:
        state.frontier[waiting] = number
    return waiting + is_new


def _offer_neighbours(state: Delaying, waiting: int, number: int, distance: int) -> int:
    task, ahead = state.tasks[number], distance - state.delay[number]
    whole = state.rounds[0].moves_whole_jobs
    if task.earlier != NONE and _leans(state, task.earlier, _ROUTE, whole):
        waiting = _offer(state, waiting, task.earlier, distance, number, _ROUTE + 2)
    if task.before != NONE and _leans(state, task.before, _MACHINE, task.joins):
        waiting = _offer(state, waiting, task.before, distance, number, _MACHINE + 2)
    leaves = task.end
    if task.later != NONE:
        later, gap = state.tasks[task.later], 0
        if whole:
            leaves = max(leaves, later.left)
        else:
            gap = _open_between(state, later, later.arrival, later.start)
        waiting = _offer(
            state, waiting, task.later, ahead + gap + state.delay[task.later], number, _ROUTE
        )
    after = state.after[number]
    if after != NONE:
        following = state.tasks[after]
        gap = max(_open_between(state, task, leaves, following.start) - following.setup, 0)
        waiting = _offer(state, waiting, after, ahead + gap + state.delay[after], number, _MACHINE)
    return waiting


def _leans(state: Delaying, number: int, link: int, is_tied: int) -> bool:
    """Whether it follows when the next operation moves."""
    is_touched = state.nodes[number].round == state.rounds[0].number
    return is_tied != 0 or (is_touched and state.flow[number, link] > 0)


def _lean(state: Delaying, root: int, last: int, holder: int) -> None:
    """Send as much of the root's force to the brake as the path between them can carry."""
    amount, number = state.force[root], last
    if holder != NONE:
        amount = min(amount, state.room[holder])
    while number != root:
        node = state.nodes[number]
        if node.link == _ROUTE + 2 and not state.rounds[0].moves_whole_jobs:
            amount = min(amount, state.flow[number, _ROUTE])
        if node.link == _MACHINE + 2 and not state.tasks[node.pusher].joins:
            amount = min(amount, state.flow[number, _MACHINE])
        number = node.pusher
    state.force[root] -= amount
    if holder != NONE:
        state.room[holder] -= amount
    number = last
    while number != root:
        node = state.nodes[number]
        if node.link < 2:
            state.flow[node.pusher, node.link] += amount
        else:
            state.flow[number, node.link - 2] -= amount
        number = node.pusher
