"""A plan's costs, in words."""

import attrs

from hfs_core import Costing, Objective, ObjectiveKind, Result, Schedule
from hfs_core.toolkit import format_length
from hfs_gantt.chart import Chart

_WEIGHTED = ObjectiveKind.FLOW_TIME, ObjectiveKind.TARDINESS, ObjectiveKind.LATE_JOBS


def cost_name(chart: Chart) -> str:
    """Of the cost that is minimised first."""
    (weight, part), *others = chart.shop.objective.goals[0].terms
    return "weighted sum" if others or weight != 1 else _name(chart.schedule, part)


def cost_text(cost: float, chart: Chart, objective: Objective | None = None) -> str:
    objective = objective or chart.shop.objective
    if not objective.is_time:
        return Costing(chart.shop, objective).format(cost)
    return format_length(chart.shop, cost) + (" h" if chart.dates else "")


def quality(result: Result, chart: Chart) -> str:
    if result.optimal:
        return "proven optimal"
    if result.gap is None or result.lower_bound is None:
        return "not proven optimal"
    # A gap of 900% says more about the bound than about the plan.
    if result.gap > 100:
        return f"no plan is below {cost_text(result.lower_bound, chart)}"
    return f"at most {result.gap:g}% above the optimum"


def more_costs(chart: Chart) -> list[str]:
    """Sentences on the parts of a sum, on the later objectives, and on the time for setups."""
    schedule, objective, found = chart.schedule, chart.shop.objective, []
    if len(objective.goals) > 1 or cost_name(chart) == "weighted sum":
        costs = schedule.costs
        goals = [
            " + ".join(
                f"{weight:g} × " * (weight != 1)
                + f"{_name(schedule, part)} {cost_text(costs[part.name], chart, part)}"
                for weight, part in goal.terms
            )
            for goal in objective.goals
        ]
        found.append(f"Costs: {'; then '.join(goals)}.")
    if setups := int(schedule.busy()[1].sum(where=schedule.leads)):
        found.append(f"Setups take {chart.length(setups)} in all.")
    return found


def _name(schedule: Schedule, objective: Objective) -> str:
    return "weighted " * _is_weighted(schedule, objective) + objective.name.replace("_", " ")


def _is_weighted(schedule: Schedule, objective: Objective) -> bool:
    """A plugin's objective is weighted if the plan would cost something else without weights."""
    shop = schedule.instance
    if objective.kind != ObjectiveKind.PYTHON:
        return objective.kind in _WEIGHTED and bool((shop.weights != 1).any())
    if (shop.weights == 1).all() and (shop.early_weights == 1).all():
        return False
    alike = shop.replace(weights=None, early_weights=None, objective=objective)
    return attrs.evolve(schedule, instance=alike).cost != schedule.costs[objective.name]
