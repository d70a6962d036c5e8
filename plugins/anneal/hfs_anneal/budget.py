"""How long a search goes on, and the one loop that cools it through that time.

Work is counted in nominal seconds, from a model of each walk's cost on a recent x86 core. The count
does not depend on the machine. So only a limit in time makes the schedule depend on it.
"""

import math
import time
from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

from hfs_core import Context, Instance

_WORK_PER_OPERATION, _MOST_WORK = 4e-3, 9.0
SLICE_WORK = 5e-3
"""Compiled code runs for about this long before the clock and the user are heard again."""
_FEWEST_SLICES = 20
# Building and checking the schedule must fit in a time limit too.
_FINISHING_SECONDS_PER_OPERATION, _MORE_FOR_A_CONSTRAINT = 1.2e-6, 8e-6
# Setting up takes about this long, so less search than this would waste it.
_LEAST_SECONDS = 1e-3


class Slice(NamedTuple):
    """How far through its phase it is, from 0 to 1, and how many steps it takes."""

    progress: float
    steps: int

    def between(self, first: float, last: float) -> float:
        """A temperature that falls geometrically through the phase."""
        return first * (last / first) ** self.progress


class Walk(Protocol):
    """One kind of move. A step scores ``step_evaluations`` candidates, and takes one or none."""

    @property
    def step_work(self) -> float: ...
    @property
    def step_evaluations(self) -> int: ...
    @property
    def counts_itself(self) -> bool: ...
    def run(self, part: Slice) -> None: ...


def default_work(instance: Instance) -> float:
    return min(_WORK_PER_OPERATION * instance.times.size, _MOST_WORK)


class Budget:
    """One worker's ``work`` from now on. Under a limit, it is a guess, and the limit decides."""

    def __init__(
        self, work: float, evaluations: float = math.inf, clock: Callable[[], float] | None = None
    ) -> None:
        self.work, self.worked, self.unreported = work, 0.0, 0
        self._most_evaluations, self._evaluations, self._clock = evaluations, 0, clock

    @property
    def is_default(self) -> bool:
        """Whether the run has no limit."""
        return self._clock is None and self._most_evaluations == math.inf

    @property
    def spent(self) -> float:
        """The share that is gone; 1 or more at the end."""
        if not self.work:
            return 1.0
        if self._most_evaluations < math.inf:
            return self._evaluations / self._most_evaluations
        return self._clock() if self._clock else self.worked / self.work

    def anneal(self, walk: Walk, until: float) -> Iterator[None]:
        """Cool a walk from its first temperature to its last, until that share is spent."""
        began = self.spent
        share = (until - began) / _FEWEST_SLICES
        while (spent := self.spent) < until:
            allowed = min(share, until - spent) * self._most_evaluations / walk.step_evaluations
            steps = max(1, int(min(min(share * self.work, SLICE_WORK) / walk.step_work, allowed)))
            self.worked += steps * walk.step_work
            self._evaluations += steps * walk.step_evaluations
            self.unreported += 0 if walk.counts_itself else steps * walk.step_evaluations
            walk.run(Slice((spent - began) / (until - began), steps))
            yield

    def work_a_moment(self, slices: Iterator[None], finished: Callable[[], bool]) -> bool:
        """Go through the slices for `SLICE_WORK`, and say whether there is more to do."""
        pause = self.worked + SLICE_WORK
        for _ in slices:
            if finished():
                break
            if self.worked >= pause:
                return True
        return False


class Budgets(NamedTuple):
    """Shares out what is left of a run's limit, of any kind, or else of the default work."""

    context: Context
    effort: float
    workers: int

    def next(
        self, work_per_evaluation: float, share: float = 1.0, of_default: float = 1.0
    ) -> Budget:
        """``share`` of what is left. Without a limit, ``of_default`` of the work is left."""
        context = self.context
        if (left := context.evaluations_left) is not None:
            evaluations = share * left / self.workers
            return Budget(evaluations * work_per_evaluation, evaluations)
        if context.deadline is None:
            return Budget(share * of_default * self.effort * default_work(context.instance))
        began, seconds = context.spent, context.deadline - time.perf_counter()
        more = _MORE_FOR_A_CONSTRAINT * len(context.instance.constraints)
        finishing = (_FINISHING_SECONDS_PER_OPERATION + more) * context.instance.times.size
        work = max(share * (seconds - finishing), _LEAST_SECONDS)
        if seconds <= work or began >= 1:
            since = time.perf_counter()
            return Budget(work, clock=lambda: (time.perf_counter() - since) / work)
        length = (1 - began) * work / seconds
        return Budget(work, clock=lambda: (context.spent - began) / length)
