"""A plan's costs, as people read them."""

import re
from typing import NamedTuple

from hfs_core import Costing, Instance, Objective, ObjectiveKind, Schedule
from hfs_views.lengths import format_length

_BY_WEIGHT = ObjectiveKind.FLOW_TIME, ObjectiveKind.TARDINESS, ObjectiveKind.LATE_JOBS
_WITH_UNIT = re.compile(r"(\S+) \((.+)\)")


class NamedCost(NamedTuple):
    """Such as ``Flow time``. A weighted one counts some jobs more than others.

    ``text`` is the figure, and ``unit`` says what it counts, if that is not plain.
    """

    title: str
    is_weighted: bool
    cost: float
    is_time: bool
    text: str
    unit: str = ""

    @property
    def remark(self) -> str:
        return "weighted" if self.is_weighted else self.unit

    @property
    def label(self) -> str:
        """Such as ``Tardiness (weighted)`` or ``Energy (power × hours)``."""
        return f"{self.title} ({self.remark})" if self.remark else self.title


def named_costs(schedule: Schedule) -> list[NamedCost]:
    """The schedule's cost. With several objectives, each further one's follows."""
    shop, objective = schedule.instance, schedule.instance.objective
    found = [named_cost(shop, schedule.cost)]
    if len(objective.parts) > 1:
        costs, is_sum = schedule.costs, len(objective.goals[0].terms) > 1
        found += [
            named_cost(shop, costs[each.name], each) for each in objective.parts[not is_sum :]
        ]
    return found


def named_cost(shop: Instance, cost: float, objective: Objective | None = None) -> NamedCost:
    """Any cost in the user's unit, such as a bound. The objective is the shop's by default."""
    objective = objective or shop.objective
    text, unit = Costing(shop, objective).format(cost), ""
    if objective.is_time and text == shop.format_time(cost):
        text = format_length(shop, cost)
    elif found := _WITH_UNIT.fullmatch(text):
        text, unit = found.groups()
    elif len(objective.goals[0].terms) > 1 and shop.clock:
        # The parts are shown in hours, so they would seem not to add up.
        unit = f"times in {'minutes' if shop.clock == 'h:mm' else 'seconds'}"
    weighted = is_weighted(shop, objective)
    return NamedCost(title_of(objective), weighted, cost, objective.is_time, text, unit)


def is_weighted(shop: Instance, objective: Objective) -> bool:
    (_, first), *others = objective.goals[0].terms
    if first.name == "earliness_tardiness" and not others:
        return bool((shop.weights != 1).any() or (shop.early_weights != 1).any())
    return first.kind in _BY_WEIGHT and not others and bool((shop.weights != 1).any())


def title_of(objective: Objective) -> str:
    (weight, first), *others = objective.goals[0].terms
    return "Weighted sum" if others or weight != 1 else first.name.replace("_", " ").capitalize()


def format_cost(shop: Instance, cost: float, objective: Objective | None = None) -> str:
    """The figure alone."""
    return named_cost(shop, cost, objective).text
