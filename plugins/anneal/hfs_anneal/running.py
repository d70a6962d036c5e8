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
    for search in searches:
        search.begin(first, sequences, _budget(context, effort))
    found = serve_stages(instance, increasing(_race(context, searches, unit).best_starts()))
    # Rounded times can mislead the search, and a start can be better than its own list.
    return found if found.makespan_ticks < first.makespan_ticks else first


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


def _budget(context: Context, effort: float) -> Budget:
    if context.deadline is None:
        return Budget(effort * default_work(context.instance))
    deadline = context.deadline - _FINISHING_SECONDS_PER_OPERATION * context.instance.times.size
    return Budget(max(deadline - time.perf_counter(), _LEAST_SECONDS), timed=True)


def _race(context: Context, searches: list[AnySearch], unit: int = 1) -> AnySearch:
    """The workers keep in step, so which of them wins does not depend on the threads' timing."""
    with ThreadPoolExecutor(max(1, len(searches) - 1)) as threads:
        while True:
            others: Iterator[bool] = threads.map(type(searches[0]).advance, searches[1:])
            going = [searches[0].advance(), *others]
            best = min(searches, key=lambda search: search.score)
            done = best.finished or not any(going)
            cost, makespan = best.score
            fraction = 1.0 if done else min(1.0, best.budget.spent)
            context.progress(fraction, makespan * unit, cost=cost * unit)
            if context.should_stop() or done:
                return best
