"""What a search lowers in turn: each goal, then the makespan, then the time for setups."""

from typing import NamedTuple

from hfs_core import Costing, ObjectiveKind

# Under these objectives many plans cost the same, so the end of the budget is for the makespan.
_OFTEN_TIED = ObjectiveKind.TARDINESS, ObjectiveKind.LATE_JOBS, ObjectiveKind.MAX_TARDINESS
# Parts of the budget. What an aim leaves, when it reaches its bound, goes to the later ones.
_FIRST_SHARE, _LATER_SHARE, _MAKESPAN_SHARE, _SETUPS_SHARE = 1.0, 1.0, 0.03, 0.04
# An objective on the whole plan may not care for time at all, and leave a very long plan.
_MAKESPAN_AFTER_WHOLE_PLAN = 0.1


class Aim(NamedTuple):
    """``key`` is its place in a plan's rank. With the kind `PYTHON`, its scale must be found."""

    key: int
    kind: ObjectiveKind
    bound: float
    share: float
    is_named: bool = True
    ticks: float = 1.0  # in one unit of the key, if that is a time


def aims_of(costing: Costing) -> list[Aim]:
    shop, goals, aims = costing.instance, costing.objective.goals, list[Aim]()
    ticks = shop.ticks_per_unit if costing.objective.sees_whole_plan else 1
    for key, (goal, bound) in enumerate(zip(goals, costing.bounds, strict=True)):
        (weight, part), *others = goal.terms
        # The makespan is flat almost everywhere, and needs its own energy wherever it stands.
        is_makespan = part.kind == ObjectiveKind.MAKESPAN and weight == 1 and not others
        kind = ObjectiveKind.MAKESPAN if is_makespan else costing.kind
        lowest = max(goal.enough, -float("inf") if bound is None else bound)
        aims.append(Aim(key, kind, lowest, _LATER_SHARE if key else _FIRST_SHARE, ticks=ticks))
    if not any(aim.kind == ObjectiveKind.MAKESPAN and goals[aim.key].enough < 0 for aim in aims):
        share = _MAKESPAN_SHARE * (costing.kind in _OFTEN_TIED)
        share = _MAKESPAN_AFTER_WHOLE_PLAN if costing.kind == ObjectiveKind.PYTHON else share
        aims.append(Aim(len(goals), ObjectiveKind.MAKESPAN, shop.lower_bound_ticks, share, False))
    if any(each.overrides("setup") for each in shop.all_constraints):
        aims.append(Aim(len(goals) + 1, ObjectiveKind.PYTHON, 0, _SETUPS_SHARE, False))
    return aims
