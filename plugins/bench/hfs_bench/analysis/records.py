"""A folder's plan joined with its stored runs, and the comparisons that they allow."""

import json
from collections import Counter
from functools import cached_property
from pathlib import Path

import pandas as pd

from hfs_bench import published
from hfs_bench.analysis.fronts import RUN, points_of, volumes
from hfs_bench.analysis.indicators import Comparison, compare
from hfs_bench.analysis.measures import AHVG, ARDI, ARPD, Measure
from hfs_bench.shops.testbeds import setup_of
from hfs_bench.storage import store
from hfs_bench.storage.plan import NO_LIMIT, Outcome, Plan
from hfs_core import InputError, TimeLimit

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
            (shop.name, name, key.seed): (key, outcomes[key])
            for shop, name, key in plan.runs()
            if key in outcomes
        }

    @cached_property
    def runs(self) -> pd.DataFrame:
        """Every planned run, finished or not."""
        rows, not_run = [], (None, Outcome())
        # With other machines, the set-up in a shop's name is no longer true.
        named = [] if "machines" in self.plan.reading else self.plan.shops
        setups = {shop.name: setup_of(shop.name) for shop in named}
        for shop, name, key in self.plan.runs():
            _, outcome = self.stored.get(run := (shop.name, name, key.seed), not_run)
            limit = None if key.time_limit == NO_LIMIT else key.time_limit
            measures = (getattr(outcome, name) for name in _MEASURES)
            size = shop.jobs, shop.stages, setups.get(shop.name)
            added = outcome.evaluations, key.heuristic, self.plan.row(name).limit
            kind = shop.objective, shop.variant, shop.constraints
            rows.append((*run, *measures, limit, *size, *kind, *added))
        columns = ["instance", "heuristic", "seed", *_MEASURES, "time_limit", "n", "m", "s"]
        columns += ["objective", "variant", "constraints", "evaluations", "spec", "budget"]
        numbers = dict.fromkeys([*_NUMBERS, "time_limit"], float)
        counts = {"s": "Int64", "evaluations": "Int64"}
        runs = pd.DataFrame(rows, columns=columns).astype(numbers | counts)
        if not self.plan.front_points:
            return runs.merge(self.points, "left", RUN) if len(self.points) else runs
        runs = runs.join(volumes(self.points).set_index(RUN), RUN)
        return runs.assign(cost=runs.pop("gap").astype(float))

    @cached_property
    def points(self) -> pd.DataFrame:
        """The costs under each objective, of the runs that have several."""
        stored = self.stored.items()
        return points_of({run: json.loads(each.costs) for run, (_, each) in stored if each.costs})

    def clock(self, name: str) -> str | None:
        """What the row's limit counts: ``wall``, ``cpu`` or ``evaluations``."""
        return TimeLimit.parse(limit).clock if (limit := self.plan.row(name).limit) else None

    @cached_property
    def has_searches(self) -> bool:
        """Whether some row spends a limit, so that its time says nothing about it."""
        return any(row.limit and row.is_search for row in self.plan.rows.values())

    @cached_property
    def budgets(self) -> list[str | None]:
        """The limits of the compared heuristics that ran under several."""
        rows = [self.plan.row(name) for name in self.comparison.deviations]
        counts = Counter(row.spec for row in rows)
        return list(dict.fromkeys(row.limit for row in rows if counts[row.spec] > 1))

    @cached_property
    def contests(self) -> dict[str, list[str]]:
        """The rows that are tested against each other, best first: at each budget, or all.

        A row under none of the budgets, such as a constructive heuristic, is in every contest.
        """
        rows = {name: self.plan.row(name) for name in self.comparison.summary().index}
        others = [name for name, row in rows.items() if row.limit not in self.budgets]
        by_budget = {
            budget or "none": [n for n, row in rows.items() if row.limit == budget or n in others]
            for budget in self.budgets
        }
        contests = {budget: names for budget, names in by_budget.items() if len(names) > 1}
        return contests or ({"": list(rows)} if len(rows) > 1 else {})

    def short_name(self, name: str) -> str:
        """Without its limit, if the contests are by budget and so name it already."""
        row = self.plan.row(name)
        return row.spec if "" not in self.contests and row.limit in self.budgets else name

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
    def ordered_objectives(self) -> list[str]:
        """Those such as ``tardiness,setup_time``: they have a comma outside all brackets."""
        return [
            name
            for name in self.objectives
            if any(
                c == "," and name.count("(", 0, k) == name.count(")", 0, k)
                for k, c in enumerate(name)
            )
        ]

    @property
    def cost_name(self) -> str:
        """What a sentence calls the thing that was compared."""
        if self.plan.front_points:
            return "hypervolume gap"
        return "makespan" if self.objectives == ["makespan"] else "cost"

    @cached_property
    def measure(self) -> Measure:
        """One for the whole experiment, as a mean over both would mean nothing."""
        if self.plan.front_points:
            return AHVG
        runs = self.runs[self.runs.objective != "makespan"]
        known = runs.instance.map(self.upper_bounds).astype(float)
        no_percentage = ((runs.cost <= 0) | (known <= 0)).any()
        return ARDI if no_percentage or any(shop.needs_due for shop in self.plan.shops) else ARPD

    @cached_property
    def comparison(self) -> Comparison:
        return compare(self.runs, self.upper_bounds, measure=self.measure)

    @cached_property
    def among_published(self) -> Comparison:
        self.only_of("reproduce")
        return compare(self.runs, among=published.comparison().index)

    @cached_property
    def against_baseline(self) -> Comparison:
        self.only_of("calibrate")
        return compare(self.runs, baseline=self.plan.baseline, measure=self.measure)

    def only_of(self, kind: str) -> None:
        if self.plan.kind != kind:
            raise InputError(
                f"only {kind} gives this table, and {self.folder} is of {self.plan.kind}"
            )
