"""What a calibration says about each parameter."""

import itertools

import pandas as pd

from hfs_bench import published
from hfs_bench.analysis.indicators import Comparison
from hfs_bench.analysis.significance import kruskal, margin
from hfs_bench.storage.plan import Grid, Plan

_COLUMNS = ["heuristic", "parameter", "value", "arpd_vs_baseline", "low", "high", "kruskal_p"]


def is_complete(grid: Grid, comparison: Comparison) -> bool:
    return not comparison.empty and set(grid.rows) <= set(comparison.deviations)


def levels(plan: Plan, comparison: Comparison) -> pd.DataFrame:
    """Each value's mean over the instances and over all the values of the other parameters."""
    rows = []
    # With a point missing, the values would be averaged over different settings of the others.
    for grid in (each for each in plan.grids if is_complete(each, comparison)):
        points = pd.DataFrame(
            itertools.product(*grid.levels.values()), grid.rows, list(grid.levels)
        )
        for name, values in grid.levels.items():
            groups = [comparison.deviations[points.index[points[name] == v]] for v in values]
            p = kruskal([group.to_numpy().ravel() for group in groups])
            # The settings of one instance are not independent, so the interval is over instances.
            means = pd.concat([group.mean(axis=1) for group in groups], axis=1)
            for value, mean, half in zip(values, means.mean(), margin(means), strict=True):
                rows.append((grid.heuristic, name, value, mean, mean - half, mean + half, p))
    table = pd.DataFrame(rows, columns=_COLUMNS)
    if plan.as_published and rows:
        theirs = published.calibration().rename(columns={"arpd_vs_neh": "published_arpd"})
        table = table.merge(theirs, how="left")
        keys = zip(table.heuristic, table.parameter, strict=True)
        table["published_kruskal_p"] = [published.KRUSKAL_P[key] for key in keys]
    return table
