"""A plan's costs, in words."""

from hfs_core import Objective, Result
from hfs_core.toolkit import named_cost, named_costs
from hfs_gantt.chart import Chart


def cost_names(chart: Chart) -> dict[str, str]:
    """By each objective's name, its words. The one that is minimised comes first."""
    return {
        each.title.lower().replace(" ", "_"): "weighted " * each.is_weighted
        + each.title.lower()
        + f" ({each.unit})" * bool(each.unit)
        for each in named_costs(chart.schedule)
    }


def cost_text(cost: float, chart: Chart, objective: Objective | None = None) -> str:
    named = named_cost(chart.shop, cost, objective)
    return named.text + (" h" if named.is_time and chart.dates else "")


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
    if len(objective.parts) > 1:
        costs, names = schedule.costs, cost_names(chart)
        goals = [
            " + ".join(
                f"{weight:g} × " * (weight != 1)
                + f"{names.get(part.name, part.name)} {cost_text(costs[part.name], chart, part)}"
                for weight, part in goal.terms
            )
            for goal in objective.goals
        ]
        found.append(f"Costs: {'; then '.join(goals)}.")
    setups = int(schedule.busy()[1].sum(where=schedule.leads))
    if setups and "setup_time" not in schedule.costs:
        found.append(f"Setups take {chart.length(setups)} in all.")
    return found
