"""Each job should end inside its window, from ``due_from`` to ``due``."""

from typing import NamedTuple

import numpy as np

from hfs_core import Costing, Instance, Objective, PlanObjective, TimedPlan, with_parameters
from hfs_core.limits import NO_DUE
from hfs_core.toolkit import Floats, early_before, late_after


class Windows(NamedTuple):
    """By job, in the user's unit. A job with no date is never early, and never late."""

    opens: Floats
    closes: Floats
    early_weights: Floats
    weights: Floats


def _windows(shop: Instance) -> Windows:
    opens = np.where(shop.due_from < NO_DUE, shop.due_from / shop.ticks_per_unit, -np.inf)
    closes = np.where(shop.due < NO_DUE, shop.due / shop.ticks_per_unit, np.inf)
    return Windows(opens, closes, shop.early_weights.astype(float), shop.weights.astype(float))


def _cost(windows: Windows, plan: TimedPlan) -> float:
    cost = 0.0
    for job in plan.jobs:
        cost += windows.early_weights[job] * max(windows.opens[job] - plan.completion[job], 0.0)
        cost += windows.weights[job] * max(plan.completion[job] - windows.closes[job], 0.0)
    return cost


def _waiting(windows: Windows, plan: TimedPlan) -> None:
    for job in plan.jobs:
        stage = plan.last_stage[job]
        early_before(plan, job, stage, windows.opens[job], windows.early_weights[job])
        late_after(plan, job, stage, windows.closes[job], windows.weights[job])


def _ends_no_job(shop: Instance, stage: int) -> bool:
    """Only a job's last operation waits, and it holds up the others on its machine."""
    return not ((shop.times[:, stage] > 0) & (shop.next_stage[:, stage] < 0)).any()


def _least_tardiness(shop: Instance) -> float:
    costing = Costing(shop.replace(objective="tardiness"))
    return costing.to_units(costing.bound or 0)


@with_parameters
def earliness_tardiness(wait: bool = True) -> Objective:
    """With ``wait=false``, every operation starts as early as it can."""
    return PlanObjective(
        "earliness_tardiness",
        _cost,
        tables=_windows,
        waiting=_waiting if wait else None,
        treats_machines_alike=_ends_no_job,
        lower_bound=_least_tardiness,
        starts_from="tardiness",
        needs_due=True,
        is_time=True,
        help="The sum of early weight × time early, and of weight × time late.",
    )
