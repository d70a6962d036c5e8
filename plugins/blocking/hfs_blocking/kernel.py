"""The blocking decoding, with a sequence in each lane. Importing this imports numba."""

from typing import Any

from hfs_core.toolkit import Ints
from hfs_numba.kernels import LANES, compiled, deal, inlined
from hfs_numba.simd import gather, load, maximum, minimum, splat, store, where


@compiled
def decode(shop: Any, room: Any, sequences: Ints, completion: Any, scores: Ints) -> bool:
    """Fill ``completion[position, candidate]``, and the makespans and idle times in ``scores``."""
    times, release, first_machine = shop
    seen, jobs, (begins, ends, earliest), (free, last_ends) = room
    for first in range(0, len(sequences), LANES):
        if not deal(sequences, first, jobs, seen):
            return False
        earliest[:], free[:], last_ends[:] = 0, 0, 0
        makespan, busy = splat(0), splat(0)
        for position in range(sequences.shape[1]):
            job = load(jobs, position * LANES)
            ready = gather(release, job)
            for stage in range(len(times)):
                time = gather(times[stage], job)
                begin = maximum(ready, where(time > 0, load(earliest, stage * LANES), 0))
                ready, busy = begin + time, busy + time
                store(begins, stage * LANES, begin)
                store(ends, stage * LANES, ready)
            store(completion[position], first, ready)
            makespan, leave = maximum(makespan, ready), ready
            # Backwards, because a job leaves a stage when it begins at its next one.
            for stage in range(len(times) - 1, -1, -1):
                begin, end = load(begins, stage * LANES), load(ends, stage * LANES)
                machines = first_machine[stage], first_machine[stage + 1]
                store(earliest, stage * LANES, _hold(free, last_ends, machines, begin, end, leave))
                leave = where(end > begin, begin, leave)
        for lane in range(LANES):
            scores[0, first + lane] = makespan[lane]
            scores[1, first + lane] = last_ends[:, lane].sum() - busy[lane]
    return True


@inlined
def _hold(free: Any, last_ends: Any, machines: Any, begin: Any, end: Any, leave: Any) -> Any:
    """Put the job on the machine that became free last. Gives when one is first free after that."""
    first, stop = machines
    if stop - first == 1:
        return _set(end > begin, free, last_ends, first, end, leave)
    chosen, latest = splat(first), splat(-1)
    for machine in range(first, stop):
        since = load(free, machine * LANES)
        since = where(since <= begin, since, -1)
        chosen, latest = where(since > latest, machine, chosen), maximum(since, latest)
    chosen, earliest = where(end > begin, chosen, -1), splat(2**31 - 1)
    for machine in range(first, stop):
        earliest = minimum(earliest, _set(chosen == machine, free, last_ends, machine, end, leave))
    return earliest


@inlined
def _set(taken: Any, free: Any, last_ends: Any, machine: int, end: Any, leave: Any) -> Any:
    # Storing `where(taken, new, old)` would compile to a masked store, which is slow on AMD.
    at = machine * LANES
    since = maximum(load(free, at), where(taken, leave, 0))
    store(free, at, since)
    store(last_ends, at, maximum(load(last_ends, at), where(taken, end, 0)))
    return since
