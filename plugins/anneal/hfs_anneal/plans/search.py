"""One worker's search: for each aim in turn, rounds of list annealing and plan annealing."""

from collections.abc import Iterator

import numpy as np

from hfs_anneal.budget import Budget, default_work
from hfs_anneal.kernels.plan_walk import MAKESPAN, SETUPS
from hfs_anneal.kernels.single_moves import new_mix
from hfs_anneal.plans.aims import Aim, aims_of
from hfs_anneal.plans.cooling import HARD_WALL, SOFT_WALL, Cooling
from hfs_anneal.plans.recipe import energy_for, polishing_heat, recipe_for
from hfs_anneal.plans.sorted_lists import sorted_lists
from hfs_anneal.plans.walks import WORK_WEIGHT, Walking
from hfs_core import ObjectiveKind, Plan, Schedule
from hfs_core.toolkit import Ints

# Some constraints need a cool start and others a hot one, so the rounds of a small shop differ.
_HEATS = 1.0, 0.5, 2.5, 0.5, 1.5
# Making a plan of the best list takes as long as some steps, and only serves an early stop.
_WORK_BETWEEN_PLANS, _STEPS_BETWEEN_PLANS = 0.02, 50
# However long the time limit, an aim that nobody named gets only so many default budgets.
_MOST_FOR_UNNAMED = 1.5
_POLISHING_SHARE, _MORE_FOR_SETUPS = 0.15, 0.3
# An objective such as the setup time wants the machine with the least work, however late it is.
_WORK_WEIGHTS = WORK_WEIGHT, 4, 64


