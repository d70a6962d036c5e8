"""One worker's search: rounds of list annealing and plan annealing, then a shorter makespan."""

from collections.abc import Callable, Iterator

import numpy as np

from hfs_anneal.budget import Budget, default_work
from hfs_anneal.kernels.energy import Energy
from hfs_anneal.plans.annealing import Annealing
from hfs_anneal.plans.arrays import Arrays
from hfs_anneal.plans.energies import Energies
from hfs_anneal.plans.recipe import MIX, recipe_for
from hfs_anneal.plans.sorted_lists import sorted_lists
from hfs_anneal.plans.work import step_work
from hfs_anneal.scaling import mean_time
from hfs_core import Costing, ObjectiveKind, Schedule
from hfs_core.toolkit import Ints

# Under these objectives many plans cost the same, so the end of the budget is for the makespan.
_OFTEN_TIED = ObjectiveKind.TARDINESS, ObjectiveKind.LATE_JOBS, ObjectiveKind.MAX_TARDINESS
_SHORTENING_SHARE, _SHORTENING_SHARE_AT_BOUND = 0.03, 0.25
_SHORTENING_TEMPERATURES = 0.04, 0.005
# Making a plan of the best list takes about two steps, and only serves an early stop.
_STEPS_BETWEEN_PLANS = 50


class PlanSearch:
    """To use one: `compile`, off the clock; `begin`; and `advance` until it is done."""

    def __init__(self, costing: Costing, arrays: Arrays, rng: np.random.Generator) -> None:
        self._costing, self._shop = costing, arrays.shop
        self._annealing = Annealing(costing, arrays, rng)
        self._energies = Energies(costing, arrays)
        self._mean, self._steps = mean_time(costing.instance), step_work(arrays.shop)
        self._bound, self._shortened = costing.bound or 0, False

    def compile(self) -> None:
        self._annealing.compile(self._energies.for_cost(0), MIX)

    def begin(self, start: Schedule | None, budget: Budget) -> None:
        self.budget = budget
        # The only plain shops that come here are flow shops, after their own search.
        kind, is_plain = self._costing.kind, not self._costing.instance.features
        self._recipe = recipe_for(self._shop, kind, self._steps, budget.work, is_plain)
        lists, energy = sorted_lists(self._costing), self._energies.for_cost(self._bound)
        if start is not None:
            self._annealing.take_plan(start.start.T, start.machine.T)
            lists[-1] = start.sequence
        first = lists[self._annealing.list_energies(lists, energy, self._recipe.thrift).argmin()]
        self._annealing.take_list(first, energy, self._recipe.thrift)
        self._slices = self._search(first)

    @property
    def score(self) -> tuple[int, int]:
        """The best plan's cost and makespan."""
        return self._annealing.score

    @property
    def finished(self) -> bool:
        shortest = self.score[1] <= self._costing.instance.lower_bound_ticks
        return self._at_bound and (shortest or self._shortened)

    def advance(self) -> bool:
        """Work for a moment, and say whether there is more to do."""
        return self.budget.work_a_moment(self._slices, lambda: self.finished)

    def best_schedule(self) -> Schedule:
        return self._annealing.best_schedule()

    @property
    def _at_bound(self) -> bool:
        return self.score[0] <= self._bound

    def _search(self, first: Ints) -> Iterator[None]:
        kind = self._costing.kind
        for _ in self._rounds(first, 1 - _SHORTENING_SHARE * (kind in _OFTEN_TIED)):
            if self._at_bound:
                break
            yield
        if kind != ObjectiveKind.MAKESPAN:
            # However long the time limit, a plan at the bound is there in seconds.
            usual = default_work(self._costing.instance)
            share = _SHORTENING_SHARE_AT_BOUND * usual / max(self.budget.work, usual)
            until = min(1.0, self.budget.spent + share) if self._at_bound else 1.0
            self._annealing.take_best_plan()
            yield from self._anneal_plan(
                until, self._energies.for_makespan, _SHORTENING_TEMPERATURES
            )
        self._shortened = True

    def _rounds(self, first: Ints, until: float) -> Iterator[None]:
        recipe = self._recipe
        for number in range(recipe.rounds):
            yield from self._anneal_list(
                first, until * (number + recipe.list_share) / recipe.rounds
            )
            if number == 0:
                # This is the user's start, if no list has beaten it.
                self._annealing.take_best_plan()
            yield from self._anneal_plan(
                until * (number + 1) / recipe.rounds,
                self._energies.for_cost,
                recipe.plan_temperatures,
            )

    def _anneal_list(self, first: Ints, until: float) -> Iterator[None]:
        annealing, energy, steps = self._annealing, self._energies.for_cost(self.score[0]), 0
        annealing.take_list(first, energy, self._recipe.thrift)
        for part in self.budget.phase(until, self._steps.of_lists):
            temperature = self._mean * part.between(*self._recipe.list_temperatures)
            annealing.walk_lists(energy, part.steps, temperature)
            steps += part.steps
            if steps >= _STEPS_BETWEEN_PLANS:
                annealing.plan_best_list(energy)
                steps = 0
            yield
        annealing.plan_best_list(energy)

    def _anneal_plan(
        self, until: float, energy_for: Callable[[int], Energy], temperatures: tuple[float, float]
    ) -> Iterator[None]:
        for part in self.budget.phase(until, self._steps.of_plans):
            energy, temperature = (
                energy_for(self.score[0]),
                self._mean * part.between(*temperatures),
            )
            self._annealing.walk_plan(energy, self._recipe.mix, part.steps, temperature)
            yield
