"""Runs on demand, for a program that chooses its next runs from the last."""

import contextlib
import functools
from collections.abc import Iterable, Sequence
from pathlib import Path
from types import TracebackType
from typing import Self, Unpack

import numpy as np

from hfs_bench.heuristics.budgets import Limits, limits_of
from hfs_bench.heuristics.entrants import Entrant, HeuristicLike, distinct, enter
from hfs_bench.heuristics.fingerprints import with_dependencies
from hfs_bench.planning import Options, check_options, plan_of, settings_of
from hfs_bench.running.dispatching import run_and_store, started, still_to_run
from hfs_bench.running.executors import Executor
from hfs_bench.running.packed_shops import PackedShop, pack_shops
from hfs_bench.running.tasks import Task
from hfs_bench.storage import store
from hfs_bench.storage.plan import RunKey
from hfs_core import InputError, Instance
from hfs_core.toolkit import Floats


class Runner:
    """A context manager that keeps its workers between calls of `costs`.

    It stores every run in the folder, and reuses it just as `bench` does. It writes no report.

    Parameters
    ----------
    shops
        As `read_shops` gives them.
    options
        As for `bench`, with at most one time limit.

    Attributes
    ----------
    errors
        By heuristic, why its first failed run failed.
    """

    def __init__(
        self, shops: Iterable[Instance], out: str | Path, **options: Unpack[Options]
    ) -> None:
        check_options(options)
        if len(limits_of(options.get("time_limit"))) > 1:
            raise InputError("give one time limit")
        self._shops, self._out, self._options = list(shops), Path(out), options
        if len({shop.name for shop in self._shops}) < len(self._shops):
            raise InputError("each shop needs a name of its own; read_shops gives them one")
        self.errors: dict[str, str] = {}
        self._hasher = functools.cache(with_dependencies)
        self._packed: dict[str, PackedShop] = {}
        self._executor: Executor | None = None
        self._tried: set[RunKey] = set()
        self._stack = contextlib.ExitStack()

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as stack:
            self._store = stack.enter_context(store.writing(self._out))
            self._outcomes = self._store.outcomes()
            self._stack = stack.pop_all()
        return self

    def __exit__(
        self,
        kind: type[BaseException] | None,
        error: BaseException | None,
        traceback: TracebackType | None,
    ) -> None:
        self._executor = None
        self._stack.__exit__(kind, error, traceback)

    def costs(self, heuristics: Sequence[HeuristicLike], shops: Sequence[int]) -> Floats:
        """``costs[heuristic, shop, seed]`` on the shops of these indices; nan for a failed run."""
        evaluator, chosen = self._options.get("evaluator"), [self._shops[k] for k in shops]
        asked = [enter(each, evaluator, self._hasher) for each in heuristics]
        entrants = {each.name: each for each in distinct(asked)}
        self._packed = self._packed or pack_shops(self._shops, asked)
        entered: list[tuple[Entrant, Limits]] = [(each, []) for each in entrants.values()]
        plan = plan_of(chosen, self._packed, entered, self._options, kind="calibrate")
        tasks, _ = still_to_run(self._outcomes, plan, self._packed, self._options.get("timeout"))
        self._run([each for each in tasks if each.key not in self._tried], entrants)
        found = {}
        for shop, name, key in plan.runs():
            outcome = self._outcomes[key]
            found[name, shop.name, key.seed] = outcome.cost
            if outcome.error:
                self.errors.setdefault(name, f"on {shop.name}: {outcome.error}")
        cells = [found[h.name, s.name, seed] for h in asked for s in chosen for seed in plan.seeds]
        return np.array(cells, float).reshape(len(asked), len(chosen), len(plan.seeds))

    def _run(self, tasks: list[Task], entrants: dict[str, Entrant]) -> None:
        if not tasks:
            return
        if self._executor is None:
            settings = settings_of(entrants, self._packed, self._options, keep_schedules=False)
            where = self._options.get("workers"), self._options.get("scheduler")
            self._executor = self._stack.enter_context(started(self._store, settings, *where))
        tasks = [task._replace(entrant=entrants[task.key.heuristic]) for task in tasks]
        for task, outcome in run_and_store(self._store, self._executor, tasks):
            self._outcomes[task.key] = outcome
            self._tried.add(task.key)
