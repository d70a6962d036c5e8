"""The sections on a comparison of heuristics."""

import re
from collections.abc import Iterator

import numpy as np
import pandas as pd

from hfs_bench.analysis.experiment import Experiment
from hfs_bench.analysis.measures import ARDI, Measure
from hfs_bench.analysis.records import Records
from hfs_bench.reporting import figures
from hfs_bench.reporting.drawing import Picture
from hfs_bench.reporting.findings import beating_best_known, reference
from hfs_bench.reporting.sections import Section
from hfs_bench.reporting.tables import Column, Table, decimals, p_value, plain, yes_no
from hfs_bench.reporting.tradeoff import MOST_LABELS, tradeoff

HEURISTIC = Column("heuristic", "Heuristic")


def pair_columns(measure: Measure) -> list[Column]:
    difference = Column("difference", f"{measure.name} difference", decimals(2, "+"))
    return [Column("first", "First"), Column("second", "Second"), difference]


def summary_table(experiment: Experiment, records: Records) -> Table:
    columns = [
        HEURISTIC,
        Column("arpd", records.measure.name, decimals(2)),
        Column("interval", "95% interval", str),
        Column("act_seconds", "ACT (s)", decimals(4)),
        Column("arpt", "ARPT", decimals(3)),
        Column("efficient", "Efficient", yes_no),
    ]
    summary = experiment._summary
    frame = summary.assign(
        interval=intervals(summary.arpd_low, summary.arpd_high),
        efficient=summary.efficient.where(summary.arpd.notna()),
    )
    if "mean_cost" in summary:
        columns.insert(3, Column("mean_cost", f"Mean {records.objectives[0]}", decimals(2)))
    if len(experiment.missing):
        columns.append(Column("missing_runs", "Missing runs", str))
    meaning = f"percentage above {reference(records)}"
    if records.measure == ARDI:
        meaning = (
            f"relative deviation index: on each instance, {reference(records)} is 0 and the worst "
            "100. A percentage would mean nothing, as the best cost can be 0 or less"
        )
    caption = (
        f"Summary. {records.measure.name} is the mean {meaning}. ACT is the mean CPU "
        "time. ARPT is the mean CPU time relative to all the heuristics' on the same instance."
    )
    return Table("summary", caption, frame, columns)


def intervals(lows: pd.Series, highs: pd.Series) -> list[str | None]:
    two = decimals(2)
    pairs = zip(lows, highs, strict=True)
    return [None if np.isnan(low) else f"{two(low)} to {two(high)}" for low, high in pairs]


def group_columns(frame: pd.DataFrame) -> list[Column]:
    keys = [key for key in frame if key != "heuristic" and not key.startswith("published")]
    headers = [
        re.sub(r"^(?:objective|variant)=", "", key) if "=" in key else key.replace("x", "×")
        for key in keys
    ]
    return [HEURISTIC, *(Column(k, h, decimals(2)) for k, h in zip(keys, headers, strict=True))]


def sections(experiment: Experiment, records: Records) -> Iterator[Section]:
    summary, measure = records.comparison.summary(), records.measure
    caption = f"{measure.name}, with Student's 95% confidence interval over the instances."
    ranking = Picture.of(measure.key, caption, figures.ranking(summary, records.added, measure))
    yield Section("Ranking", [ranking, summary_table(experiment, records)])
    if len(beaten := beating_best_known(experiment)):
        yield _new_bests(beaten, records.cost_name)
    yield _groups(experiment, summary, records)
    yield _tradeoff(summary, records)
    if len(experiment.tests):
        yield _tests(experiment.tests, measure)


def _tradeoff(summary: pd.DataFrame, records: Records) -> Section:
    measure = records.measure
    caption = f"{measure.name} against ARPT: lower is better, and further left is faster."
    if len(summary) > MOST_LABELS:
        caption += f" Only {MOST_LABELS} points are labelled, the efficient and the best first."
    note = (
        f"A heuristic is efficient if no other has both a lower {measure.name} and a lower ARPT. "
        "Times are of this implementation: SIMD speeds up FIFO more than the other rules, which "
        "moves ARPT against the heuristics that use them, and a run of a millisecond is mostly "
        "Python's overhead and the check of its schedule."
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


def _tests(tests: pd.DataFrame, measure: Measure) -> Section:
    columns = [
        *pair_columns(measure),
        *(Column(key, key.title(), str) for key in ("wins", "ties", "losses")),
        Column("p", "Wilcoxon p", p_value),
        Column("holm_p", "Holm p", p_value),
        Column("better", "Significantly better"),
    ]
    caption = (
        f"Wilcoxon signed-rank tests. They are two-sided, on each instance's {measure.name}, with "
        "Holm's correction over this table at 0.05. Wins count where the first is lower."
    )
    return Section("Significance", [Table("tests", caption, tests, columns)])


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
