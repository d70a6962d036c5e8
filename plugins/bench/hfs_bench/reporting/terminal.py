"""What a command prints when its experiment is done."""

import click

from hfs_bench.analysis.experiment import Experiment
from hfs_bench.reporting.caveats import caveats
from hfs_bench.reporting.findings import findings
from hfs_bench.reporting.of_calibration import levels_table
from hfs_bench.reporting.of_comparison import summary_table
from hfs_bench.reporting.of_searches import starts_table
from hfs_bench.reporting.of_study import published_table
from hfs_bench.reporting.tables import Table
from hfs_core import HfsError, notice, printable


def show(experiment: Experiment) -> None:
    records, page = experiment._records, experiment.folder / "report.html"
    for caveat in caveats(experiment, records):
        notice(caveat)
    if experiment.missing.error.notna().sum() == len(records.runs):
        raise HfsError(f"every run failed; see {page}")
    if not records.comparison.empty:
        table = main_table(experiment)
        click.echo("\n".join([*_lines(table), "", *map(printable, findings(experiment, records))]))
    click.echo(printable(f"Report: {page}"))


def main_table(experiment: Experiment) -> Table:
    records = experiment._records
    if records.plan.kind == "reproduce":
        return published_table(experiment)
    tables = {"calibrate": levels_table, "starts": starts_table}
    return tables.get(records.plan.kind, summary_table)(experiment, records)


def _lines(table: Table) -> list[str]:
    rows = [[column.header for column in table.columns]]
    rows += [[cell.text.replace("−", "-") for cell in row] for row in table.rows()]
    widths = [max(map(len, cells)) for cells in zip(*rows, strict=True)]
    formats = [
        f"{'>' if column.show else '<'}{width}"
        for column, width in zip(table.columns, widths, strict=True)
    ]
    return ["  ".join(map(format, row, formats)).rstrip() for row in rows]
