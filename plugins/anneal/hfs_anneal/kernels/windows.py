"""Reordering a few neighbouring jobs of one stage, with a candidate order in each SIMD lane.

With the other stages fixed, a job has a *head*, its arrival, and a *tail*, the time from its end
to the makespan. An order costs the sum of ``exp(lateness / softness)`` over the paths through the
window: each job's end plus its tail, and each machine's last end plus the work that follows on it.
That is a soft maximum, so an order that keeps the makespan but wins slack is preferred.
"""

import functools
import itertools
from typing import Any, NamedTuple

import numpy as np

from hfs_anneal.kernels.costs import add_exp, cheapest, no_cost
from hfs_anneal.kernels.draws import below
from hfs_numba import simd
from hfs_numba.kernels import LANES, aligned_zeros, inlined, pointer
from hfs_numba.simd import WINDOW

WIDTH = 6
JOB, HEAD, TIME, TAIL = range(4)
_SETS, _NOISES = 64, 4096


class Windows(NamedTuple):
    """The candidate orders, ``orders[width, set, lane, place]``, and room to score them."""

    orders: Any
    orders_by_place: Any
    noise: Any
    free: Any


def window_arrays(most_machines: int) -> Windows:
    return Windows(*_tables(), aligned_zeros((most_machines * LANES,), np.int32))


@functools.cache
def _tables() -> tuple[Any, Any, Any]:
    rng = np.random.default_rng(0)
    orders = aligned_zeros((WIDTH + 1, _SETS, LANES, WINDOW), np.int32)
    orders[:] = np.arange(WINDOW)
    for width in range(2, WIDTH + 1):
        moves = _moves(width)
        # Lane 0 keeps the order; the others get different moves as far as there are enough.
        drawn = rng.random((_SETS, len(moves))).argsort(axis=1)
        orders[width, :, 1:, :width] = moves[drawn[:, np.arange(LANES - 1) % len(moves)]]
    by_place = aligned_zeros((WIDTH + 1, _SETS, WINDOW, LANES), np.int32)
    by_place[:] = orders.swapaxes(2, 3)
    # With Gumbel noise, taking the lowest cost draws an order with Boltzmann's odds.
    return orders, by_place, -rng.gumbel(size=_NOISES + LANES).astype(np.float32)


def _moves(width: int) -> Any:
    """Every swap and shift that touches one of the first two places; later windows do the rest."""
    moves = set()
    for first, last in itertools.product(range(2), range(width)):
        if first < last:
            before, between, after = range(first), range(first + 1, last), range(last + 1, width)
            for middle in (last, *between, first), (*between, last, first), (last, first, *between):
                moves.add((*before, *middle, *after))
    return np.array(sorted(moves))


@inlined
def reorder_window(
    windows: Windows,
    line: Any,
    first: int,
    width: int,
    free: Any,
    following: Any,
    machines: int,
    rate: float,
    noise: float,
    stream: Any,
) -> None:
    """Draw a good order for ``line[:, first:first + width]``, and put the jobs in it.

    ``free`` holds the machines' ``time << 32 | job`` before the window, rising, and ``following``
    their work after it, falling. That work and the tails are less the makespan.
    """
    heads, times, tails = pointer(line[HEAD]), pointer(line[TIME]), pointer(line[TAIL])
    by_place, lanes = pointer(windows.orders_by_place), pointer(windows.free)
    draw = below(stream, _SETS * _NOISES)
    chosen_set = (width * _SETS + (draw & _SETS - 1)) * LANES * WINDOW
    earliest, cost = simd.splat(free[0] >> 32), no_cost()
    for machine in range(1, machines):
        simd.store(lanes, machine * LANES, free[machine] >> 32)
    for place in range(width):
        jobs = simd.load(by_place, chosen_set + place * LANES)
        end = simd.maximum(simd.pick(heads, first, jobs), earliest) + simd.pick(times, first, jobs)
        cost = add_exp(cost, end + simd.pick(tails, first, jobs), rate)
        earliest = _take_machine(lanes, machines, end)
    simd.store(lanes, 0, earliest)
    for machine in range(machines):
        cost = add_exp(cost, simd.load(lanes, machine * LANES) + following[machine], rate)
    lane = cheapest(cost, pointer(windows.noise), draw >> 6, noise)
    for row in range(TAIL + 1):
        simd.reorder(pointer(line[row]), first, pointer(windows.orders), chosen_set + lane * WINDOW)


@inlined
def _take_machine(lanes: Any, machines: int, end: Any) -> Any:
    """Sort ``end`` in among machines 1 and up, and give the earliest of them all."""
    for machine in range(machines - 1, 0, -1):
        other = simd.load(lanes, machine * LANES)
        simd.store(lanes, machine * LANES, simd.maximum(other, end))
        end = simd.minimum(other, end)
    return end
