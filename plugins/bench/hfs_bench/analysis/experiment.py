"""An experiment's results as DataFrames."""

import itertools
from functools import cached_property
from pathlib import Path

import pandas as pd

from hfs_bench.analysis import calibration, study
from hfs_bench.analysis.records import Records
from hfs_bench.analysis.significance import paired_tests
from hfs_bench.storage import store
from hfs_core import InputError, Result

_ALL_PAIRS_UP_TO = 6


class Experiment:
    """What the last command on a folder has given so far. Opening it writes nothing."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        self._records = Records(self.folder)

    def __repr__(self) -> str:
        return (
            f"<Experiment in {self.folder}: {len(self.results)} of {len(self._records.runs)} runs>"
        )

    @cached_property
    def results(self) -> pd.DataFrame:
        """A row for each finished run. ``rpd`` is empty where the run is not compared."""
        runs = self._records.runs[self._records.runs.makespan.notna()].drop(columns="error")
        best = runs.instance.map(self._records.comparison.shops.best).astype(float)
        best = best.where(runs.heuristic.isin(self._records.comparison.deviations.columns))
        runs.insert(5, "rpd", (100 * (runs.makespan - best) / best).mask(best == 0, 0.0))
        if self._records.plan.best_known:
            runs["best_known"] = runs.instance.map(self._records.upper_bounds)
        whole = [c for c in ("makespan", "lower_bound") if (runs[c] % 1 == 0).all()]
        return runs.astype(dict.fromkeys(whole, "int64")).reset_index(drop=True)

    @cached_property
    def missing(self) -> pd.DataFrame:
        """The runs that failed, with their ``error``, and those not run yet, without one."""
        runs = self._records.runs[self._records.runs.makespan.isna()]
        return runs[["instance", "heuristic", "seed", "error"]].reset_index(drop=True)

    @cached_property
    def summary(self) -> pd.DataFrame:
        """A row for each heuristic, best first; one that is not compared has no figures."""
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
        return table.reset_index()

    @property
    def by_group(self) -> pd.DataFrame:
        """ARPD by ``n``, by ``m``, and by ``s`` for the study's kind of testbed."""
        return self._records.comparison.by_group().reset_index()

    @property
    def by_size(self) -> pd.DataFrame:
        """ARPD by ``n × m``."""
        return self._records.comparison.by_size().reset_index()

    @cached_property
    def tests(self) -> pd.DataFrame:
        """Wilcoxon tests with Holm's correction.

        Of all pairs, up to six heuristics; else of the best, or of those added to the study,
        against every other.
        """
        ranked = list(self._records.comparison.summary().index)
        leaders = [name for name in ranked if name in self._records.added] or ranked[:1]
        pairs = [
            (first, second) if first in leaders or second not in leaders else (second, first)
            for first, second in itertools.combinations(ranked, 2)
            if len(ranked) <= _ALL_PAIRS_UP_TO or first in leaders or second in leaders
        ]
        return paired_tests(self._records.comparison.deviations, pairs)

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
        """Of `calibrate`: ARPD′ for each value of each parameter, and the parameter's test."""
        return calibration.levels(self._records.plan, self._records.against_baseline)

    def result(
        self, instance: str, heuristic: str | None = None, seed: int | None = None
    ) -> Result:
        """A stored run with its schedule: the best of those that match."""
        runs = self.results
        for column, value in (("instance", instance), ("heuristic", heuristic), ("seed", seed)):
            if value is not None and (runs := runs[runs[column] == value]).empty:
                raise InputError(f"{self.folder} holds no such run of the {column} {value!r}")
        best = runs.loc[runs.makespan.idxmin()]
        key, outcome = self._records.stored[instance, best.heuristic, best.seed]
        with store.reading(self.folder) as stored:
            schedule = stored.schedule(key)
        if schedule is None:
            raise InputError("a calibration keeps no schedules; hfs solve gives any of them again")
        names = "evaluator", "lower_bound", "seconds", "cpu_seconds", "cut_short"
        measures = {name: getattr(outcome, name) for name in names}
        return Result(schedule=schedule, heuristic=key.heuristic, seed=key.seed, **measures)
