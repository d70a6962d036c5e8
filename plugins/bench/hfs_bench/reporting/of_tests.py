"""The section on significance: Friedman's test of all, and Wilcoxon's of pairs."""

from hfs_bench.analysis.experiment import Experiment
from hfs_bench.analysis.measures import Measure
from hfs_bench.analysis.records import Records
from hfs_bench.reporting.critical_difference import diagram
from hfs_bench.reporting.disagreements import disagreements
from hfs_bench.reporting.drawing import Picture
from hfs_bench.reporting.sections import Section
from hfs_bench.reporting.tables import Column, Table, decimals, p_value


def pair_columns(measure: Measure) -> list[Column]:
    difference = Column("difference", f"{measure.name} difference", decimals(2, "+"))
    return [Column("first", "First"), Column("second", "Second"), difference]


def significance(experiment: Experiment, records: Records) -> Section:
    by_budget = "budget" in experiment.tests
    budget = [Column("budget", "Budget")] * by_budget
    names = {name: records.short_name(name) for name in records.plan.heuristics}
    columns = [
        *budget,
        *pair_columns(records.measure),
        *(Column(key, key.title(), str) for key in ("wins", "ties", "losses")),
        Column("p", "Wilcoxon p", p_value),
        Column("holm_p", "Holm p", p_value),
        Column("better", "Significantly better"),
    ]
    caption = (
        "Wilcoxon signed-rank tests. They are two-sided, on each instance's "
        f"{records.measure.name}, with Holm's correction over "
        f"{'each budget' if by_budget else 'this table'} at 0.05. "
        "Wins count where the first is lower."
    )
    frame = experiment.tests.assign(
        **{key: experiment.tests[key].map(names) for key in ("first", "second", "better")}
    )
    section = Section("Significance", [Table("tests", caption, frame, columns)])
    if len(records.comparison.shops) > 1:
        caption = (
            "Mean ranks, where 1 is the best. A bar joins heuristics that do not differ at 0.05: "
            "their ranks are within Nemenyi's critical difference (CD), or Friedman's test finds "
            "no difference at all."
        )
        picture = Picture.of("ranks", caption, diagram(experiment._friedman, names))
        columns = [
            *budget,
            Column("heuristic", "Heuristic"),
            Column("mean_rank", "Mean rank", decimals(2)),
            Column("chi_square", "Friedman's chi-square", decimals(2)),
            Column("p", "p", p_value),
            Column("critical_difference", "CD", decimals(2)),
        ]
        frame = experiment.ranks.assign(heuristic=experiment.ranks.heuristic.map(names))
        section.parts[:0] = (
            picture,
            Table("ranks", "Friedman's test.", frame, columns, files_only=True),
        )
        section.parts.extend(disagreements(experiment, records))
    return section
