"""A whole run: the start, the workers, progress, stopping, and the schedule in the end."""

import contextlib
import functools
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, Protocol, TypeVar

from hfs_anneal.budget import Budget, Budgets
from hfs_anneal.lists.search import ListSearch, work_per_evaluation
from hfs_anneal.lists.starts import first_list, sorted_lists
from hfs_anneal.plain.starts import first_schedule
from hfs_anneal.scaling import scaled
from hfs_anneal.simpler_runs import SimplerRuns
from hfs_core import (
    Context,
    EvaluatorUnavailable,
    NoPlanError,
    ObjectiveKind,
    Schedule,
    notice,
)
from hfs_core.toolkit import NO_PLAN, Ints, increasing, insert_all, serve_stages, starting_schedule

if TYPE_CHECKING:
    from hfs_anneal.plans.search import PlanSearch

_START_SHARE = 0.25
# In a small flow shop, the rest of the budget goes to plans, whose moves let a job overtake for a
# range of stages. A large one gains more from a better list.
_FLOW_SHOP_SHARE, _SMALL_FLOW_SHOP, _LEAST_WORK_FOR_PLANS = 0.35, 35, 0.5
# With an evaluator so many times as fast as the plans, lists alone get further.
_LEAD_OF_LISTS = 10


class _Search(Protocol):
    budget: Budget

    @property
    def score(self) -> tuple[float, ...]: ...
    @property
    def makespan(self) -> int: ...
    @property
    def finished(self) -> bool: ...
    def advance(self) -> bool: ...


AnySearch = TypeVar("AnySearch", bound=_Search)


class _Kernels:
    """Once they have failed to compile, this process does not try again."""

    failed = False

    @classmethod
    def give_up(cls, error: Exception) -> None:
        cls.failed = True
        notice(f"anneal goes on in plain Python, so it finds less good schedules: {error}")


def run(
    context: Context, start: str | None, workers: int, effort: float, breaks_ties: bool = True
) -> Schedule:
    """With ``breaks_ties``, it goes on from the objective to the makespan and the setups."""
    shop, budgets = context.instance, Budgets(context, effort, workers)
    if not shop.times.any() or (shop.n_jobs == 1 and not shop.is_constrained):
        return context.evaluator.schedule(range(shop.n_jobs))
    if not shop.features:
        return _run_on_plain_shop(budgets, start)
    is_given = start is not None or context.start is not None
    first = starting_schedule(context, start or "") if is_given else None
    if searches := _plan_searches(context, workers):
        for search in searches:
            search.aims = [aim for aim in search.aims if aim.is_named or breaks_ties]
        simpler = SimplerRuns(budgets, functools.partial(run, breaks_ties=False), first)
        first, done = simpler.best_start()
        for search in searches:
            search.aims = [aim._replace(share=0) if aim.key in done else aim for aim in search.aims]
        if first is None and searches[0].is_slow:
            first = _neh_schedule(budgets, searches[0].work_per_list)
        return _anneal_plans(budgets, searches, first)
    if first is None:
        work = budgets.next(work_per_evaluation(shop, context.evaluator.speed), _START_SHARE).work
        return _anneal_lists(budgets, first_list(context, work), context.costing.bounds)
    return _anneal_lists(budgets, first, context.costing.bounds)


def _neh_schedule(budgets: Budgets, work_per_list: float) -> Schedule | None:
    """Where few lists can be scored, NEH gains more than annealing does in the same time."""
    context = budgets.context
    if context.instance.n_jobs**2 / 6 * work_per_list > budgets.next(work_per_list).work:
        return None
    with contextlib.suppress(NoPlanError), context.evaluator.run.part(None, 2 * _START_SHARE):
        return context.evaluator.schedule(
            insert_all(context.evaluator, sorted_lists(context.instance)[0])
        )
    return None


