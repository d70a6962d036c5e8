"""What an evaluator says about a batch of candidates."""

from typing import Any, NamedTuple, Self

import numpy as np

from hfs_core.model.arrays import Floats, Ints
from hfs_core.model.costing import Costing

NO_PLAN = 2**62
"""The least makespan and cost of a candidate that has no feasible plan."""


class _Pair(NamedTuple):
    makespan: Ints
    idle: Ints


class Scores(_Pair):
    """Makespan, idle time and cost, one of each for every candidate. It unpacks to the first two.

    Give no ``cost`` if the objective is the makespan. Of several objectives in order, ``cost`` is
    the first, and ``later`` has an array for each of the others.
    """

    _cost: Any = None
    later: tuple[Floats, ...] = ()

    def __new__(
        cls, makespan: Ints, idle: Ints, cost: Any = None, later: tuple[Floats, ...] = ()
    ) -> Self:
        scores = tuple.__new__(cls, (makespan, idle))
        if cost is not None:
            scores._cost, scores.later = cost, later
        return scores

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        """Several batches as one."""
        makespan, idle = map(np.concatenate, zip(*parts, strict=True))
        if parts[0]._cost is None:
            return cls(makespan, idle)
        cost, *later = map(np.concatenate, zip(*((p.cost, *p.later) for p in parts), strict=True))
        return cls(makespan, idle, cost, tuple(later))

    @property
    def cost(self) -> Any:
        """Under the shop's objective: see `Costing`. For the makespan, it is in ticks."""
        return self.makespan if self._cost is None else self._cost

    @property
    def tie_breaker(self) -> Any:
        """Idle time if the objective is the makespan; else the next objective, or the makespan."""
        return self.idle if self._cost is None else (*self.later, self.makespan)[0]

    def rank(self, candidate: int) -> tuple[float, ...]:
        """Its cost, its later costs and its makespan. `best` has the lowest."""
        return tuple(each.item(candidate) for each in (self.cost, *self.later, self.makespan))

    def best(self) -> int:
        """The first candidate with the lowest cost; of those, later costs; and then makespan."""
        if self._cost is None:
            return int(self.makespan.argmin())
        (tied,) = (self._cost == self._cost.min()).nonzero()
        for costs in self.later:
            tied = tied[costs[tied] == costs[tied].min()]
        return int(tied[self.makespan[tied].argmin()])

    def at(self, candidate: int) -> tuple[Any, int]:
        """One candidate's cost and `tie_breaker`. The lower pair is the better one."""
        return self.cost[candidate], self.tie_breaker[candidate]

    def ranking(self) -> Ints:
        """The candidates by their costs, then makespan, then idle time, then position."""
        keys = self.idle, self.makespan, *self.later[::-1]
        return np.lexsort(keys if self._cost is None else (*keys, self._cost))


def costed(
    costing: Costing, completion: Ints, jobs: Ints | None, idle: Ints, weighed: Floats | None
) -> Scores:
    """The scores under the shop's objective. One on the whole plan has ``weighed`` them."""
    makespan = completion.max(axis=1, initial=0)
    if weighed is not None and costing.objective.sees_whole_plan:
        cost, *later = costing.of_weighed(weighed, completion, jobs).T
        return Scores(makespan, idle, cost, tuple(later))
    has_cost = "objectives" in costing.instance.features
    return Scores(makespan, idle, costing.of(completion, jobs) if has_cost else None)


def with_failures(scores: Scores, last_ends: Ints) -> Scores:
    """A negative sum of last ends is of a candidate with no plan: -1 less the operations placed.

    One that got further scores better, which leads a search to the feasible ones.
    """
    if last_ends.min(initial=0) < 0:
        failed = last_ends < 0
        scores.makespan[failed] = scores.cost[failed] = NO_PLAN + 2**40 + last_ends[failed] * 2**12
        scores.idle[failed] = 0
    return scores
