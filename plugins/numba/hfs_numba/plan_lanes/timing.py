"""The exact times of one plan."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hfs_core import NEVER
from hfs_core.engine import PlanArrays
from hfs_core.toolkit import Ints
from hfs_numba.jit import inlined, pointer
from hfs_numba.plan_lanes.shop import NONE, Stage, set_up, work
from hfs_numba.plan_lanes.wide_type import Cells, larger, smaller

SETUP, BUSY = range(2)
"""What a stage spends. A pooled one spends the same in every plan, and counts as 0."""


class Times(NamedTuple):
    """What the lanes keep of a plan, beside its `PlanArrays`. Its orders are sorted by start."""

    arrival: Ints  # [stage, job], with one more row for the completions
    last_ends: Ints  # [stage]
    first: Ints  # [stage]: the first place whose times may change
    resorted: Ints  # [stage]: where sorting last changed a pool's order, and so maybe its best fit
    free: Ints  # [machine] of the stage at hand
    setups_at: Ints
    spent: Ints  # [stage, job]: its `SETUP`, and its time `BUSY` with that and its work
    spent_before: Ints  # [stage, place]: the same, of all earlier places


class Rows(NamedTuple):
    """Rows of lanes, with a candidate in each lane."""

    arrivals: NDArray[np.signedinteger]  # [job]
    frees: NDArray[np.signedinteger]  # [machine]
    setups_at: NDArray[np.signedinteger]
    edits: NDArray[np.signedinteger]  # [stage, field]
    queue: NDArray[np.signedinteger]  # [place]: the job's turn, its arrival, and the job
    lines: NDArray[np.signedinteger]  # [job]: its line so far
    spent: NDArray[np.signedinteger]  # as `Times.spent`, of the stage from `Times.first` on


@inlined
def resume(stage: Stage, plan: PlanArrays, times: Times, number: int) -> None:
    """Set each machine's free time and row of setups, as they are before `Times.first`."""
    order, machines = pointer(plan.order[number]), pointer(plan.machine[number])
    leaving = pointer(times.arrival[number + 1])
    free, setups_at = pointer(times.free), pointer(times.setups_at)
    for machine in range(stage.machines):
        free[machine], setups_at[machine] = 0, stage.first_setups_at[machine]
    place, unseen = times.first[number], stage.machines
    while place and unseen:
        place -= 1
        job = order[place]
        machine = machines[job]
        if machine != NONE and free[machine] == 0:
            free[machine] = leaving[job] - stage.lags[job]
            setups_at[machine] = stage.family[job] * stage.families
            unseen -= 1


@inlined
def time_stage(stage: Stage, plan: PlanArrays, times: Times, number: int) -> None:
    """Start each operation from `Times.first` on as early as it can."""
    order, places = pointer(plan.order[number]), pointer(plan.place[number])
    machines, starts = pointer(plan.machine[number]), pointer(plan.start[number])
    arrival, leaving = pointer(times.arrival[number]), pointer(times.arrival[number + 1])
    free, setups_at = pointer(times.free), pointer(times.setups_at)
    resume(stage, plan, times, number)
    resorted, spent = np.int64(plan.order.shape[1]), pointer(times.spent[number])
    for place in range(times.first[number], plan.order.shape[1]):
        job = order[place]
        machine = machines[job]
        start = end = arrival[job]
        if machine != NONE:
            if stage.pooled:
                machine = machines[job] = _best_fit(free, stage.machines, start)
            setup = np.int64(0)
            if stage.has_setups:
                setup = np.int64(stage.setups[setups_at[machine] + stage.family[job]])
                start = set_up(stage, machine, free[machine], start, setup)
                setups_at[machine] = stage.family[job] * stage.families
            else:
                start = larger(start, free[machine])
            held = free[machine] >= arrival[job] if stage.needs_job else True
            plan.waits[number, job] = held and start > arrival[job]
            time = np.int64(stage.times[stage.times_at[machine] + job])
            end = free[machine] = work(stage, machine, start, time)
            spent[2 * job + SETUP], spent[2 * job + BUSY] = setup, setup + time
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
            resorted = smaller(resorted, place)
        order[place], places[job] = job, place
    times.resorted[number] = (
        resorted if stage.pooled and stage.machines > 1 else plan.order.shape[1]
    )
    before, jobs = pointer(times.spent_before[number]), plan.order.shape[1]
    for place in range(jobs if stage.pooled else smaller(resorted, times.first[number]), jobs):
        for kind in range(2):
            before[2 * place + 2 + kind] = before[2 * place + kind] + spent[2 * order[place] + kind]
    total = 0
    for machine in range(stage.machines):
        total += free[machine]
    times.last_ends[number] = total


@inlined
def _best_fit(free: Cells, count: int, arrival: int) -> int:
    """The last machine to be free by the arrival, or else the first after it."""
    chosen, least = 0, NEVER
    for machine in range(count):
        misfit = free[machine] if free[machine] > arrival else arrival - free[machine]
        chosen = machine if misfit < least else chosen
        least = min(misfit, least)
    return chosen