class PlanSearch:
    """To use one: make it off the clock; `begin`; `go_on`; and `advance` until it is done."""

    def __init__(self, plan: Plan, rng: np.random.Generator) -> None:
        self._plan, self._costing, self._walking = plan, plan.costing, Walking(plan, rng)
        self.aims, self.finished = aims_of(plan.costing), False
        self._weighs = plan.costing.objective.sees_whole_plan
        self.work_per_evaluation = plan.nominal_seconds[0] / plan.batch
        self.work_per_list, self.is_slow = plan.nominal_seconds[1] / plan.batch, plan.batch == 1
        self.best_schedule = self._walking.best_schedule

    def begin(self, start: Schedule | None) -> None:
        self._lists = sorted_lists(self._costing)
        if start is not None:
            self._walking.take_schedule(start)
            self._lists[-1] = start.sequence
        self._choose_first_list(self.aims[0])

    def go_on(self, budget: Budget) -> None:
        self.budget, self._slices = budget, self._search()

    @property
    def score(self) -> tuple[float, ...]:
        """The best plan's cost under each goal, its makespan and its setups."""
        return tuple(self._walking.best_rank.tolist())

    @property
    def makespan(self) -> int:
        return int(self._walking.best_rank[MAKESPAN])

    @property
    def best_list(self) -> Ints:
        return self._walking.best_list

    def advance(self) -> bool:
        """Work for a moment, and say whether there is more to do."""
        return self.budget.work_a_moment(self._slices, lambda: self.finished)

    def _choose_first_list(self, aim: Aim) -> None:
        plan, walking, lists = self._plan, self._walking, self._lists
        if self._weighs:
            tried = [(plan.score_sequences(lists, each), each) for each in _WORK_WEIGHTS]
            scores, walking.work_weight = min(tried, key=lambda e: e[0].rank(e[0].best()))
            self._first: Ints = lists[scores.best()]
        else:
            scores, energy = plan.score_sequences(lists, WORK_WEIGHT), energy_for(plan, aim)
            costs = scores.makespan if aim.key else scores.cost
            energies = energy.per_key[aim.key] * costs + energy.per_last_end * scores.idle
            self._first = lists[energies.argmin()]
        walking.take_list(self._first)
        walking.plan_best_list()

    def _is_reached(self, aim: Aim) -> bool:
        return bool(self._walking.best_rank[aim.key] <= aim.bound)

    def _search(self) -> Iterator[None]:
        budget, has_room = self.budget, True
        setups = len(self._walking.best_rank) + SETUPS
        if budget.is_default and self.aims[-1].key == setups and not self._weighs:
            # No limit was set, so the setups get time of their own, and take none from the rest.
            total = sum(aim.share for aim in self.aims[:-1])
            self.aims[-1] = self.aims[-1]._replace(share=_MORE_FOR_SETUPS * (total or 1))
            budget.work *= 1 + _MORE_FOR_SETUPS
        for number, aim in enumerate(self.aims):
            shares = [each.share for each in self.aims[number:]]
            if has_room and not aim.is_named:
                shares = [1] * len(shares)
            share = (1 - budget.spent) * (shares[0] / sum(shares) if any(shares) else 1)
            if not aim.is_named:
                most = _MOST_FOR_UNNAMED * default_work(self._plan.instance)
                share = min(share, most / max(budget.work, most))
            if share > 0 and not self._is_reached(aim):
                for _ in self._lower(aim, budget.spent + share, has_room):
                    if self._is_reached(aim):
                        break
                    yield
            has_room = has_room and self._is_reached(aim)
        self.finished = all(map(self._is_reached, self.aims))

    def _lower(self, aim: Aim, until: float, has_room: bool) -> Iterator[None]:
        """An earlier aim at its bound most often leaves room for quite other plans."""
        walking, began = self._walking, self.budget.spent
        if aim.key == 0:
            yield from self._rounds(aim, until)
            return
        is_setups = aim.key == len(walking.best_rank) + SETUPS
        # Where the objective does not care for the order, its search has left one by chance.
        for stage in range(self._plan.instance.n_stages):
            if self._weighs and not (aim.is_named or is_setups) and self.budget.spent < until:
                walking.serve_by_arrival(stage)
                yield
        if has_room and not is_setups and (best := walking.best_schedule()):
            self._lists[-1] = best.sequence
            self._choose_first_list(aim)
            yield from self._rounds(aim, until - _POLISHING_SHARE * (until - began))
        if walking.take_schedule(walking.best_schedule()):
            jumps = ObjectiveKind.PYTHON in (aim.kind, self._costing.kind)
            walking.mix = new_mix(self._plan, True, jumps)
            walk = Cooling(walking, aim, False, polishing_heat(aim), HARD_WALL)
            yield from self.budget.anneal(walk, until)

    def _rounds(self, aim: Aim, until: float) -> Iterator[None]:
        walking, began = self._walking, self.budget.spent
        recipe = recipe_for(self._plan, aim, self.budget.work * max(until - began, 0))
        length = (until - began) / recipe.rounds
        for number in range(recipe.rounds):
            walking.take_list(self._first)
            jumps = aim.kind == ObjectiveKind.PYTHON
            walking.mix = new_mix(self._plan, number % 2 == 1, jumps)
            lists = Cooling(walking, aim, True, recipe.list_heat, (SOFT_WALL[0],) * 2)
            yield from self._anneal_list(lists, began + length * (number + recipe.list_share))
            has_plan, end = walking.plan_best_list(), began + length * (number + 1)
            if number == 0:
                # This is the user's start, if no list has beaten it.
                has_plan = (
                    walking.take_schedule(walking.best_schedule()) or walking.plan_best_list()
                )
            if has_plan:
                heat = _HEATS[number % len(_HEATS)] if self.is_slow else 1.0
                first, last = recipe.plan_heat
                walk = Cooling(walking, aim, False, (heat * first, last), SOFT_WALL)
                yield from self.budget.anneal(walk, end)
            else:
                yield from self._anneal_list(lists, end)
                walking.plan_best_list()

    def _anneal_list(self, walk: Cooling, until: float) -> Iterator[None]:
        between = max(_WORK_BETWEEN_PLANS, _STEPS_BETWEEN_PLANS * walk.step_work)
        planned = self.budget.worked
        for _ in self.budget.anneal(walk, until):
            if self.budget.worked >= planned + between:
                self._walking.plan_best_list()
                planned = self.budget.worked
            yield
