"""Annealing one job list for any `Shop`. Each lane decodes a list of its own.

A later stage takes the jobs as they arrive, and a job goes to the machine where it would end first.
"""

from typing import Any, NamedTuple

import numpy as np

from hfs_anneal.kernels.draws import below
from hfs_anneal.kernels.energy import Energy, energy_of
from hfs_anneal.kernels.lanes import (
    as_float,
    gather,
    in_lane,
    larger,
    like,
    load,
    numbered,
    scatter,
    smaller,
    some,
    store,
    where,
)
from hfs_anneal.kernels.plan import Plan
from hfs_anneal.kernels.plan_lanes import Room, choose
from hfs_anneal.kernels.shop import NONE, Shop, Stage, set_up, stage_of, take_from_pool, work
from hfs_core.toolkit import Ints
from hfs_numba.kernels import LANES, compiled, inlined, inner, pointer

PRESENT, LOWEST = range(2)
_LONGEST_BLOCK = 4


class Lists(NamedTuple):
    """The present list and the best, and their energies. ``lanes[place, lane]`` are the next.

    ``queue[place]`` has three rows of lanes: the job's turn in the queue, its arrival, and the job.
    A machine's setup and time count ``thrift`` times more when a job chooses among machines.
    """

    present: Ints
    best: Ints
    energies: Any
    lanes: Any
    queue: Any
    thrift: int


@compiled(nogil=True)
def decode_lists(
    shop: Shop, plan: Plan, lists: Lists, room: Room, energy: Energy, record: bool
) -> None:
    """Fill `Room.energies`. To ``record`` is to write the first lane's orders and machines."""
    queue, frees, jobs = pointer(lists.queue), pointer(room.frees), len(lists.present)
    for place in range(jobs):
        job = load(pointer(lists.lanes), place)
        store(queue, 3 * place + 1, gather(pointer(shop.release), 0, job))
        store(queue, 3 * place + 2, job)
    last_ends = as_float(like(load(frees, 0), 0))
    for number in range(len(shop.stages)):
        stage = stage_of(shop, number)
        for machine in range(stage.machines):
            store(frees, machine, 0)
            store(pointer(room.setups_at), machine, stage.first_setups_at[machine])
        for place in range(jobs):
            arrival, job = load(queue, 3 * place + 1), load(queue, 3 * place + 2)
            if stage.pooled:
                end, machines = _serve_pool(stage, frees, job, arrival)
            else:
                end, machines = _serve_best(stage, room, job, arrival, lists.thrift)
            if record:
                plan.order[number, place] = in_lane(job, 0)
                plan.machine[number, in_lane(job, 0)] = in_lane(machines, 0)
            if stage.lagged:
                end = end + gather(stage.lags, 0, job)
            if number + 1 == len(shop.stages):
                scatter(pointer(room.arrivals), job * LANES + numbered(job), end)
            else:
                # A job that skips the stage keeps its turn, or the list would have no say over it.
                _join(
                    queue,
                    place,
                    where(machines == NONE, larger(end, load(frees, 0)), end),
                    end,
                    job,
                )
        for machine in range(stage.machines):
            last_ends = last_ends + as_float(load(frees, machine))
    every_job, rows = pointer(lists.present), pointer(room.arrivals)
    energies = energy_of(energy, every_job, np.int64(0), every_job, rows, last_ends)
    store(pointer(room.energies), 0, energies)


@compiled(nogil=True)
def walk_lists(
    shop: Shop, plan: Plan, lists: Lists, room: Room, energy: Energy, steps: int, temperature: float
) -> None:
    """Each step takes one of a batch of swaps and shifts, or none."""
    present, lanes, jobs = pointer(lists.present), pointer(lists.lanes), len(lists.present)
    for _ in range(steps):
        for place in range(jobs):
            store(lanes, place, present[place])
        for lane in range(LANES):
            _put_move(lanes, lane, present, jobs, room.stream)
        decode_lists(shop, plan, lists, room, energy, jobs < 0)
        lane = choose(room, lists.energies[PRESENT], temperature)
        if lane != NONE:
            lists.energies[PRESENT] = room.energies[lane]
            for place in range(jobs):
                present[place] = lanes[place * LANES + lane]
            if room.energies[lane] < lists.energies[LOWEST]:
                lists.energies[LOWEST] = room.energies[lane]
                for place in range(jobs):
                    lists.best[place] = present[place]


