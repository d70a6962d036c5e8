"""What differs between two plans, which may be of two shops."""

import datetime
import itertools
from typing import NamedTuple

import numpy as np

from hfs_core import Costing, InputError, Instance, Operation, Schedule, Timetable
from hfs_core.model.identity import with_todays_names
from hfs_core.model.past import Cells
from hfs_core.toolkit import Ints
from hfs_replan.drafts import Draft
from hfs_replan.old_plan import OldPlan
from hfs_replan.steady import count_displaced


class Difference(NamedTuple):
    """Times are in the shop's unit, and count from its start.

    Attributes
    ----------
    costs, late
        The old and the new cost, and number of late jobs. A timetable's are of the jobs that the
        shop has too. Its cost is None under a sum, or an objective that needs a whole plan.
    ends
        Each job's old and new end, if they differ, the largest change first.
    added, gone
        The jobs that only the new plan has, and those that only the old one has.
    newly_late
        The jobs that ended by their due time, and no longer do, with their tardiness.
    moved
        The old and the new place of each operation that has another start or machine, by time.
        Work that the new plan has as started is left out. Machine 0 is one that is gone.
    compared, displaced
        How many operations were compared, and how many of them lost their machine or their turn.
    """

    costs: tuple[float | None, float | None]
    late: tuple[int, int]
    ends: dict[str, tuple[float, float]]
    added: list[str]
    gone: list[str]
    newly_late: dict[str, float]
    moved: list[tuple[Operation, Operation]]
    compared: int
    displaced: int


def diff(
    instance: Instance,
    old: Schedule | Timetable,
    new: Schedule | Timetable,
    most_moves: int | None = None,
) -> Difference:
    """Compare two plans, in the terms of this shop. Jobs, stages and machines go by name.

    A `Schedule` may be of another shop. A `Timetable` must have been read for this one.
    """
    shop, units = instance, instance.to_units
    a, b = (_tables(shop, each) for each in (old, new))
    (in_a, end_a), (in_b, end_b) = ((p.is_listed.any(axis=1), p.end.max(axis=1)) for p in (a, b))
    change = (end_b - end_a) * (in_a & in_b)
    changed = np.argsort(-abs(change), kind="stable")[: np.count_nonzero(change)]
    cells = a.is_listed & b.is_listed & ~b.marked("finished") & ~b.marked("running")
    if isinstance(new, Schedule) and new.past and new.instance is shop:
        cells &= ~new.past.started
    job, stage = np.nonzero(cells & ((a.start != b.start) | (a.machine != b.machine)))
    first = np.minimum(a.start, b.start)[job, stage].argsort(kind="stable")[:most_moves]

    def row(plan: OldPlan, j: int, s: int) -> Operation:
        times = units(plan.start[j, s]), units(plan.end[j, s])
        return Operation(shop.jobs[j], shop.stages[s], plan.machine.item(j, s) + 1, *times)

    def cost(plan: Schedule | Timetable, has: Cells, end: Ints) -> float | None:
        if isinstance(plan, Schedule):
            return plan.cost
        (weight, first), *others = shop.objective.goals[0].terms
        if others or weight != 1 or first.sees_whole_plan:
            return None
        costing = Costing(shop, first)
        return costing.to_units(costing.of(end[None, has], np.flatnonzero(has))[0])

    def late(plan: Schedule | Timetable, has: Cells, end: Ints) -> int:
        is_own = isinstance(plan, Schedule)
        return len(plan.late_jobs()) if is_own else int((has & (end > shop.due)).sum())  # type: ignore[union-attr]

    both = (old, in_a, end_a), (new, in_b, end_b)
    newly_late = np.flatnonzero(in_a & in_b & (end_a <= shop.due) & (end_b > shop.due))
    return Difference(
        (cost(*both[0]), cost(*both[1])),
        (late(*both[0]), late(*both[1])),
        {shop.jobs[j]: (units(end_a[j]), units(end_b[j])) for j in changed},
        _only_in(b, a),
        _only_in(a, b),
        {shop.jobs[j]: units(end_b[j] - shop.due[j]) for j in newly_late},
        [(row(a, j, s), row(b, j, s)) for j, s in zip(job[first], stage[first], strict=True)],
        int(cells.sum()),
        count_displaced(cells, Draft(a.start, a.machine), Draft(b.start, b.machine)),
    )


def _tables(shop: Instance, plan: Schedule | Timetable) -> OldPlan:
    if isinstance(plan, Timetable):
        return OldPlan(shop, with_todays_names(plan, shop))
    if plan.instance is not shop:
        return OldPlan(shop, in_terms_of(shop, plan))
    own = OldPlan(shop, Timetable([]))
    own.start, own.end, own.machine, own.is_listed = (
        plan.start,
        plan.end,
        plan.machine,
        shop.times > 0,
    )
    return own


def _only_in(plan: OldPlan, other: OldPlan) -> list[str]:
    def jobs(of: OldPlan) -> list[str]:
        known = itertools.compress(of.shop.jobs, of.is_listed.any(axis=1))
        return [*known, *dict.fromkeys(row.job for row in of.gone)]

    others = set(jobs(other))
    return [job for job in jobs(plan) if job not in others]


def in_terms_of(shop: Instance, schedule: Schedule) -> Timetable:
    """The operations, with this shop's names of jobs, numbers of machines, and start."""
    then = schedule.instance
    if then.clock != shop.clock and None not in (then.clock, shop.clock):
        raise InputError("one shop counts in minutes and the other in seconds; give them one unit")
    passed = then.start - shop.start if then.start and shop.start else datetime.timedelta()
    shift = passed.total_seconds() / (60 if shop.clock == "h:mm" else 1)
    today = dict(zip(shop.stages, shop.machine_names, strict=True))
    numbers = {
        (stage, number): today[stage].index(name) + 1 if name in today[stage] else 0
        for stage, names in zip(then.stages, then.machine_names, strict=True)
        for number, name in enumerate(names, 1)
        if stage in today and then.has_machine_names and shop.has_machine_names
    }
    rows = [
        Operation(job, stage, numbers.get((stage, k), k), float(start) + shift, float(end) + shift)
        for job, stage, k, start, end in schedule.operations()
        if stage in today
    ]
    return with_todays_names(Timetable(rows), shop)
