"""The same work on a Dask cluster.

Each thread of a Dask worker drives a process of its own, as a local thread does. So a run has its
own CPU clock, and a heuristic that crashes or hangs costs the cluster no worker.
"""

import contextlib
import importlib.util
import multiprocessing
import pickle
import platform
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from typing import TYPE_CHECKING

from hfs_bench.running.executors import Executor
from hfs_bench.running.pool import Pool
from hfs_bench.running.tasks import Task, UnfitWorkerError, WorkerSettings, check_python
from hfs_bench.storage.plan import Outcome
from hfs_core import HfsError, InputError, notice

if TYPE_CHECKING:
    from distributed import Client, Future

# On a Dask worker: the pool of each command, and when its last run is certain to be over.
_pools: dict[str, tuple[Pool, float]] = {}
_lock = threading.Lock()
_GRACE_SECONDS = 3600


@contextlib.contextmanager
def dask_executor(settings: WorkerSettings, address: str) -> Iterator[Executor]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("a scheduler needs Dask: pip install 'dask[distributed]'") from None
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from error
    # As bytes, which Dask passes on without looking for tasks inside.
    token, pickled = settings.token, pickle.dumps(settings)

    def submit(task: Task) -> "Future":
        return client.submit(_run, token, pickled, pickle.dumps(task), pure=False)

    def outcome(future: "Future") -> Outcome:
        try:
            return future.result()
        except KilledWorker:
            return Outcome(error="several Dask workers died while they ran it")
        except HfsError:
            raise
        except (Exception, CancelledError) as error:
            raise HfsError(
                f"the Dask cluster failed: {type(error).__name__}: {error}. "
                "The runs stored so far are kept"
            ) from error

    watch = _worker_watch(client, address)

    def awaited(future: "Future") -> Outcome:
        while not future.done():
            with contextlib.suppress(TimeoutError):
                future.exception(timeout=0.5)
            watch()
        return outcome(future)

    with client:
        # The scheduler unpickles every task, and with it the function that the task names.
        if client.run_on_scheduler(importlib.util.find_spec, "hfs_bench") is None:
            raise HfsError(f"the Dask scheduler {address} lacks hfs-bench, and needs it too")
        if not client.nthreads():
            notice(f"waiting for a worker to join {address}")
            client.wait_for_workers(1)
        workers = _workers_of_our_python(client)
        try:
            _check_workers(client, workers, token, pickled, awaited)
            threads = sum(client.nthreads().values())
            description = f"{threads} Dask thread{'s' * (threads != 1)}"
            yield Executor(description, submit, outcome, threads, watch)
        finally:
            with contextlib.suppress(Exception):
                if client.status == "running":
                    client.run(_close, token, on_error="ignore")


def _worker_watch(client: "Client", address: str) -> Callable[[], None]:
    """Dask keeps its tasks for ever when the last worker has gone, and tells nobody."""
    had_workers = True

    def watch() -> None:
        nonlocal had_workers
        try:
            has_workers = bool(client.nthreads())
        except Exception:
            # If the scheduler has gone, the futures fail and say so.
            return
        if had_workers and not has_workers:
            notice(
                f"the Dask cluster has lost its last worker; waiting for one to join {address}. "
                "Ctrl-C keeps the finished runs"
            )
        had_workers = has_workers

    return watch


def _workers_of_our_python(client: "Client") -> list[str]:
    """Asking sends no code. A worker that joins later checks itself, in `worker.prepare`."""
    workers = client.get_versions()["workers"]
    for address, versions in workers.items():
        try:
            check_python(versions["host"]["python"], platform.python_version())
        except UnfitWorkerError as error:
            raise HfsError(f"the Dask worker {address} {error}") from None
    return list(workers)


def _check_workers(
    client: "Client",
    workers: list[str],
    token: str,
    settings: bytes,
    outcome: Callable[["Future"], Outcome],
) -> None:
    # A lambda travels by value, so it also runs where this package is missing.
    installed = client.run(
        lambda: importlib.util.find_spec("hfs_bench") is not None, workers=workers
    )
    if lacking := [address for address, found in installed.items() if not found]:
        raise HfsError(f"the Dask worker {lacking[0]} lacks the plugin hfs-bench")
    checks = [
        client.submit(_check, token, settings, workers=[each], allow_other_workers=True, pure=False)
        for each in installed
    ]
    for check in checks:
        outcome(check)


def _check(token: str, settings: bytes) -> None:
    with _pool(token, settings, 0) as pool:
        pool.check()


def _run(token: str, settings: bytes, pickled_task: bytes) -> Outcome:
    task = pickle.loads(pickled_task)
    with _pool(token, settings, task.timeout) as pool:
        return pool.run(task)


@contextlib.contextmanager
def _pool(token: str, settings: bytes, timeout: float) -> Iterator[Pool]:
    from distributed import get_worker

    # A Dask worker is a daemon, which may have no children lest they be orphaned. Ours end with it.
    multiprocessing.current_process().daemon = False
    now = time.monotonic()
    with _lock:
        pool, busy_until = _pools.get(token) or (Pool(pickle.loads(settings)), now)
        _pools[token] = pool, max(busy_until, now + 3 * timeout + _GRACE_SECONDS)
        # Those of commands that were killed before they could close them.
        for abandoned in [each for each, (_, until) in _pools.items() if until < now]:
            _pools.pop(abandoned)[0].close()
    try:
        yield pool
    except UnfitWorkerError as error:
        raise HfsError(f"the Dask worker {get_worker().address} {error}") from None


def _close(token: str) -> None:
    # The closed pool stays listed, so that a task still on its way starts no new process.
    with _lock:
        if token in _pools:
            _pools[token][0].close()
