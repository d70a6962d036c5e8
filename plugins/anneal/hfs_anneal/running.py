"""A whole run: the start, the workers, progress, stopping, and the schedule in the end."""

import time
from concurrent.futures import ThreadPoolExecutor

from hfs_anneal.budget import Budget, default_work
from hfs_anneal.scaling import scaled
from hfs_anneal.search import Search
from hfs_anneal.starts import first_schedule
from hfs_core import Context, Schedule
from hfs_core.toolkit import increasing, serve_stages

# Building and checking the schedule must fit in the time limit too.
_FINISHING_SECONDS_PER_OPERATION = 1.2e-6
# Setting up takes about this long, so less search than this would waste it.
_LEAST_SECONDS = 1e-3


def run(context: Context, start: str | None, workers: int, effort: float) -> Schedule:
    instance = context.instance
    if instance.n_jobs == 1 or not instance.times.any():
        return context.evaluator.schedule(range(instance.n_jobs))
    shop, unit, bound = scaled(instance)
    context.report_bound(bound)
    first, sequences = first_schedule(context, start, _budget(context, effort).work)
    if first.makespan_ticks <= bound:
        return first
    mirror = shop.mirror()
    searches = [Search(shop, mirror, rng) for rng in context.rng.spawn(workers)]
    with context.off_clock():
        for search in searches:
            search.compile()
    for search in searches:
        search.begin(first, sequences, _budget(context, effort))
    best = _race(context, searches, unit)
    found = serve_stages(instance, increasing(best.best_starts()))
    # Rounded times can mislead the search.
    return found if found.makespan_ticks < first.makespan_ticks else first


def _budget(context: Context, effort: float) -> Budget:
    if context.deadline is None:
        return Budget(effort * default_work(context.instance))
    deadline = context.deadline - _FINISHING_SECONDS_PER_OPERATION * context.instance.times.size
    return Budget(max(deadline - time.perf_counter(), _LEAST_SECONDS), timed=True)


def _race(context: Context, searches: list[Search], unit: int) -> Search:
    """The workers keep in step, so which of them wins does not depend on the threads' timing."""
    with ThreadPoolExecutor(max(1, len(searches) - 1)) as threads:
        while True:
            others = threads.map(Search.advance, searches[1:])
            going = [searches[0].advance(), *others]
            best = min(searches, key=lambda search: search.best_makespan)
            done = best.at_bound or not any(going)
            context.progress(
                1.0 if done else min(1.0, best.budget.spent), best.best_makespan * unit
            )
            if context.should_stop() or done:
                return best
