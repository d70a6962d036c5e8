"""The sections on a comparison of heuristics."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from hfs_bench.analysis.experiment import Experiment
from hfs_bench.analysis.records import Records
from hfs_bench.reporting import figures
from hfs_bench.reporting.drawing import Picture
from hfs_bench.reporting.findings import beating_best_known, reference
from hfs_bench.reporting.sections import Section
from hfs_bench.reporting.tables import Column, Table, decimals, p_value, plain, yes_no
from hfs_bench.reporting.tradeoff import MOST_LABELS, tradeoff

HEURISTIC = Column("heuristic", "Heuristic")
PAIR = [
    Column("first", "First"),
    Column("second", "Second"),
    Column("difference", "ARPD difference", decimals(2, "+")),
]


def summary_table(experiment: Experiment, records: Records) -> Table:
    columns = [
        HEURISTIC,
        Column("arpd", "ARPD", decimals(2)),
        Column("interval", "95% interval", str),
        Column("act_seconds", "ACT (s)", decimals(4)),
        Column("arpt", "ARPT", decimals(3)),
        Column("efficient", "Efficient", yes_no),
    ]
    summary = experiment.summary
    frame = summary.assign(
        interval=intervals(summary.arpd_low, summary.arpd_high),
        efficient=summary.efficient.where(summary.arpd.notna()),
    )
    if len(experiment.missing):
        columns.append(Column("missing_runs", "Missing runs", str))
    caption = (
        f"Summary. ARPD is the mean percentage above {reference(records)}. ACT is the mean CPU "
        "time. ARPT is the mean CPU time relative to all the heuristics' on the same instance."
    )
    return Table("summary", caption, frame, columns)


def intervals(lows: pd.Series, highs: pd.Series) -> list[str | None]:
    two = decimals(2)
    pairs = zip(lows, highs, strict=True)
    return [None if np.isnan(low) else f"{two(low)} to {two(high)}" for low, high in pairs]


def group_columns(frame: pd.DataFrame) -> list[Column]:
    keys = [key for key in frame if key != "heuristic" and not key.startswith("published")]
    return [HEURISTIC, *(Column(key, key.replace("x", "×"), decimals(2)) for key in keys)]


def sections(experiment: Experiment, records: Records) -> Iterator[Section]:
    summary = records.comparison.summary()
    caption = "ARPD, with Student's 95% confidence interval over the instances."
    ranking = Picture.of("arpd", caption, figures.ranking(summary, records.added))
    yield Section("Ranking", [ranking, summary_table(experiment, records)])
    if len(beaten := beating_best_known(experiment)):
        yield _new_bests(beaten)
    yield _groups(experiment, summary, records)
    yield _tradeoff(summary, records)
    if len(experiment.tests):
        yield _tests(experiment.tests)


def _tradeoff(summary: pd.DataFrame, records: Records) -> Section:
    caption = "ARPD against ARPT: lower is better, and further left is faster."
    if len(summary) > MOST_LABELS:
        caption += f" Only {MOST_LABELS} points are labelled, the efficient and the best first."
    note = (
        "A heuristic is efficient if no other has both a lower ARPD and a lower ARPT. Times are of "
        "this implementation: SIMD speeds up FIFO more than the other rules, which moves ARPT "
        "against the heuristics that use them, and a run of a millisecond is mostly Python's "
        "overhead and the check of its schedule."
    )
    picture = Picture.of("tradeoff", caption, tradeoff(summary, records.added))
    return Section("Quality against time", [picture, note])


def _groups(experiment: Experiment, summary: pd.DataFrame, records: Records) -> Section:
    section = Section("By group and by size", [])
    by_group, by_size = experiment.by_group, experiment.by_size
    if figures.varying_factors(indexed := by_group.set_index("heuristic")):
        caption, shown = "ARPD by group.", list(summary.index)
        if len(shown) > figures.MOST_LINES:
            # The best few are often variants of one heuristic, so each gives its best only.
            others = summary[~summary.index.isin(records.added)]
            leaders = others.groupby(lambda name: name.partition("(")[0]).head(1).index
            wanted = [*(name for name in records.added if name in shown), *leaders]
            shown = list(dict.fromkeys(wanted))[: figures.MOST_LINES]
            caption = "ARPD by group, for the best variant of each of the leading heuristics."
        section.parts.append(Picture.of("groups", caption, figures.groups(indexed.loc[shown])))
    caption = "ARPD by group. There are n jobs and m stages; the lowest of each column is bold."
    if any(key.startswith("s=") for key in by_group):
        caption += (
            " With s=0 one stage has 2 machines and the others 3, with s=1 all have 3, and with "
            "s=2 each has 1 to 3."
        )
    section.parts.append(Table("by_group", caption, by_group, group_columns(by_group), True))
    section.parts.append(
        Table("by_size", "ARPD by size, n × m.", by_size, group_columns(by_size), True)
    )
    return section


def _tests(tests: pd.DataFrame) -> Section:
    columns = [
        *PAIR,
        *(Column(key, key.title(), str) for key in ("wins", "ties", "losses")),
        Column("p", "Wilcoxon p", p_value),
        Column("holm_p", "Holm p", p_value),
        Column("better", "Significantly better"),
    ]
    caption = (
        "Wilcoxon signed-rank tests. They are two-sided, on each instance's deviations, with "
        "Holm's correction over this table at 0.05. Wins count where the first is lower."
    )
    return Section("Significance", [Table("tests", caption, tests, columns)])


def _new_bests(beaten: pd.DataFrame) -> Section:
    frame = beaten[["instance", "best_known", "makespan", "heuristic", "seed"]]
    columns = [
        Column("instance", "Instance"),
        Column("best_known", "Best known", plain),
        Column("makespan", "Found", plain),
        HEURISTIC,
        Column("seed", "Seed", str),
    ]
    caption = "Runs below the upper bound. The folder new_bests holds each, for hfs check."
    return Section("New best makespans", [Table("new_bests", caption, frame, columns)])
