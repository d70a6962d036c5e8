"""Confidence intervals and tests."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import stats

ALPHA = 0.05
# Deviations that are equal on paper must tie, whatever the order of the additions behind them.
DECIMALS = 9
_EXACT_UP_TO, _EXACT_WITH_TIES_UP_TO = 50, 13
WILCOXON_METHOD = (
    "Two-sided. Instances with no difference are left out, and equal differences share their mean "
    f"rank. The p-value is exact for up to {_EXACT_UP_TO} differences, or up to "
    f"{_EXACT_WITH_TIES_UP_TO} if some are of equal size. Above that it is the normal "
    "approximation, corrected for ties but not for continuity."
)


def margin(values: pd.DataFrame) -> pd.Series:
    """Half the width of Student's 95% interval for the mean of each column."""
    return values.sem() * stats.t.ppf(1 - ALPHA / 2, len(values) - 1)


def holm(p_values: ArrayLike) -> NDArray[np.float64]:
    """Holm's step-down adjustment: a hypothesis is rejected where the result is at most alpha."""
    p_values = np.asarray(p_values, dtype=float)
    order = np.argsort(p_values, kind="stable")
    adjusted = np.empty_like(p_values)
    adjusted[order] = np.maximum.accumulate(p_values[order] * np.arange(len(order), 0, -1))
    return np.minimum(adjusted, 1)


def wilcoxon(differences: ArrayLike) -> float:
    """The signed-rank p-value, by `WILCOXON_METHOD`.

    SciPy's own function is not used: its default, the names of its methods and their handling of
    ties all differ between the versions that we support.
    """
    differences = np.round(np.asarray(differences, dtype=float), DECIMALS)
    differences = differences[differences != 0]
    ranks = stats.rankdata(abs(differences))
    has_ties = len(set(ranks)) < len(ranks)
    if len(ranks) > (_EXACT_WITH_TIES_UP_TO if has_ties else _EXACT_UP_TO):
        z = (ranks * np.sign(differences)).sum() / np.sqrt((ranks**2).sum())
        return float(2 * stats.norm.sf(abs(z)))
    # Doubled, a mean rank is whole. chances[k] is that of a sum of k, if every sign is random.
    doubled, chances = (2 * ranks).astype(int), np.ones(1)
    for rank in doubled:
        chances = (np.pad(chances, (0, rank)) + np.pad(chances, (rank, 0))) / 2
    smaller = min(doubled[differences > 0].sum(), doubled[differences < 0].sum())
    return min(1.0, 2 * float(chances[: smaller + 1].sum()))


def fewest_instances(tests: int) -> int:
    """How many differences it takes for the best of so many Wilcoxon tests to pass Holm."""
    count = 1
    while tests * wilcoxon(range(1, count + 1)) > ALPHA:
        count += 1
    return count


def paired_tests(deviations: pd.DataFrame, pairs: Sequence[tuple[str, str]]) -> pd.DataFrame:
    """One family of Wilcoxon tests on ``deviations[instance, heuristic]``, corrected by Holm."""
    rows = []
    for first, second in pairs:
        gap = (deviations[first] - deviations[second]).round(DECIMALS).to_numpy()
        # The side that the test favours, which an outlier can set against the mean's.
        lean = (stats.rankdata(abs(gap[gap != 0])) * np.sign(gap[gap != 0])).sum()
        counts = (gap < 0).sum(), (gap == 0).sum(), (gap > 0).sum()
        rows.append(
            (first, second, gap.mean(), *counts, wilcoxon(gap), second if lean > 0 else first)
        )
    columns = ["first", "second", "difference", "wins", "ties", "losses", "p", "better"]
    table = pd.DataFrame(rows, columns=columns)
    table.insert(7, "holm_p", holm(table.p))
    table.insert(8, "significant", table.holm_p <= ALPHA)
    return table.assign(better=table.better.where(table.significant))


def kruskal(groups: Sequence[NDArray[np.float64]]) -> float:
    """The Kruskal–Wallis p-value; 1 if all the values are equal, and none for a single group."""
    groups = [np.round(group, DECIMALS) for group in groups]
    if len(groups) < 2:
        return np.nan
    return float(stats.kruskal(*groups).pvalue) if np.ptp(np.concatenate(groups)) else 1.0
