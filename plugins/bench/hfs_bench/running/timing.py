"""Timing a run that is too short for one reading."""

import contextlib
from collections.abc import Callable

import attrs

from hfs_core import HfsError, Result

ENOUGH_SECONDS, MOST_TIMINGS = 0.002, 4


def timed(solve: Callable[[], Result]) -> Result:
    """The first result, with the lowest times of its repeats.

    A worker that has just woken has cold caches, which costs more than a sorting heuristic does.
    """
    results = [solve()]
    with contextlib.suppress(HfsError):
        while len(results) < MOST_TIMINGS and sum(r.seconds for r in results) < ENOUGH_SECONDS:
            if results[-1].cut_short:
                break
            results.append(solve())
    fastest = min(results, key=lambda each: each.cpu_seconds)
    first = results[0]
    steps = fastest.improvements if fastest.cost == first.cost else first.improvements
    times = {"seconds": fastest.seconds, "cpu_seconds": fastest.cpu_seconds}
    return attrs.evolve(first, improvements=steps, **times)  # type: ignore[arg-type]
