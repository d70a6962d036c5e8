"""A plan's costs, as people read them."""

from typing import NamedTuple

from hfs_core import Costing, Instance, Objective, ObjectiveKind, Schedule
from hfs_views.lengths import format_length

_BY_WEIGHT = ObjectiveKind.FLOW_TIME, ObjectiveKind.TARDINESS, ObjectiveKind.LATE_JOBS


class NamedCost(NamedTuple):
    """Such as ``Flow time``. A weighted one counts some jobs more than others."""

    title: str
    is_weighted: bool
    cost: float
    is_time: bool
    text: str


def named_costs(schedule: Schedule) -> list[NamedCost]:
    """The schedule's cost. With several objectives, each further one's follows."""
    shop, objective = schedule.instance, schedule.instance.objective
    found = [_named(shop, objective, schedule.cost)]
    if len(objective.parts) > 1:
        costs, is_sum = schedule.costs, len(objective.goals[0].terms) > 1
        found += [_named(shop, part, costs[part.name]) for part in objective.parts[not is_sum :]]
    return found


def _named(shop: Instance, objective: Objective, cost: float) -> NamedCost:
    text, title = format_cost(shop, cost, objective), title_of(objective)
    return NamedCost(title, is_weighted(shop, objective), cost, objective.is_time, text)


def is_weighted(shop: Instance, objective: Objective) -> bool:
    (_, first), *others = objective.goals[0].terms
    if first.name == "earliness_tardiness" and not others:
        return bool((shop.weights != 1).any() or (shop.early_weights != 1).any())
    return first.kind in _BY_WEIGHT and not others and bool((shop.weights != 1).any())


def title_of(objective: Objective) -> str:
    (weight, first), *others = objective.goals[0].terms
    return "Weighted sum" if others or weight != 1 else first.name.replace("_", " ").capitalize()


def format_cost(shop: Instance, cost: float, objective: Objective | None = None) -> str:
    text = Costing(shop, objective).format(cost)
    is_time = (objective or shop.objective).is_time and text == shop.format_time(cost)
    return format_length(shop, cost) if is_time else text
