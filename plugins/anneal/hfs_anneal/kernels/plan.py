"""A *plan* is an order of the jobs at every stage, and a machine for each operation.

Here it gets its exact times and cost, one plan at a time.
"""

from typing import Any, NamedTuple

import numpy as np

from hfs_anneal.kernels.lanes import larger
from hfs_anneal.kernels.shop import NONE, Shop, Stage, set_up, stage_of, work
from hfs_core import ObjectiveKind
from hfs_core.toolkit import Ints
from hfs_numba.kernels import compiled, inlined, inner, pointer

COST, MAKESPAN = range(2)
NO_COST = 2**63 - 1
_LARGEST_COST = 1.5 * 2.0**62
_LATE_JOBS = int(ObjectiveKind.LATE_JOBS)
_MAKESPAN, _MAX_TARDINESS = int(ObjectiveKind.MAKESPAN), int(ObjectiveKind.MAX_TARDINESS)


class Plan(NamedTuple):
    """The tables are ``[stage, job]``, but ``order`` is ``[stage, place]``, sorted by start.

    A job that skips a stage has a place there too, and the machine `NONE`. ``arrival`` has one
    more row, for the completions. ``first[stage]`` is the first place whose times may change.
    """

    order: Ints
    place: Ints
    machine: Ints
    start: Ints
    arrival: Ints
    last_ends: Any
    first: Ints
    free: Ints
    setups_at: Ints


class Best(NamedTuple):
    """The best plan so far, by the exact cost and then the makespan."""

    kind: int
    target: Ints
    weights: Ints
    score: Ints
    start: Ints
    machine: Ints


@compiled(nogil=True)
def settle(shop: Shop, plan: Plan, best: Best, lowest_stage: int) -> None:
    """Start each operation from `Plan.first` on as early as it can, and keep the plan if best."""
    for number in range(lowest_stage, len(plan.order)):
        _time_stage(stage_of(shop, number), plan, number)
    cost, makespan = _score(best, plan.arrival[len(plan.order)])
    if cost < best.score[COST] or (cost == best.score[COST] and makespan < best.score[MAKESPAN]):
        best.score[COST], best.score[MAKESPAN] = cost, makespan
        _copy(pointer(plan.start), pointer(best.start), plan.start.size)
        _copy(pointer(plan.machine), pointer(best.machine), plan.start.size)


@inlined
def resume(stage: Stage, plan: Plan, number: int) -> None:
    """Set each machine's free time and row of setups, as they are before `Plan.first`."""
    order, machines = pointer(plan.order[number]), pointer(plan.machine[number])
    leaving = pointer(plan.arrival[number + 1])
    free, setups_at = pointer(plan.free), pointer(plan.setups_at)
    for machine in range(stage.machines):
        free[machine], setups_at[machine] = 0, stage.first_setups_at[machine]
    place, unseen = plan.first[number], stage.machines
    while place and unseen:
        place -= 1
        job = order[place]
        machine = machines[job]
        if machine != NONE and free[machine] == 0:
            free[machine] = leaving[job] - stage.lags[job]
            setups_at[machine] = stage.family[job] * stage.families
            unseen -= 1


@inlined
def _time_stage(stage: Stage, plan: Plan, number: int) -> None:
    order, places = pointer(plan.order[number]), pointer(plan.place[number])
    machines, starts = pointer(plan.machine[number]), pointer(plan.start[number])
    arrival, leaving = pointer(plan.arrival[number]), pointer(plan.arrival[number + 1])
    free, setups_at = pointer(plan.free), pointer(plan.setups_at)
    resume(stage, plan, number)
    for place in range(plan.first[number], plan.order.shape[1]):
        job = order[place]
        machine = machines[job]
        start = end = arrival[job]
        if machine != NONE:
            if stage.pooled and stage.machines > 1:
                machine = machines[job] = _best_fit(free, stage.machines, start)
            if stage.has_setups:
                setup = np.int64(stage.setups[setups_at[machine] + stage.family[job]])
                start = set_up(stage, machine, free[machine], start, setup)
                setups_at[machine] = stage.family[job] * stage.families
            else:
                start = larger(start, free[machine])
            time = np.int64(stage.times[stage.times_at[machine] + job])
            end = free[machine] = work(stage, machine, start, time)
            if end - start > time:
                # The start is one tick before the end of the first tick of work.
                start = (
                    end - time if stage.unbroken else work(stage, machine, start, np.int64(1)) - 1
                )
        else:
            start = starts[order[place - 1]] if place else 0
        starts[job], leaving[job] = start, end + stage.lags[job]
        while place and starts[order[place - 1]] > start:
            order[place] = order[place - 1]
            places[order[place]] = place
            place -= 1
        order[place], places[job] = job, place
    total = 0.0
    for machine in range(stage.machines):
        total += free[machine]
    plan.last_ends[number] = total


@inlined
def _best_fit(free: Any, count: int, arrival: int) -> int:
    """The last machine to be free by the arrival, or else the first after it."""
    chosen, least = 0, NO_COST
    for machine in range(count):
        misfit = free[machine] if free[machine] > arrival else arrival - free[machine]
        chosen = machine if misfit < least else chosen
        least = min(misfit, least)
    return chosen


@inlined
def _score(best: Best, completion: Ints) -> tuple[int, int]:
    ends, target, weights = pointer(completion), pointer(best.target), pointer(best.weights)
    total, rough, worst, makespan = 0, 0.0, 0, 0
    for job in range(len(completion)):
        past = larger(ends[job] - target[job], 0)
        counted = min(past, 1) if best.kind == _LATE_JOBS else past
        total, rough = total + counted * weights[job], rough + float(counted) * weights[job]
        worst, makespan = larger(worst, past), larger(makespan, ends[job])
    if best.kind in (_MAKESPAN, _MAX_TARDINESS):
        return worst, makespan
    return (total if rough < _LARGEST_COST else NO_COST), makespan


@inner
def _copy(source: Any, target: Any, count: int) -> None:
    for cell in range(count):
        target[cell] = source[cell]
