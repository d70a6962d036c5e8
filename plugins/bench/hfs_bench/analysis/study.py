"""Our comparison beside the published one."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from hfs_bench import published
from hfs_bench.analysis.indicators import Comparison
from hfs_bench.analysis.significance import ALPHA, holm, paired_tests

# Our instances are another draw than the study's, so this much apart still counts as agreement.
POINTS, SHARE, CORRELATION = 0.6, 0.12, 0.98


class Conclusion(NamedTuple):
    claim: str
    holds: bool
    evidence: str


def beside(comparison: Comparison) -> pd.DataFrame:
    ours = comparison.summary()
    theirs = published.comparison().reindex(ours.index)
    table = pd.DataFrame({"label": theirs.label})
    for column in ("arpd", "act_seconds", "arpt"):
        table[column], table[f"published_{column}"] = ours[column], theirs[column]
    table.insert(3, "difference", ours.arpd - theirs.arpd)
    close = table.difference.abs() <= np.maximum(POINTS, SHARE * theirs.arpd)
    table.insert(4, "agrees", close.astype("boolean").mask(theirs.arpd.isna()))
    return table.join(ours[["arpd_low", "arpd_high"]]).reset_index()


def hypotheses(comparison: Comparison) -> pd.DataFrame:
    theirs = published.hypotheses().rename(columns={"wilcoxon_p": "published_p"})
    theirs["published_significant"] = theirs.pop("marked_rejected_by_holm") == "yes"
    theirs["published_holm_p"] = holm(theirs.published_p)
    ready = theirs[theirs[["first", "second"]].isin(list(comparison.deviations)).all(axis=1)]
    ours = paired_tests(comparison.deviations, list(zip(ready["first"], ready.second, strict=True)))
    ours.insert(0, "hypothesis", ready.hypothesis.to_numpy())
    figures = ready.filter(like="published").reset_index(drop=True)
    return ours.join(figures)


def rank_correlation(table: pd.DataFrame) -> float:
    both = table.dropna(subset="published_arpd")
    if min(both.arpd.nunique(), both.published_arpd.nunique()) < 2:
        return np.nan
    return float(stats.spearmanr(both.arpd, both.published_arpd).statistic)


def conclusions(comparison: Comparison) -> list[Conclusion]:
    """The study's claims, each judged on the published heuristics alone."""
    table = beside(comparison).dropna(subset="published_arpd").set_index("heuristic")
    if len(table) < 2:
        return []
    correlation, leader = rank_correlation(table), published.comparison().arpd.idxmin()
    ranking = Conclusion(
        "The heuristics rank as published.",
        correlation >= CORRELATION,
        f"Spearman's rank correlation is {correlation:.3f}; {CORRELATION} counts as agreement.",
    )
    lowest = Conclusion(
        f"{leader} has the lowest ARPD.",
        table.index[0] == leader,
        "; ".join(f"{name} has {arpd:.2f}" for name, arpd in table.arpd.head(3).items()) + ".",
    )
    return [ranking, lowest, *_efficiency(table), *_tests(hypotheses(comparison))]


def _efficiency(table: pd.DataFrame) -> Iterator[Conclusion]:
    for family in published.EFFICIENT:
        rows = table[table.index.str.partition("(").get_level_values(0) == family]
        beaten = []
        for name, row in rows.iterrows():
            rivals = table[(table.arpd < row.arpd) & (table.arpt < row.arpt)]
            beaten += [f"{rival} beats {name}" for rival in rivals.index[:1]]
        if len(rows):
            claim = (
                f"Every {family} row is efficient." if len(rows) > 1 else f"{family} is efficient."
            )
            evidence = f"On both ARPD and ARPT, {', '.join(beaten)}."
            yield Conclusion(claim, not beaten, evidence if beaten else "None is better on both.")


def _tests(table: pd.DataFrame) -> Iterator[Conclusion]:
    for row in table.itertuples():
        if row.published_significant:
            claim, holds = f"{row.first} is better than {row.second}.", row.better == row.first
        else:
            claim = f"{row.first} and {row.second} do not differ significantly."
            holds = not row.significant
        found = f"{row.better} is better" if row.significant else "No significant difference"
        p = "< 0.001" if row.holm_p < 0.001 else f"= {row.holm_p:.3f}"
        evidence = f"{found}: Holm's p {p}."
        if row.published_significant and row.published_holm_p > ALPHA:
            evidence += " The study's own p-value misses Holm's threshold."
        yield Conclusion(f"{row.hypothesis}: {claim}", bool(holds), evidence)
