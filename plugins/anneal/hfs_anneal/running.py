"""A whole run: the start, the workers, progress, stopping, and the schedule in the end."""

import functools
import time
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TYPE_CHECKING, TypeVar

from hfs_anneal.budget import Budget, default_work
from hfs_anneal.plain_search import improve_plainly, plain_work_per_list, run_plainly
from hfs_anneal.plans.stages import has_plans
from hfs_anneal.scaling import scaled
from hfs_anneal.starts import first_schedule
from hfs_core import Context, EvaluatorUnavailable, Schedule, notice
from hfs_core.toolkit import increasing, serve_stages, starting_schedule

if TYPE_CHECKING:
    from hfs_anneal.plans.search import PlanSearch
    from hfs_anneal.search import Search

AnySearch = TypeVar("AnySearch", "Search", "PlanSearch")

# Building and checking the schedule must fit in the time limit too.
_FINISHING_SECONDS_PER_OPERATION = 1.2e-6
# Setting up takes about this long, so less search than this would waste it.
_LEAST_SECONDS = 1e-3
# In a small flow shop, the rest of the budget goes to plans, whose moves let a job overtake for a
# range of stages. A large one gains more from a better list.
_FLOW_SHOP_SHARE, _SMALL_FLOW_SHOP, _LEAST_WORK_FOR_PLANS = 0.35, 35, 0.5


class _Kernels:
    """Once they have failed to compile, this process does not try again."""

    failed = False

    @classmethod
    def give_up(cls, error: Exception) -> None:
        cls.failed = True
        notice(f"anneal goes on in plain Python, so it finds less good schedules: {error}")


def run(context: Context, start: str | None, workers: int, effort: float) -> Schedule:
    instance = context.instance
    if instance.n_jobs == 1 or not instance.times.any():
        return context.evaluator.schedule(range(instance.n_jobs))
    if instance.features:
        return _run_with_features(context, start, workers, effort)
    shop, unit, bound = scaled(instance)
    context.report_bound(bound)
    if not _Kernels.failed:
        try:
            with context.off_clock():
                # This comes first, because it checks that numba works.
                import hfs_numba.kernels  # noqa: F401
                from hfs_anneal.list_annealing import work_per_list
                from hfs_anneal.search import Search
        except (EvaluatorUnavailable, ImportError) as error:
            _Kernels.give_up(error)
    list_work = (
        functools.partial(plain_work_per_list, speed=context.evaluator.speed)
        if _Kernels.failed
        else work_per_list
    )
    first, sequences = first_schedule(context, start, _budget(context, effort).work, list_work)
    if first.makespan_ticks <= bound:
        return first
    if not _Kernels.failed:
        mirror = shop.mirror()
        searches = [Search(shop, mirror, rng) for rng in context.rng.spawn(workers)]
        _compile(context, searches)
    if _Kernels.failed:
        return improve_plainly(context, first, _budget(context, effort), bound)
    suits_plans = searches[0].is_flow_shop and shop.n_jobs <= _SMALL_FLOW_SHOP
    has_time = _budget(context, effort).work >= _LEAST_WORK_FOR_PLANS
    share = _FLOW_SHOP_SHARE if suits_plans and has_time else 1.0
    for search in searches:
        search.begin(first, sequences, _budget(context, effort, share))
    best = _race(context, searches, unit, (0.0, share))
    found = serve_stages(instance, increasing(best.best_starts()))
    # Rounded times can mislead the search, and a start can be better than its own list.
    found = found if found.makespan_ticks < first.makespan_ticks else first
    if share == 1 or found.makespan_ticks <= bound or context.should_stop():
        return found
    plan_searches = _plan_searches(context, workers)
    for each in plan_searches:
        each.begin(found, _budget(context, effort * (1 - share)))
    return (
        _race(context, plan_searches, 1, (share, 1.0)).best_schedule() if plan_searches else found
    )


def _run_with_features(
    context: Context, start: str | None, workers: int, effort: float
) -> Schedule:
    searches = _plan_searches(context, workers)
    if not searches:
        return run_plainly(context, start, lambda: _budget(context, effort))
    given = start is not None or context.start is not None
    first = starting_schedule(context, start or "") if given else None
    for search in searches:
        search.begin(first, _budget(context, effort))
    return _race(context, searches).best_schedule()


def _plan_searches(context: Context, workers: int) -> list["PlanSearch"]:
    """Compiled searches for the shop, or none if the kernels cannot take it."""
    with context.off_clock():
        if _Kernels.failed or not has_plans(context.instance):
            return []
        try:
            import hfs_numba.kernels  # noqa: F401
            from hfs_anneal.plans.arrays import shop_arrays
            from hfs_anneal.plans.search import PlanSearch
        except (EvaluatorUnavailable, ImportError) as error:
            _Kernels.give_up(error)
            return []
    if (arrays := shop_arrays(context.costing)) is None:
        return []
    searches = [PlanSearch(context.costing, arrays, rng) for rng in context.rng.spawn(workers)]
    _compile(context, searches)
    return [] if _Kernels.failed else searches


def _compile(context: Context, searches: Sequence["Search | PlanSearch"]) -> None:
    try:
        with context.off_clock():
            for search in searches:
                search.compile()
    except EvaluatorUnavailable as error:
        _Kernels.give_up(error)


def _budget(context: Context, effort: float, share: float = 1.0) -> Budget:
    if context.deadline is None:
        return Budget(share * effort * default_work(context.instance))
    deadline = context.deadline - _FINISHING_SECONDS_PER_OPERATION * context.instance.times.size
    return Budget(max(share * (deadline - time.perf_counter()), _LEAST_SECONDS), timed=True)


def _race(
    context: Context, searches: list[AnySearch], unit: int = 1, part: tuple[float, float] = (0, 1)
) -> AnySearch:
    """The workers keep in step, so which of them wins does not depend on the threads' timing.

    The run's progress goes from the first of ``part`` to the second.
    """
    with ThreadPoolExecutor(max(1, len(searches) - 1)) as threads:
        while True:
            others: Iterator[bool] = threads.map(type(searches[0]).advance, searches[1:])
            going = [searches[0].advance(), *others]
            best = min(searches, key=lambda search: search.score)
            done = best.finished or not any(going)
            cost, makespan = best.score
            fraction = 1.0 if done else min(1.0, best.budget.spent)
            context.progress(
                part[0] + (part[1] - part[0]) * fraction, makespan * unit, cost=cost * unit
            )
            if context.should_stop() or done:
                return best
