"""Doing runs, one at a time: in a worker process, or in the command's own."""

import contextlib
import copy
import json
import pickle
import time
from typing import Any

import attrs

from hfs_bench.heuristics.entrants import Entrant
from hfs_bench.running.environment import describe_environment
from hfs_bench.running.tasks import Task, UnfitWorkerError, WorkerSettings
from hfs_bench.running.timing import timed
from hfs_bench.storage.packing import pack_schedule, plain
from hfs_bench.storage.plan import Outcome
from hfs_core import Context, HfsError, Instance, Resolved, Result, plugins, solve
from hfs_core.toolkit import Ints, insert_all
from hfs_front import front

_WARM_UP_JOBS, _WARM_UP_SECONDS = 8, 0.05
_LONGEST_ERROR = 2000


class Solver:
    def __init__(self, settings: WorkerSettings) -> None:
        self._settings, self._environment = settings, describe_environment()
        self._calls = {name: _call(entrant) for name, entrant in settings.entrants.items()}
        given = settings.evaluator
        self._evaluator = _loaded(given, "evaluator") if isinstance(given, bytes) else given
        self.warm: set[tuple[str, frozenset[str]]] = set()

    def is_warm(self, task: Task) -> bool:
        return (task.key.heuristic, task.packed.features) in self.warm

    def load_evaluator(self, shop: Instance) -> None:
        with contextlib.suppress(HfsError):
            solve(_sample(shop), _insert_in_order, evaluator=self._evaluator)

    def warm_up(self, task: Task) -> None:
        """Run the heuristic on a few jobs, so that its imports and compilation are not timed."""
        self.warm.add((task.key.heuristic, task.packed.features))
        once = self._front if self._settings.front_points else self._solve
        with contextlib.suppress(Exception, SystemExit):
            shop = plain(task.packed.open()).replace(name="warm-up")
            try:
                once(task, _sample(shop), 0, _WARM_UP_SECONDS)
            except HfsError:
                # A constraint's or an objective's data may fit only the whole shop.
                if shop.additions or shop.features:
                    once(task, shop, 0, _WARM_UP_SECONDS)

    def run(self, task: Task) -> Outcome:
        def arguments() -> tuple[Task, Instance, int, str | None]:
            return task, _fresh(task.packed.open()), task.key.seed, task.limit

        try:
            if self._settings.front_points:
                return self._front(*arguments())
            return self._outcome(timed(lambda: self._solve(*arguments())))
        except KeyboardInterrupt:
            raise
        except BaseException as error:
            return Outcome(error=_described(error))

    def _solve(self, task: Task, shop: Instance, seed: int, limit: float | str | None) -> Result:
        result = solve(shop, self._heuristic(task), seed, limit, self._evaluator)
        if result.cut_short == "interrupt":
            raise KeyboardInterrupt
        return result

    def _outcome(self, result: Result) -> Outcome:
        has_several = len(result.instance.objective.parts) > 1
        return Outcome(
            cost=_storable(result.cost),
            makespan=result.makespan,
            lower_bound=_storable(result.lower_bound),
            cpu_seconds=result.cpu_seconds,
            seconds=result.seconds,
            evaluations=result.evaluations,
            improvements=json.dumps([(round(t, 7), *rest) for t, *rest in result.improvements]),
            costs=json.dumps({k: [v] for k, v in result.costs.items()}) if has_several else None,
            evaluator=result.evaluator,
            cut_short=result.cut_short,
            environment=self._environment,
            schedule=pack_schedule(result.schedule) if self._settings.keep_schedules else None,
        )

    def _front(self, task: Task, shop: Instance, seed: int, limit: float | str | None) -> Outcome:
        wanted = self._heuristic(task), seed, limit, self._settings.front_points or 0
        began, cpu_began = time.perf_counter(), time.process_time()
        found = front(shop, shop.objective, *wanted, evaluator=self._evaluator)
        if found.cut_short == "interrupt":
            raise KeyboardInterrupt
        by_objective = zip(found.objectives, zip(*found.points, strict=True), strict=True)
        return Outcome(
            cost=_storable(found.points[0][0]),
            cpu_seconds=time.process_time() - cpu_began,
            seconds=time.perf_counter() - began,
            costs=json.dumps({each.name: costs for each, costs in by_objective}),
            evaluations=found.evaluations,
            evaluator=found[0].evaluator,
            environment=self._environment,
        )

    def _heuristic(self, task: Task) -> str | Resolved:
        name = task.key.heuristic
        if task.entrant and name not in self._calls:
            self._calls[name] = _call(task.entrant)
        return self._calls[name]


def _described(error: BaseException) -> str:
    text = str(error) if isinstance(error, HfsError) else f"{type(error).__name__}: {error}"
    if len(text) > _LONGEST_ERROR:
        text = f"{text[:_LONGEST_ERROR]}… ({len(text) - _LONGEST_ERROR:,} more characters)"
    return text.encode(errors="replace").decode()


def _storable(cost: float | None) -> float | None:
    """SQLite's whole numbers have 64 bits, and a plugin's cost may be larger."""
    return float(cost) if cost and abs(cost) >= 2**63 else cost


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
    by_job = ("times", "jobs", "release", "due", "weights", "due_from", "early_weights")
    first = {key: getattr(shop, key)[:_WARM_UP_JOBS] for key in by_job}
    return attrs.evolve(shop, **first, details=None, name="warm-up")


def _insert_in_order(context: Context) -> Ints:
    return insert_all(context.evaluator, range(context.instance.n_jobs))