def _run_on_plain_shop(budgets: Budgets, start: str | None) -> Schedule:
    context = budgets.context
    shop, unit, bound = scaled(context.instance)
    context.report_bound(bound)
    list_work = functools.partial(work_per_evaluation, speed=context.evaluator.speed)
    if not _Kernels.failed:
        try:
            with context.off_clock():
                # This comes first, because it checks that numba works.
                import hfs_numba.kernels  # noqa: F401
                from hfs_anneal.plain.list_annealing import work_per_list
                from hfs_anneal.plain.search import Search
            list_work = functools.partial(work_per_list)
        except (EvaluatorUnavailable, ImportError) as error:
            _Kernels.give_up(error)
    per_list = list_work(context.instance)
    first, sequences = first_schedule(context, start, budgets.next(per_list).work, per_list)
    if first.makespan_ticks <= bound:
        return first
    if not _Kernels.failed:
        mirror = shop.mirror()
        searches = [Search(shop, mirror, rng) for rng in context.rng.spawn(budgets.workers)]
        try:
            with context.off_clock():
                for search in searches:
                    search.compile()
        except EvaluatorUnavailable as error:
            _Kernels.give_up(error)
    if _Kernels.failed:
        return _anneal_lists(budgets, first, (bound,))
    suits_plans = searches[0].is_flow_shop and shop.n_jobs <= _SMALL_FLOW_SHOP
    has_time = budgets.next(per_list).work >= _LEAST_WORK_FOR_PLANS
    share = _FLOW_SHOP_SHARE if suits_plans and has_time else 1.0
    for search in searches:
        search.begin(first, sequences, budgets.next(per_list, share))
    best = _race(context, searches, unit, (0.0, share))
    found = serve_stages(context.instance, increasing(best.best_starts()))
    # Rounded times can mislead the search, and a start can be better than its own list.
    found = found if found.makespan_ticks < first.makespan_ticks else first
    if share == 1 or found.makespan_ticks <= bound or context.should_stop():
        return found
    plan_searches = _plan_searches(context, budgets.workers)
    return _anneal_plans(budgets, plan_searches, found, share) if plan_searches else found


def _plan_searches(context: Context, workers: int) -> list["PlanSearch"]:
    """Compiled searches on the shop's plans, or none where lists alone do better."""
    if _Kernels.failed or context.costing.needs_python:
        return []
    if context.plans.speed <= max(1, context.evaluator.speed / _LEAD_OF_LISTS):
        return []
    try:
        with context.off_clock():
            from hfs_numba.kernels import is_compiled  # noqa: I001

            from hfs_anneal.plans.search import PlanSearch

            plans = [context.plans.new() for _ in range(workers)]
            if is_compiled(plans[0]):
                return list(map(PlanSearch, plans, context.rng.spawn(workers)))
    except (EvaluatorUnavailable, ImportError) as error:
        _Kernels.give_up(error)
    return []


def _anneal_plans(
    budgets: Budgets, searches: list["PlanSearch"], first: Schedule | None, done: float = 0.0
) -> Schedule:
    for search in searches:
        search.begin(first)
    for search in searches:
        search.go_on(budgets.next(search.work_per_evaluation, of_default=1 - done))
    best = _race(budgets.context, searches, 1, (done, 1.0))
    # If no list had a plan, decoding the best one says where it fails.
    return best.best_schedule() or first or budgets.context.evaluator.schedule(best.best_list)


def _anneal_lists(
    budgets: Budgets, first: Schedule | Ints, bounds: Sequence[float | None]
) -> Schedule:
    context = budgets.context
    per_list = work_per_evaluation(context.instance, context.evaluator.speed)
    search = ListSearch(context, first, bounds)
    search.begin(budgets._replace(workers=1).next(per_list))
    return _race(context, [search]).best_schedule()


def _race(
    context: Context,
    searches: Sequence[AnySearch],
    unit: int = 1,
    part: tuple[float, float] = (0, 1),
) -> AnySearch:
    """The workers keep in step, so which of them wins does not depend on the threads' timing.

    The run's progress goes from the first of ``part`` to the second.
    """
    with ThreadPoolExecutor(max(1, len(searches) - 1)) as threads:
        while True:
            others: Iterator[bool] = threads.map(lambda search: search.advance(), searches[1:])
            going = [searches[0].advance(), *others]
            for search in searches:
                context.count_evaluations(search.budget.unreported)
                search.budget.unreported = 0
            best = min(searches, key=lambda search: search.score)
            done = best.finished or not any(going)
            share = part[0] + (part[1] - part[0]) * (1.0 if done else min(1.0, best.budget.spent))
            cost = best.score[0]
            if best.makespan < NO_PLAN:
                cost = cost if context.costing.kind == ObjectiveKind.PYTHON else int(cost) * unit
                context.progress(share, best.makespan * unit, cost=cost)
            else:
                context.progress(share)
            if context.should_stop() or done:
                return best
