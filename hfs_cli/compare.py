"""``hfs compare``."""

import contextlib
import json
from collections.abc import Callable, Iterator
from pathlib import Path

import click

from hfs_cli import options
from hfs_cli.summary import title
from hfs_cli.terminal import columns, progress_bar
from hfs_core import Costing, HfsError, Progress, compare, resolve
from hfs_core.solving.solve import check_settings
from hfs_formats.json_files import FORMAT_VERSION, result_summary
from hfs_views.comparison import comparison_rows


@click.command("compare", cls=options.ReadingCommand)
@click.argument("file", type=options.PATH, nargs=-1)
@click.option("-H", "--heuristic", "specs", multiple=True, metavar="SPEC", help="Default: all.")
@options.run_options
@options.json_flag
def command(
    file: tuple[Path, ...],
    specs: tuple[str, ...],
    seed: int,
    time_limit: float | str | None,
    evaluator: str | None,
    as_json: bool,
    **reading: str | None,
) -> None:
    """Run the installed heuristics on one shop, and list them best first."""
    check_settings(seed, time_limit, evaluator)
    wanted = list(map(resolve, specs))
    instance = options.read_shop(file, reading)
    costing = Costing(instance)
    options.say_what_was_read(file, instance, to_stderr=as_json)

    @contextlib.contextmanager
    def watched(label: str) -> Iterator[Callable[[Progress], None] | None]:
        with progress_bar(label, instance) as progress, options.keeping_json_clean(as_json):
            yield progress

    results = compare(instance, wanted, seed, time_limit, evaluator, _around=watched)
    if as_json:
        rows = [result_summary(result) | {"error": None} for result in results]
        rows += [
            {"heuristic": n, "cost": None, "makespan": None, "error": why}
            for n, why in results.failures.items()
        ]
        click.echo(json.dumps({"format_version": FORMAT_VERSION, "results": rows}, indent=1))
    else:
        click.echo("\n".join(columns(comparison_rows(results, title(instance)), "<>>><")))
        if results.lower_bound is not None:
            click.echo(f"Lower bound {costing.format(results.lower_bound)}")
    if not results:
        raise HfsError("no heuristic gave a schedule")
