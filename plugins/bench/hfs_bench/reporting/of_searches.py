"""The sections on searches: their budgets, their convergence, their seeds and their starts."""

from collections.abc import Iterator
from typing import Literal

import pandas as pd
from matplotlib.figure import Figure

from hfs_bench.analysis import convergence
from hfs_bench.analysis.experiment import Experiment
from hfs_bench.analysis.records import Records
from hfs_bench.reporting import curves
from hfs_bench.reporting.drawing import Picture
from hfs_bench.reporting.sections import Section
from hfs_bench.reporting.tables import Column, Table, decimals, p_value, plain, yes_no

_MOST_ROWS_ON_THE_PAGE = 400


def budget_table(experiment: Experiment, records: Records) -> Table:
    frame = experiment.by_budget
    columns = [Column(key, key, decimals(2)) for key in frame.columns[1:]]
    caption = (
        f"{records.measure.name} by budget. All budgets are measured from the same "
        f"{'front' if records.plan.front_points else f'best {records.cost_name}'}, "
        "so the columns compare."
    )
    return Table("by_budget", caption, frame, [Column("heuristic", "Heuristic"), *columns], True)


def budget_figure(records: Records) -> Figure:
    summary, budgets = records.comparison.summary(), [each or "" for each in records.budgets]
    rows = {name: records.plan.row(name) for name in summary.index}
    points = {
        spec: part.rename(lambda name: rows[name].limit or "")
        for spec, part in summary.groupby(lambda name: rows[name].spec)
    }
    panels = _panels(records, list(points))
    return curves.against_budget(points, budgets, panels, records.measure)


def budgets(experiment: Experiment, records: Records) -> Section:
    caption = (
        f"{records.measure.name} against budget. Each point comes from runs of its own. The bars "
        "are 95% intervals over the instances; a level line is a heuristic with no such budget."
    )
    picture = Picture.of("budgets", caption, budget_figure(records))
    return Section("Quality against budget", [picture, budget_table(experiment, records)])


def convergence_pictures(records: Records) -> Iterator[Picture]:
    seconds = records.comparison.cpu_seconds.mean().sort_values(kind="stable")
    longest = {records.plan.row(name).spec: name for name in seconds.index}
    clocks = {records.clock(name) for name in longest.values() if records.plan.row(name).limit}
    effort: Literal["seconds", "evaluations"]
    for effort in "seconds", "evaluations":
        by_row, size = convergence.curves(records, list(longest.values()), effort)
        by_spec = {records.plan.row(name).spec: curve for name, curve in by_row.items()}
        if not by_spec:
            continue
        clock = effort if effort == "evaluations" else "cpu" if clocks == {"cpu"} else "wall"
        panels = _panels(records, list(by_spec))
        figure = curves.convergence(by_spec, size, clock, panels, records.measure)
        caption = (
            f"Convergence in {'time' if effort == 'seconds' else effort}. It is the mean deviation "
            "of the best schedule so far, over the instances and the seeds. A curve begins when "
            "every run has a schedule, and its marker is where the last run ends."
        )
        if records.budgets:
            caption += " Each heuristic is shown under its largest budget."
        if effort == "evaluations":
            caption += " An evaluation is one scored candidate, whole or partial."
        yield Picture.of("convergence" + "_evaluations" * (effort != "seconds"), caption, figure)


def seeds(experiment: Experiment, records: Records) -> Section:
    frame, cost = experiment.by_instance, records.cost_name
    columns = [
        Column("instance", "Instance"),
        Column("heuristic", "Heuristic"),
        Column("best", "Best", plain),
        Column("mean", "Mean", decimals(2)),
        Column("std", "Standard deviation", decimals(2)),
        Column("worst", "Worst", plain),
    ]
    caption = f"The {cost} on each instance. Each row is over {len(records.plan.seeds)} seeds."
    is_long = len(frame) > _MOST_ROWS_ON_THE_PAGE
    return Section("Seeds", [Table("by_instance", caption, frame, columns, files_only=is_long)])


def starts_table(experiment: Experiment, records: Records) -> Table:
    columns = [
        Column("search", "Search"),
        Column("budget", "Budget"),
        *(Column(key, key, decimals(2)) for key in experiment.starts.columns[2:-3]),
        Column("holm_p", "Holm p", p_value),
        Column("matters", "The start matters", yes_no),
    ]
    caption = (
        f"{records.measure.name} from each start. The start's own time is part of the budget. "
        "Friedman's test compares the starts, with Holm's correction over each search's budgets."
    )
    return Table("starts", caption, experiment.starts, columns)


def _panels(records: Records, specs: list[str]) -> dict[str, list[str]]:
    """The best are chosen, and then drawn in the user's order, so that the colours stay."""
    means = records.comparison.deviations.mean()
    best = pd.Series(means).groupby(lambda name: records.plan.row(name).spec).min()
    order = [records.plan.row(name).spec for name in records.plan.heuristics]
    panels = curves.panels_for(sorted(specs, key=best.__getitem__))
    in_order = {family: sorted(members, key=order.index) for family, members in panels.items()}
    return dict(sorted(in_order.items(), key=lambda panel: order.index(panel[1][0])))
