"""``hfs front``."""

import contextlib
import json
import os
import sys
import tempfile
from pathlib import Path

import click

from hfs_core import HfsError, InputError, notice, plugins, printable, whole_file, write
from hfs_core.cli import ReadingCommand, columns, progress_bar, read_shop, run_options
from hfs_front.chart import text_chart, write_chart
from hfs_front.fronts import Front
from hfs_front.search import front

_PATH = click.Path(path_type=Path, readable=False)
_CHART = "front.svg"


@click.command("front", cls=ReadingCommand)
@click.argument("file", type=_PATH, nargs=-1)
@click.option("-H", "--heuristic", metavar="SPEC", help="It runs once or more for each plan.")
@click.option("--points", type=int, default=10, show_default=True, help="The most plans to give.")
@click.option("-o", "--output", type=_PATH, metavar="FOLDER", help="For the plans and a chart.")
@click.option(
    "--as",
    "suffixes",
    multiple=True,
    metavar="SUFFIX",
    help="The plans' kind of file, such as xlsx or html; repeatable.  [default: json]",
)
@run_options
@click.option("--json", "as_json", is_flag=True, help="Print a list of JSON results.")
def command(
    file: tuple[Path, ...],
    heuristic: str | None,
    points: int,
    output: Path | None,
    suffixes: tuple[str, ...],
    seed: int,
    time_limit: float | str | None,
    evaluator: str | None,
    as_json: bool,
    **reading: str | None,
) -> None:
    """Show how two or more objectives trade off: hfs front SHOP --objective makespan,energy.

    It gives plans of which none is better than another in every objective. A time limit is for all
    of them together.
    """
    if suffixes and not output:
        raise InputError("--as needs a folder for the plans: -o FOLDER")
    kinds = _known_suffixes(suffixes or ("json",))
    shop = read_shop(file, reading)
    if len(shop.objective.goals) < 2:
        raise InputError("name two or more objectives, as in --objective makespan,flow_time")
    if output:
        _prepare(output, file)
    source = ", ".join(each.name or str(each) for each in file) or "the bundled example"
    click.echo(printable(f"Read {source}: {shop.describe()}"), err=as_json)
    with (
        progress_bar("front", shop) as progress,
        contextlib.redirect_stdout(sys.stderr if as_json else sys.stdout),
    ):
        found = front(
            *(shop, shop.objective, heuristic, seed, time_limit, points),
            evaluator=evaluator,
            progress=progress,
        )
    click.echo(_as_json(found) if as_json else "\n".join(_as_text(found)))
    if output:
        _write_all(found, output, kinds)


def _known_suffixes(given: tuple[str, ...]) -> list[str]:
    known = {suffix[1:] for each in plugins().writers.values() for suffix in each.suffixes}
    wanted = [each.strip(". ").lower() for text in given for each in text.split(",")]
    if unknown := [each for each in wanted if each not in known]:
        choices = ", ".join(sorted(known))
        raise InputError(f"nothing installed writes {unknown[0]!r}. Choose from {choices}")
    return list(dict.fromkeys(wanted))


def _prepare(folder: Path, inputs: tuple[Path, ...]) -> None:
    """Find out before the search that the folder will do."""
    for each in map(Path.resolve, inputs):
        is_ours = each.name == _CHART or each.name.startswith("plan-")
        if folder.resolve() == each or (folder.resolve() == each.parent and is_ours):
            raise InputError(f"{folder} holds the shop; choose another folder for the plans")
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        reason = "it is a file" if folder.is_file() else error.strerror
        raise InputError(f"cannot write into the folder {folder}: {reason}") from error


def _as_text(found: Front) -> list[str]:
    rows = [[str(number), *found.format(point)] for number, point in enumerate(found.points, 1)]
    table = columns([["Plan", *found.titles()], *rows], ">" * len(rows[0]))
    if len(found) == 1:
        return [*table, f"Of the plans that {found[0].heuristic} found, one is best in everything."]
    head = f"{len(found)} plans from {found[0].heuristic}. None beats another in everything."
    return [printable(head), "", *table, "", *map(printable, text_chart(found))]


def _as_json(found: Front) -> str:
    """Each is what its file holds, and always has its costs."""
    results = []
    with tempfile.TemporaryDirectory() as folder:
        for result in found:
            write(result, path := Path(folder, "plan.json"))
            results.append(json.loads(path.read_text("utf-8")) | {"costs": result.costs})
    return "[\n" + ",\n".join(map(json.dumps, results)) + "\n]"


def _write_all(found: Front, folder: Path, suffixes: list[str]) -> None:
    """One file's failure must not cost the others."""
    paths = {
        folder / f"plan-{number:02}.{suffix}": result
        for number, result in enumerate(found, 1)
        for suffix in suffixes
    }
    # Files need no backend, and matplotlib fails on one that a notebook names and we lack.
    os.environ.pop("MPLBACKEND", None)
    failures = []
    for path in [*paths, folder / _CHART]:
        try:
            if path in paths:
                write(paths[path], path)
            else:
                with whole_file(path) as temporary:
                    write_chart(found, temporary)
        except HfsError as error:
            failures.append(str(error))
    if failures:
        raise HfsError("; ".join(failures))
    first, last = min(paths).name, max(paths).name
    names = first if first == last else f"{first} to {last}"
    click.echo(printable(f"Wrote {names} and {_CHART} in {folder}"), err=True)
    if old := sorted(each.name for each in folder.glob("plan-[0-9]*") if each not in paths):
        notice(f"these files in {folder} are not of this front: {', '.join(old)}")
