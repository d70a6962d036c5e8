"""Running what a plan still lacks, and storing each run as it ends."""

import contextlib
import itertools
import queue
import time
from collections.abc import Iterator
from concurrent.futures import Future

from joblib import cpu_count

from hfs_bench.running.cluster import dask_executor
from hfs_bench.running.executors import Executor, local_executor, own_process
from hfs_bench.running.packed_shops import PackedShop
from hfs_bench.running.progress import progress_bar
from hfs_bench.running.tasks import Task, WorkerSettings
from hfs_bench.storage.plan import Outcome, Plan, RunKey
from hfs_bench.storage.store import Store
from hfs_core import TimeLimit, notice

DEFAULT_TIMEOUT, TIMEOUT_MARGIN = 600, 120
# How long a second of the limit may take. A limit in CPU time is meant for a busy machine.
_WALL_SECONDS = {"wall": 2, "cpu": 10}
# Waking up and writing for each run of a millisecond would cost more than the run.
_GATHERING_SECONDS = 0.05


def complete(
    store: Store,
    plan: Plan,
    packed_shops: dict[str, PackedShop],
    settings: WorkerSettings,
    workers: int | None,
    scheduler: str | None,
    timeout: float | None,
) -> None:
    tasks, stored = still_to_run(store.outcomes(), plan, packed_shops, timeout)
    if stored:
        notice(f"{stored:,} of the {stored + len(tasks):,} runs are stored already")
    if not tasks:
        return
    workers = min(cpu_count() if workers is None else workers, len(tasks))
    failing: set[str] = set()
    with (
        started(store, settings, workers, scheduler) as executor,
        progress_bar(tasks, stored) as advance,
    ):
        for task, outcome in run_and_store(store, executor, tasks):
            advance(task)
            if outcome.error and (name := task.key.heuristic) not in failing:
                failing.add(name)
                notice(f"{name} failed on {task.instance.name}: {outcome.error}")


@contextlib.contextmanager
def started(
    store: Store, settings: WorkerSettings, workers: int | None, scheduler: str | None
) -> Iterator[Executor]:
    if scheduler:
        starting = dask_executor(settings, scheduler)
    elif workers == 0:
        starting = own_process(settings)
    else:
        starting = local_executor(settings, workers or cpu_count())
    try:
        with starting as executor:
            store.begin_launch(executor.description)
            yield executor
    except KeyboardInterrupt:
        notice("the finished runs are stored; the same command goes on from here")
        raise


def run_and_store(
    store: Store, executor: Executor, tasks: list[Task]
) -> Iterator[tuple[Task, Outcome]]:
    for finished in _batches(executor, tasks):
        store.add([(task.key, outcome) for task, outcome in finished])
        yield from finished


def still_to_run(
    outcomes: dict[RunKey, Outcome],
    plan: Plan,
    packed_shops: dict[str, PackedShop],
    timeout: float | None,
) -> tuple[list[Task], int]:
    tasks, stored = [], 0
    clocks = {name: TimeLimit.parse(r.limit).clock for name, r in plan.rows.items() if r.limit}
    for shop, name, key in plan.runs():
        factor = _WALL_SECONDS.get(clocks.get(name, ""))
        allowed = timeout or (
            factor * key.time_limit + TIMEOUT_MARGIN if factor else DEFAULT_TIMEOUT
        )
        past = outcomes.get(key)
        # A failure may have been the machine's, so it is tried again; a hang only with more time.
        if past and (not past.error or (past.timeout or 0) >= allowed):
            stored += 1
        else:
            tasks.append(Task(key, packed_shops[shop.name], allowed, plan.row(name).limit))
    # Shop by shop in a mixed order: an unfinished run is a fair sample, and load hits all alike.
    return sorted(tasks, key=lambda task: task.key.instance_hash), stored


def _batches(executor: Executor, tasks: list[Task]) -> Iterator[list[tuple[Task, Outcome]]]:
    """What has finished since the last batch, as soon as there is anything."""
    waiting = iter(tasks)
    running: dict[Future[Outcome], Task] = {}
    finished: queue.SimpleQueue[Future[Outcome]] = queue.SimpleQueue()
    # Enough ahead that no worker idles while the disk is slow.
    ahead = 32 * executor.size + 128 if executor.size else 1
    while True:
        until = time.monotonic() + _GATHERING_SECONDS
        for task in itertools.islice(waiting, ahead - len(running)):
            running[future := executor.submit(task)] = task
            future.add_done_callback(finished.put)
        if not running:
            return
        batch = []
        try:
            # With a timeout, because Windows cannot interrupt an endless wait.
            with contextlib.suppress(queue.Empty):
                future = finished.get(timeout=0.5)
                batch.append((running.pop(future), executor.outcome(future)))
                try:
                    time.sleep(_GATHERING_SECONDS if running else 0)
                    # With no workers, the time to gather runs is spent on doing them.
                    while not executor.size and time.monotonic() < until:
                        if (following := next(waiting, None)) is None:
                            break
                        batch.append((following, executor.outcome(executor.submit(following))))
                finally:
                    while not finished.empty():
                        future = finished.get()
                        batch.append((running.pop(future), executor.outcome(future)))
        finally:
            if batch:
                yield batch
        if not batch:
            executor.watch()
