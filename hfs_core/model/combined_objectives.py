"""Several objectives at once: in order, or as a weighted sum."""

import math
from collections.abc import Mapping
from typing import NoReturn

import attrs

from hfs_core.errors import InputError
from hfs_core.model import installed
from hfs_core.model.names import Spelling
from hfs_core.model.objective import Goal, Objective


@attrs.frozen
class CombinedObjective(Objective):
    goals: tuple[Goal, ...] = attrs.field(kw_only=True)

    @property
    def sees_whole_plan(self) -> bool:
        return True

    @property
    def is_time(self) -> bool:
        return all(part.is_time for _, part in self.goals[0].terms)


def in_order(*objectives: Objective | str) -> Objective:
    """The least of the first objective; among such plans, the least of the second; and so on."""
    found = [*map(_found, objectives)]
    if not found:
        raise InputError("name at least one objective")
    names = [each.name for each in found]
    if twice := [name for name in names if names.count(name) > 1]:
        raise InputError(f"the objective {twice[0]} is named twice")
    goals = tuple(goal for each in found for goal in each.goals)
    return found[0] if len(found) == 1 else _combined(",".join(names), goals)


def weighted_sum(weights: Mapping[Objective, float] | Mapping[str, float]) -> Objective:
    """The sum of each objective's cost, in the user's unit, times its weight."""
    terms, words = list[tuple[float, Objective]](), []
    for given, value in weights.items():
        objective = _found(given)
        weight = _weight(value, objective.name)
        terms += [(weight * own, part) for own, part in _only_goal(objective, "a sum").terms]
        words.append(f"{objective.name}={str(weight).removesuffix('.0')}")
    if not any(weight for weight, _ in terms):
        raise InputError("a sum needs a weight above 0, as in sum(tardiness=1, setup_time=0.5)")
    return _combined(f"sum({', '.join(words)})", (Goal(tuple(terms)),))


def down_to(objective: Objective | str, enough: float) -> Objective:
    """The objective, with all costs up to ``enough`` counted as equal. Put it first `in_order`."""
    found = _found(objective)
    if not math.isfinite(enough):
        raise InputError(f"the limit on {found.name} must be a number, not {enough}")
    goal = _only_goal(found, "a limit")._replace(enough=float(enough))
    return _combined(f"max({found.name}, {str(goal.enough).removesuffix('.0')})", (goal,))


def _found(given: Objective | str) -> Objective:
    return given if isinstance(given, Objective) else installed.by_name["objective"](given)


def _weight(value: float | str, name: str) -> float:
    try:
        if 0 <= float(value) < math.inf:
            return float(value)
    except (TypeError, ValueError):
        pass
    raise InputError(f"the weight of {name} must be a number from 0 up, not {str(value)[:40]!r}")


def _only_goal(objective: Objective, where: str) -> Goal:
    if len(objective.goals) > 1 or objective.goals[0].enough > -math.inf:
        raise InputError(f"{objective.name} cannot stand in {where}")
    return objective.goals[0]


def _combined(name: str, goals: tuple[Goal, ...]) -> Objective:
    needs_due = any(part.needs_due for goal in goals for _, part in goal.terms)
    return CombinedObjective(Spelling(name), _no_function, needs_due=needs_due, goals=goals)


def _no_function(*_: object) -> NoReturn:
    raise InputError("several objectives have no one function; ask an evaluator, or Schedule.cost")
