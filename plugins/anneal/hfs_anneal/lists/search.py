"""Annealing one job list. It knows the shop only through an evaluator."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from hfs_anneal.budget import SLICE_WORK, Budget, Slice
from hfs_anneal.lists.proposals import RandomMoves, RememberedMoves, exchanged
from hfs_anneal.lists.scoring_work import scoring_work
from hfs_anneal.lists.thermostat import Thermostat
from hfs_core import Context, Instance, Schedule, Scores
from hfs_core.toolkit import NO_PLAN, Ints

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


def work_per_evaluation(instance: Instance, speed: float) -> float:
    """What scoring one job list of a batch costs, on an evaluator of this speed."""
    return scoring_work(instance, speed).of(2 * _LANES) / (2 * _LANES)


class ListSearch:
    """It starts from a schedule or a list, and stops at the goals' bounds. It is its own walk."""

    counts_itself = True

    def __init__(
        self, context: Context, first: Schedule | Ints, bounds: Sequence[float | None]
    ) -> None:
        shop, self._bounds = context.instance, [-math.inf if b is None else b for b in bounds]
        self._evaluator, self._rng = context.evaluator, context.rng
        self._work = scoring_work(shop, context.evaluator.speed)
        self._best = first
        self.score: tuple[float, ...] = (*(math.inf for _ in bounds), NO_PLAN)
        if isinstance(first, Schedule):
            self.score = *first.goal_costs, first.makespan_ticks
        self._sequence = first.sequence if isinstance(first, Schedule) else first
        # With parallel machines the makespan is flat almost everywhere; their idle time is not.
        flat = "objectives" not in shop.features and max(shop.machines) > 1
        self._idle_weight = flat / int(np.minimum(shop.machines, shop.n_jobs).sum())

    def begin(self, budget: Budget) -> None:
        self.budget, self._slices = budget, self._rounds(budget)

    @property
    def finished(self) -> bool:
        return self._open_goal is None

    @property
    def makespan(self) -> int:
        return int(self.score[-1])

    @property
    def _open_goal(self) -> int | None:
        """The first that is above its bound."""
        return next((k for k, bound in enumerate(self._bounds) if self.score[k] > bound), None)

    def advance(self) -> bool:
        """Work for a moment, and say whether there is more to do."""
        return self.budget.work_a_moment(self._slices, lambda: self.finished)

    def best_schedule(self) -> Schedule:
        best = self._best
        return best if isinstance(best, Schedule) else self._evaluator.schedule(best)

    def _rounds(self, budget: Budget) -> Iterator[None]:
        jobs, work = len(self._sequence), self._work
        # A step cannot be stopped, and on a large shop one alone can outlast the budget.
        if (
            self.finished
            or jobs < 2
            or not budget.work
            or work.of(3) > max(budget.work, SLICE_WORK)
        ):
            return
        # The best list must still be decoded, within the budget.
        until = max(1 - work.per_list / budget.work, 0.5)
        lists = budget.work / (work.per_list + work.per_step / _LARGEST_BATCH)
        plenty = lists / (_LISTS_IN_A_ROUND * jobs**3)
        rounds = max(1, int(min(plenty, budget.work / (_FEWEST_STEPS * work.per_step))))
        heat = min(1.0, plenty ** (1 / 3))
        self._passing = heat * _FIRST_PASSING / jobs, heat * _LAST_PASSING / jobs
        # A short search sees few moves pass, so each must move the temperature further.
        gain = float(np.clip(100 * jobs / (lists * heat * _FIRST_PASSING), 0.01, 0.5))
        self._thermostat, self._random = Thermostat(gain), RandomMoves(jobs, self._rng)
        self._remembered = RememberedMoves(self._sequence, self._rng)
        # A user's plan may be better or worse than its own list.
        scores = self._score(self._sequence[None])
        self._rank, self._idle = scores.rank(0), scores.idle[0]
        for number in range(rounds):
            self._size_batches(self._passing[0])
            yield from budget.anneal(self, until * (number + 1) / rounds)

    def run(self, part: Slice) -> None:
        passing = part.between(*self._passing)
        for _ in range(part.steps):
            self._step(self.step_evaluations, passing, _SMOOTHING * (1 - part.progress))
            if self.finished or self._evaluator.run.should_stop():
                break
        self._size_batches(passing)

    def _size_batches(self, passing: float) -> None:
        """A step makes one move at most. A large batch wastes good moves; a small one, calls."""
        work = self._work
        count = math.sqrt(work.per_step / work.per_list / passing)
        count = int(min(count, _LARGEST_BATCH, max(SLICE_WORK, work.per_step) / work.per_list))
        self.step_evaluations = count - count % _LANES if count > _LANES else max(count, 1)
        self.step_work = work.of(self.step_evaluations)

    def _step(self, count: int, passing: float, smoothing: float) -> None:
        """Score a batch of neighbours, and move to one of them or stay."""
        remembered = self._remembered.draw(int(count * _MEMORY_SHARE + self._rng.random()))
        random = self._random.draw(count - remembered.shape[1])
        candidates = exchanged(self._sequence, np.concatenate((random, remembered), axis=1))
        scores = self._score(candidates)
        costs, goal = (scores.cost, *scores.later), self._open_goal or 0
        changes = costs[goal] - self._rank[goal]
        if self._idle_weight:
            idle_changes = (scores.idle - self._idle) * self._idle_weight
            changes = changes * (1 - smoothing) + idle_changes * smoothing
        noise = _ROUNDING * abs(self._rank[goal])
        self._thermostat.observe(changes[: random.shape[1]], passing, noise)
        passes = changes <= self._rng.exponential(self._thermostat.temperature, count)
        for earlier in reversed(range(goal)):
            change = costs[earlier] - self._rank[earlier]
            passes = np.where(change == 0, passes, change < 0)
        # The random moves come first, or the remembered ones would soon undo every step.
        if passes[chosen := passes.argmax()]:
            self._sequence = candidates[chosen]
            self._rank, self._idle = scores.rank(int(chosen)), scores.idle[chosen]
            self._remembered.visit(self._sequence)

    def _score(self, candidates: Ints) -> Scores:
        scores = self._evaluator.score(candidates)
        best = scores.best()
        if (found := scores.rank(best)) < self.score:
            self.score, self._best = found, candidates[best]
        return scores
