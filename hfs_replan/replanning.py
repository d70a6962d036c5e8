"""`replan`: a new plan that keeps the work that has started."""

import datetime
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

import attrs

from hfs_core import (
    Costing,
    InputError,
    Instance,
    PluginError,
    Report,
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
from hfs_core.model.past import Moment
from hfs_core.solving.binding import HeuristicLike, bind, find_heuristic
from hfs_core.solving.solve import check_settings
from hfs_replan.budget import Budget
from hfs_replan.moments import length_in_ticks, moment_in_ticks
from hfs_replan.request import Request, RequestedPlan
from hfs_replan.schedules import replanned

_OF_SOLVE = "seed", "time_limit", "evaluator", "progress"


@attrs.frozen(kw_only=True)
class Choices:
    """The arguments of `replan` that are not those of `solve`."""

    moves: str = "free"
    freeze: float | str | datetime.timedelta = 0
    unreported: str = "as-planned"
    reports: Iterable[Report] = ()
    pinned: Iterable[tuple[str, str]] = ()

    def on(
        self, shop: Instance, plan: Timetable | Schedule | None, settings: dict[str, Any]
    ) -> RequestedPlan:
        limit, evaluator = settings.get("time_limit"), settings.get("evaluator")
        check_settings(settings.get("seed", 0), limit, evaluator)
        freeze = length_in_ticks(shop, self.freeze)
        request = Request(Budget(shop, limit), self.moves, freeze, self.unreported, evaluator)
        return RequestedPlan.of(shop, plan, self.reports, self.pinned, request)


class Replanned(NamedTuple):
    """With few moves, ``free`` is what free moves give, if there was time to find out."""

    result: Result
    free: Schedule | None


def replan(
    instance: Instance,
    plan: Timetable | Schedule | None,
    now: Moment,
    heuristic: HeuristicLike | None = None,
    **settings: Any,
) -> Result:
    """Keep the work that started before ``now``, and plan the rest again.

    The shop may have changed since the plan. ``settings`` are those of `solve`, and those below.
    A heuristic that has a parameter of the same name gets the value itself.

    Other Parameters
    ----------------
    moves
        ``"free"``, the default, for the lowest cost. ``"few"`` keeps machines and turns.
    freeze
        Work planned to start this soon keeps its machine and its turn: ``"8h"``, or a number.
    reports
        A `Report` for each operation of which more is known than the plan and the shop say.
    unreported
        ``"as-planned"``, the default, or ``"not-started"``.
    pinned
        Pairs of a job and a stage that keep their machine and their start.
    """
    taken = find_heuristic(heuristic)[0].parameters
    ours = [name for name in attrs.fields_dict(Choices) if name in settings and name not in taken]
    choices = Choices(**{name: settings.pop(name) for name in ours})
    if "objective" not in taken and settings.get("objective"):
        instance = instance.replace(objective=settings.pop("objective"))
    return replan_with(instance, plan, now, heuristic, choices, settings).result


def replan_with(
    instance: Instance,
    plan: Timetable | Schedule | None,
    now: Moment,
    heuristic: HeuristicLike | None,
    choices: Choices,
    settings: dict[str, Any],
) -> Replanned:
    binding = bind(heuristic, **{k: v for k, v in settings.items() if k not in _OF_SOLVE})
    ticks, asked = moment_in_ticks(instance, now), choices.on(instance, plan, settings)
    request, results = asked.request, list[Result]()

    def solve_the_rest(shop: Instance, start: Schedule | None) -> Schedule:
        start = start if binding.heuristic.search else None
        results.append(solve_for(request, shop, heuristic, start, settings))
        return results[-1].schedule

    schedule = by_fastest_way(instance, asked, ticks, solve_the_rest)
    if not results and request.moves == "free":
        notice(f"{binding.heuristic.name} found no plan in time, so this is the old plan, mended")
    found = result_of(schedule, request, settings.get("seed", 0))
    if results:
        keys = "evaluator", "cut_short", "evaluations", *["heuristic"] * (request.moves == "free")
        found = attrs.evolve(found, **{key: getattr(results[-1], key) for key in keys})
    return Replanned(found, request.free)


def solve_for(
    request: Request,
    shop: Instance,
    heuristic: HeuristicLike | None,
    start: Schedule | None,
    settings: dict[str, Any],
) -> Result:
    """`solve`, within the request's share of its time."""
    own: dict[str, Any] = settings | {"time_limit": request.budget.limit(request.share)}
    with request.budget.off_clock():
        result = solve(shop, heuristic, start=start, **own)
    request.budget.count(result)
    return result


def result_of(schedule: Schedule, request: Request, seed: int = 0) -> Result:
    """Checks the schedule."""
    shop, (seconds, cpu_seconds) = schedule.instance, request.budget.spent
    if faults := check(shop, schedule):
        names = " and the ".join(map(title_of, shop.additions)) or "plain shop"
        raise PluginError(f"the {names} was replanned wrongly: {summarise(faults)}")
    costing = Costing(shop)
    bound = costing.bound if request.bound_holds else None
    return Result(
        schedule=schedule,
        heuristic="mended",
        evaluator="engine",
        seed=seed,
        lower_bound=None
        if bound is None or bound > schedule.cost_ticks
        else costing.to_units(bound),
        seconds=seconds,
        cpu_seconds=cpu_seconds,
    )


def by_fastest_way(
    shop: Instance,
    plan: RequestedPlan,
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
            schedule = variant.replan(shop, plan, now, solve)
        if schedule and schedule.past is None:
            _refuse_what_is_lost(variant, plan)
        if schedule:
            return schedule
    refuse_own_decode(shop)
    return replanned(shop, plan, now, solve)


def refuse_own_decode(shop: Instance) -> None:
    own = shop.variant
    if own and own.constrains and (own.decodes_itself or not own.overrides("as_constraints")):
        raise InputError(f"a shop with the variant {own.name} cannot be replanned")


def _refuse_what_is_lost(variant: type[Variant], plan: RequestedPlan) -> None:
    request, who = plan.request, f"the variant {variant.name} replans in its own way"
    is_asked = request.freeze or request.unreported != "as-planned" or plan.marked["pinned"]
    if plan.progress or is_asked:
        raise InputError(f"{who}, which takes no progress, pins or freeze")
    if request.moves == "few":
        notice(f"{who}, so work moves freely")
