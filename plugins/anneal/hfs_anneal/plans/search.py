"""One worker's search: rounds of list annealing and plan annealing, then a shorter makespan."""

from collections.abc import Iterator

import numpy as np

from hfs_anneal.budget import Budget, default_work
from hfs_anneal.kernels.plan_walk import Energy
from hfs_anneal.kernels.single_moves import new_mix
from hfs_anneal.plans.recipe import cost_energy, makespan_energy, recipe_for
from hfs_anneal.plans.sorted_lists import sorted_lists
from hfs_anneal.plans.walks import WORK_WEIGHT, PlanWalk, Walking
from hfs_anneal.scaling import mean_time
from hfs_core import ObjectiveKind, Plan, Schedule
from hfs_core.toolkit import Ints

# Under these objectives many plans cost the same, so the end of the budget is for the makespan.
_OFTEN_TIED = ObjectiveKind.TARDINESS, ObjectiveKind.LATE_JOBS, ObjectiveKind.MAX_TARDINESS
_SHORTENING_SHARE, _SHORTENING_SHARE_AT_BOUND = 0.03, 0.25
# Some constraints need a cool start and others a hot one, so the rounds of a small shop differ.
_HEATS = 1.0, 0.5, 2.5, 0.5, 1.5
_SHORTENING_TEMPERATURES = 0.04, 0.005
# Making a plan of the best list takes as long as some steps, and only serves an early stop.
_WORK_BETWEEN_PLANS, _STEPS_BETWEEN_PLANS = 0.02, 50


class PlanSearch:
    """To use one: make it off the clock; `begin`; `go_on`; and `advance` until it is done."""

    def __init__(self, plan: Plan, rng: np.random.Generator) -> None:
        self._plan, self._costing, self._walking = plan, plan.costing, Walking(plan, rng)
        self._energy, self._mean = cost_energy(plan), mean_time(plan.instance)
        self._bound, self._shortened = plan.costing.bound or 0, False
        self.work_per_evaluation = plan.nominal_seconds[0] / plan.batch
        self.work_per_list, self.is_slow = plan.nominal_seconds[1] / plan.batch, plan.batch == 1
        self.best_schedule = self._walking.best_schedule

    def begin(self, start: Schedule | None) -> None:
        lists, energy = sorted_lists(self._costing), self._energy
        if start is not None:
            self._walking.take_schedule(start)
            lists[-1] = start.sequence
        scores = self._plan.score_sequences(lists, WORK_WEIGHT)
        energies = energy.per_cost * scores.cost + energy.per_last_end * scores.idle
        self._first: Ints = lists[energies.argmin()]
        self._walking.take_list(self._first)
        self._walking.plan_best_list()

    def go_on(self, budget: Budget) -> None:
        self.budget, self._recipe = budget, recipe_for(self._plan, budget.work)
        self._slices = self._search()

    @property
    def score(self) -> tuple[int, int]:
        """The best plan's cost and makespan."""
        return self._walking.score

    @property
    def best_list(self) -> Ints:
        return self._walking.best_list

    @property
    def finished(self) -> bool:
        shortest = self.score[1] <= self._costing.instance.lower_bound_ticks
        return self._at_bound and (shortest or self._shortened)

    def advance(self) -> bool:
        """Work for a moment, and say whether there is more to do."""
        return self.budget.work_a_moment(self._slices, lambda: self.finished)

    @property
    def _at_bound(self) -> bool:
        return self.score[0] <= self._bound

    def _search(self) -> Iterator[None]:
        kind, walking = self._costing.kind, self._walking
        for _ in self._rounds(1 - _SHORTENING_SHARE * (kind in _OFTEN_TIED)):
            if self._at_bound:
                break
            yield
        if kind != ObjectiveKind.MAKESPAN and walking.take_schedule(walking.best_schedule()):
            # However long the time limit, a plan at the bound is there in seconds.
            usual = default_work(self._costing.instance)
            share = _SHORTENING_SHARE_AT_BOUND * usual / max(self.budget.work, usual)
            until = min(1.0, self.budget.spent + share) if self._at_bound else 1.0
            walk = self._walk(False, makespan_energy(self._plan), _SHORTENING_TEMPERATURES)
            yield from self.budget.anneal(walk, until)
        self._shortened = True

    def _rounds(self, until: float) -> Iterator[None]:
        recipe, walking = self._recipe, self._walking
        for number in range(recipe.rounds):
            walking.take_list(self._first)
            walking.mix = new_mix(self._plan, overtakes=number % 2 == 1)
            yield from self._anneal_list(until * (number + recipe.list_share) / recipe.rounds)
            has_plan, end = walking.plan_best_list(), until * (number + 1) / recipe.rounds
            if number == 0:
                # This is the user's start, if no list has beaten it.
                has_plan = (
                    walking.take_schedule(walking.best_schedule()) or walking.plan_best_list()
                )
            if has_plan:
                heat = _HEATS[number % len(_HEATS)] if self.is_slow else 1.0
                first, last = recipe.plan_temperatures
                walk = self._walk(False, self._energy, (heat * first, last))
                yield from self.budget.anneal(walk, end)
            else:
                yield from self._anneal_list(end)
                walking.plan_best_list()

    def _anneal_list(self, until: float) -> Iterator[None]:
        walk = self._walk(True, self._energy, self._recipe.list_temperatures)
        between = max(_WORK_BETWEEN_PLANS, _STEPS_BETWEEN_PLANS * walk.step_work)
        planned = self.budget.worked
        for _ in self.budget.anneal(walk, until):
            if self.budget.worked >= planned + between:
                self._walking.plan_best_list()
                planned = self.budget.worked
            yield

    def _walk(self, on_lists: bool, energy: Energy, temperatures: tuple[float, float]) -> PlanWalk:
        first, last = temperatures
        return PlanWalk(self._walking, on_lists, energy, (first * self._mean, last * self._mean))
