"""How long a search goes on: for an amount of work, or until a deadline.

Work is counted in nominal seconds, from a model of each kernel's cost on a recent x86 core. The
count does not depend on the machine, so neither does the schedule.
"""

import time
from collections.abc import Callable, Iterator
from typing import NamedTuple

from hfs_core import Instance

_WORK_PER_OPERATION, _MOST_WORK = 4e-3, 9.0
SLICE_WORK = 5e-3
"""Compiled code runs for about this long before the clock and the user are heard again."""
_FEWEST_SLICES = 20


class Slice(NamedTuple):
    """How far through its phase it is, from 0 to 1, and how many steps it takes."""

    progress: float
    steps: int

    def between(self, first: float, last: float) -> float:
        """A temperature that falls geometrically through the phase."""
        return first * (last / first) ** self.progress


def default_work(instance: Instance) -> float:
    return min(_WORK_PER_OPERATION * instance.times.size, _MOST_WORK)


class Budget:
    """``work`` to spend from now on. If ``timed``, it is real seconds, and the clock decides."""

    def __init__(self, work: float, timed: bool = False) -> None:
        self.work, self.worked = work, 0.0
        self._began, self._timed = time.perf_counter(), timed

    @property
    def spent(self) -> float:
        """The share that is gone; 1 or more at the end."""
        used = time.perf_counter() - self._began if self._timed else self.worked
        return used / self.work if self.work else 1.0

    def work_a_moment(self, slices: Iterator[None], finished: Callable[[], bool]) -> bool:
        """Go through the slices for `SLICE_WORK`, and say whether there is more to do."""
        pause = self.worked + SLICE_WORK
        for _ in slices:
            if finished():
                break
            if self.worked >= pause:
                return True
        return False

    def phase(self, until: float, step_work: float) -> Iterator[Slice]:
        """Slices of steps of this cost, until that share of the budget is spent."""
        began = self.spent
        slice_work = min((until - began) * self.work / _FEWEST_SLICES, SLICE_WORK)
        steps = max(1, int(slice_work / step_work))
        while (spent := self.spent) < until:
            self.worked += steps * step_work
            yield Slice((spent - began) / (until - began), steps)
