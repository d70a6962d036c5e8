"""What happens inside a worker process."""

import contextlib
import copy
import gc
import json
import logging
import os
import pickle
import platform
import signal
import threading
import time
from typing import Any

import attrs
import psutil  # type: ignore[import-untyped, unused-ignore]
from joblib.externals.loky import process_executor

from hfs_bench.heuristics.entrants import Entrant, EvaluatorLike, Needs
from hfs_bench.heuristics.fingerprints import of_plugins
from hfs_bench.running.environment import describe_environment
from hfs_bench.running.tasks import Task, UnfitWorkerError, WorkerSettings, check_python
from hfs_bench.running.timing import timed
from hfs_bench.storage.packing import pack_schedule, plain
from hfs_bench.storage.plan import Outcome
from hfs_core import Context, HfsError, Instance, Resolved, Result, load_plugins, plugins, solve
from hfs_core.toolkit import Ints, insert_all

_WARM_UP_JOBS, _WARM_UP_SECONDS = 8, 0.05
_LONGEST_ERROR = 2000
_LEAK_BYTES = 300_000_000


@attrs.define
class _State:
    settings: WorkerSettings
    calls: dict[str, str | Resolved]
    evaluator: EvaluatorLike
    environment: str
    warm: set[tuple[str, frozenset[str]]] = attrs.field(factory=set)
    tried: set[str] = attrs.field(factory=set)

    def solve(self, name: str, shop: Instance, seed: int, limit: float | str | None) -> Result:
        return solve(shop, self.calls[name], seed, limit, self.evaluator)


_state: _State | None = None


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
    global _state
    if _state is None:
        check_python(platform.python_version(), settings.python)
        logging.disable(logging.WARNING)  # The parent has shown the plugins' notices already.
        load_plugins(directories, settings.disabled)
        logging.disable(logging.NOTSET)
        sources = {entrant.needs: entrant.sources for entrant in settings.entrants.values()}
        _check_plugins(sources | settings.shop_sources)
        calls = {name: _call(entrant) for name, entrant in settings.entrants.items()}
        given = settings.evaluator
        evaluator = _loaded(given, "evaluator") if isinstance(given, bytes) else given
        _state = _State(settings, calls, evaluator, describe_environment())
    if shop is not None and not _state.warm:
        with contextlib.suppress(HfsError):
            solve(_sample(shop), _insert_in_order, evaluator=_state.evaluator)
        # Or a full collection, which walks all that was imported, lands in some run's time.
        gc.freeze()
    _accept_memory()


def warm_up(task: Task) -> None:
    """Run the heuristic on a few jobs, so that its imports and compilation are not timed."""
    if _state is not None:
        name = task.key.heuristic
        _state.warm.add((name, task.packed.features))
        with contextlib.suppress(BaseException):
            shop = plain(task.packed.open()).replace(name="warm-up")
            try:
                _state.solve(name, _sample(shop), 0, _WARM_UP_SECONDS)
            except HfsError:
                # A constraint's or an objective's data may fit only the whole shop.
                if shop.additions or shop.features:
                    _state.solve(name, shop, 0, _WARM_UP_SECONDS)
        _accept_memory()


def run(task: Task, even_cold: bool) -> Outcome | None:
    """The outcome, or None if this process must first be prepared and warmed up."""
    key = task.key
    if _state is None or not (even_cold or (key.heuristic, task.packed.features) in _state.warm):
        return None
    state = _state
    try:
        result = timed(
            lambda: state.solve(key.heuristic, _fresh(task.packed.open()), key.seed, task.limit)
        )
    except BaseException as error:
        text = str(error) if isinstance(error, HfsError) else f"{type(error).__name__}: {error}"
        if len(text) > _LONGEST_ERROR:
            text = f"{text[:_LONGEST_ERROR]}… ({len(text) - _LONGEST_ERROR:,} more characters)"
        return Outcome(error=text.encode(errors="replace").decode())
    finally:
        # A heuristic may load its model only for a real shop.
        if key.heuristic not in _state.tried:
            _state.tried.add(key.heuristic)
            _accept_memory()
    if result.cut_short == "interrupt":
        raise KeyboardInterrupt
    return Outcome(
        cost=_storable(result.cost),
        makespan=result.makespan,
        lower_bound=_storable(result.lower_bound),
        cpu_seconds=result.cpu_seconds,
        seconds=result.seconds,
        evaluations=result.evaluations,
        improvements=json.dumps([(round(t, 7), *rest) for t, *rest in result.improvements]),
        evaluator=result.evaluator,
        cut_short=result.cut_short,
        environment=_state.environment,
        schedule=pack_schedule(result.schedule) if _state.settings.keep_schedules else None,
    )


def _storable(cost: float | None) -> float | None:
    """SQLite's whole numbers have 64 bits, and a plugin's cost may be larger."""
    return float(cost) if cost and abs(cost) >= 2**63 else cost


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


def _fresh(shop: Instance) -> Instance:
    """A shop keeps what has been worked out about it. A subclass would lose its class in a copy."""
    return copy.copy(shop) if type(shop) is Instance else shop


def _call(entrant: Entrant) -> str | Resolved:
    if not entrant.pickled:
        return entrant.name
    resolved = _loaded(entrant.pickled, f"function {entrant.name}")
    installed = resolved.heuristics or (plugins().heuristics[entrant.name.partition("(")[0]],)
    return attrs.evolve(resolved, heuristics=installed)


def _loaded(pickled: bytes, what: str) -> Any:
    try:
        return pickle.loads(pickled)
    except Exception as error:
        raise UnfitWorkerError(f"cannot load the {what}: {error}") from error


def _sample(shop: Instance) -> Instance:
    by_job = ("times", "jobs", "release", "due", "weights")
    first = {key: getattr(shop, key)[:_WARM_UP_JOBS] for key in by_job}
    return attrs.evolve(shop, **first, name="warm-up")


def _insert_in_order(context: Context) -> Ints:
    return insert_all(context.evaluator, range(context.instance.n_jobs))
