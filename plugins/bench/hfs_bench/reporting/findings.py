"""The sentences that a report opens with."""

from collections.abc import Iterator

import pandas as pd

from hfs_bench.analysis import study
from hfs_bench.analysis.experiment import Experiment
from hfs_bench.analysis.measures import AHVG, ARDI
from hfs_bench.analysis.records import Records
from hfs_bench.analysis.significance import ALPHA, fewest_instances
from hfs_bench.reporting.tables import decimals, p_value, significant
from hfs_bench.reporting.wording import counted, listed

_two = decimals(2)


def findings(experiment: Experiment, records: Records) -> list[str]:
    if records.comparison.empty:
        return []
    if records.plan.kind == "calibrate":
        return list(_of_calibration(experiment, records))
    if records.plan.kind == "starts":
        return list(_of_starts(experiment))
    by_budget = "budget" in experiment.tests
    sentences = list((_of_budgets if by_budget else _of_comparison)(experiment, records))
    if records.plan.kind == "reproduce":
        sentences += _of_study(experiment, records)
    if len(beaten := beating_best_known(experiment)):
        sentences.append(
            f"The best-known {records.cost_name} was beaten on {counted(len(beaten), 'instance')}: "
            f"{listed(beaten.instance, 5)}. The schedules are in the folder new_bests."
        )
    return sentences


def beating_best_known(experiment: Experiment) -> pd.DataFrame:
    """The best run of each instance, where it is below the upper bound."""
    runs = experiment.results
    if "best_known" not in runs:
        return runs.iloc[:0]
    runs = runs[runs.cost < runs.best_known]
    return runs.loc[runs.groupby("instance", sort=False).cost.idxmin()]


def reference(records: Records) -> str:
    cost = records.cost_name
    return f"the best-known {cost}" if records.plan.best_known else f"the best {cost} found"


def _of_comparison(experiment: Experiment, records: Records) -> Iterator[str]:
    summary, tests = records.comparison.summary(), experiment.tests
    best, shops = summary.iloc[0], counted(len(records.comparison.shops), "instance")
    interval = f" (95% interval {_two(best.arpd_low)} to {_two(best.arpd_high)})"
    interval, side = interval * pd.notna(best.arpd_low), "below" if best.arpd < 0 else "above"
    distance = f"on average {_two(abs(best.arpd))}% {side} {reference(records)}{interval}"
    if records.measure == ARDI:
        scale = f"where {reference(records)} is 0 and the worst 100"
        distance = f"{_two(best.arpd)}{interval} on an index {scale}"
    if records.measure == AHVG:
        distance = f"on average {_two(best.arpd)}% short of the whole hypervolume{interval}"
    standing = f"{distance}, in {significant(best.act_seconds)} CPU seconds a run"
    if len(summary) == 1:
        yield f"On {shops}, {best.name} is {standing}."
        return
    level = [name for name, arpd in summary.arpd.iloc[1:].items() if arpd - best.arpd < 1e-9]
    shared = f", level with {listed(level, 5)}" if level else ""
    lowest = f"the lowest {records.measure.name}"
    yield f"On {shops}, {best.name} has {lowest} of the {len(summary)}{shared}: {standing}."
    for name in [each for each in records.added if each in summary.index] or [best.name]:
        yield _standing(name, summary, tests, name in records.added)
    if records.has_searches:
        return
    front = summary[summary.efficient].sort_values("arpt").index
    if len(front) == 1:
        yield f"Only {front[0]} is efficient: every other is both worse and slower."
    else:
        yield f"The efficient heuristics, fastest first, are {listed(front, 16)}."


def _of_budgets(experiment: Experiment, records: Records) -> Iterator[str]:
    summary, short = records.comparison.summary(), records.short_name
    for budget, names in records.contests.items():
        tests = experiment.tests[experiment.tests.budget == budget]
        tests = tests.assign(
            **{key: tests[key].map(short, "ignore") for key in ("first", "second", "better")}
        )
        means = summary.arpd[names].rename(short)
        level = means.index[1:][means.iloc[1:] - means.iloc[0] < 1e-9]
        yield (
            f"With {'no limit' if budget == 'none' else budget}, {means.index[0]} has the lowest "
            f"{records.measure.name}, {_two(means.iloc[0])}"
            f"{f', level with {listed(level, 5)}' if len(level) else ''}. "
            + _standing(means.index[0], summary, tests, False)
        )


