"""What the lanes work out for one job on one machine of a stage. Machines count in their stage."""

from typing import Any, TypeAlias

from hfs_core.toolkit import Ints
from hfs_factory.compiled import layout as at
from hfs_factory.compiled.layout import Lanes, Shop
from hfs_numba import simd
from hfs_numba.kernels import LANES, inlined, pointer

Vector: TypeAlias = Any
"""Of `hfs_numba.simd`. It exists only in compiled code."""

NEVER = 2**30
# Where a machine's vectors lie in `Lanes.state`
FREE, WORKED, SETUP_ROW, STATE = (number * LANES for number in range(4))


@inlined
def word_of(shop: Shop, lanes: Lanes, field: Ints, job: Vector) -> Vector:
    return simd.gather_among(lanes.words, field[at.WORD], len(shop.release), job)


@inlined
def unpacked(word: Vector, field: Ints) -> Vector:
    return word >> field[at.SHIFT] & field[at.MASK]


@inlined
def looked_up(shop: Shop, lanes: Lanes, field: Ints, job: Vector) -> Vector:
    return unpacked(word_of(shop, lanes, field, job), field)


@inlined
def setup_of(shop: Shop, facts: Ints, setup_row: Vector, family: Vector) -> Vector:
    """``facts`` are the stage's, and ``setup_row`` is the machine's."""
    if not facts[at.HAS_SETUPS]:
        return simd.splat(0)
    cells = (facts[at.FAMILIES] + facts[at.TO] - facts[at.FROM]) * facts[at.FAMILIES]
    first = facts[at.BETWEEN]
    return simd.gather_among(shop.setups, first, cells, setup_row + (family - first))


@inlined
def on_clock(lanes: Lanes, calendar: int, row: int, value: Vector) -> Vector:
    """From a row of the calendar's clock. With no calendar, working time is time itself."""
    if calendar < 0:
        return value
    return simd.gather(lanes.clocks, value + (3 * calendar + row) * lanes.clocks.shape[2])


@inlined
def work_before(
    lanes: Lanes,
    facts: Ints,
    machine: int,
    calendar: int,
    ready: Vector,
    setup: Vector,
    time: Vector,
) -> Vector:
    """The machine's working time by the operation's start. ``ready`` is that by its arrival."""
    worked = simd.load(pointer(lanes.state), machine * STATE + WORKED)
    work = simd.maximum(ready + (setup & -facts[at.NEEDS_JOB]), worked + setup)
    while facts[at.UNBROKEN] and calendar >= 0:
        work = simd.minimum(work, lanes.limit)
        room = on_clock(lanes, calendar, at.ROOM, work)
        if simd.all(room >= time):
            break
        work = simd.where(room < time, work + room, work)
    return work


@inlined
def start_of(lanes: Lanes, calendar: int, work: Vector) -> Vector:
    return on_clock(lanes, calendar, at.FINISH, simd.minimum(work + 1, lanes.limit)) - 1
