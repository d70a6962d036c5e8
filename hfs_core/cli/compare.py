"""``hfs compare``."""

import json
from pathlib import Path
from typing import Any

import click

from hfs_core.builtin.json_files import FORMAT_VERSION, result_summary
from hfs_core.cli import options
from hfs_core.cli.summary import title
from hfs_core.cli.terminal import columns, progress_bar
from hfs_core.errors import HfsError, notice
from hfs_core.loading.registry import plugins
from hfs_core.model.costing import Costing
from hfs_core.model.result import Result
from hfs_core.solving.solve import check_settings, resolve, solve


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
    **reading: Any,
) -> None:
    """Run the installed heuristics on one shop, and list them best first."""
    check_settings(seed, time_limit, evaluator)
    names = list(dict.fromkeys(resolve(spec).name for spec in specs))
    instance = options.read_shop(file, reading)
    costing = Costing(instance)
    names = names or [
        n for n, each in plugins().heuristics.items() if instance.has_due or not each.needs_due
    ]
    options.say_what_was_read(file, instance, to_stderr=as_json)
    results: list[Result] = []
    failures: dict[str, str] = {}
    try:
        for number, name in enumerate(names, 1):
            try:
                bar = progress_bar(f"{name} ({number} of {len(names)})", instance)
                with bar as progress, options.keeping_json_clean(as_json):
                    results.append(
                        solve(instance, name, seed, time_limit, evaluator, progress=progress)
                    )
            except HfsError as error:
                failures[name] = str(error)
            if results and results[-1].cut_short == "interrupt":
                raise KeyboardInterrupt
    except KeyboardInterrupt:
        notice(f"interrupted after {len(results) + len(failures)} of {len(names)} heuristics")
    results.sort(key=lambda result: (result.cost, result.makespan, result.seconds))
    if as_json:
        rows = [result_summary(result) | {"error": None} for result in results]
        rows += [
            {"heuristic": n, "cost": None, "makespan": None, "error": why}
            for n, why in failures.items()
        ]
        click.echo(json.dumps({"format_version": FORMAT_VERSION, "results": rows}, indent=1))
    else:
        click.echo("\n".join(_table(costing, results, failures)))
    if not results:
        raise HfsError("no heuristic gave a schedule")


def _table(costing: Costing, results: list[Result], failures: dict[str, str]) -> list[str]:
    bounds = [result.lower_bound for result in results if result.lower_bound is not None]
    bound = max(bounds, default=None if costing.bound is None else costing.to_units(costing.bound))
    rows = [["Heuristic", title(costing.instance), "Above best", "Seconds", ""]]
    for result in results:
        cost, best = result.cost, results[0].cost
        # A share of 0, or of a negative cost, means nothing.
        above = f"{cost / best - 1:.1%}" if best > 0 else "0.0%" if cost == best else "-"
        remark = "optimal" if cost == bound else "cut short" if result.cut_short else ""
        rows.append(
            [result.heuristic, costing.format(cost), above, f"{result.seconds:.3f}", remark]
        )
    rows += [[name, f"failed: {reason}"] for name, reason in failures.items()]
    return columns(rows, "<>>><") + (
        [] if bound is None else [f"Lower bound {costing.format(bound)}"]
    )