def _of_starts(experiment: Experiment) -> Iterator[str]:
    for search, rows in experiment.starts.groupby("search", sort=False):
        means = rows.set_index("budget").iloc[:, 1:-3]
        gaps = listed(f"{_two(gap)}" for gap in means.max(axis=1) - means.min(axis=1))
        verdict = "at none of the budgets"
        if rows.matters.any():
            last = rows.budget[rows.matters].iloc[-1]
            where = "every budget" if rows.matters.all() else listed(rows.budget[rows.matters])
            verdict = f"at {where}; the best at {last} is {means.loc[last].idxmin()}"
        yield (
            f"The start of {search} has a significant effect {verdict}. From budget to budget, "
            f"the best and the worst start are {gaps} points apart."
        )


def _standing(name: str, summary: pd.DataFrame, tests: pd.DataFrame, is_added: bool) -> str:
    own = tests[(tests["first"] == name) | (tests.second == name)]
    rivals = own.second.where(own["first"] == name, own["first"])
    beaten, equal = rivals[own.better == name], rivals[~own.significant]
    above = rivals[own.significant & (own.better != name)]
    clauses = []
    if len(beaten):
        several = "all the others" if len(beaten) == len(own) else f"{len(beaten)} of the others"
        clauses.append(
            f"is significantly better than {listed(beaten) if len(beaten) < 3 else several}"
        )
    if len(above):
        clauses.append(f"is significantly worse than {listed(above, 6)}")
    if len(equal):
        shops = own.iloc[0][["wins", "ties", "losses"]].sum()
        clauses.append(
            f"cannot be told from {listed(equal, 6)} on so few instances"
            if shops < fewest_instances(len(tests))
            else f"does not differ significantly from {listed(equal, 6)}"
        )
    verdict = ", and ".join(clauses)
    if not is_added:
        return f"It {verdict}."
    rank = int(summary.arpd.round(9).rank(method="min")[name])
    arpd = _two(summary.arpd[name])
    return f"The added {name} takes place {rank}, with an ARPD of {arpd}. It {verdict}."


def _of_study(experiment: Experiment, records: Records) -> Iterator[str]:
    if not (conclusions := study.conclusions(records.among_published)):
        return
    table = experiment.published.dropna(subset="published_arpd")
    apart = table.heuristic[~table.agrees]
    exceptions = f" (not {listed(apart, 6)})" if len(apart) else ""
    yield (
        f"{table.agrees.sum()} of the {len(table)} ARPDs are within {study.POINTS} points or "
        f"{study.SHARE:.0%} of the published ones{exceptions}, and the rank correlation is "
        f"{study.rank_correlation(table):.3f}. Of {len(conclusions)} conclusions of the study, "
        f"{sum(each.holds for each in conclusions)} hold here."
    )


def _of_calibration(experiment: Experiment, records: Records) -> Iterator[str]:
    comparison, baseline = records.against_baseline, records.plan.baseline
    indicator, _, unit = records.measure
    for grid in records.plan.grids:
        levels = experiment._levels[experiment._levels.heuristic == grid.heuristic]
        means = comparison.deviations.mean().reindex(grid.rows).dropna()
        if means.empty:
            continue
        text = (
            f"On {counted(len(comparison.shops), 'instance')}, the best of "
            f"{counted(len(means), 'setting')} of {grid.heuristic} is {means.idxmin()}, with an "
            f"{indicator}′ of {_two(means.min())}{unit} against {baseline}. "
            f"Their mean is {_two(means.mean())}{unit}"
        )
        if "published_arpd" in levels and len(levels):
            text += f", and the study's {_two(levels.published_arpd.mean())}%"
        yield f"{text}."
        tests = levels.groupby("parameter", sort=False).kruskal_p.first().dropna()
        if len(matter := tests[tests <= ALPHA]):
            named = (f"{name} (p {'= ' * (p >= 0.001)}{p_value(p)})" for name, p in matter.items())
            yield f"By Kruskal–Wallis, the value of {listed(named)} matters."
        elif len(tests):
            yield f"By Kruskal–Wallis, no parameter of {grid.heuristic} has a significant effect."
