"""What a reader must know before trusting the figures: above all, what is missing."""

import json
from collections.abc import Iterator

import pandas as pd

from hfs_bench.analysis.experiment import Experiment
from hfs_bench.analysis.measures import ARDI
from hfs_bench.analysis.records import Records
from hfs_bench.analysis.significance import fewest_instances
from hfs_bench.reporting.sections import Section
from hfs_bench.reporting.tables import Column, Table
from hfs_bench.reporting.wording import counted, listed
from hfs_bench.shops.testbeds import JOBS, REPLICATIONS, SETUPS, STAGES

_FULL_TESTBED = len(JOBS) * len(STAGES) * len(SETUPS) * REPLICATIONS
_FAIR_SHARE = 0.8


def caveats(experiment: Experiment, records: Records) -> Iterator[str]:
    plan, results = records.plan, experiment.results
    if len(experiment.missing):
        yield _what_is_missing(experiment, records)
    if len(records.objectives) > 1:
        yield (
            f"The shops have different objectives ({listed(records.objectives)}). Each is measured "
            f"under its own, and {records.measure.name} is the mean over them all. To compare "
            "under one objective, give --objective."
        )
    if records.ordered_objectives and not plan.front_points:
        yield (
            f"Under {listed(records.ordered_objectives)}, the ranking and the tests use only the "
            "first objective. The summary has the means of the others. To count them all, give a "
            "weighted sum or --front."
        )
    if records.measure == ARDI and 0 < len(records.comparison.deviations.columns) < 3:
        yield (
            "ARDI runs from the best cost to the worst. With fewer than three heuristics it shows "
            "little more than who wins, so look at the costs too."
        )
    if plan.kind == "calibrate" and len(results):
        tested = set(experiment.levels.heuristic)
        if lacking := [grid.heuristic for grid in plan.grids if grid.heuristic not in tested]:
            yield (
                f"Settings of {listed(lacking)} or the baseline are missing, "
                "so there are no means by parameter value."
            )
    if plan.as_published and len(plan.shops) < _FULL_TESTBED:
        yield (
            f"This quick run has {len(plan.shops)} of the {_FULL_TESTBED} instances, so its "
            "figures scatter more than the study's and its tests detect less."
        )
    if len(cut := results[results.cut_short.notna()]):
        names = listed(cut.heuristic.unique(), 6)
        yield (
            f"The time limit cut short {counted(len(cut), 'run')}, of {names}. A search "
            "that is meant to use all its time says so with @heuristic(search=True)."
        )
    yield from _about_limits(results, records)
    if plan.kind != "calibrate":
        yield from _about_power(experiment, records)
    if plan.best_known and (
        unknown := [s.name for s in plan.shops if s.name not in plan.best_known]
    ):
        yield (
            f"There is no best-known {records.cost_name} for {counted(len(unknown), 'instance')} "
            f"({listed(unknown, 4)}); there the best one found stands in."
        )
    floors = results.instance.map({name: b.lower for name, b in plan.best_known.items()})
    if len(below := results.instance[results.cost < floors.astype(float)].unique()):
        yield (
            f"A checked schedule is below the listed lower bound of {listed(below, 4)}, "
            "so that bound is wrong or belongs to another shop."
        )
    if len(cpus := sorted({json.loads(each)["cpu"] for each in records.environments})) > 1:
        yield f"The runs come from different CPUs ({listed(cpus)}), so their times do not compare."


