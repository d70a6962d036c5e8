"""How a search spends its budget on a shop, what it minimises, and at which temperatures.

Energies and temperatures are times, so the shop's unit does not matter.
"""

import math
from typing import NamedTuple

import numpy as np

from hfs_anneal.kernels.plan_walk import MAKESPAN, Energy
from hfs_anneal.plans.aims import Aim
from hfs_anneal.scaling import mean_time
from hfs_core import NEVER, ObjectiveKind, Plan

_LARGEST_OF_JOBS = ObjectiveKind.MAKESPAN, ObjectiveKind.MAX_TARDINESS
_SHORTEST_ROUND, _MOVES_TO_COOL = 5e-3, 2000
# The weight of the machines' mean last end, beside a largest cost and beside a sum of costs.
_ENDS_BESIDE_LARGEST, _ENDS_BESIDE_SUM = 0.5, 0.1
# Under the makespan: the weights of the mean last end, of the machines' mean busy time, and of each
# job's time in the last part of the plan. That part is one mean time long.
_ENDS_BESIDE_MAKESPAN, _BUSY, _LAST_PART = 0.25, 0.5, 0.25
# These two are in mean times of an operation.
_LATE_JOB, _HOPELESS_AFTER = 20.0, 10.0
_PULL_OF_DUE_TIME, _TIE_BREAKER = 0.2, 1e-3


class Recipe(NamedTuple):
    """`Cooling` says what a heat is."""

    rounds: int
    list_share: float
    list_heat: tuple[float, float]
    plan_heat: tuple[float, float]


def recipe_for(plan: Plan, aim: Aim, work: float) -> Recipe:
    shop, jobs = plan.instance, plan.instance.n_jobs
    few, moves = max(1.0, (12 / jobs) ** 2), work / plan.nominal_seconds[0] * plan.batch
    is_single = plan.batch == 1
    rounds = max(1, round((moves / ((100 * jobs if is_single else 400) * jobs**2)) ** 0.8))
    rounds = min(rounds, 1 + int(work / _SHORTEST_ROUND))
    # With few moves for each operation, there is no time to come down from a high temperature.
    cool = min(1.0, (moves + 1) / (_MOVES_TO_COOL * shop.times.size)) ** 0.4 if is_single else 1.0
    # The only plain shops that come here are flow shops, after their own search.
    if not shop.features:
        return Recipe(rounds, 0.2, (0.12, 0.03), (0.035, 0.012))
    if aim.kind == ObjectiveKind.MAKESPAN:
        if not is_single:
            return Recipe(rounds, 0.3, (0.12, 0.03), (0.08 * few, 0.012))
        first, last = (0.12, 0.03) if shop.goes_job_by_job else (0.045, 0.012)
        # Which jobs share a load is hard to change by single moves.
        share = 0.55 if shop.stages_with_loads else 0.12
        return Recipe(rounds, share, (0.12 * cool, 0.04 * cool), (first * few * cool, last * cool))
    if aim.kind == ObjectiveKind.PYTHON:
        return Recipe(rounds, 0.12, (0.05 * cool, 0.01 * cool), (0.03 * few * cool, 0.001 * cool))
    if aim.kind in _LARGEST_OF_JOBS:
        return Recipe(rounds, 0.4, (0.12, 0.03), (0.05 * few, 0.005))
    hot = 3.0 if any(each.overrides("closed") for each in shop.all_constraints) else 1.0
    share, hot = 0.2 if is_single else 0.4, hot * cool
    return Recipe(rounds, share, (2.5 * hot, 0.5 * hot), (0.7 * hot * few, 0.1 * cool))


def polishing_heat(aim: Aim) -> tuple[float, float]:
    """For a walk that begins at the best plan, and keeps the earlier aims as they are."""
    return (0.02, 0.0005) if aim.kind == ObjectiveKind.PYTHON else (0.04, 0.005)


def energy_for(plan: Plan, aim: Aim) -> Energy:
    """Most moves leave the cost as it is. The machines' mean last end tells them apart."""
    per_key, level = np.zeros((2, len(plan.instance.objective.goals) + 2))
    energy, kind, mean = Energy(per_key, level), aim.kind, mean_time(plan.instance)
    per_weight = 1 / float(plan.costing.weights.mean() or 1.0)
    if kind == ObjectiveKind.PYTHON:
        per_key[aim.key] = 1.0
        return energy
    if kind == ObjectiveKind.MAKESPAN and plan.instance.features:
        per_key[aim.key] = (1 - _ENDS_BESIDE_MAKESPAN) * aim.ticks
        ends, busy = _ENDS_BESIDE_MAKESPAN / _machines(plan), _BUSY / _machines(plan)
        return Energy(per_key, level, ends, _LAST_PART, NEVER, busy, math.ceil(mean))
    per_key[MAKESPAN] = _TIE_BREAKER
    if kind in _LARGEST_OF_JOBS:
        per_key[aim.key] = 1 - _ENDS_BESIDE_LARGEST
        return energy._replace(per_last_end=_ENDS_BESIDE_LARGEST / _machines(plan))
    per_key[aim.key] = per_weight
    energy = energy._replace(per_last_end=_ENDS_BESIDE_SUM / _machines(plan))
    if kind != ObjectiveKind.LATE_JOBS:
        return energy
    # A job that is a little late is drawn to its due time, but not one that is very late.
    pull = per_weight * _PULL_OF_DUE_TIME
    per_key[aim.key] = pull * _LATE_JOB * mean
    return energy._replace(per_lateness=pull, cap=int(_HOPELESS_AFTER * mean))


def _machines(plan: Plan) -> float:
    return float(np.minimum(plan.instance.machines, plan.instance.n_jobs).sum())
