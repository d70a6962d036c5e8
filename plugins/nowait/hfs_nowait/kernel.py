"""The no-wait decoding, with a sequence in each lane. Importing this imports numba."""

from typing import Any

from hfs_core.toolkit import Ints
from hfs_numba.kernels import LANES, compiled, deal, inlined
from hfs_numba.simd import gather, load, maximum, minimum, splat, store, where


@compiled
def decode(shop: Any, room: Any, sequences: Ints, completion: Any, scores: Ints) -> bool:
    """Fill ``completion[position, candidate]``, and the makespans and idle times in ``scores``."""
    times, release, first_machine = shop
    seen, jobs, own_times, free = room
    stages = len(times)
    for first in range(0, len(sequences), LANES):
        if not deal(sequences, first, jobs, seen):
            return False
        for machine in range(len(free)):
            store(free, machine * LANES, 0)
        makespan, busy = splat(0), splat(0)
        for position in range(sequences.shape[1]):
            job = load(jobs, position * LANES)
            entry, head = gather(release, job), splat(0)
            for stage in range(stages):
                time = gather(times[stage], job)
                store(own_times, stage * LANES, time)
                earliest = load(free, first_machine[stage] * LANES)
                entry = maximum(entry, where(time > 0, earliest - head, 0))
                head += time
            clock = entry
            for stage in range(stages):
                end = clock + load(own_times, stage * LANES)
                _occupy(free, first_machine[stage], first_machine[stage + 1] - 1, clock, end)
                clock = end
            store(completion[position], first, clock)
            makespan, busy = maximum(makespan, clock), busy + head
        for lane in range(LANES):
            scores[0, first + lane] = makespan[lane]
            scores[1, first + lane] = free[:, lane].sum() - busy[lane]
    return True


@inlined
def _occupy(free: Any, first: int, last: int, begin: Any, end: Any) -> None:
    """A stage's times in ``free`` stay sorted: ``end`` replaces the last one up to ``begin``."""
    this = load(free, first * LANES)
    for machine in range(first, last):
        later = load(free, (machine + 1) * LANES)
        moved = minimum(later, maximum(this, end))
        store(free, machine * LANES, where((end > begin) & (later > begin), moved, this))
        this = later
    store(free, last * LANES, where(end > begin, maximum(this, end), this))