def _about_limits(results: pd.DataFrame, records: Records) -> Iterator[str]:
    clocks = results.heuristic.map({name: records.clock(name) for name in records.plan.heuristics})
    timed = results[(clocks == "wall") & (results.seconds >= _FAIR_SHARE * results.time_limit)]
    # A run of a few milliseconds can lose its share in one turn of the system's scheduler.
    lost = timed.time_limit - timed.cpu_seconds
    if len(starved := timed[(lost > (1 - _FAIR_SHARE) * timed.time_limit) & (lost > 0.01)]):
        least = (starved.cpu_seconds / starved.time_limit).min()
        yield (
            f"{counted(len(starved), 'run')} of {listed(starved.heuristic.unique(), 6)} got "
            f"clearly less CPU time than the limit, down to {least:.0%}. "
            "The machine was probably busy, and that can change the ranking. Use fewer workers in "
            "a new folder. A limit such as '2 s cpu' suffers less, and one in evaluations never."
        )
    searches = [name for name, row in records.plan.rows.items() if row.is_search]
    counting = results[(clocks == "evaluations") & results.heuristic.isin(searches)]
    most = (counting.evaluations / counting.time_limit).groupby(counting.heuristic).max().dropna()
    if len(silent := most.index[most < 0.5]):
        yield (
            f"{listed(silent, 6)} never used half of the evaluations. A search that scores with "
            "its own code must report that with context.count_evaluations()."
        )


def _about_power(experiment: Experiment, records: Records) -> Iterator[str]:
    """Each budget has tests of its own, so a caveat that holds for only some names them."""
    tests, shops = experiment.tests, len(records.comparison.shops)
    families = dict([*tests.groupby("budget", sort=False)]) if "budget" in tests else {"": tests}
    budgets: dict[str, list[str]] = {}
    for budget, family in families.items():
        if len(family) and (caveat := _too_few(family, shops)):
            budgets.setdefault(caveat, []).append("no limit" if budget == "none" else budget)
    for caveat, named in budgets.items():
        is_of_all = len(named) == len(families)
        yield caveat if is_of_all else f"With {listed(named)}, {caveat[0].lower()}{caveat[1:]}"


def _too_few(tests: pd.DataFrame, shops: int) -> str | None:
    needed = fewest_instances(len(tests))
    pairs = "one pair" if len(tests) == 1 else f"{len(tests)} pairs and Holm's correction"
    if shops < needed:
        return (
            f"There are too few instances for any Wilcoxon test to reach 0.05. With {pairs}, that "
            f"needs at least {needed} instances, and this has {shops}. More seeds do not help."
        )
    if not (differing := (tests.wins + tests.losses).max()):
        return "The heuristics are level on every instance. Take harder ones, such as hard1."
    if differing < needed:
        return (
            f"No two heuristics differ on more than {counted(differing, 'instance')}, which is too "
            f"few for any Wilcoxon test to reach 0.05. With {pairs}, that needs at least {needed}. "
            "Add instances, or take harder ones."
        )
    return None


def missing_section(experiment: Experiment) -> Section:
    missing = experiment.missing.fillna({"error": ""})
    rows = [
        (name, len(runs), listed(runs.instance.unique(), 4), runs.error.iloc[0] or "Not run yet.")
        for (name, _), runs in missing.groupby(["heuristic", missing.error != ""], sort=False)
    ]
    frame = pd.DataFrame(rows, columns=["heuristic", "runs", "instances", "reason"])
    columns = [
        Column("heuristic", "Heuristic"),
        Column("runs", "Runs", str),
        Column("instances", "Instances"),
        Column("reason", "First reason"),
    ]
    caption = "The runs that failed or have not run. The file missing.csv lists each."
    return Section("What is missing", [Table("gaps", caption, frame, columns)])


def _what_is_missing(experiment: Experiment, records: Records) -> str:
    missing, comparison = experiment.missing, records.comparison
    failed, waiting = missing[missing.error.notna()], missing.error.isna().sum()
    sentences = []
    if waiting:
        sentences.append(f"Unfinished: {waiting:,} of {len(records.runs):,} runs have not run yet.")
    if len(failed):
        names = listed(failed.heuristic.unique(), 6)
        sentences.append(f"{counted(len(failed), 'run')} failed, of {names}.")
    if comparison.empty:
        return " ".join([*sentences, "There is nothing to compare yet."])
    if left_out := [name for name in records.plan.heuristics if name not in comparison.deviations]:
        sentences.append(f"Left out of the comparison for too few results: {listed(left_out, 6)}.")
    if len(comparison.shops) < len(records.plan.shops):
        sentences.append(
            f"The means are over the {len(comparison.shops):,} of {len(records.plan.shops):,} "
            "instances that every compared heuristic finished."
        )
    return " ".join(sentences)
