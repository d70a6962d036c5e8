"""What the solver minimises, and how far the model's numbers must reach for it."""

from __future__ import annotations

import functools
import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import TYPE_CHECKING

from hfs_core import Costing, Instance, Objective, ObjectiveKind, Schedule
from hfs_cpsat.constraint_model import CannotModelError, Value
from hfs_cpsat.objective_model import ObjectiveModel

if TYPE_CHECKING:
    from hfs_cpsat.model import ShopModel

# CP-SAT refuses a model unless the largest values of its variables add up to less than 2**63.
# The rest is room for the variables that its presolve adds.
MAX_SUM_OF_VALUES = 2**61
# The solver reports its bound as a float.
_MAX_EXACT_COST = 2**53
TOO_FINE = "its times or weights are too large or have too many decimals"


class Goal:
    """Minimises one of the objectives that the shop has in order: that with this ``number``.

    Under this one and those before it, a plan may cost no more than the hint, if there is one.

    It counts in steps of `step` ticks: one tick, unless the numbers would be too large. Times are
    rounded down and due times up. So every real schedule, with its starts rounded down, is a
    solution that costs no more, and a lower bound of the model holds for the shop.
    """

    def __init__(
        self,
        shop: Instance,
        models: Mapping[Objective, ObjectiveModel],
        number: int,
        hint: Schedule | None,
    ) -> None:
        self.number, self.hint, self._costing = number, hint, Costing(shop)
        self._shop, self._goals = shop, shop.objective.goals[: number + 1]
        self._models = {p: models[p] for goal in self._goals for weight, p in goal.terms if weight}
        self._is_whole = self._costing.kind != ObjectiveKind.PYTHON
        self.step, self.horizon, self._unit = 1, 0, Fraction(1)

    def fit(self, longest: Callable[[int], int], variables: int) -> None:
        """Choose the step and the horizon. ``variables`` counts those that hold a time.

        Some best schedule ends by ``longest(tick)``, if no waiting pays after that tick.
        """
        shop, costing, hint = self._shop, self._costing, self.hint
        if hint and costing.kind == ObjectiveKind.MAKESPAN:
            horizon = hint.makespan_ticks
        else:
            waits = (m.waits_until(p, shop) for p, m in self._models.items() if m.waits_until)
            horizon = max(hint.makespan_ticks if hint else 0, longest(int(max(waits, default=0))))
        lateness, weights = horizon - min(int(costing.target.min()), 0), int(costing.weights.sum())
        if costing.kind != ObjectiveKind.MAKESPAN:
            variables += (shop.n_jobs + weights) * len(self._models)
        highest = int(hint.cost_ticks) if hint else max(lateness, 1) * weights
        values = (variables + 1) * lateness
        self.step = 1 + max(values // MAX_SUM_OF_VALUES, highest // _MAX_EXACT_COST)
        if self.step > 1 and not self._is_whole:
            raise CannotModelError(TOO_FINE)
        self.horizon = horizon // self.step

    def add(self, model: ShopModel) -> None:
        terms = {part: list(each.terms(part, model)) for part, each in self._models.items()}
        for number, goal in enumerate(self._goals):
            weighted = [
                (_exact(weight) * _exact(factor), value)
                for weight, part in goal.terms
                for factor, value in (terms[part] if weight else ())
                if factor
            ]
            self._unit = _common_divisor({factor for factor, _ in weighted})
            cost = self._new_cost(model, number)
            whole = [(int(factor / self._unit), value) for factor, value in weighted]
            if any(abs(factor) > _MAX_EXACT_COST for factor, _ in whole):
                raise CannotModelError(TOO_FINE)
            total = sum(factor * value for factor, value in whole)
            model.cp.add(cost >= total if goal.enough > -math.inf else cost == total)
        model.cp.minimize(cost)

    def _new_cost(self, model: ShopModel, number: int) -> Value:
        """All costs that count as enough have its lowest value."""
        bound, enough = self._costing.bounds[number], self._goals[number].enough
        # Rounding can take more than one step from a sum.
        known = max(enough, -math.inf if bound is None else bound if self.step == 1 else 0)
        lowest = self._in_units(known) if known > -math.inf else -_MAX_EXACT_COST
        highest = self._in_units(self.hint.goal_costs[number]) if self.hint else _MAX_EXACT_COST
        if highest > _MAX_EXACT_COST and highest > lowest:
            raise CannotModelError(TOO_FINE)
        highest = min(highest, _MAX_EXACT_COST)
        return model.new_number(min(lowest, highest), highest, highest if self.step == 1 else None)

    def _in_units(self, cost: float) -> int:
        """The most of the solver's units that are no more than a cost as `Scores.cost` counts."""
        noise = 0 if self._is_whole else Fraction(noise_of(cost))
        return math.floor((Fraction(cost) + noise) / self._costing.scale / self._unit)

    def cost_of(self, units: float) -> int | float:
        """The solver's value, or its bound, as `Scores.cost` counts."""
        cost = math.floor(units) * self._unit * self._costing.scale
        return int(cost) if self._is_whole else max(float(cost), self._goals[-1].enough)


def noise_of(cost: float) -> float:
    """How far a float can be from the true cost. The core rounds to seven decimals."""
    return 5e-8 + 1e-14 * abs(cost)


@functools.lru_cache(1024)
def _exact(number: float) -> Fraction:
    """The fraction that a float stands for, without the noise of a few products."""
    simple = Fraction(float(number)).limit_denominator(10**6)
    return simple if math.isclose(simple, number, rel_tol=1e-15) else Fraction(f"{number:.15g}")


def _common_divisor(factors: set[Fraction]) -> Fraction:
    numerator = math.gcd(*(each.numerator for each in factors)) or 1
    return Fraction(numerator, math.lcm(*(each.denominator for each in factors)))
