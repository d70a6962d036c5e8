"""``hfs tune``."""

from pathlib import Path
from typing import Any

import click

from hfs_bench import ShopsCommand
from hfs_core import InputError, printable

_VARY = "Such as d=2:10, tau=0.01:2:log or rule=fifo,spt. Repeat it. By default, all that can be."
_TEST = "The shops to test on. Repeat it. By default, every third of INSTANCES."


@click.command("tune", cls=ShopsCommand)
@click.argument("instances", nargs=-1, required=True)
@click.option(
    "-H", "--heuristic", required=True, metavar="SPEC", help="The values that it names stay fixed."
)
@click.option(
    "--out",
    type=click.Path(path_type=Path, readable=False),
    required=True,
    metavar="DIR",
    help="The folder to write.",
)
@click.option("--budget", type=int, metavar="RUNS", help="By default, 50 for each training shop.")
@click.option("--vary", multiple=True, metavar="NAME[=VALUES]", help=_VARY)
@click.option("--test", multiple=True, metavar="INSTANCES", help=_TEST)
@click.option("--time-limit", metavar="LIMIT", help="For each run, as in hfs bench.")
@click.option("--seed", type=int, default=0, help="Of the tuner and of the runs.")
@click.option("--repeats", type=int, default=1, metavar="N", help="Seeds for each shop.")
@click.option("--evaluator", metavar="NAME", help="By default, the fastest that can run.")
@click.option("--workers", type=int, metavar="N", help="As in hfs bench.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster.")
@click.option("--timeout", type=float, metavar="SECONDS", help="When a run counts as hung.")
def tune_command(vary: tuple[str, ...], test: tuple[str, ...], **options: Any) -> None:
    """Search for a heuristic's best parameters, and test them on other shops.

    Runs that DIR holds already are not repeated, so the same command resumes.

    DIR/candidates.csv lists all that were tried, and DIR/test/report.html is the report of the
    test. A larger --budget reuses the stored runs. The docstring of hfs_tune.tune describes the
    race.
    """
    from hfs_tune.tuning import tune

    parts = [each.partition("=") for each in vary]
    wanted = {name.strip().lower(): values if sign else None for name, sign, values in parts}
    if len(wanted) < len(parts):
        raise InputError("--vary names a parameter twice")
    tuning = tune(vary=wanted or None, test=test or None, **options)
    click.echo("\n".join(map(printable, tuning.findings)))
    click.echo(printable(f"Candidates: {options['out'] / 'candidates.csv'}"))
    if tuning.test:
        click.echo(printable(f"Report: {tuning.test.folder / 'report.html'}"))
