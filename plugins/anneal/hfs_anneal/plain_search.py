"""Annealing one job list in plain Python. It knows the shop only through an evaluator's `score`."""

from collections.abc import Iterator

import numpy as np

from hfs_anneal.budget import SLICE_WORK, Budget
from hfs_anneal.scaling import list_temperatures
from hfs_core import Evaluator, Instance, Schedule, Scores
from hfs_core.toolkit import Ints

_NEIGHBOURS = 32
# Nominal seconds: a step's own work, and the NumPy evaluator's for each operation of a batch.
_STEP_WORK, _WORK_PER_JOB, _WORK_PER_OPERATION = 6e-5, 3e-7, 8e-6


class PlainSearch:
    """Each step offers the best of a batch of neighbours. Call `advance` until it is done."""

    def __init__(
        self,
        evaluator: Evaluator,
        rng: np.random.Generator,
        start: Schedule,
        bound: int,
        budget: Budget,
    ) -> None:
        self.budget = budget
        self.best_sequence, self.best_makespan = start.sequence, start.makespan_ticks
        self._evaluator, self._rng, self._bound = evaluator, rng, bound
        self._machines = int(np.minimum(start.instance.machines, start.instance.n_jobs).sum())
        self._slices = self._walk(start.sequence)

    @property
    def at_bound(self) -> bool:
        return self.best_makespan <= self._bound

    def advance(self) -> bool:
        """Work for a moment, and say whether there is more to do."""
        return self.budget.work_a_moment(self._slices, lambda: self.at_bound)

    def _walk(self, sequence: Ints) -> Iterator[None]:
        instance, cost = self._evaluator.instance, np.inf
        step_work = _step_work(instance, self._evaluator.speed)
        # A step cannot be stopped, and on a large shop one alone can outlast the budget.
        if step_work > max(self.budget.work, SLICE_WORK):
            return
        temperatures = list_temperatures(instance)
        for part in self.budget.phase(1.0, step_work):
            temperature = part.between(*temperatures)
            for _ in range(part.steps):
                candidates = neighbours(sequence, _NEIGHBOURS, self._rng)
                scores = self._evaluator.score(candidates)
                self._keep_best(candidates, scores)
                costs = self._costs(scores)
                chosen = costs.argmin()
                if costs[chosen] < cost + self._rng.exponential(temperature):
                    sequence, cost = candidates[chosen], costs[chosen]
            yield

    def _costs(self, scores: Scores) -> np.ndarray:
        """The makespan alone is flat almost everywhere; the machines' mean idle time is not."""
        return (scores.makespan + scores.idle / self._machines) / 2

    def _keep_best(self, candidates: Ints, scores: Scores) -> None:
        best = scores.best()
        if scores.makespan[best] < self.best_makespan:
            self.best_sequence, self.best_makespan = candidates[best], int(scores.makespan[best])


def neighbours(sequence: Ints, count: int, rng: np.random.Generator) -> Ints:
    """Half are swaps and half are shifts, and near positions are likelier than far ones."""
    length = len(sequence)
    draws = rng.random((4, count, 1))
    first = (draws[0] * (length - 1)).astype(np.int64)
    last = first + 1 + (draws[1] * draws[2] * (length - 1 - first)).astype(np.int64)
    later, earlier = draws[3] < 0.25, draws[3] >= 0.75
    places = np.arange(length)
    taken = places + ((first <= places) & (places <= last)) * (later.astype(np.int64) - earlier)
    taken = np.where((places == first) & ~later, last, taken)
    return sequence[np.where((places == last) & ~earlier, first, taken)]


def plain_work_per_list(instance: Instance, speed: float) -> float:
    """What scoring one job list of a batch costs, on an evaluator of this speed."""
    return _step_work(instance, speed) / _NEIGHBOURS


def _step_work(instance: Instance, speed: float) -> float:
    scoring = _WORK_PER_OPERATION * instance.times.size / max(speed, 1.0)
    return _STEP_WORK + _WORK_PER_JOB * instance.n_jobs + scoring
