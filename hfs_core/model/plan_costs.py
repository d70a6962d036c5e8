"""A finished schedule's cost under objectives on the whole plan. It does not use the engine."""

import contextlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from hfs_core.errors import HfsError, PluginError, describe_failure
from hfs_core.model.addition import blaming
from hfs_core.model.arrays import Floats, Ints
from hfs_core.model.constraint import Tables
from hfs_core.model.instance import Instance
from hfs_core.model.objective import Objective, PlanObjective
from hfs_core.model.timed_plan import TimedPlan, empty_plan

if TYPE_CHECKING:
    from hfs_core.model.schedule import Schedule

STEPS_OF_A_COST = 1e7
"""Costs are rounded to so many steps a unit, so that the noise of floats breaks no tie."""


@contextlib.contextmanager
def blaming_objective(objective: Objective) -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):
            yield
    except HfsError:
        raise
    except Exception as error:
        raise PluginError(
            f"objective {objective.name} failed: {describe_failure(error)}"
        ) from error


def tables_of(objective: PlanObjective, instance: Instance) -> Tables:
    with blaming_objective(objective):
        return objective.tables(instance) if objective.tables else ()


def cost_of_plan(objective: PlanObjective, instance: Instance, plan: TimedPlan) -> float:
    with blaming_objective(objective):
        cost = float(objective.cost(tables_of(objective, instance), plan))
    if not np.isfinite(cost):
        raise PluginError(f"objective {objective.name} gave the cost {cost}")
    return cost


def goal_weights(objective: Objective) -> Floats:
    """``weights[goal, part]``."""
    parts, weights = objective.parts, np.zeros((len(objective.goals), len(objective.parts)))
    for row, goal in zip(weights, objective.goals, strict=True):
        for weight, part in goal.terms:
            row[parts.index(part)] += weight
    return weights


def goal_costs(objective: Objective, of_parts: Floats) -> Floats:
    """``costs[candidate, goal]`` from ``of_parts[candidate, part]``."""
    sums = (of_parts[:, None] * goal_weights(objective)).sum(axis=2)
    rounded = np.floor(sums * STEPS_OF_A_COST + 0.5) / STEPS_OF_A_COST
    return np.maximum(np.where(sums % 1, rounded, sums), [g.enough for g in objective.goals])


def setups_within(shop: Instance) -> Ints:
    """``ticks[stage, machine, job]``: the part of a time that counts as setup, or empty."""
    givers = [each for each in shop.constraints if each.overrides("setups_within")]
    found = np.zeros((shop.n_stages * bool(givers), max(shop.machines), shop.n_jobs), np.int64)
    for each in givers:
        with blaming(each):
            for stage, count in enumerate(shop.machines):
                if (own := each.setups_within(shop, stage)) is not None:
                    found[stage, :count] += own
    return found


def timed_plan(schedule: "Schedule") -> TimedPlan:
    """The schedule as a `PlanObjective` sees it."""
    shop, unit = schedule.instance, schedule.instance.ticks_per_unit
    plan, visits = empty_plan(shop.n_jobs, shop.machines), shop.times > 0
    work, setup = (each * schedule.leads * visits for each in schedule.busy())
    plan.completion[:], plan.machine[:] = schedule.completion / unit, schedule.machine
    plan.last_stage[:] = np.where(visits, np.arange(shop.n_stages), -1).max(axis=1)
    plan.start[:], plan.end[:] = schedule.start / unit, (end := schedule.end) / unit
    plan.work[:], plan.setup[:] = work / unit, setup / unit
    within = setups_within(shop)
    for stage in range(shop.n_stages):
        order = np.lexsort((schedule.start[:, stage], machine_of := schedule.machine[:, stage]))
        for jobs in np.split(order, np.flatnonzero(np.diff(machine_of[order])) + 1):
            if (machine := machine_of.item(jobs[0])) < 0:
                continue
            cell, since, until = (
                (stage, machine),
                schedule.start[jobs[0], stage],
                end[jobs[-1], stage],
            )
            closed = sum(b - a for a, b in shop.closed(*cell, int(since), int(until)))
            worked, later_setups = work[jobs, stage].sum(), setup[jobs[1:], stage].sum()
            if len(within):
                later_setups += min(within[stage, machine, jobs[0]], setup[jobs[0], stage])
            plan.previous_job[jobs[1:], stage] = jobs[:-1]
            plan.first_job[cell], plan.last_job[cell] = jobs[0], jobs[-1]
            plan.machine_work[cell] = worked / unit
            plan.machine_setup[cell] = setup[jobs, stage].sum() / unit
            plan.machine_idle[cell] = max(until - since - closed - worked - later_setups, 0) / unit
    return plan
