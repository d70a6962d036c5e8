"""What is asked of one replanning."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import attrs

from hfs_core import Evaluator, InputError, Instance, Report, Reports, Schedule, Timetable, notice
from hfs_core.model.identity import with_todays_names
from hfs_replan.budget import Budget
from hfs_replan.drafts import Draft, compiler_for
from hfs_replan.happened import gone_work, what_happened
from hfs_replan.old_plan import OldPlan, as_timetable
from hfs_replan.reported import read_reports
from hfs_replan.situation import Situation
from hfs_replan.started_work import StartedWork

if TYPE_CHECKING:
    from hfs_replan.schedules import Search

MOVES, UNREPORTED = ("few", "free"), ("as-planned", "not-started")


@attrs.define
class Request:
    """``freeze`` is in ticks. The last three fields are for the answer.

    Attributes
    ----------
    way
        Plans the work that is left, in place of ``moves``.
    share
        Of the time that is left, for the next run of the heuristic.
    free
        With few moves: the plan with free moves, if there was time to find one.
    bound_holds
        Whether the past kept to the shop's rules, so that no cost is below the shop's bound.
    """

    budget: Budget
    moves: str = attrs.field(default="free")
    freeze: int = 0
    unreported: str = attrs.field(default=UNREPORTED[0])
    evaluator: str | type[Evaluator] | None = None
    way: "Callable[[Situation, Draft, Search], Schedule] | None" = None
    share: float = 1.0
    free: Schedule | None = None
    bound_holds: bool = True

    def __attrs_post_init__(self) -> None:
        for name, choices in ("moves", MOVES), ("unreported", UNREPORTED):
            if (value := getattr(self, name)) not in choices:
                raise InputError(f"{name} is {' or '.join(choices)}, not {value!r:.40}")

    def situation(self, shop: Instance, plan: Timetable, now: int) -> Situation:
        old = OldPlan(shop, plan)
        if plan.operations and not old.is_listed.any():
            notice("no job of the plan is in the shop; is it this shop's plan?")
        if plan.now is not None and now < shop.to_ticks(plan.now):
            raise InputError(
                f"the plan was made on {shop.format_moment(plan.now)}, which is after now "
                f"({shop.format_tick(now)}); start from an earlier plan"
            )
        reported = read_reports(old, plan.progress, now)
        past = what_happened(old, reported, now, self.unreported == "as-planned")
        work = StartedWork.after(old, past, gone_work(old, reported, now))
        with self.budget.off_clock():
            compiler = compiler_for(shop.with_constraints(work), self.evaluator)
        return Situation(shop, old, work, compiler)


@attrs.frozen
class RequestedPlan(Timetable):
    """`Variant.replan` takes only a plan, so the request travels with that."""

    request: Request = attrs.field(kw_only=True, eq=False)

    @classmethod
    def of(
        cls,
        shop: Instance,
        plan: Timetable | Schedule | None,
        progress: Iterable[Report],
        pinned: Iterable[tuple[str, str]],
        request: Request,
    ) -> "RequestedPlan":
        plan = as_timetable(plan) if isinstance(plan, Schedule) else plan or Timetable([])
        if not isinstance(plan, Timetable):
            raise InputError("the old plan is a Schedule or a Timetable; see read_timetable()")
        plan = with_todays_names(plan, shop)
        pins = [(job, stage) for job, stage in pinned]
        for job, stage in set(pins).difference(row[:2] for row in plan.operations) if pins else ():
            raise InputError(f"{job} at {stage} is pinned, but is not in the old plan")
        fields = {each.name: getattr(plan, each.name) for each in attrs.fields(Timetable)}
        fields["progress"] = [*plan.progress, *Reports.of(shop), *progress]
        fields["marked"] = {**plan.marked, "pinned": [*plan.marked.get("pinned", ()), *pins]}
        return cls(**fields, request=request)
