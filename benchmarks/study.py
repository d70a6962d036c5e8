"""Refresh the figures, tables and plots of docs/study.md from two finished experiments.

Run, in this order:

    hfs reproduce --out study
    hfs calibrate --out calibration
    python benchmarks/study.py study calibration
"""

import json
import re
import textwrap
from pathlib import Path

import attrs
import click
import pandas as pd

import hfs_bench
from hfs_bench import Experiment
from hfs_bench.analysis import study
from hfs_bench.reporting.findings import findings
from hfs_bench.reporting.of_study import conclusions_table
from hfs_bench.reporting.tables import Column, Table, decimals
from hfs_core import HfsError

DOCS = Path(__file__).parents[1] / "docs"
PLOTS = {"tradeoff.svg": "study.svg", "published.svg": "study-published.svg"}
INSTANCES = 360


@click.command(help="Refresh docs/study.md from the folders of hfs reproduce and hfs calibrate.")
@click.argument("comparison_folder", type=Path)
@click.argument("calibration_folder", type=Path)
def main(comparison_folder: Path, calibration_folder: Path) -> None:
    comparison = finished(comparison_folder, "reproduce")
    calibration = finished(calibration_folder, "calibrate")
    conclusions = study.conclusions(comparison._records.among_published)
    refuted = conclusions_table([each for each in conclusions if not each.holds])
    parts = {
        "findings": bullets(comparison),
        "conclusions": markdown(attrs.evolve(refuted, columns=refuted.columns[::2])),
        "calibration": bullets(calibration),
        "time": markdown(times([comparison, calibration])),
        "hardware": hardware(comparison),
    }
    page = DOCS / "study.md"
    text = re.sub(
        r"(<!-- begin (\w+) -->\n).*?(<!-- end -->)",
        lambda match: f"{match[1]}\n{parts[match[2]]}\n\n{match[3]}",
        page.read_text("utf-8"),
        flags=re.DOTALL,
    )
    page.write_text(text, "utf-8")
    hfs_bench.report(comparison_folder)
    for name, target in PLOTS.items():
        svg = (comparison_folder / "figures" / name).read_text("utf-8")
        (DOCS / "images" / target).write_text(compact(svg), "utf-8")


def finished(folder: Path, kind: str) -> Experiment:
    try:
        experiment = Experiment(folder)
    except HfsError as error:
        raise click.ClickException(str(error)) from error
    records = experiment._records
    plan = records.plan
    plain = plan.as_published and not (records.added or plan.time_limit)
    if plan.kind != kind or not plain or len(plan.shops) < INSTANCES or len(experiment.missing):
        raise click.ClickException(f"{folder} is not a whole, finished run of plain hfs {kind}")
    return experiment


def bullets(experiment: Experiment) -> str:
    sentences = findings(experiment, experiment._records)
    return "\n".join(textwrap.fill(f"- {each}", 100, subsequent_indent="  ") for each in sentences)


def markdown(table: Table) -> str:
    rows = [
        [column.header for column in table.columns],
        ["--:" if column.show else "---" for column in table.columns],
        *([cell.text for cell in row] for row in table.rows()),
    ]
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)


def times(experiments: list[Experiment]) -> Table:
    rows = [
        {
            "command": f"`hfs {each._records.plan.kind}`",
            "runs": len(each.results),
            "cpu": each.results.cpu_seconds.sum(),
            "wall": sum(launch.seconds for launch in each._records.launches),
            "engine": ", ".join(sorted({launch.engine for launch in each._records.launches})),
        }
        for each in experiments
    ]
    columns = [
        Column("command", "Command"),
        Column("runs", "Runs", "{:,}".format),
        Column("cpu", "CPU time of the runs (s)", decimals(0)),
        Column("wall", "Wall time (s)", decimals(0)),
        Column("engine", "On"),
    ]
    return Table("time", "", pd.DataFrame(rows), columns)


def hardware(experiment: Experiment) -> str:
    environment = json.loads(experiment._records.environments[0])
    shown = ("Python", "hfs-core", "numpy", "numba")
    versions = [f"{name} {v}" for name, v in environment["versions"].items() if name in shown]
    evaluators = " and ".join(experiment.results.evaluator.unique())
    return textwrap.fill(
        f"Measured on {environment['cpu']}, {environment['system']}, with the {evaluators} "
        f"evaluator: {', '.join(versions)}.",
        100,
    )


def compact(svg: str) -> str:
    """Without indents, metadata, the ids of groups, and digits that no screen shows."""
    svg = re.sub(r"<metadata>.*?</metadata>|(?<=<g) id=\"\w+\"", "", svg, flags=re.DOTALL)
    svg = re.sub(r"(\.\d\d)\d{2,}(?![^<>]*</text>)", r"\1", svg)
    return re.sub(r"\s+", " ", svg).replace("> <", "><").strip() + "\n"


if __name__ == "__main__":
    main()