@inner
def _put_move(lanes: Any, lane: int, present: Any, jobs: int, stream: Any) -> None:
    """Near places are likelier than far ones."""
    one = below(stream, jobs)
    reach = 1 + below(stream, 1 + below(stream, 1 + below(stream, jobs - 1)))
    other = one + reach if below(stream, 2) else one - reach
    if not 0 <= other < jobs:
        other = (one + 1 + below(stream, jobs - 1)) % jobs
    first, last = smaller(one, other), larger(one, other)
    if below(stream, 5) < 2:
        lanes[first * LANES + lane], lanes[last * LANES + lane] = present[last], present[first]
        return
    length = last + 1 - first
    block = smaller(1 + below(stream, 2) * below(stream, _LONGEST_BLOCK), length - 1)
    source = first + (block if one < other else length - block)
    for place in range(first, last + 1):
        lanes[place * LANES + lane] = present[source]
        source = first if source == last else source + 1


@inlined
def _serve_pool(stage: Stage, frees: Any, job: Any, arrival: Any) -> tuple[Any, Any]:
    time, free = gather(stage.times, stage.times_at[0], job), load(frees, 0)
    ready, visits = larger(free, arrival), time > 0
    end = work(stage, np.int64(0), ready, time)
    take_from_pool(frees, stage.machines, where(visits, ready, NONE), where(visits, end, free))
    return where(visits, end, arrival), where(visits, like(job, 0), NONE)


@inlined
def _serve_best(stage: Stage, room: Room, job: Any, arrival: Any, thrift: int) -> tuple[Any, Any]:
    frees, setups_at = pointer(room.frees), pointer(room.setups_at)
    family = gather(stage.family, 0, job) if stage.has_setups else job
    chosen, best_end, least, time = like(job, NONE), arrival, arrival, job
    for machine in range(stage.machines):
        if not machine or stage.times_at[machine] != stage.times_at[machine - 1]:
            time = gather(stage.times, stage.times_at[machine], job)
        free, used = load(frees, machine), time
        if stage.has_setups:
            setup = gather(stage.setups, 0, load(setups_at, machine) + family)
            ready, used = set_up(stage, machine, free, arrival, setup), time + setup
        else:
            ready = larger(free, arrival)
        end = work(stage, machine, ready, time)
        price = end + used * thrift
        better = (time > 0) & ((price < least) | (chosen == NONE))
        chosen, best_end = where(better, machine, chosen), where(better, end, best_end)
        least = where(better, price, least)
    for machine in range(stage.machines):
        taken = chosen == machine
        store(frees, machine, where(taken, best_end, load(frees, machine)))
        store(setups_at, machine, where(taken, family * stage.families, load(setups_at, machine)))
    return best_end, chosen


@inlined
def _join(queue: Any, place: int, turn: Any, arrival: Any, job: Any) -> None:
    """Sort a job into the places up to its own, which this stage has read already."""
    while place and some(load(queue, 3 * place - 3) > turn):
        ahead = load(queue, 3 * place - 3), load(queue, 3 * place - 2), load(queue, 3 * place - 1)
        passes = ahead[0] > turn
        store(queue, 3 * place, larger(ahead[0], turn))
        store(queue, 3 * place + 1, where(passes, ahead[1], arrival))
        store(queue, 3 * place + 2, where(passes, ahead[2], job))
        turn = smaller(ahead[0], turn)
        arrival, job = where(passes, arrival, ahead[1]), where(passes, job, ahead[2])
        place -= 1
    store(queue, 3 * place, turn)
    store(queue, 3 * place + 1, arrival)
    store(queue, 3 * place + 2, job)
