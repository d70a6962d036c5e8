"""Fronts, measured by their hypervolume."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from hfs_front import hypervolume

REFERENCE = 1.1
"""In each objective, where 0 is a shop's best cost and 1 its worst. So a front's ends count."""

RUN = ["instance", "heuristic", "seed"]


def points_of(costs: Mapping[tuple[str, str, int], Mapping[str, list[float]]]) -> pd.DataFrame:
    """A row for each plan of each run, and a column ``cost_NAME`` for each objective."""
    rows = [
        dict(zip(RUN, run, strict=True)) | {f"cost_{n}": c for n, c in zip(own, point, strict=True)}
        for run, own in costs.items()
        for point in zip(*own.values(), strict=True)
    ]
    return pd.DataFrame(rows, columns=None if rows else RUN)


def volumes(points: pd.DataFrame) -> pd.DataFrame:
    """By run: its ``points``, its ``hypervolume``, and the percent by which that falls short.

    The ``gap`` is to the front that all the runs on the shop make together.
    """
    rows = []
    for _, of_shop in points.set_index(RUN).groupby("instance"):
        costs = of_shop.dropna(axis=1, how="all")
        scaled = (costs - costs.min()) / (costs.max() - costs.min()).replace(0, 1)
        reference = [REFERENCE] * len(scaled.columns)
        whole = hypervolume(np.unique(scaled.to_numpy(), axis=0), reference)
        for run, own in scaled.groupby(RUN):
            volume = hypervolume(own.to_numpy(), reference)
            rows.append((*run, len(own), volume, round(100 * (1 - volume / whole), 10) + 0.0))
    return pd.DataFrame(rows, columns=[*RUN, "points", "hypervolume", "gap"])
