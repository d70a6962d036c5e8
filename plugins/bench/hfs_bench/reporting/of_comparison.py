"""The sections on a comparison of heuristics."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from hfs_bench.analysis.experiment import Experiment
from hfs_bench.analysis.fronts import REFERENCE
from hfs_bench.analysis.indicators import KINDS
from hfs_bench.analysis.measures import AHVG, ARDI
from hfs_bench.analysis.records import Records
from hfs_bench.reporting import figures, of_searches
from hfs_bench.reporting.drawing import Picture
from hfs_bench.reporting.findings import beating_best_known, reference
from hfs_bench.reporting.of_fronts import fronts
from hfs_bench.reporting.of_tests import significance
from hfs_bench.reporting.sections import Section
from hfs_bench.reporting.tables import Column, Table, decimals, plain, yes_no
from hfs_bench.reporting.tradeoff import MOST_LABELS, tradeoff

HEURISTIC = Column("heuristic", "Heuristic")


def summary_table(experiment: Experiment, records: Records) -> Table:
    columns = [
        HEURISTIC,
        Column("arpd", records.measure.name, decimals(2)),
        Column("interval", "95% interval", str),
        Column("act_seconds", "ACT (s)", decimals(4)),
    ]
    summary = experiment._summary
    if "evaluations" in summary:
        columns.append(Column("evaluations", "Evaluations", "{:,.0f}".format))
    if not records.has_searches:
        columns += [Column("arpt", "ARPT", decimals(3)), Column("efficient", "Efficient", yes_no)]
    if has_seeds := len(records.plan.seeds) > 1:
        columns[3:3] = (
            Column("arpd_best", "Best", decimals(2)),
            Column("arpd_std", "SD", decimals(2)),
        )
    frame = summary.assign(
        interval=intervals(summary.arpd_low, summary.arpd_high),
        efficient=summary.efficient.where(summary.arpd.notna()),
    )
    means = {
        key: key.removeprefix("mean_").removeprefix("cost_")
        for key in summary.filter(regex="^mean_")
    }
    if "mean_cost" in means:
        means["mean_cost"] = records.objectives[0]
        # Of objectives in order, the cost is the first one's, which has its own column.
        if records.ordered_objectives:
            del means["mean_cost"]
    places = {"mean_hypervolume": 3, "mean_points": 1}
    columns[3:3] = (Column(k, f"Mean {n}", decimals(places.get(k, 2))) for k, n in means.items())
    if len(experiment.missing):
        columns.append(Column("missing_runs", "Missing runs", str))
    meaning = f"percentage above {reference(records)}"
    if records.measure == ARDI:
        meaning = (
            f"relative deviation index: on each instance, {reference(records)} is 0 and the worst "
            "100. A percentage would mean nothing, as the best cost can be 0 or less"
        )
    if records.measure == AHVG:
        meaning = (
            "hypervolume gap: the percent by which a front's hypervolume falls short of that of "
            "all the fronts together. On each instance, each objective runs from 0 at its best "
            f"cost found to 1 at its worst, and the reference point is {REFERENCE} in each"
        )
    caption = f"Summary. {records.measure.name} is the mean {meaning}. ACT is the mean CPU time."
    if not records.has_searches:
        caption += (
            " ARPT is the mean CPU time relative to all the heuristics' on the same instance."
        )
    if has_seeds:
        caption += (
            " Best is the deviation of each instance's best seed, and SD the standard deviation "
            "of its seeds; both are means over the instances."
        )
    return Table("summary", caption, frame, columns)


def intervals(lows: pd.Series, highs: pd.Series) -> list[str | None]:
    two = decimals(2)
    pairs = zip(lows, highs, strict=True)
    return [None if np.isnan(low) else f"{two(low)} to {two(high)}" for low, high in pairs]


def group_columns(frame: pd.DataFrame) -> list[Column]:
    keys = [key for key in frame if key != "heuristic" and not key.startswith("published")]
    headers = [
        re.sub(f"^(?:{'|'.join(KINDS)})=", "", key) if "=" in key else key.replace("x", "×")
        for key in (key.replace("constraints=none", "constraints=no constraints") for key in keys)
    ]
    return [HEURISTIC, *(Column(k, h, decimals(2)) for k, h in zip(keys, headers, strict=True))]


def sections(experiment: Experiment, records: Records) -> Iterator[Section]:
    summary, measure = records.comparison.summary(), records.measure
    caption = f"{measure.name}, with Student's 95% confidence interval over the instances."
    ranking = Picture.of(measure.key, caption, figures.ranking(summary, records.added, measure))
    if records.plan.kind == "starts":
        yield Section("Starts", [of_searches.starts_table(experiment, records)])
    if records.budgets:
        yield of_searches.budgets(experiment, records)
    yield Section("Ranking", [ranking, summary_table(experiment, records)])
    if len(beaten := beating_best_known(experiment)):
        yield _new_bests(beaten, records.cost_name)
    if records.plan.front_points:
        yield fronts(experiment, records)
    rows = records.plan.rows.values()
    if any(row.limit or row.is_search for row in rows) and (
        pictures := [*of_searches.convergence_pictures(records)]
    ):
        yield Section("Convergence", [*pictures])
    yield _groups(experiment, summary, records)
    if not records.budgets:
        yield _tradeoff(summary, records)
    if len(experiment.tests):
        yield significance(experiment, records)
    if len(records.plan.seeds) > 1:
        yield of_searches.seeds(experiment, records)


def _tradeoff(summary: pd.DataFrame, records: Records) -> Section:
    measure = records.measure
    caption = f"{measure.name} against ARPT: lower is better, and further left is faster."
    if len(summary) > MOST_LABELS:
        caption += f" Only {MOST_LABELS} points are labelled, the efficient and the best first."
    note = (
        f"A heuristic is efficient if no other has both a lower {measure.name} and a lower ARPT. "
        "Times are of this implementation. FIFO is faster than the other rules, which moves ARPT "
        "against the heuristics that use them. A run of under a millisecond is largely Python's "
        "overhead."
    )
    picture = Picture.of("tradeoff", caption, tradeoff(summary, records.added, measure))
    return Section("Quality against time", [picture, note])


def _groups(experiment: Experiment, summary: pd.DataFrame, records: Records) -> Section:
    section, indicator = Section("By group and by size", []), records.measure.name
    by_group, by_size = experiment.by_group, experiment.by_size
    if figures.varying_factors(indexed := by_group.set_index("heuristic")):
        caption, shown = f"{indicator} by group.", list(summary.index)
        if len(shown) > figures.MOST_LINES:
            # The best few are often variants of one heuristic, so each gives its best only.
            others = summary[~summary.index.isin(records.added)]
            leaders = others.groupby(lambda name: name.partition("(")[0]).head(1).index
            wanted = [*(name for name in records.added if name in shown), *leaders]
            shown = list(dict.fromkeys(wanted))[: figures.MOST_LINES]
            caption = f"{indicator} by group, for the best setting of each leading heuristic."
        figure = figures.groups(indexed.loc[shown], records.measure)
        section.parts.append(Picture.of("groups", caption, figure))
    caption = f"{indicator} by group. There are n jobs and m stages; a column's lowest is bold."
    if any(key.startswith("s=") for key in by_group):
        caption += (
            " With s=0 one stage has 2 machines and the others 3, with s=1 all have 3, and with "
            "s=2 each has 1 to 3."
        )
    section.parts.append(Table("by_group", caption, by_group, group_columns(by_group), True))
    section.parts.append(
        Table("by_size", f"{indicator} by size, n × m.", by_size, group_columns(by_size), True)
    )
    return section


def _new_bests(beaten: pd.DataFrame, cost: str) -> Section:
    frame = beaten[["instance", "best_known", cost, "heuristic", "seed"]]
    columns = [
        Column("instance", "Instance"),
        Column("best_known", "Best known", plain),
        Column(cost, "Found", plain),
        HEURISTIC,
        Column("seed", "Seed", str),
    ]
    caption = "Runs below the upper bound. The folder new_bests holds each, for hfs check."
    return Section(f"New best {cost}s", [Table("new_bests", caption, frame, columns)])
