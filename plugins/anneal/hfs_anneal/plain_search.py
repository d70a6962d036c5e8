"""Annealing one job list in plain Python. It knows the shop only through an evaluator's `score`."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

from hfs_anneal.budget import SLICE_WORK, Budget
from hfs_anneal.starts import first_schedule
from hfs_core import Context, Instance, Schedule
from hfs_core.toolkit import Ints

_NEIGHBOURS = 32
# Nominal seconds: a step's own work, and the NumPy evaluator's for each operation of a batch.
_STEP_WORK, _WORK_PER_JOB, _WORK_PER_OPERATION = 6e-5, 3e-7, 8e-6


def run_plainly(context: Context, start: str | None, budget: Callable[[], Budget]) -> Schedule:
    """A whole run, on any shop. ``budget`` gives what is left."""
    list_work = functools.partial(plain_work_per_list, speed=context.evaluator.speed)
    first, _ = first_schedule(context, start, budget().work, list_work)
    return improve_plainly(context, first, budget(), context.costing.bound)


def improve_plainly(context: Context, first: Schedule, budget: Budget, bound: Any) -> Schedule:
    """The best schedule that the search finds, or ``first``. It stops at the cost ``bound``."""
    evaluator, sequence = context.evaluator, first.sequence
    best = first.cost_ticks, first.makespan_ticks
    best_sequence, cost = None, np.inf
    step_work = _step_work(context.instance, evaluator.speed)
    # A step cannot be stopped, and on a large shop one alone can outlast the budget.
    if step_work > max(budget.work, SLICE_WORK):
        return first
    for part in budget.phase(1.0, step_work):
        if context.should_stop() or (bound is not None and best[0] <= bound):
            break
        for _ in range(part.steps):
            candidates = neighbours(sequence, _NEIGHBOURS, context.rng)
            scores = evaluator.score(candidates)
            chosen = scores.best()
            found = scores.cost[chosen], scores.makespan[chosen]
            if found < best:
                best, best_sequence = found, candidates[chosen]
            temperature = scores.cost.std() * part.between(0.3, 0.03)
            if found[0] <= cost + context.rng.exponential(temperature):
                sequence, cost = candidates[chosen], found[0]
        context.progress(min(1.0, budget.spent), best[1], cost=best[0])
    return first if best_sequence is None else evaluator.schedule(best_sequence)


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
