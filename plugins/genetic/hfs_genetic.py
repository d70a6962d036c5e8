"""A steady-state genetic algorithm. It is our own, of the usual kind, and follows no one paper."""

import itertools

import numpy as np

from hfs_core import Context, Heuristic, Schedule, heuristic, hookimpl, parameter
from hfs_core.toolkit import Ints, starting_schedule


@heuristic(source="hfs", search=True, objectives="any")
def ga(
    context: Context,
    size: int = parameter(64, minimum=2, maximum=100_000),
    mutation: float = parameter(0.7, minimum=0, maximum=1),
    start: str = parameter("neh", names_heuristic=True),
    steps: int = parameter(200, minimum=0),
) -> Schedule:
    """Breed sequences, and let the best children replace the worst members.

    A steady-state genetic algorithm of the usual kind, which follows no one paper: tournaments of
    two, a crossover that keeps the jobs' order, shift mutation, and no duplicates. One member comes
    from ``start``.

    Parameters
    ----------
    mutation
        The share of the children in which one job is shifted.
    steps
        How many batches of children, if there is no time limit.
    """
    evaluator, rng, first = context.evaluator, context.rng, starting_schedule(context, start)
    newcomers = np.tile(first.sequence, (size, 1))
    newcomers[1:] = rng.permuted(newcomers[1:], axis=1)
    members: dict[tuple[int, ...], tuple[float, ...]] = {}  # a dict holds no duplicates
    for _ in itertools.count() if context.deadline else context.steps(range(steps + 1)):
        scores = evaluator.score(newcomers)
        keys = scores.cost, scores.tie_breaker, *scores.later[1:]
        fitness = zip(*(each.tolist() for each in keys), strict=True)
        members.update(zip(map(tuple, newcomers.tolist()), fitness, strict=True))
        members = {each: members[each] for each in sorted(members, key=members.__getitem__)[:size]}
        ranked = np.array(list(members))
        if context.should_stop():
            break
        # Tournaments of two: the lower rank wins.
        mothers, fathers = ranked[rng.integers(len(ranked), size=(2, 2, size)).min(axis=0)]
        newcomers = children(mothers, fathers, mutation, rng)
    return evaluator.schedule(ranked[0])


def children(mothers: Ints, fathers: Ints, mutation: float, rng: "np.random.Generator") -> Ints:
    """Each is its mother, with the jobs between two cuts in its father's order, and mutated."""
    count, jobs = mothers.shape
    rows, places = np.arange(count)[:, None], np.arange(jobs)
    low, high = np.sort(rng.integers(jobs + 1, size=(2, count, 1)), axis=0)
    in_father = fathers.argsort(axis=1)[rows, mothers]
    keys = np.where((low <= places) & (places < high), low + in_father / jobs, places)
    keys = keys.argsort(axis=1).argsort(axis=1).astype(float)
    (mutants,) = np.nonzero(rng.random(count) < mutation)
    keys[mutants, rng.integers(jobs, size=len(mutants))] = rng.uniform(-1, jobs, len(mutants))
    return mothers[rows, keys.argsort(axis=1)]


# An older plugin may have this name already, and it keeps it.
@hookimpl(trylast=True)
def hfs_heuristics() -> list[Heuristic]:
    return [ga]
