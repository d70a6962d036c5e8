"""The compiled sweep: schedule the stages one after another, improving each one's order on the way.

Sweeps alternate between the shop and its mirror. A stage starts from the reverse of the order in
which the jobs left it in the last sweep, and a job's arrival in that sweep is now its tail. Left
as it is, that order gives a schedule no longer than the last.
"""

from typing import Any, NamedTuple

import numpy as np

from hfs_anneal.kernels.draws import below
from hfs_anneal.kernels.windows import HEAD, JOB, TAIL, TIME, WIDTH, Windows, reorder_window
from hfs_numba.kernels import compiled, inlined, pointer

BEFORE = TAIL + 1
MAKESPAN, BEST_MAKESPAN, MIRRORED = range(3)
_JOB_MASK = 2**32 - 1


class Orders(NamedTuple):
    """A schedule as the last sweep left it. Tables are ``[stage, job]`` unless said otherwise."""

    times: Any
    machines: Any
    visitors: Any
    leaving: Any  # [stage, place]: the jobs as they finished
    arrivals: Any
    befores: Any  # when the job's machine fell free for it
    best_starts: Any
    state: Any  # indexed by MAKESPAN, BEST_MAKESPAN and MIRRORED
    ready: Any  # [job]: its last end so far in this sweep
    line: Any  # [JOB to BEFORE, place]: the stage at hand
    free: Any
    following: Any
    stream: Any


@compiled(nogil=True)
def sweep(
    orders: Orders, windows: Windows, steps: int, bound: int, softness: float, noise: float
) -> None:
    """Sweep up to ``steps`` times. With no softness, the orders stay as they are."""
    state, ready, stages = orders.state, orders.ready, len(orders.times)
    rate = np.float32(1 / softness if softness else 0)
    for _ in range(steps):
        state[MIRRORED] ^= 1
        for job in range(len(ready)):
            ready[job] = 0
        for step in range(stages):
            stage = stages - 1 - step if state[MIRRORED] else step
            _line_up(orders, stage)
            _serve(orders, windows, stage, rate, np.float32(noise))
        makespan = 0
        for job in range(len(ready)):
            makespan = max(makespan, ready[job])
        state[MAKESPAN] = makespan
        if makespan < state[BEST_MAKESPAN]:
            _keep(orders)
            if makespan <= bound:
                return


@inlined
def _line_up(orders: Orders, stage: int) -> None:
    count, makespan = orders.visitors[stage], orders.state[MAKESPAN]
    leaving, times = pointer(orders.leaving[stage]), pointer(orders.times[stage])
    arrivals, befores = pointer(orders.arrivals[stage]), pointer(orders.befores[stage])
    line, ready = orders.line, pointer(orders.ready)
    for machine in range(orders.machines[stage]):
        job = leaving[count - 1 - machine]
        orders.free[machine] = 0
        orders.following[machine] = max(arrivals[job], befores[job]) + times[job] - makespan
    for place in range(count):
        job = pointer(line[JOB])[place] = leaving[count - 1 - place]
        pointer(line[HEAD])[place], pointer(line[TIME])[place] = ready[job], times[job]
        pointer(line[TAIL])[place] = arrivals[job] - makespan
        pointer(line[BEFORE])[place] = befores[job] - makespan
        arrivals[job] = ready[job]


@inlined
def _serve(orders: Orders, windows: Windows, stage: int, rate: float, noise: float) -> None:
    count, machines, line = orders.visitors[stage], orders.machines[stage], orders.line
    leaving, befores = pointer(orders.leaving[stage]), pointer(orders.befores[stage])
    free, following, ready = pointer(orders.free), pointer(orders.following), pointer(orders.ready)
    # A window's cost grows with the machines, so with many of them the windows are further apart.
    stride = 2 + machines // 8
    window, passed = below(orders.stream, stride) if rate else count, 0
    for place in range(count):
        if place == window and place < count - 1:
            window, width = window + stride, min(WIDTH, count - place)
            while passed < place + width:
                _pass_job(following, machines, pointer(line[BEFORE])[passed])
                passed += 1
            reorder_window(
                windows, line, place, width, free, following, machines, rate, noise, orders.stream
            )
        job, first_free = pointer(line[JOB])[place], free[0]
        if place >= machines:
            leaving[place - machines] = first_free & _JOB_MASK
        befores[job] = first_free >> 32
        end = max(pointer(line[HEAD])[place], first_free >> 32) + pointer(line[TIME])[place]
        ready[job] = end
        _take_machine(free, machines, end << 32 | job)
    for machine in range(machines):
        leaving[count - machines + machine] = free[machine] & _JOB_MASK


@inlined
def _take_machine(free: Any, machines: int, key: int) -> None:
    """Drop the lowest of the rising keys, and sort the new one in, without a branch."""
    raised = key
    for machine in range(1, machines):
        free[machine - 1], raised = min(free[machine], raised), max(free[machine], key)
    free[machines - 1] = raised


@inlined
def _pass_job(following: Any, machines: int, rest: int) -> None:
    """The next job in line heads the machine with the most work to follow; ``rest`` stays there."""
    lowered = rest
    for machine in range(1, machines):
        following[machine - 1] = max(following[machine], lowered)
        lowered = min(following[machine], rest)
    following[machines - 1] = lowered


@inlined
def _keep(orders: Orders) -> None:
    makespan = orders.state[BEST_MAKESPAN] = orders.state[MAKESPAN]
    mirrored = orders.state[MIRRORED]
    for stage in range(len(orders.times)):
        arrivals, befores = pointer(orders.arrivals[stage]), pointer(orders.befores[stage])
        times, best = pointer(orders.times[stage]), pointer(orders.best_starts[stage])
        for job in range(len(orders.ready)):
            start = max(arrivals[job], befores[job])
            best[job] = makespan - start - times[job] if mirrored else start
