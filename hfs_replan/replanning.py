"""`replan`: a new plan that keeps the work that has started."""

import contextlib
import datetime
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import attrs

from hfs_core import (
    Costing,
    Heuristic,
    InputError,
    Instance,
    Past,
    PluginError,
    Result,
    Schedule,
    Timetable,
    Variant,
    check,
    notice,
    plugins,
    solve,
)
from hfs_core.model.addition import blaming, title_of
from hfs_core.model.checking import summarise
from hfs_core.solving.binding import HeuristicLike, find_heuristic
from hfs_replan.old_plan import read_old_plan
from hfs_replan.schedules import replanned


def replan(
    instance: Instance,
    plan: Timetable | Schedule,
    now: float | str | datetime.datetime,
    heuristic: HeuristicLike | None = None,
    **settings: Any,
) -> Result:
    """Keep each operation of the plan that started before ``now``, and plan the rest afresh.

    The shop may have changed since the plan. ``settings`` are those of `solve`.
    """
    chosen, results = find_heuristic(heuristic)[0], []
    if "objective" not in chosen.parameters and settings.get("objective"):
        instance = instance.replace(objective=settings.pop("objective"))
    if isinstance(plan, Schedule):
        plan = Timetable(plan.operations())

    def solve_the_rest(shop: Instance, start: Schedule | None) -> Schedule:
        results.append(solve(shop, heuristic, start=start if chosen.search else None, **settings))
        return results[-1].schedule

    schedule = _replanned(instance, plan, moment_in_ticks(instance, now), solve_the_rest)
    if faults := check(instance, schedule):
        names = " and the ".join(map(title_of, instance.additions)) or "plain shop"
        raise PluginError(f"the {names} was replanned wrongly: {summarise(faults)}")
    if not results:
        notice(f"{chosen.name} found no plan, so this is the old plan, mended")
        results.append(solve(instance, Heuristic(lambda _: schedule, "mended")))
    old = read_old_plan(instance, plan, ticks := moment_in_ticks(instance, now))
    none = 0 * old.start > 0
    past = Past(
        now=ticks,
        start=old.start * old.kept,
        end=schedule.end * old.kept,
        machine=(old.machine + 1) * old.kept - 1,
        running=old.kept & (schedule.end > ticks),
        start_reported=none,
        end_reported=none,
        overdue=none,
        pinned=none,
        old_start=old.start,
        old_machine=old.machine,
    )
    schedule = attrs.evolve(schedule, past=past)
    costing = Costing(instance)
    bound = None if costing.bound is None else costing.to_units(costing.bound)
    return attrs.evolve(results[-1], schedule=schedule, lower_bound=bound, improvements=())


def _replanned(
    shop: Instance,
    plan: Timetable,
    now: int,
    solve: Callable[[Instance, Schedule | None], Schedule],
) -> Schedule:
    """A variant may have a faster way, also for the shops that have none."""
    own = shop.variant if shop.variant and shop.variant.constrains else None
    has_more = any(each.constrains for each in shop.constraints)
    for variant in [type(own)] if own else plugins().variants.values():
        if has_more and variant.as_constraints is Variant.as_constraints:
            continue  # It knows no constraints.
        with blaming(variant):
            if schedule := variant.replan(shop, plan, now, solve):
                return schedule
    if own and (own.decodes_itself or not own.overrides("as_constraints")):
        raise InputError(f"a shop with the variant {own.name} cannot be replanned")
    return replanned(shop, plan, now, solve)


def moment_in_ticks(shop: Instance, moment: float | str | datetime.datetime) -> int:
    """From a date and time, a time such as ``4:30``, or a number in the shop's unit."""
    text, per_unit = str(moment).strip(), 60 if shop.clock == "h:mm" else 1
    seconds: float | None = None
    if shop.start and re.fullmatch(r"\d+:\d\d(:\d\d)?", text):
        raise InputError(f"{text} needs a day, as in {shop.format_moment(0)!r}")
    if shop.clock and (clock := re.fullmatch(r"(\d+):([0-5]\d)(?::([0-5]\d))?", text)):
        seconds = 3600 * int(clock[1]) + 60 * int(clock[2]) + int(clock[3] or 0)
    elif shop.start and "-" in text:
        with contextlib.suppress(ValueError, TypeError):
            date = datetime.datetime.fromisoformat(re.sub(r"[ T](\d:)", r" 0\1", text))
            seconds = (date - shop.start).total_seconds()
    try:
        return max(
            0, shop.to_ticks(text if seconds is None else round(Decimal(seconds) / per_unit, 9))
        )
    except ValueError:
        wanted = repr(shop.format_moment(0)) if shop.start else "90, as this shop has no dates"
        raise InputError(f"cannot read the time {text[:40]!r}; write it like {wanted}") from None
