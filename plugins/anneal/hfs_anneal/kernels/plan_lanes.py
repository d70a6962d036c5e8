"""Annealing a plan, with a batch of moves timed at once.

The lanes share the plan's orders, but for the mover and its partner. So an operation is a few
vector instructions with no look-up for each lane, and masks switch the moved operations on and off.
"""

from typing import Any, NamedTuple

import numpy as np

from hfs_anneal.kernels.draws import below
from hfs_anneal.kernels.energy import Energy, energy_of
from hfs_anneal.kernels.lanes import (
    as_float,
    every,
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
from hfs_anneal.kernels.plan import Best, Plan, resume, settle
from hfs_anneal.kernels.plan_moves import (
    GUEST,
    GUEST_ONTO,
    LOW,
    ONTO,
    PLACE,
    Mix,
    Moves,
    draw,
    make,
    spell_out,
)
from hfs_anneal.kernels.shop import NONE, Shop, Stage, set_up, stage_of, take_from_pool, work
from hfs_numba.kernels import LANES, compiled, inlined, pointer

_SERVED = 2**30


class Room(NamedTuple):
    """Rows of lanes: each job's next arrival, and each machine's free time and row of setups.

    ``noise`` holds draws from the Gumbel distribution.
    """

    arrivals: Any
    frees: Any
    setups_at: Any
    energies: Any
    noise: Any
    stream: Any


class _Machines(NamedTuple):
    """In most lanes a machine's row of setups is the ``usual`` one, or that of the mover."""

    frees: Any
    setups_at: Any
    usual: Any
    movers: int


@compiled(nogil=True)
def walk_plan(
    shop: Shop,
    plan: Plan,
    best: Best,
    moves: Moves,
    room: Room,
    energy: Energy,
    mix: Mix,
    steps: int,
    temperature: float,
) -> int:
    """Each step takes one of a batch of moves, or none, by Boltzmann's weights. Gives the count."""
    stages, jobs = plan.order.shape
    made, present = 0, _present_energy(plan, room, energy)
    for _ in range(steps):
        mover, swapping = below(room.stream, jobs), below(room.stream, 100) < mix.swaps
        low, high = draw(shop, plan, moves, mix, room.stream, mover)
        last_ends = as_float(like(load(pointer(room.frees), 0), 0))
        for number in range(low):
            last_ends = last_ends + plan.last_ends[number]
        first = changed = np.int64(jobs)
        for number in range(low, stages):
            last = np.int64(NONE)
            if number <= high:
                edited, last = spell_out(shop, plan, moves, room.stream, number, mover, swapping)
                first = smaller(first, edited)
            plan.first[number] = first
            _spread_arrivals(plan, room, number, changed)
            last_ends = last_ends + _serve_stage(shop, plan, moves, room, number, mover, last)
            changed, first = first, _next_first(plan, number)
        order, completion = pointer(plan.order[stages - 1]), pointer(plan.arrival[stages])
        energies = energy_of(energy, order, changed, completion, pointer(room.arrivals), last_ends)
        store(pointer(room.energies), 0, energies)
        lane = choose(room, present, temperature)
        if lane != NONE:
            make(plan, moves, lane, mover)
            settle(shop, plan, best, np.int64(moves.drawn[LOW, lane]))
            made, present = made + 1, _present_energy(plan, room, energy)
    return made


@inlined
def _present_energy(plan: Plan, room: Room, energy: Energy) -> float:
    stages, jobs = plan.order.shape
    rows = pointer(room.arrivals)
    last_ends = as_float(like(load(rows, 0), 0))
    for number in range(stages):
        last_ends = last_ends + plan.last_ends[number]
    order, completion = pointer(plan.order[stages - 1]), pointer(plan.arrival[stages])
    return in_lane(energy_of(energy, order, jobs, completion, rows, last_ends), 0)


@inlined
def choose(room: Room, present: float, temperature: float) -> int:
    energies, noise = pointer(room.energies), pointer(room.noise)
    at = below(room.stream, len(room.noise) - LANES)
    chosen, least = NONE, -temperature * noise[at + LANES]
    # Many moves change nothing, and making one takes as long as a batch. So few batches allow it.
    negligible = 1e-6 * temperature if below(room.stream, 4) else -1.0
    for lane in range(LANES):
        rise = energies[lane] - present
        noisy = rise - temperature * noise[at + lane]
        if noisy < least and abs(rise) > negligible:
            chosen, least = lane, noisy
    return chosen


@inlined
def _spread_arrivals(plan: Plan, room: Room, number: int, changed: int) -> None:
    """Give rows to the jobs that the stage before left alone: those before the place `changed`."""
    order, earlier = pointer(plan.order[number]), pointer(plan.place[larger(number - 1, 0)])
    place = plan.first[number]
    missing = changed - place
    while missing > 0:
        job = order[place]
        if earlier[job] < changed:
            store(pointer(room.arrivals), job, pointer(plan.arrival[number])[job])
            missing -= 1
        place += 1


@inlined
def _next_first(plan: Plan, number: int) -> int:
    """The first place at the next stage of a job that this stage has timed."""
    stages, jobs = plan.order.shape
    places = pointer(plan.place[number])
    following, first = pointer(plan.order[smaller(number + 1, stages - 1)]), 0
    if number + 1 < stages:
        while first < jobs and places[following[first]] < plan.first[number]:
            first += 1
    return first


@inlined
def _serve_stage(
    shop: Shop, plan: Plan, moves: Moves, room: Room, number: int, mover: int, last: int
) -> Any:
    """Time the stage from `Plan.first`, with edits up to the place ``last``. Sums the last ends."""
    stage, arrivals = stage_of(shop, number), pointer(room.arrivals)
    order, machine_of = pointer(plan.order[number]), pointer(plan.machine[number])
    movers = stage.family[mover] * stage.families
    machines = _Machines(
        pointer(room.frees), pointer(room.setups_at), pointer(plan.setups_at), movers
    )
    resume(stage, plan, number)
    _spread_machines(stage, pointer(plan.free), machines)
    place, jobs = plan.first[number], plan.order.shape[1]
    if last != NONE:
        edits = pointer(moves.edits[number])
        place = _serve_edits(
            stage, machines, arrivals, edits, order, machine_of, mover, place, last, jobs
        )
    if stage.pooled and stage.calendar_at[0] == NONE and not stage.lagged:
        _serve_simply(stage, machines.frees, arrivals, order, place, jobs)
        place = jobs
    for job in plan.order[number, place:]:
        machine = machine_of[job]
        if machine != NONE:
            arrival = load(arrivals, job)
            everywhere = arrival == arrival
            machine = 0 if stage.pooled else machine
            store(arrivals, job, _serve(stage, machines, machine, job, arrival, everywhere))
    last_ends = as_float(load(machines.frees, 0))
    for machine in range(1, stage.machines):
        last_ends = last_ends + as_float(load(machines.frees, machine))
    return last_ends


@inlined
def _spread_machines(stage: Stage, free: Any, machines: _Machines) -> None:
    for machine in range(stage.machines):
        time, row = free[machine], machine
        while stage.pooled and row and free[row - 1] > time:
            free[row] = free[row - 1]
            row -= 1
        free[row] = time
    for machine in range(stage.machines):
        store(machines.frees, machine, free[machine])
        store(machines.setups_at, machine, machines.usual[machine])


@inlined
def _serve_simply(
    stage: Stage, frees: Any, arrivals: Any, order: Any, first: int, jobs: int
) -> None:
    """The commonest stages have a loop of their own, which takes a third of the time."""
    times_at, free = stage.times_at[0], load(frees, 0)
    for place in range(first, jobs):
        job = order[place]
        time = stage.times[times_at + job]
        if time:
            if stage.machines == 1:
                end = free = larger(load(arrivals, job), free) + time
                store(frees, 0, end)
            else:
                ready = larger(load(arrivals, job), load(frees, 0))
                end = ready + time
                take_from_pool(frees, stage.machines, ready, end)
            store(arrivals, job, end)


@inlined
def _serve_edits(
    stage: Stage,
    machines: _Machines,
    arrivals: Any,
    edits: Any,
    order: Any,
    machine_of: Any,
    mover: int,
    first: int,
    last: int,
    jobs: int,
) -> int:
    """Serve until all lanes are past their edits, and give the next place.

    From its new place on, the mover waits for the next operation of its new machine.
    """
    onto, guests = load(edits, ONTO), load(edits, GUEST)
    waits = where(onto == NONE, _SERVED, load(edits, PLACE))
    onto, moved = smaller(onto, 0) if stage.pooled else onto, load(arrivals, mover)
    for place in range(first, jobs + 1):
        if place > last and every(waits == _SERVED):
            break
        job = order[place] if place < jobs else mover
        low = machine_of[job] * (job != mover)
        if low == NONE:
            continue
        high = low + 1 if job != mover else stage.machines
        if stage.pooled:
            low, high = 0, 1
        for machine in range(low, high):
            due = (waits <= place) & (onto == machine)
            if some(due):
                moved = _serve(stage, machines, machine, mover, moved, due)
                waits = where(due, _SERVED, waits)
            if job != mover:
                arrival = load(arrivals, job)
                store(arrivals, job, _serve(stage, machines, machine, job, arrival, guests != job))
            elif place < jobs:
                _serve_guests(stage, machines, machine, arrivals, edits)
    store(arrivals, mover, moved)
    return smaller(place, jobs)


@inlined
def _serve(
    stage: Stage, machines: _Machines, machine: int, job: int, arrival: Any, mask: Any
) -> Any:
    """The job's next arrival. The lanes outside the mask stay as they are."""
    free = load(machines.frees, machine)
    if stage.has_setups:
        rows, usual = load(machines.setups_at, machine), machines.usual[machine]
        family = stage.family[job]
        if every((rows == usual) | (rows == machines.movers)):
            setup = like(free, stage.setups[usual + family])
            setup = where(rows == usual, setup, stage.setups[machines.movers + family])
        else:
            setup = gather(stage.setups, family, rows)
        ready, row = set_up(stage, machine, free, arrival, setup), family * stage.families
        store(machines.setups_at, machine, where(mask, row, rows))
        machines.usual[machine] = usual if row == machines.movers else row
    else:
        ready = larger(free, arrival)
    end = work(stage, machine, ready, like(free, stage.times[stage.times_at[machine] + job]))
    _occupy(stage, machines, machine, ready, end, mask)
    return where(mask, end + stage.lags[job], arrival)


@inlined
def _serve_guests(
    stage: Stage, machines: _Machines, machine: int, arrivals: Any, edits: Any
) -> None:
    onto, guests = load(edits, GUEST_ONTO), load(edits, GUEST)
    mask = (smaller(onto, 0) if stage.pooled else onto) == machine
    if not some(mask):
        return
    free, arrival = (
        load(machines.frees, machine),
        gather(arrivals, 0, guests * LANES + numbered(guests)),
    )
    if stage.has_setups:
        rows, family = load(machines.setups_at, machine), gather(stage.family, 0, guests)
        ready = set_up(stage, machine, free, arrival, gather(stage.setups, 0, rows + family))
        store(machines.setups_at, machine, where(mask, family * stage.families, rows))
    else:
        ready = larger(free, arrival)
    end = work(stage, machine, ready, gather(stage.times, stage.times_at[machine], guests))
    _occupy(stage, machines, machine, ready, end, mask)
    if stage.lagged:
        end = end + gather(stage.lags, 0, guests)
    scatter(arrivals, guests * LANES + numbered(guests), where(mask, end, arrival))


@inlined
def _occupy(
    stage: Stage, machines: _Machines, machine: int, ready: Any, end: Any, mask: Any
) -> None:
    end = where(mask, end, load(machines.frees, machine))
    if stage.pooled:
        take_from_pool(machines.frees, stage.machines, where(mask, ready, NONE), end)
    else:
        store(machines.frees, machine, end)
