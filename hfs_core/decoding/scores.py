"""What an evaluator says about a batch of candidates."""

from typing import Any, NamedTuple, Self

import numpy as np

from hfs_core.model.arrays import Ints

NO_PLAN = 2**62
"""The least makespan and cost of a candidate that has no feasible plan."""


class _Pair(NamedTuple):
    makespan: Ints
    idle: Ints


class Scores(_Pair):
    """Makespan, idle time and cost, one of each for every candidate. It unpacks to the first two.

    Give no ``cost`` if the objective is the makespan.
    """

    _cost: Any = None

    def __new__(cls, makespan: Ints, idle: Ints, cost: Any = None) -> Self:
        scores = tuple.__new__(cls, (makespan, idle))
        if cost is not None:
            scores._cost = cost
        return scores

    @classmethod
    def joined(cls, parts: list[Self]) -> Self:
        """Several batches as one."""
        makespan, idle = map(np.concatenate, zip(*parts, strict=True))
        plain = parts[0]._cost is None
        return cls(makespan, idle, None if plain else np.concatenate([p.cost for p in parts]))

    @property
    def cost(self) -> Any:
        """Under the shop's objective: see `Costing`. For the makespan, it is in ticks."""
        return self.makespan if self._cost is None else self._cost

    @property
    def tie_breaker(self) -> Ints:
        """Idle time if the objective is the makespan; else the makespan."""
        return self.idle if self._cost is None else self.makespan

    def best(self) -> int:
        """The first candidate with the lowest cost and, of those, the lowest makespan."""
        if self._cost is None:
            return int(self.makespan.argmin())
        (tied,) = (self._cost == self._cost.min()).nonzero()
        return int(tied[self.makespan[tied].argmin()])

    def at(self, candidate: int) -> tuple[Any, int]:
        """One candidate's cost and `tie_breaker`. The lower pair is the better one."""
        return self.cost[candidate], self.tie_breaker[candidate]

    def ranking(self) -> Ints:
        """The candidates by cost, then makespan, then idle time, then position."""
        keys = self.idle, self.makespan
        return np.lexsort(keys if self._cost is None else (*keys, self._cost))


def with_failures(scores: Scores, last_ends: Ints) -> Scores:
    """A negative sum of last ends is of a candidate with no plan: -1 less the operations placed.

    One that got further scores better, which leads a search to the feasible ones.
    """
    if last_ends.min(initial=0) < 0:
        failed = last_ends < 0
        scores.makespan[failed] = scores.cost[failed] = NO_PLAN + 2**40 + last_ends[failed] * 2**12
        scores.idle[failed] = 0
    return scores
