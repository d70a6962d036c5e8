"""Keep the work that has started, and plan the rest: with few moves, or for the lowest cost."""

import contextlib
from collections.abc import Callable
from typing import NamedTuple

import attrs
import numpy as np

from hfs_core import Costing, Instance, NoPlanError, Schedule, Timetable, notice
from hfs_core.wording import counted
from hfs_replan.budget import Budget
from hfs_replan.drafts import Draft, Timer
from hfs_replan.mending import Mending
from hfs_replan.request import Request, RequestedPlan
from hfs_replan.situation import Situation
from hfs_replan.steady import Option, Steady

# With more new jobs than this, the heuristic orders them before each looks for a better place.
_FEW_NEW_JOBS = 3
# Setting a search up and checking it takes about this long, however short its own time is.
_SECONDS_PER_OPERATION = 3e-6


def replanned(
    instance: Instance,
    plan: Timetable,
    now: int,
    solve: Callable[[Instance, Schedule | None], Schedule],
    work_left: Callable[[Schedule, int], Instance] | None = None,
) -> Schedule:
    """`Variant.replan`, for every shop that the engine places.

    ``solve`` gets the shop with the started work as one more constraint. ``work_left(plan, now)``
    may give it a shop without that work instead, if that can be searched faster.
    """
    request = plan.request if isinstance(plan, RequestedPlan) else Request(Budget(instance, None))
    today, frozen, delayed = _set_out(request.situation(instance, plan, now), request)
    search = Search(solve, work_left, request)
    request.bound_holds = today.work.went_by_the_rules(instance)
    way = request.way or (_few_moves if request.moves == "few" else _free_moves)
    return attrs.evolve(way(frozen, delayed, search), past=today.past)


def _set_out(today: Situation, request: Request) -> tuple[Situation, Situation, Draft]:
    """Today's situation, the same with the frozen work settled, and the old plan only delayed."""
    with request.budget.off_clock():
        today.timer.engine.place(0, 0)
    today, delayed = today.in_old_turns()
    if not request.freeze:
        return today, today, delayed
    is_frozen = ~today.is_new & (today.planned.start < today.now + request.freeze)
    return today, today.freezing(is_frozen, today.schedule(delayed)), delayed


class Search(NamedTuple):
    solve: Callable[[Instance, Schedule | None], Schedule]
    work_left: Callable[[Schedule, int], Instance] | None
    request: Request

    def run(self, situation: Situation, known: Schedule, share: float) -> Schedule | None:
        """The heuristic's plan for the work that is left, if there is time and it finds one."""
        left, overhead = self.request.budget.left, _SECONDS_PER_OPERATION * known.start.size
        if left * share <= overhead:
            return None
        rest, start, self.request.share = situation.shop, Draft.of(known), share - overhead / left
        if self.work_left and not situation.has_pins:
            rest = self.work_left(known, situation.now)
            with self.request.budget.off_clock():
                timer = Timer(rest, situation.compiler)
            start = timer.timed(start) or start
        with contextlib.suppress(NoPlanError):
            found = Draft.of(self.solve(rest, Schedule(rest, *start)))
            found = found.but(situation.past.started, *situation.planned)
            return situation.schedule(situation.timer.timed(found) or found)
        return None


def _free_moves(situation: Situation, delayed: Draft, search: Search) -> Schedule:
    mending, budget = Mending(situation), search.request.budget
    mended = mending.mended(budget.part(0.2)) or situation.schedule(delayed)
    fresh = search.run(situation, mended, 0.8)
    if fresh is None or fresh.goal_costs >= mended.goal_costs:
        return mended
    fresh = mending.moved_back(fresh, budget.part(1))
    if (fewer := int(situation.moved(mended).sum())) < situation.moved(fresh).sum():
        cost = Costing(situation.instance).format(mended.cost)
        moves = f"only {counted(fewer, 'operation')}" if fewer else "nothing"
        notice(f"a plan that moves {moves} would cost {cost}")
    return fresh


def _few_moves(situation: Situation, delayed: Draft, search: Search) -> Schedule:
    request = search.request
    steady = Steady(situation, delayed, request.budget.part(0.6))
    if np.count_nonzero(steady.is_new) > _FEW_NEW_JOBS:
        only_new = situation.freezing(~steady.is_new[:, None], steady.best.schedule)
        known = only_new.schedule(steady.best.draft)
        if ordered := search.run(only_new, known, 0.3):
            steady.offer(ordered)
    steady.mend()
    request.free = search.run(situation, steady.best.schedule, 0.8)
    if request.free and steady.best.newly_late:
        free = Option(steady, Draft.of(request.free), request.free.start)
        if free.newly_late == 0 and free.costs <= steady.best.costs:
            back = Mending(situation).moved_back(request.free, request.budget.part(1))
            steady.offer(request.free)
            steady.offer(back)
    return steady.best.schedule
