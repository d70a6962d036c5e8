"""What happens inside a worker process."""

import contextlib
import gc
import logging
import os
import platform
import signal
import threading
import time

import psutil  # type: ignore[import-untyped, unused-ignore]
from joblib.externals.loky import process_executor

from hfs_bench.heuristics.entrants import Needs
from hfs_bench.heuristics.fingerprints import of_plugins
from hfs_bench.running.solver import Solver
from hfs_bench.running.tasks import Task, UnfitWorkerError, WorkerSettings, check_python
from hfs_bench.storage.plan import Outcome
from hfs_core import Instance, load_plugins, plugins

_LEAK_BYTES = 300_000_000

_solver: Solver | None = None
_tried: set[str] = set()


def attach(parent: int) -> None:
    """Leave Ctrl-C to the parent, and do not outlive it even if it is killed."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def exit_with_parent() -> None:
        with contextlib.suppress(psutil.Error):
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(1)
        os._exit(1)

    threading.Thread(target=exit_with_parent, daemon=True).start()


def prepare(settings: WorkerSettings, directories: list[str], shop: Instance | None) -> None:
    """Load and check the plugins, and have the evaluator imported and compiled."""
    global _solver
    if _solver is None:
        check_python(platform.python_version(), settings.python)
        logging.disable(logging.WARNING)  # The parent has shown the plugins' notices already.
        load_plugins(directories, settings.disabled)
        logging.disable(logging.NOTSET)
        sources = {entrant.needs: entrant.sources for entrant in settings.entrants.values()}
        _check_plugins(sources | settings.shop_sources)
        _solver = Solver(settings)
    if shop is not None and not _solver.warm:
        _solver.load_evaluator(shop)
        # Or a full collection, which walks all that was imported, lands in some run's time.
        gc.freeze()
    _accept_memory()


def warm_up(task: Task) -> None:
    if _solver is not None:
        with contextlib.suppress(BaseException):
            _solver.warm_up(task)
        _accept_memory()


def run(task: Task, even_cold: bool) -> Outcome | None:
    """The outcome, or None if this process must first be prepared and warmed up."""
    if _solver is None or not (even_cold or _solver.is_warm(task)):
        return None
    outcome = _solver.run(task)
    # A heuristic may load its model only for a real shop.
    if task.key.heuristic not in _tried:
        _tried.add(task.key.heuristic)
        _accept_memory()
    return outcome


def _accept_memory() -> None:
    """Tell loky that what is loaded by now, such as a learned model, is no leak.

    It replaces a process that has grown by more than this limit, which has no public setting.
    """
    process_executor._MAX_MEMORY_LEAK_SIZE = psutil.Process().memory_info().rss + _LEAK_BYTES


def _check_plugins(sources: dict[Needs, dict[str, str]]) -> None:
    needs = sorted({need for each in sources for need in each})
    lacking = {
        provider: f"{provider} ({kind[:-1]} {name})"
        for kind, name, provider in needs
        if name not in getattr(plugins(), kind)
    }
    if lacking:
        reasons = [f"; {who}: {why}" for who, why in plugins().problems if who in lacking]
        raise UnfitWorkerError(f"lacks the plugin {', '.join(lacking.values())}{''.join(reasons)}")
    for used, theirs in sources.items():
        mine = of_plugins((kind, name) for kind, name, _ in used)
        if other := sorted({name for name, _ in mine.items() ^ theirs.items()}):
            raise UnfitWorkerError(
                f"has another version of {', '.join(other)} than the command started with"
            )
