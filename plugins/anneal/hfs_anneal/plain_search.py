"""Annealing one job list in plain Python. It knows the shop only through an evaluator."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

from hfs_anneal.budget import SLICE_WORK, Budget
from hfs_anneal.plain_starts import first_list
from hfs_anneal.proposals import RandomMoves, RememberedMoves, exchanged
from hfs_anneal.scoring_work import scoring_work
from hfs_anneal.thermostat import Thermostat
from hfs_core import Context, Evaluator, Instance, Schedule
from hfs_core.toolkit import Ints, starting_schedule

_START_SHARE = 0.25
_LANES, _LARGEST_BATCH = 16, 512
# Of the random moves that raise the cost, this many in n pass, at a round's start and at its end.
_FIRST_PASSING, _LAST_PASSING = 1.0, 0.1
# A round gains little from more lists than this times n³, so a small shop gets several rounds.
# With fewer lists, a round has no time to cool from so high, and starts lower.
_LISTS_IN_A_ROUND = 40
_FEWEST_STEPS = 100
# The idle time's part in the cost at a round's start, and the remembered moves' part in a batch.
_SMOOTHING, _MEMORY_SHARE = 0.5, 0.5
_ROUNDING = 1e-13


def run_plainly(context: Context, start: str | None, budget: Callable[[], Budget]) -> Schedule:
    """A whole run, on any shop. ``budget`` gives what is left."""
    if start is None and context.start is None:
        work = _START_SHARE * budget().work
        first = context.solve(lambda inner: first_list(inner, work))
    else:
        first = starting_schedule(context, start or "")
    return improve_plainly(context, first, budget(), context.costing.bound)


def improve_plainly(context: Context, first: Schedule, budget: Budget, bound: Any) -> Schedule:
    """The best schedule that the search finds, or ``first``. It stops at the cost ``bound``."""
    jobs, work = context.instance.n_jobs, scoring_work(context.instance, context.evaluator.speed)
    # A step cannot be stopped, and on a large shop one alone can outlast the budget.
    if jobs < 2 or not budget.work or work.of(3) > max(budget.work, SLICE_WORK):
        return first
    # The best list must still be decoded, within the budget.
    until = max(1 - work.per_list / budget.work, 0.5)
    lists = budget.work / (work.per_list + work.per_step / _LARGEST_BATCH)
    plenty = lists / (_LISTS_IN_A_ROUND * jobs**3)
    rounds = max(1, int(min(plenty, budget.work / (_FEWEST_STEPS * work.per_step))))
    heat = min(1.0, plenty ** (1 / 3))
    # A short search sees few moves pass, so each must move the temperature further.
    gain = float(np.clip(100 * jobs / (lists * heat * _FIRST_PASSING), 0.01, 0.5))
    walk, next_report = _Walk(context.evaluator, context.rng, first, Thermostat(gain)), 0.0
    while (spent := budget.spent) < until and not context.should_stop():
        if bound is not None and walk.best[0] <= bound:
            break
        if budget.worked >= next_report:
            context.progress(spent, walk.best[1], cost=walk.best[0])
            next_report = budget.worked + SLICE_WORK
            continue  # the user may have asked to stop
        cooled = spent * rounds % 1
        passing = heat * _FIRST_PASSING * (_LAST_PASSING / _FIRST_PASSING) ** cooled / jobs
        # A step makes one move at most. A larger batch wastes good moves, and a smaller one calls.
        count = math.sqrt(work.per_step / work.per_list / passing)
        count = int(min(count, _LARGEST_BATCH, max(SLICE_WORK, work.per_step) / work.per_list))
        count = count - count % _LANES if count > _LANES else max(count, 1)
        walk.step(count, passing, _SMOOTHING * (1 - cooled))
        budget.worked += work.of(count)
    context.progress(1.0, walk.best[1], cost=walk.best[0])
    if walk.best_sequence is None:
        return first
    return context.evaluator.schedule(walk.best_sequence)


def plain_work_per_list(instance: Instance, speed: float) -> float:
    """What scoring one job list of a batch costs, on an evaluator of this speed."""
    return scoring_work(instance, speed).of(2 * _LANES) / (2 * _LANES)


class _Walk:
    """The list that is being annealed, and the best cost and makespan so far."""

    def __init__(
        self,
        evaluator: Evaluator,
        rng: np.random.Generator,
        first: Schedule,
        thermostat: Thermostat,
    ) -> None:
        self._evaluator, self._rng, self._thermostat = evaluator, rng, thermostat
        self.best: tuple[Any, Any] = first.cost_ticks, first.makespan_ticks
        self.best_sequence: Ints | None = None
        shop, self._sequence = first.instance, first.sequence
        self._random = RandomMoves(shop.n_jobs, rng)
        self._remembered = RememberedMoves(self._sequence, rng)
        # With parallel machines the makespan is flat almost everywhere; their idle time is not.
        flat = "objectives" not in shop.features and max(shop.machines) > 1
        self._idle_weight = flat / int(np.minimum(shop.machines, shop.n_jobs).sum())
        # A user's plan may be better or worse than its own list.
        scores = self._score(self._sequence[None])
        self._cost, self._idle = scores.cost[0], scores.idle[0]

    def step(self, count: int, passing: float, smoothing: float) -> None:
        """Score a batch of neighbours, and move to one of them or stay."""
        remembered = self._remembered.draw(int(count * _MEMORY_SHARE + self._rng.random()))
        random = self._random.draw(count - remembered.shape[1])
        candidates = exchanged(self._sequence, np.concatenate((random, remembered), axis=1))
        scores = self._score(candidates)
        changes = scores.cost - self._cost
        if self._idle_weight:
            idle_changes = (scores.idle - self._idle) * self._idle_weight
            changes = changes * (1 - smoothing) + idle_changes * smoothing
        noise = _ROUNDING * abs(self._cost)
        self._thermostat.observe(changes[: random.shape[1]], passing, noise)
        passes = changes <= self._rng.exponential(self._thermostat.temperature, count)
        # The random moves come first, or the remembered ones would soon undo every step.
        if passes[chosen := passes.argmax()]:
            self._sequence = candidates[chosen]
            self._cost, self._idle = scores.cost[chosen], scores.idle[chosen]
            self._remembered.visit(self._sequence)

    def _score(self, candidates: Ints) -> Any:
        scores = self._evaluator.score(candidates)
        best = scores.best()
        if (found := (scores.cost[best], scores.makespan[best])) < self.best:
            self.best, self.best_sequence = found, candidates[best]
        return scores
