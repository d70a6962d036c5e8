"""Friedman's test, with the critical difference of Nemenyi's."""

import math
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from hfs_bench.analysis.significance import ALPHA, DECIMALS


class Friedman(NamedTuple):
    """Two mean ranks differ significantly if they are more than ``critical_difference`` apart."""

    mean_ranks: pd.Series
    statistic: float
    p: float
    critical_difference: float

    def cliques(self) -> list[list[str]]:
        """The largest groups of heuristics of which no two differ."""
        names, ranks = list(self.mean_ranks.index), self.mean_ranks.to_numpy()
        reach = self.critical_difference if self.p <= ALPHA else math.inf
        ends = np.searchsorted(ranks, ranks + reach, side="right")
        return [
            names[first:end]
            for first, end in enumerate(ends)
            if end > first + 1 and (first == 0 or end > ends[first - 1])
        ]


def friedman(deviations: pd.DataFrame) -> Friedman:
    """Of ``deviations[instance, heuristic]``, by the chi-square approximation with ties.

    SciPy's own function takes no fewer than three heuristics, and fails if all are tied.
    """
    ranks, (shops, count) = deviations.round(DECIMALS).rank(axis=1), deviations.shape
    centred = ranks.to_numpy() - (count + 1) / 2
    spread = (centred**2).sum()
    statistic = (count - 1) * (centred.sum(axis=0) ** 2).sum() / spread if spread else 0.0
    q = stats.studentized_range.ppf(1 - ALPHA, count, np.inf) / math.sqrt(2)
    return Friedman(
        ranks.mean().sort_values(kind="stable"),
        float(statistic),
        float(stats.chi2.sf(statistic, count - 1)),
        float(q * math.sqrt(count * (count + 1) / (6 * shops))),
    )
