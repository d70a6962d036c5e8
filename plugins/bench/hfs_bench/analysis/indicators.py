"""ARPD or ARDI, ACT and ARPT, always over the same instances for every heuristic."""

from collections.abc import Collection, Mapping

import attrs
import numpy as np
import pandas as pd

from hfs_bench.analysis.measures import AHVG, ARDI, ARPD, Measure
from hfs_bench.analysis.significance import margin

KINDS = {"objective": "makespan", "variant": "plain", "constraints": "none"}
"""What shops may differ in beyond their size, and the word for a shop without it."""


@attrs.frozen(eq=False)
class Comparison:
    """Tables of ``[instance, heuristic]`` without a gap, each cell a mean over the seeds.

    Attributes
    ----------
    shops
        Of each instance: ``n``, ``m``, ``s``, the `KINDS`, the ``best`` cost, and the ``span`` of
        cost that counts as a deviation of 100.
    """

    shops: pd.DataFrame
    costs: pd.DataFrame
    deviations: pd.DataFrame
    cpu_seconds: pd.DataFrame
    relative_times: pd.DataFrame

    @property
    def empty(self) -> bool:
        return self.deviations.empty

    def summary(self) -> pd.DataFrame:
        """A row for each heuristic, the lowest mean deviation first."""
        arpd, arpt = self.deviations.mean(), self.relative_times.mean()
        half = margin(self.deviations)
        table = pd.DataFrame(
            {
                "arpd": arpd,
                "act_seconds": self.cpu_seconds.mean(),
                "arpt": arpt,
                "arpd_low": arpd - half,
                "arpd_high": arpd + half,
                "efficient": efficient(arpd, arpt),
            }
        )
        return table.rename_axis("heuristic").sort_values("arpd", kind="stable")

    def by_group(self) -> pd.DataFrame:
        """By jobs, stages, the set-up if all have one, and each of `KINDS` that varies."""
        parts = [
            self.deviations.groupby(self.shops[factor].astype(int))
            .mean()
            .rename(f"{factor}={{}}".format)
            for factor in "nms"
            if self.shops[factor].notna().all()
        ]
        for factor, values in self.shops.filter(list(KINDS)).fillna(KINDS).items():
            if values.nunique() > 1:
                parts.append(self.deviations.groupby(values).mean().rename(f"{factor}={{}}".format))
        return self._ranked(pd.concat(parts))

    def by_size(self) -> pd.DataFrame:
        means = self.deviations.groupby([self.shops.n, self.shops.m]).mean()
        return self._ranked(means.set_axis([f"{n}x{m}" for n, m in means.index]))

    def _ranked(self, means: pd.DataFrame) -> pd.DataFrame:
        return means.T.loc[self.summary().index].rename_axis(columns=None)


def efficient(arpd: pd.Series, arpt: pd.Series) -> pd.Series:
    """Those that no other beats on both."""
    quality, time = arpd.to_numpy(float).round(9), arpt.to_numpy(float)
    beaten = (quality < quality[:, None]) & (time < time[:, None])
    return pd.Series(~beaten.any(axis=1), arpd.index)


def compare(
    runs: pd.DataFrame,
    best_known: Mapping[str, float] | None = None,
    among: Collection[str] | None = None,
    baseline: str | None = None,
    measure: Measure = ARPD,
) -> Comparison:
    """Compare what can fairly be compared.

    Parameters
    ----------
    runs
        A row for each planned run; one that failed or has not run has no cost.
    best_known
        Costs by instance, which take the place of the best found.
    among
        The heuristics that settle the instances, the best and the mean time. Any other is
        measured against them, if it has finished those instances.
    baseline
        The heuristic whose cost takes the place of the best.
    """
    cells = runs.astype({"cost": float, "cpu_seconds": float}).groupby(["instance", "heuristic"])
    order = {"index": runs.instance.unique(), "columns": runs.heuristic.unique()}
    finished = (cells.cost.count() == cells.size()).unstack().reindex(**order)
    judges = [name for name in finished if among is None or name in among]
    if baseline:
        finished = finished[finished[baseline]]
    judges = _comparable(finished[judges])
    finished = finished[finished[judges].all(axis=1)] if judges else finished.iloc[:0, :0]
    kept = {"index": finished.index, "columns": finished.columns[finished.all()]}
    costs = cells.cost.mean().unstack().reindex(**kept)
    seconds = cells.cpu_seconds.mean().unstack().reindex(**kept)

    best = lowest = cells.cost.min().unstack().reindex(**kept)[judges].min(axis=1)
    worst = cells.cost.max().unstack().reindex(**kept)[judges].max(axis=1)
    if baseline in costs:
        best = costs[baseline]
    best = pd.Series(best_known or {}, dtype=float).reindex(best.index).fillna(best)
    # A best-known cost may lie outside those found, and the index must stay within ±100.
    span = np.maximum(worst, best) - np.minimum(lowest, best) if measure == ARDI else best
    if measure == AHVG:
        # The cost of a front is its gap already.
        best, span = 0 * best, 0 * best + 100
    factors = runs.filter(["instance", "n", "m", "s", *KINDS])
    shops = factors.groupby("instance").first().reindex(best.index).assign(best=best, span=span)
    # The span is 0 where all the costs are equal. A coarse clock can make every time 0.
    deviations = (100 * costs.sub(best, axis=0)).div(span.replace(0, np.nan), axis=0).fillna(0)
    relative = seconds.div(seconds[judges].mean(axis=1).replace(0, np.nan), axis=0).fillna(1)
    return Comparison(shops, costs, deviations, seconds, relative)


def _comparable(finished: pd.DataFrame) -> list[str]:
    """Leave out the heuristics that would cost the others most of their instances."""
    counts = finished.sum()
    names = list(counts[counts > 0].sort_values(ascending=False, kind="stable").index)
    while names and 2 * finished[names].all(axis=1).sum() < counts.max():
        names.pop()
    return names
