"""What takes tasks and gives futures; on this machine, threads that each drive a process."""

import contextlib
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

from hfs_bench.running.pool import Pool
from hfs_bench.running.solver import Solver
from hfs_bench.running.tasks import Task, UnfitWorkerError, WorkerSettings
from hfs_bench.storage.plan import Outcome
from hfs_core import HfsError


class Executor(NamedTuple):
    """``submit`` gives a future, ``outcome`` reads a finished one, ``size`` counts the workers.

    ``watch`` is called about twice a second while nothing finishes.
    """

    description: str
    submit: Callable[[Task], Future[Outcome]]
    outcome: Callable[[Future[Outcome]], Outcome]
    size: int
    watch: Callable[[], None] = lambda: None


@contextlib.contextmanager
def local_executor(settings: WorkerSettings, workers: int) -> Iterator[Executor]:
    def outcome(future: Future[Outcome]) -> Outcome:
        try:
            return future.result()
        except UnfitWorkerError as error:
            raise HfsError(f"a worker {error}. The runs stored so far are kept") from None
        except OSError as error:
            raise HfsError(f"cannot start a worker: {error}. The stored runs are kept") from error

    pool, threads = Pool(settings), ThreadPoolExecutor(workers)
    try:
        description = f"{workers} local worker{'s' * (workers > 1)}"
        yield Executor(description, lambda t: threads.submit(pool.run, t), outcome, workers)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        pool.close()
        threads.shutdown()


@contextlib.contextmanager
def own_process(settings: WorkerSettings) -> Iterator[Executor]:
    """No workers: each run is done as it is submitted, and nothing ends one that hangs."""
    solver = Solver(settings)

    def submit(task: Task) -> Future[Outcome]:
        if not solver.warm:
            solver.load_evaluator(task.instance)
        if not solver.is_warm(task):
            solver.warm_up(task)
        done: Future[Outcome] = Future()
        done.set_result(solver.run(task))
        return done

    yield Executor("the command's own process", submit, Future.result, 0)
