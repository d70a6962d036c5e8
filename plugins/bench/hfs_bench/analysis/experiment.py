"""An experiment's results as DataFrames."""

import importlib
import itertools
import json
import math
from functools import cached_property
from pathlib import Path

import pandas as pd

from hfs_bench.analysis import calibration, convergence, study
from hfs_bench.analysis.ranks import Friedman, friedman
from hfs_bench.analysis.records import Records
from hfs_bench.analysis.significance import paired_tests
from hfs_bench.analysis.starts import by_start
from hfs_bench.storage import store
from hfs_bench.storage.plan import Outcome, RunKey
from hfs_core import Improvement, InputError, Instance, Result, Schedule

_ALL_PAIRS_UP_TO = 6
_OF_SEVERAL_OBJECTIVES = "^(cost_|points$|hypervolume$)"


class Experiment:
    """What the last command on a folder has given so far. Opening it writes nothing.

    Its tables are pandas DataFrames. A failed run raises nothing, so check that `missing` is empty.
    """

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        self._records = Records(self.folder)
        # Those of the command that has just run, whose shops' plugins need not be installed.
        self._shops: dict[str, Instance] = {}

    def __repr__(self) -> str:
        return (
            f"<Experiment in {self.folder}: {len(self.results)} of {len(self._records.runs)} runs>"
        )

    def _repr_html_(self) -> str:
        # By name: the drawing code builds on this module, and is slow to import.
        return importlib.import_module("hfs_bench.reporting.notebook").as_html(self)

    @property
    def indicator(self) -> str:
        """``"ARPD"``, ``"ARDI"`` or ``"AHVG"``. It names columns such as ``rdi`` and ``ardi``."""
        return self._records.measure.name

    @cached_property
    def results(self) -> pd.DataFrame:
        """A row for each finished run, as in ``results.csv``.

        The deviation is empty where the run is not compared. ``lower_bound`` is on the ``cost``,
        and ``seconds`` is wall time. With several objectives, each has a column ``cost_NAME``.
        The cost of a front is its hypervolume gap.
        """
        records = self._records
        runs = records.runs[records.runs.cost.notna()].drop(columns="error")
        keys = "objective", "cost", "variant", "evaluations", "spec", "budget", "constraints"
        later = runs.filter(regex=_OF_SEVERAL_OBJECTIVES).columns
        last = {key: runs.pop(key) for key in (*keys, *later)}
        compared = runs.instance.where(runs.heuristic.isin(records.comparison.deviations.columns))
        best, span = (
            compared.map(records.comparison.shops[k]).astype(float) for k in ("best", "span")
        )
        runs.insert(5, "rpd", (100 * (last["cost"] - best) / span).mask(span == 0, 0.0))
        if records.plan.best_known:
            runs["best_known"] = runs.instance.map(records.upper_bounds)
        runs = runs.assign(**last)
        numbers = runs[["makespan", "lower_bound", "cost"]]
        whole = numbers.columns[((numbers % 1 == 0) & (numbers.abs() < 2**63)).all()]
        runs = runs.astype(dict.fromkeys(whole, "int64")).reset_index(drop=True)
        return records.measure.labelled(runs)

    @cached_property
    def missing(self) -> pd.DataFrame:
        """The runs that failed, with their ``error``, and those not run yet, without one."""
        runs = self._records.runs[self._records.runs.cost.isna()]
        return runs[["instance", "heuristic", "seed", "error"]].reset_index(drop=True)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each heuristic, best first; one that is not compared has no figures."""
        return self._records.measure.labelled(self._summary)

    @cached_property
    def _summary(self) -> pd.DataFrame:
        compared = self._records.comparison.summary()
        left_out = [name for name in self._records.plan.heuristics if name not in compared.index]
        table = compared.assign(instances=len(self._records.comparison.shops))
        table = table.reindex([*compared.index, *left_out]).rename_axis("heuristic")
        table["efficient"] = table.efficient.eq(True)
        table["instances"] = table.instances.fillna(0).astype(int)
        table["missing_runs"] = self.missing.heuristic.value_counts().reindex(
            table.index, fill_value=0
        )
        if self._records.plan.baseline:
            table["arpd_vs_baseline"] = self._records.against_baseline.deviations.mean()
        if self._records.cost_name == "cost" and len(self._records.objectives) == 1:
            table["mean_cost"] = self._records.comparison.costs.mean()
        for key, values in self._compared.filter(regex=_OF_SEVERAL_OBJECTIVES).items():
            table[f"mean_{key}"] = values.groupby(self._compared.heuristic).mean()
        if len(self._records.plan.seeds) > 1:
            table[["arpd_best", "arpd_std"]] = self._over_seeds
        if self._records.has_searches:
            table["evaluations"] = self._compared.groupby("heuristic").evaluations.mean()
        return table.reset_index()

    @property
    def _compared(self) -> pd.DataFrame:
        runs = self.results.rename(columns={"rdi": "rpd", "hvg": "rpd"})
        return runs[runs.rpd.notna()]

    @property
    def _over_seeds(self) -> pd.DataFrame:
        cells = self._compared.groupby(["heuristic", "instance"]).rpd.agg(["min", "std"])
        return cells.groupby("heuristic").mean()

    @cached_property
    def by_instance(self) -> pd.DataFrame:
        """The ``best``, ``mean``, ``std`` and ``worst`` cost over the seeds."""
        costs = self.results.groupby(["instance", "heuristic"], sort=False).cost
        return costs.agg(best="min", mean="mean", std="std", worst="max").reset_index()

    @cached_property
    def by_budget(self) -> pd.DataFrame:
        """The indicator of each heuristic, with a column for each time limit."""
        table: dict[str, dict[str, float]] = {}
        for name, mean in self._records.comparison.deviations.mean().items():
            row = self._records.plan.row(name)
            table.setdefault(row.limit or "none", {})[row.spec] = mean
        return pd.DataFrame(table).rename_axis("heuristic").reset_index()

    @cached_property
    def improvements(self) -> pd.DataFrame:
        """Each new best ``cost`` of each run, after how many ``seconds`` and ``evaluations``."""
        return convergence.improvements(self._records)

    @cached_property
    def fronts(self) -> pd.DataFrame:
        """Of `bench` with ``front``: each plan of each run, and its ``cost_NAME`` columns."""
        if not self._records.plan.front_points:
            raise InputError(f"{self.folder} holds no fronts; hfs bench finds them with --front")
        return self._records.points

    @property
    def by_group(self) -> pd.DataFrame:
        """The indicator by ``n``, ``m``, the study's ``s``, objective, variant and constraints."""
        return self._records.comparison.by_group().reset_index()

    @property
    def by_size(self) -> pd.DataFrame:
        """The indicator by ``n × m``."""
        return self._records.comparison.by_size().reset_index()

    @cached_property
    def tests(self) -> pd.DataFrame:
        """Wilcoxon tests with Holm's correction.

        Of all pairs, up to six heuristics; else of the best, or of those added to the study,
        against every other. With several budgets, each is tested alone.
        """
        contests = self._records.contests or {"": []}
        return _joined({budget: self._pairs(ranked) for budget, ranked in contests.items()})

    def _pairs(self, ranked: list[str]) -> pd.DataFrame:
        leaders = [name for name in ranked if name in self._records.added] or ranked[:1]
        pairs = [
            (first, second) if first in leaders or second not in leaders else (second, first)
            for first, second in itertools.combinations(ranked, 2)
            if len(ranked) <= _ALL_PAIRS_UP_TO or first in leaders or second in leaders
        ]
        return paired_tests(self._records.comparison.deviations, pairs)

    @cached_property
    def ranks(self) -> pd.DataFrame:
        """Each ``mean_rank``, with Friedman's test and Nemenyi's critical difference."""
        columns = ["heuristic", "mean_rank", "chi_square", "p", "critical_difference"]
        rows = {
            budget: [(*pair, *test[1:]) for pair in test.mean_ranks.items()]
            for budget, test in self._friedman.items()
        } or {"": []}
        return _joined({key: pd.DataFrame(each, columns=columns) for key, each in rows.items()})

    @cached_property
    def _friedman(self) -> dict[str, Friedman]:
        deviations, contests = self._records.comparison.deviations, self._records.contests
        return {budget: friedman(deviations[names]) for budget, names in contests.items()}

    @cached_property
    def starts(self) -> pd.DataFrame:
        """Of `starts`: the indicator from each start, and whether the starts differ."""
        self._records.only_of("starts")
        return by_start(self._records)

    @cached_property
    def published(self) -> pd.DataFrame:
        """Of `reproduce`: our figures, with the best taken from the 33, beside the study's."""
        return study.beside(self._records.among_published)

    @cached_property
    def hypotheses(self) -> pd.DataFrame:
        """Of `reproduce`: the study's eight tests, beside its p-values."""
        return study.hypotheses(self._records.among_published)

    @cached_property
    def levels(self) -> pd.DataFrame:
        """Of `calibrate`: ARPD′ or ARDI′ for each value of each parameter, and its test."""
        return self._records.measure.labelled(self._levels)

    @cached_property
    def _levels(self) -> pd.DataFrame:
        return calibration.levels(self._records.plan, self._records.against_baseline)

    def result(
        self, instance: str, heuristic: str | None = None, seed: int | None = None
    ) -> Result:
        """A stored run with its schedule: the best of those that match."""
        if self._records.plan.front_points:
            raise InputError("a comparison of fronts keeps no schedules; hfs front gives them")
        runs = self.results
        by = "heuristic" if heuristic in self._records.plan.heuristics else "spec"
        for column, value in (("instance", instance), (by, heuristic), ("seed", seed)):
            if value is not None and (runs := runs[runs[column] == value]).empty:
                raise InputError(f"{self.folder} holds no such run of the {column} {value!r}")
        best = runs.sort_values(["cost", "makespan"]).iloc[0]
        key, outcome = self._records.stored[instance, best.heuristic, best.seed]
        schedule = self._schedule(instance, key, outcome)
        if schedule is None:
            raise InputError("a calibration keeps no schedules; hfs solve gives any of them again")
        names = "evaluator", "lower_bound", "seconds", "cpu_seconds", "cut_short", "evaluations"
        measures = {name: getattr(outcome, name) for name in names}
        steps = json.loads(outcome.improvements or "[]")
        measures["improvements"] = tuple(Improvement(*step) for step in steps)
        return Result(schedule=schedule, heuristic=key.heuristic, seed=key.seed, **measures)

    def _schedule(self, instance: str, key: RunKey, outcome: Outcome) -> Schedule | None:
        with store.reading(self.folder) as stored:
            try:
                schedule = stored.schedule(key, self._shops.get(instance))
                if schedule and not _agrees(schedule, outcome):
                    raise InputError("The installed ones give another cost.")
            except InputError as error:
                raise InputError(
                    f"the schedules of {instance} need the objective and the variant that it was "
                    "run with, and its constraints: load their plugins, or repeat the call of "
                    f"bench. {error}"
                ) from error
        return schedule


def _joined(by_budget: dict[str, pd.DataFrame]) -> pd.DataFrame:
    if "" in by_budget:
        return by_budget[""]
    return pd.concat(by_budget, names=["budget"]).reset_index(0).reset_index(drop=True)


def _agrees(schedule: Schedule, outcome: Outcome) -> bool:
    same_cost = math.isclose(schedule.cost, outcome.cost or 0, abs_tol=1e-9)
    return same_cost and schedule.makespan == outcome.makespan
