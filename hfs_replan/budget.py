"""Sharing one time limit among the steps of replanning."""

import contextlib
import math
import time
from collections.abc import Callable, Iterator

import numpy as np

from hfs_core import Instance, Result, TimeLimit
from hfs_core.model.arrays import Floats


class Budget:
    """A limit in evaluations is only the heuristic's."""

    def __init__(self, shop: Instance, time_limit: float | str | None) -> None:
        self._given, self._seconds, self._is_cpu = time_limit, math.inf, False
        if isinstance(time_limit, str):
            limit = TimeLimit.parse(time_limit)
            if limit.clock != "evaluations":
                self._seconds, self._is_cpu = limit.of(shop), limit.clock == "cpu"
        elif time_limit is not None:
            self._seconds = time_limit
        self._began = _clocks()

    @property
    def spent(self) -> list[float]:
        """Seconds on the wall clock, and of the CPU."""
        return (_clocks() - self._began).tolist()

    @property
    def left(self) -> float:
        return self._seconds - self.spent[self._is_cpu]

    def part(self, share: float) -> Callable[[], bool]:
        """Gives a test of whether this share of the time that is left has passed."""
        if self._seconds == math.inf:
            return lambda: False
        rest = max(self.left, 0) * (1 - share)
        return lambda: self.left <= rest

    def limit(self, share: float) -> float | str | None:
        """This share of the time that is left, as `solve` takes it."""
        if self._seconds == math.inf:
            return self._given
        seconds = max(self.left, 0) * share
        return f"{seconds:f} s cpu" if self._is_cpu else seconds

    def count(self, result: Result) -> None:
        """Add a run that was `off_clock`, and has timed itself."""
        self._began -= result.seconds, result.cpu_seconds

    @contextlib.contextmanager
    def off_clock(self) -> Iterator[None]:
        """Imports and compilation are free, as they are in `solve`."""
        began = _clocks()
        try:
            yield
        finally:
            self._began += _clocks() - began


def _clocks() -> Floats:
    return np.array([time.perf_counter(), time.process_time()])
