"""The sections on a calibration."""

from collections.abc import Iterator

import pandas as pd

from hfs_bench import published
from hfs_bench.analysis.experiment import Experiment
from hfs_bench.analysis.measures import ARDI
from hfs_bench.analysis.records import Records
from hfs_bench.analysis.significance import ALPHA
from hfs_bench.analysis.study import Conclusion
from hfs_bench.reporting import figures
from hfs_bench.reporting.drawing import Picture
from hfs_bench.reporting.of_comparison import HEURISTIC, intervals
from hfs_bench.reporting.of_study import conclusions_table
from hfs_bench.reporting.sections import Section
from hfs_bench.reporting.tables import Column, Table, decimals, p_value

# How far the mean ARPD′ of another draw of the instances may be from the study's.
_POINTS = 0.4
_PARAMETER = Column("parameter", "Parameter")


def levels_table(experiment: Experiment, records: Records) -> Table:
    levels, indicator = experiment._levels, records.measure.name
    columns = [
        HEURISTIC,
        _PARAMETER,
        Column("value", "Value", str),
        Column("arpd_vs_baseline", f"{indicator}′", decimals(2)),
        Column("interval", "95% interval", str),
    ]
    if "published_arpd" in levels:
        columns.append(Column("published_arpd", "Published", decimals(2)))
    above = f"above {records.plan.baseline}'s {records.cost_name}"
    meaning = f"percentage {above}"
    if records.measure == ARDI:
        meaning = f"distance {above}, where 100 is the distance from the best cost to the worst"
    caption = (
        f"{indicator}′ by value. It is the mean {meaning}, "
        "over the instances and all the values of the other parameters."
    )
    return Table(
        "levels", caption, levels.assign(interval=intervals(levels.low, levels.high)), columns
    )


def sections(experiment: Experiment, records: Records) -> Iterator[Section]:
    levels, indicator = experiment._levels, records.measure.name
    if len(levels):
        figure = figures.levels(levels, str(records.plan.baseline), records.measure)
        caption = (
            f"{indicator}′ at each value. The intervals are over the instances. Each value meets "
            "the same instances, so differences between values are surer than the intervals "
            "suggest."
        )
        parts = Picture.of("levels", caption, figure), levels_table(experiment, records)
        yield Section("By parameter", [*parts, kruskal_table(levels, indicator)])
    if "published_arpd" in levels:
        note = f"The published figures are those of {published.CITATION}, on its own instances."
        table = conclusions_table(list(_conclusions(levels)))
        yield Section("Beside the published study", [note, table])
    if not records.against_baseline.empty:
        yield Section("Every setting", [_settings(records)])


def kruskal_table(levels: pd.DataFrame, indicator: str = "ARPD") -> Table:
    frame = levels.drop_duplicates(["heuristic", "parameter"]).filter(regex="heur|param|kruskal")
    columns = [HEURISTIC, _PARAMETER, Column("kruskal_p", "Kruskal–Wallis p", p_value)]
    if "published_kruskal_p" in frame:
        columns.append(Column("published_kruskal_p", "Published", p_value))
    caption = (
        f"Whether a parameter's values differ in {indicator}′. The test does not pair runs by "
        "instance, so it detects large effects only."
    )
    return Table("kruskal", caption, frame, columns)


def _settings(records: Records) -> Table:
    frame = records.against_baseline.summary().reset_index()
    frame["interval"] = intervals(frame.arpd_low, frame.arpd_high)
    columns = [
        HEURISTIC,
        Column("arpd", f"{records.measure.name}′", decimals(2)),
        Column("interval", "95% interval", str),
        Column("act_seconds", "ACT (s)", decimals(4)),
    ]
    return Table("summary", "Best first. A name leaves out default values.", frame, columns)


def _conclusions(levels: pd.DataFrame) -> Iterator[Conclusion]:
    two = decimals(2)
    for heuristic, rows in levels.groupby("heuristic", sort=False):
        ours, theirs = rows.arpd_vs_baseline.mean(), rows.published_arpd.mean()
        yield Conclusion(
            f"{heuristic} has an ARPD′ of about {two(theirs)}.",
            abs(ours - theirs) <= _POINTS,
            f"{two(ours)}; within {_POINTS} counts as agreement.",
        )
        for name, p in rows.groupby("parameter").kruskal_p.first().items():
            claim = f"The value of {name} has no significant effect on {heuristic}."
            yield Conclusion(claim, p > ALPHA, f"Kruskal–Wallis p: {p_value(p)}.")
