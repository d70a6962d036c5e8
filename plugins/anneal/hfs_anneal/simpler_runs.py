"""Searches under one objective alone, whose plans start the search under a whole-plan objective."""

import contextlib
import math
from collections.abc import Callable

import attrs

from hfs_anneal.budget import Budgets
from hfs_core import (
    Context,
    Costing,
    NoPlanError,
    Objective,
    ObjectiveKind,
    PlanObjective,
    Schedule,
)

# Of what is left of a limit. Without one, a goal gets a whole default budget.
_GOAL_SHARE, _STAND_IN_SHARE = 0.6, 0.3


class SimplerRuns:
    def __init__(
        self,
        budgets: Budgets,
        run: Callable[[Context, None, int, float], Schedule],
        start: Schedule | None,
    ) -> None:
        self._budgets, self._run, self._start = budgets, run, start
        self._shop = budgets.context.instance

    def best_start(self) -> tuple[Schedule | None, list[int]]:
        """The best plan so far, and the goals that need no more search."""
        (first, *later), best = self._shop.objective.goals, self._start
        if not self._shop.objective.sees_whole_plan or first.enough > -math.inf:
            return best, []
        # A built-in objective alone has far faster plans.
        parts = [part for _, part in sorted(first.terms, key=lambda term: -term[0])]
        built_in = next(filter(None, map(_built_in_near, parts)), None)
        if built_in is None:
            return best, []
        is_goal = [built_in] == parts
        best = self._better(best, found := self._under(built_in, is_goal))
        if not (is_goal and found):
            return best, []
        if later and len(later[0].terms) == 1 and _has_much_room(found, parts[0]):
            best = self._better(best, self._under(later[0].terms[0][1], is_goal=True))
        return best, [0]

    def _under(self, objective: Objective | str, is_goal: bool) -> Schedule | None:
        (context, effort, workers), start = self._budgets, self._start
        with context.off_clock():
            shop = self._shop.replace(objective=objective)
        other = attrs.evolve(
            context, instance=shop, start=start and attrs.evolve(start, instance=shop)
        )
        share = _GOAL_SHARE if is_goal else _STAND_IN_SHARE
        with contextlib.suppress(NoPlanError), context.evaluator.run.part(None, share):
            found = self._run(other, None, workers, effort * (1 if is_goal else share))
            return attrs.evolve(found, instance=self._shop)
        return None

    @staticmethod
    def _better(*plans: Schedule | None) -> Schedule | None:
        return min(filter(None, plans), key=lambda each: each.goal_costs, default=None)


def _built_in_near(part: Objective) -> Objective | str | None:
    if isinstance(part, PlanObjective):
        return part.starts_from
    return None if part.kind == ObjectiveKind.PYTHON else part


def _has_much_room(plan: Schedule, objective: Objective) -> bool:
    """If a plan twice as long costs nothing, the next goal's best plan may well cost nothing."""
    return not Costing(plan.instance, objective).of(2 * plan.completion[None])[0]
