"""Costs under a shop's objective, and a bound on them."""

import functools
from decimal import Decimal
from typing import TYPE_CHECKING, Any

import numpy as np

from hfs_core.errors import InputError, PluginError, describe_failure
from hfs_core.limits import NO_DUE
from hfs_core.model.addition import blaming
from hfs_core.model.arrays import Floats, Ints
from hfs_core.model.bounds import latest_end_bound, weighted_ends_bound
from hfs_core.model.instance import Instance
from hfs_core.model.objective import Jobs, Objective, ObjectiveKind, PlanObjective
from hfs_core.model.past import Past
from hfs_core.model.plan_costs import (
    blaming_objective,
    cost_of_plan,
    goal_costs,
    tables_of,
    timed_plan,
)
from hfs_core.model.ticks import to_ticks

if TYPE_CHECKING:
    from hfs_core.model.schedule import Schedule

_Kind = ObjectiveKind
_WEIGHTED = (_Kind.FLOW_TIME, _Kind.TARDINESS, _Kind.LATE_JOBS)
_LARGEST_COST = 2**62


class Costing:
    """The objective of one shop, worked out into arrays.

    A built-in objective's cost is an exact whole number, ``scale`` times the user's. It is made of
    each job's time past its ``target``: the largest, the sum by ``weights``, or the weights alone.
    Any other objective's cost is a float in the user's unit. ``objective`` takes the place of the
    shop's own.
    """

    def __init__(self, instance: Instance, objective: Objective | None = None) -> None:
        self.objective = objective or instance.objective
        self.instance, self.kind = instance, self.objective.kind
        if self.objective.needs_due:
            needy = next(each for each in self.objective.parts if each.needs_due)
            instance.require_due(f"the objective {needy.name}")
        self.weights: Ints = np.ones(instance.n_jobs, np.int64)
        self.scale = 1 if self.kind in (_Kind.LATE_JOBS, _Kind.PYTHON) else instance.ticks_per_unit
        if self.kind in _WEIGHTED:
            try:
                (self.weights,), per_weight = to_ticks(instance.weights[None], lambda *_: "")
            except InputError:
                raise InputError("the weights are too large; divide them all") from None
            self.scale *= per_weight
            self.check_horizon(int(instance.release.max()) + int(instance.times.sum()))

    @functools.cached_property
    def target(self) -> Ints:
        """The time of each job from which it begins to cost."""
        if self.kind == _Kind.MAKESPAN:
            return np.zeros(self.instance.n_jobs, np.int64)
        return self.instance.release if self.kind == _Kind.FLOW_TIME else self.instance.due

    def check_data(self) -> None:
        """Refuse a shop that lacks what an objective on the whole plan reads."""
        for part in self.objective.parts:
            if isinstance(part, PlanObjective):
                tables_of(part, self.instance)

    def check_horizon(self, makespan: int) -> None:
        """Refuse a shop whose cost could overflow 64 bits, in a schedule that is this long."""
        if makespan > self.longest:
            raise InputError(
                "the weights times the times are too large to add up exactly; "
                "use smaller weights, a larger unit or fewer decimals"
            )

    @functools.cached_property
    def longest(self) -> int:
        """The longest makespan at which every cost fits in 64 bits."""
        if self.kind not in (_Kind.FLOW_TIME, _Kind.TARDINESS):
            return _LARGEST_COST
        return _LARGEST_COST // max(int(self.weights.sum()), 1) + min(int(self.target.min()), 0)

    def of(self, completion: Ints, jobs: Ints | None = None) -> Any:
        """Each candidate's cost, from ``completion[candidate, column]`` in ticks.

        ``jobs`` gives the job of each column, for all candidates or for each. By default, all.
        """
        if self.objective.sees_whole_plan:
            raise InputError(
                f"the objective {self.objective.name} needs more than completion times; "
                "score with the evaluator, or ask a Schedule for its cost"
            )
        jobs = np.arange(self.instance.n_jobs) if jobs is None else jobs
        if not completion.size:
            return np.zeros(len(completion), np.int64)
        if self.kind == _Kind.PYTHON:
            return self._of_any_jobs(completion, jobs)
        past = np.maximum(completion - self.target[jobs], 0)
        if self.kind not in _WEIGHTED:
            return past.max(axis=1)
        self.check_horizon(int(completion.max()))
        return ((past > 0 if self.kind == _Kind.LATE_JOBS else past) * self.weights[jobs]).sum(1)

    def of_schedule(self, schedule: "Schedule") -> tuple[int | float, ...]:
        """Its cost, and then its costs under the later goals. The lower tuple is the better one."""
        if not self.objective.sees_whole_plan:
            return (self.of(schedule.completion[None])[0].item(),)
        return tuple(goal_costs(self.objective, self._of_parts(schedule)[None])[0].tolist())

    def of_weighed(self, weighed: Floats, completion: Ints, jobs: Ints | None = None) -> Floats:
        """``costs[candidate, goal]``, from the engine's costs of the goals and of the parts."""
        goals = len(self.objective.goals)
        for column, part in self._parts_in_python:
            weighed[:, goals + column] = part.of(completion, jobs)
        if self._parts_in_python:
            weighed[:, :goals] = goal_costs(self.objective, weighed[:, goals:])
        if not np.isfinite(weighed).all():
            _, column = np.argwhere(~np.isfinite(weighed[:, goals:]))[0]
            wrong = weighed[~np.isfinite(weighed)][-1]
            raise PluginError(
                f"objective {self.objective.parts[column].name} gave the cost {wrong}"
            )
        return weighed[:, :goals]

    @property
    def needs_python(self) -> bool:
        """Whether a function on completion times gives a part of the cost."""
        return bool(self._parts_in_python)

    @functools.cached_property
    def _parts_in_python(self) -> list[tuple[int, "Costing"]]:
        return [
            (column, Costing(self.instance, part))
            for column, part in enumerate(self.objective.parts)
            if part.kind == _Kind.PYTHON and not part.sees_whole_plan
        ]

    def _of_parts(self, schedule: "Schedule") -> Floats:
        costs, plan = [], None
        for part in self.objective.parts:
            if isinstance(part, PlanObjective):
                plan = plan or timed_plan(schedule)
                costs.append(cost_of_plan(part, self.instance, plan))
            else:
                own = Costing(self.instance, part)
                costs.append(own.of_schedule(schedule)[0] / own.scale)
        return np.array(costs)

    def to_units(self, cost: Any) -> int | float:
        """A cost as the user counts it."""
        if self.kind == _Kind.PYTHON:
            # Twelve digits drop the noise of a long sum of floats.
            return int(cost) if cost % 1 == 0 else float(f"{cost:.12g}")
        whole, rest = divmod(int(cost), self.scale)
        return int(cost) / self.scale if rest else whole

    def format(self, cost: float) -> str:
        """A cost in the user's unit, as text. One that is a time is written as a time."""
        (weight, part), *others = self.objective.goals[0].terms
        if isinstance(part, PlanObjective) and part.format and weight == 1 and not others:
            with blaming_objective(part):
                return part.format(self.instance, cost)
        if self.objective.is_time:
            return self.instance.format_time(cost)
        return f"{Decimal(str(cost)).normalize():f}"

    @functools.cached_property
    def bounds(self) -> tuple[float | None, ...]:
        """The `bound`, and one for each later goal."""
        if not self.objective.sees_whole_plan:
            return (self.bound,)
        found = {part: self._bound_of(part) for part in self.objective.parts}
        costs = goal_costs(self.objective, np.array([[each or 0 for each in found.values()]]))
        return tuple(
            None if any(weight and found[part] is None for weight, part in goal.terms) else cost
            for goal, cost in zip(self.objective.goals, costs[0].tolist(), strict=True)
        )

    def _bound_of(self, part: Objective) -> float | None:
        if Past.of(self.instance):
            return None
        if isinstance(part, PlanObjective):
            with blaming_objective(part):
                return float(part.lower_bound(self.instance)) if part.lower_bound else None
        own = Costing(self.instance, part)
        return None if own.bound is None else own.bound / own.scale

    @functools.cached_property
    def bound(self) -> Any:
        """No schedule costs less than this. None where nothing is known."""
        if Past.of(self.instance):
            return None  # Work that has started may have beaten every rule.
        if self.objective.sees_whole_plan:
            return self.bounds[0]
        if self.objective is not self.instance.objective:
            # The constraints read the objective from the shop.
            return Costing(self.instance.replace(objective=self.objective)).bound
        # Where operations can be shorter, or share a machine, nobody else's bound holds.
        shortening, bounds = (
            [each for each in self.instance.additions if not each.never_shorter],
            [],
        )
        if self.kind != _Kind.PYTHON:
            bounds.append(0 if shortening else self._plain_bound())
        for each in shortening or self.instance.additions:
            with blaming(each):
                bound = each.lower_bound(self.instance)
            bounds += [] if bound is None else [bound]
        return max(bounds, default=None)

    def _plain_bound(self) -> int:
        shop = self.instance
        if self.kind == _Kind.MAKESPAN:
            return shop.lower_bound_ticks
        bound = int(self.of((shop.release + shop.times.sum(axis=1))[None])[0])
        if self.kind == _Kind.LATE_JOBS:
            return bound
        dated = self.target < NO_DUE
        relaxed, target = (
            (shop.times[dated], shop.machines, shop.release[dated]),
            self.target[dated],
        )
        if self.kind == _Kind.MAX_TARDINESS:
            return max(bound, latest_end_bound(*relaxed, -target))
        weights = self.weights[dated]
        return max(bound, weighted_ends_bound(*relaxed, weights) - weights.astype(object) @ target)

    def _of_any_jobs(self, completion: Ints, jobs: Ints) -> Any:
        """The function always sees the jobs in the shop's order, so that its sums round alike."""
        if jobs.ndim == 1:
            if (jobs[:-1] < jobs[1:]).all():
                return self._ask(np.ascontiguousarray(completion), jobs)
            order = np.argsort(jobs)
            return self._ask(completion.take(order, axis=1), jobs[order])
        order = np.argsort(jobs, axis=1)
        completion, jobs = (np.take_along_axis(each, order, 1) for each in (completion, jobs))
        if (jobs == jobs[0]).all():
            return self._ask(completion, jobs[0])
        return np.concatenate(list(map(self._ask, completion[:, None], jobs)))

    @functools.cached_property
    def _job_data(self) -> Any:
        shop, unit = self.instance, self.instance.ticks_per_unit
        due = np.where(shop.due < NO_DUE, shop.due / unit, np.inf)
        return np.array([shop.release / unit, due, shop.weights])

    def _ask(self, completion: Ints, jobs: Ints) -> Any:
        shop, name = self.instance, f"objective {self.objective.name}"
        release, due, weights = self._job_data[:, jobs]
        try:
            with np.errstate(all="ignore"):
                shown = Jobs(release, due, weights, jobs, shop)
                costs = np.asarray(
                    self.objective.cost(completion / shop.ticks_per_unit, shown), float
                )
        except Exception as error:
            raise PluginError(f"{name} failed: {describe_failure(error)}") from error
        if costs.shape != completion.shape[:1]:
            raise PluginError(
                f"{name} must give one cost for each candidate, the shape {completion.shape[:1]}, "
                f"not {costs.shape}; add up over axis=1"
            )
        if not np.isfinite(costs).all():
            hint = "; a job with no due time has due = inf" if np.isinf(due).any() else ""
            raise PluginError(f"{name} gave the cost {costs[~np.isfinite(costs)][0]}{hint}")
        return costs
