"""Worker processes that a heuristic may crash or hang without harming any other run.

joblib's usual pool breaks as a whole when one process dies, and cannot say which task did it or
end a single one. So each process has an executor of its own, with one run at a time.
"""

import contextlib
import os
import re
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from pathlib import Path
from typing import TypeVar, TypeVarTuple

from joblib.externals.loky import BrokenProcessPool, Future, ProcessPoolExecutor

from hfs_bench.running import worker
from hfs_bench.running.tasks import Task, UnfitWorkerError, WorkerSettings, python_files
from hfs_bench.storage.plan import Outcome
from hfs_core import Instance

_THREADED = ("OMP", "OPENBLAS", "MKL", "BLIS", "NUMBA", "NUMEXPR")
_ENVIRONMENT = {
    **{f"{library}_NUM_THREADS": "1" for library in _THREADED},
    "VECLIB_MAXIMUM_THREADS": "1",
    # Or the order of a set of strings, and a heuristic that depends on it, differs by worker.
    "PYTHONHASHSEED": "0",
}
_START_UP_SECONDS = 900
_MOST_WARM_UPS = 3

T = TypeVar("T")
Arguments = TypeVarTuple("Arguments")


class _Process:
    """One worker process, started anew after each death."""

    def __init__(self) -> None:
        self._executor: ProcessPoolExecutor | None = None
        self._future: Future | None = None
        self._closed = False
        self._lock = threading.Lock()

    @property
    def is_fresh(self) -> bool:
        """Whether the next call has to wait for Python to start."""
        return self._executor is None

    def call(
        self, timeout: float, function: Callable[[*Arguments], T], *arguments: *Arguments
    ) -> T:
        try:
            with self._lock:
                if self._closed:
                    raise CancelledError
                self._executor = self._executor or ProcessPoolExecutor(
                    1, initializer=worker.attach, initargs=(os.getpid(),), env=_ENVIRONMENT
                )
                future = self._future = self._executor.submit(function, *arguments)
            return future.result(min(timeout, threading.TIMEOUT_MAX))
        except (TimeoutError, BrokenProcessPool):
            self.kill()
            raise

    def kill(self, for_good: bool = False) -> None:
        with self._lock:
            executor, future, self._executor = self._executor, self._future, None
            self._closed |= for_good
        if executor:
            # loky prints a traceback if it is shut down before it has taken up the last call.
            while future and not (future.running() or future.done()):
                time.sleep(0.001)
            executor.shutdown(kill_workers=True)


class Pool:
    """As many processes as there are threads that call `run` at once."""

    def __init__(self, settings: WorkerSettings) -> None:
        self._settings = settings
        self._idle: list[_Process] = []
        self._resources = contextlib.ExitStack()
        self._closed = False
        self._lock = threading.Lock()
        self._never_warm: set[str] = set()
        self._directories = [self._place(*each) for each in settings.loose_plugins.items()]

    def check(self) -> None:
        """Raise if a process here cannot run the experiment."""
        with self._borrowed() as process:
            self._prepare(process, None)

    def run(self, task: Task) -> Outcome:
        with self._borrowed() as process:
            # A second try tells a heuristic that kills its worker from a worker that was killed.
            for _ in range(2):
                try:
                    return self._attempt(process, task)
                except TimeoutError:
                    error = f"it gave no answer in {task.timeout:g} s, and was ended"
                    return Outcome(error=error, timeout=task.timeout)
                except BrokenProcessPool as death:
                    code = re.search(r"exit codes of the workers are \{(.+)\}", str(death))
            return Outcome(error="its worker process died twice" + (f": {code[1]}" if code else ""))

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self._resources.close()

    def _attempt(self, process: _Process, task: Task) -> Outcome:
        name = task.key.heuristic
        if not process.is_fresh and (
            outcome := process.call(task.timeout, worker.run, task, False)
        ):
            return outcome
        for _ in range(_MOST_WARM_UPS):
            self._prepare(process, task.instance)
            if name not in self._never_warm:
                try:
                    process.call(task.timeout, worker.warm_up, task)
                except (TimeoutError, BrokenProcessPool):
                    # Only the real shop may fail a heuristic.
                    self._never_warm.add(name)
                    continue
            if outcome := process.call(task.timeout, worker.run, task, name in self._never_warm):
                return outcome
        return Outcome(error="its worker was replaced after every warm-up, as its memory grew")

    def _prepare(self, process: _Process, shop: Instance | None) -> None:
        for last in (False, True):
            try:
                arguments = self._settings, self._directories, shop
                return process.call(_START_UP_SECONDS, worker.prepare, *arguments)
            except (TimeoutError, BrokenProcessPool) as error:
                if last:
                    raise UnfitWorkerError("died or hung while it loaded the plugins") from error

    @contextlib.contextmanager
    def _borrowed(self) -> Iterator[_Process]:
        with self._lock:
            if self._closed:
                raise CancelledError
            if not self._idle:
                self._idle.append(_Process())
                self._resources.callback(self._idle[0].kill, for_good=True)
            process = self._idle.pop()
        try:
            yield process
        finally:
            with self._lock:
                self._idle.append(process)

    def _place(self, folder: str, files: dict[str, bytes]) -> str:
        """The plugins folder itself, with any data beside the code, or else a copy of the code."""
        if Path(folder).is_dir() and python_files(Path(folder)) == files:
            return folder
        copy = self._resources.enter_context(tempfile.TemporaryDirectory(prefix="hfs-plugins-"))
        for name, content in files.items():
            Path(copy, name).write_bytes(content)
        return copy
