"""The sections that set a reproduction beside the published study."""

from collections.abc import Iterator

import pandas as pd

from hfs_bench import published
from hfs_bench.analysis import study
from hfs_bench.analysis.experiment import Experiment
from hfs_bench.analysis.measures import ARPD
from hfs_bench.analysis.records import Records
from hfs_bench.reporting import figures
from hfs_bench.reporting.drawing import Picture
from hfs_bench.reporting.of_comparison import HEURISTIC, group_columns
from hfs_bench.reporting.of_tests import pair_columns
from hfs_bench.reporting.sections import Section
from hfs_bench.reporting.tables import Column, Table, decimals, p_value, yes_no


def published_table(experiment: Experiment) -> Table:
    columns = [
        HEURISTIC,
        Column("label", "In the study"),
        Column("arpd", "ARPD", decimals(2)),
        Column("published_arpd", "Published", decimals(2)),
        Column("difference", "Difference", decimals(2, "+")),
        Column("agrees", "Agrees", yes_no),
        Column("act_seconds", "ACT (s)", decimals(4)),
        Column("published_act_seconds", "Published", decimals(2)),
        Column("arpt", "ARPT", decimals(3)),
        Column("published_arpt", "Published", decimals(2)),
    ]
    caption = (
        f"Ours and the study's. An ARPD agrees if it is within {study.POINTS} points or "
        f"{study.SHARE:.0%}, whichever is more. The published times are of C# on a Core i7-3770."
    )
    return Table("published", caption, experiment.published, columns)


def conclusions_table(conclusions: list[study.Conclusion]) -> Table:
    columns = [
        Column("claim", "The study concludes"),
        Column("holds", "Holds", yes_no),
        Column("evidence", "This run"),
    ]
    frame = pd.DataFrame(conclusions, columns=study.Conclusion._fields)
    return Table("conclusions", "The conclusions that hold, and those that do not.", frame, columns)


def sections(experiment: Experiment, records: Records) -> Iterator[Section]:
    comparison = records.among_published
    if comparison.empty:
        return
    note = (
        f"The published figures are those of {published.CITATION}. Our instances are drawn as "
        "theirs were, but are not the same ones, and some heuristics are reconstructed from a "
        "sketch (hfs list says which). In this section the best makespan and the mean time come "
        "from the published heuristics alone."
    )
    ranking = figures.ranking(experiment.published.set_index("heuristic"), records.added)
    yield Section(
        "Beside the published study",
        [
            note,
            conclusions_table(study.conclusions(comparison)),
            Picture.of("published", "Our ARPD and the published one.", ranking),
            published_table(experiment),
            _hypotheses(experiment.hypotheses),
            _beside("group", comparison.by_group()),
            _beside("size", comparison.by_size()),
        ],
    )


def _hypotheses(frame: pd.DataFrame) -> Table:
    columns = [
        Column("hypothesis", "Hypothesis"),
        *pair_columns(ARPD),
        Column("p", "Wilcoxon p", p_value),
        Column("published_p", "Published", p_value),
        Column("holm_p", "Holm p", p_value),
        Column("significant", "Significant", yes_no),
        Column("published_significant", "Published", yes_no),
    ]
    caption = (
        "The study's hypotheses. Wilcoxon signed-rank tests with Holm's correction at 0.05. The "
        "study marks H4 significant, though its 0.018 is above Holm's threshold of 0.017."
    )
    return Table("hypotheses", caption, frame, columns)


def _beside(by: str, ours: pd.DataFrame) -> Table:
    theirs = published.comparison()[ours.columns].add_prefix("published_")
    frame = ours.join(theirs).reset_index()
    first, *rest = group_columns(frame)
    columns = [first, *(each._replace(beside=f"published_{each.key}") for each in rest)]
    caption = f"ARPD by {by}, with the published figure in brackets."
    return Table(f"published_by_{by}", caption, frame, columns, True)
