"""A folder's plan joined with its stored runs, and the comparisons that they allow."""

from functools import cached_property
from pathlib import Path

import pandas as pd

from hfs_bench import published
from hfs_bench.analysis.indicators import Comparison, compare
from hfs_bench.analysis.measures import ARDI, ARPD, Measure
from hfs_bench.shops.testbeds import setup_of
from hfs_bench.storage import store
from hfs_bench.storage.plan import NO_LIMIT, Outcome, Plan
from hfs_core import InputError

_NUMBERS = ["cost", "makespan", "cpu_seconds", "seconds", "lower_bound"]
_MEASURES = [*_NUMBERS, "evaluator", "cut_short", "error"]


class Records:
    def __init__(self, folder: Path) -> None:
        self.folder = folder
        with store.reading(self.folder) as runs:
            plan, outcomes, self.launches = runs.plan(), runs.outcomes(), runs.launches()
            self.format_version = runs.version
        if plan is None:
            raise InputError(f"{folder} holds no runs yet")
        self.plan: Plan = plan
        self.stored = {
            (shop.name, key.heuristic, key.seed): (key, outcomes[key])
            for shop, key in plan.runs()
            if key in outcomes
        }

    @cached_property
    def runs(self) -> pd.DataFrame:
        """Every planned run, finished or not."""
        rows, not_run = [], (None, Outcome())
        # With other machines, the set-up in a shop's name is no longer true.
        named = [] if "machines" in self.plan.reading else self.plan.shops
        setups = {shop.name: setup_of(shop.name) for shop in named}
        for shop, key in self.plan.runs():
            _, outcome = self.stored.get(run := (shop.name, key.heuristic, key.seed), not_run)
            limit = None if key.time_limit == NO_LIMIT else key.time_limit
            measures = (getattr(outcome, name) for name in _MEASURES)
            size = shop.jobs, shop.stages, setups.get(shop.name)
            rows.append((*run, *measures, limit, *size, shop.objective, shop.variant))
        columns = ["instance", "heuristic", "seed", *_MEASURES, "time_limit", "n", "m", "s"]
        columns += ["objective", "variant"]
        numbers = dict.fromkeys([*_NUMBERS, "time_limit"], float)
        return pd.DataFrame(rows, columns=columns).astype(numbers | {"s": "Int64"})

    @cached_property
    def environments(self) -> list[str]:
        """The hardware and versions behind the finished runs, each as JSON."""
        return sorted({each.environment for _, each in self.stored.values() if each.environment})

    @property
    def upper_bounds(self) -> dict[str, float]:
        return {name: bounds.upper for name, bounds in self.plan.best_known.items()}

    @property
    def added(self) -> list[str]:
        """The user's own heuristics in a reproduction."""
        names = self.plan.heuristics if self.plan.kind == "reproduce" else {}
        return [name for name in names if name not in published.comparison().index]

    @cached_property
    def objectives(self) -> list[str]:
        return sorted({shop.objective for shop in self.plan.shops})

    @property
    def cost_name(self) -> str:
        """What a sentence calls the thing that was compared."""
        return "makespan" if self.objectives == ["makespan"] else "cost"

    @cached_property
    def measure(self) -> Measure:
        """One for the whole experiment, as a mean over both would mean nothing."""
        runs = self.runs[self.runs.objective != "makespan"]
        known = runs.instance.map(self.upper_bounds).astype(float)
        no_percentage = ((runs.cost <= 0) | (known <= 0)).any()
        return ARDI if no_percentage or any(shop.needs_due for shop in self.plan.shops) else ARPD

    @cached_property
    def comparison(self) -> Comparison:
        return compare(self.runs, self.upper_bounds, measure=self.measure)

    @cached_property
    def among_published(self) -> Comparison:
        self._only_of("reproduce")
        return compare(self.runs, among=published.comparison().index)

    @cached_property
    def against_baseline(self) -> Comparison:
        self._only_of("calibrate")
        return compare(self.runs, baseline=self.plan.baseline, measure=self.measure)

    def _only_of(self, kind: str) -> None:
        if self.plan.kind != kind:
            raise InputError(
                f"only {kind} gives this table, and {self.folder} is of {self.plan.kind}"
            )
