"""Iterated greedy."""

import itertools

from hfs_core import Context, Heuristic, Schedule, heuristic, hookimpl, parameter
from hfs_core.toolkit import Ints, insert_all, insertion_search, starting_schedule

SOURCE = "Ruiz and Stützle 2007"


@heuristic(source=SOURCE, fidelity="classic", search=True, objectives="any")
def ig(
    context: Context,
    d: int = parameter(4, minimum=1),
    tau: float = parameter(0.4, minimum=0),
    start: str = parameter("neh", names_heuristic=True),
    iterations: int = parameter(20, minimum=0),
) -> Schedule:
    """Take out d random jobs, insert them again, and move single jobs while that gains.

    Iterated greedy. It accepts a sequence that is worse by Δ with the probability ``exp(−Δ / T)``,
    where ``T = tau · mean time / 10``.

    Parameters
    ----------
    tau
        The temperature, in tenths of the mean time of an operation.
    iterations
        How often, if there is no time limit.
    """
    shop, evaluator, rng = context.instance, context.evaluator, context.rng
    temperature = tau * shop.times.mean() / shop.ticks_per_unit / 10

    def improved(sequence: Ints, jobs: Ints) -> tuple[Ints, tuple[float, ...]]:
        """With its cost, any later objectives' costs, and its makespan."""
        sequence, pair = insertion_search(evaluator, sequence, jobs)
        has_later = len(shop.objective.goals) > 1
        return sequence, evaluator.score([sequence]).rank(0) if has_later else pair

    first = starting_schedule(context, start).sequence
    best, best_score = current, score = improved(first, first)
    for _ in itertools.count() if context.deadline else context.steps(range(iterations)):
        if context.should_stop():
            break
        places = rng.permutation(shop.n_jobs)
        places[:-d].sort()
        trial = insert_all(evaluator, current[places], fixed=shop.n_jobs - d)
        trial, trial_score = improved(trial, rng.permutation(trial))
        # A rise of the cost passes with the probability exp(-rise / temperature).
        rise = next((a - b for a, b in zip(trial_score[:-1], score, strict=False) if a != b), 0)
        if context.costing.to_units(rise) <= rng.exponential(temperature):
            current, score = trial, trial_score
        if score < best_score:
            best, best_score = current, score
            context.progress(context.spent, int(score[-1]), cost=score[0])
    return evaluator.schedule(best)


# An older plugin may have this name already, and it keeps it.
@hookimpl(trylast=True)
def hfs_heuristics() -> list[Heuristic]:
    return [ig]
