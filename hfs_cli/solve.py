"""``hfs solve``."""

import contextlib
import csv
from pathlib import Path

import click

from hfs_cli import changes, options
from hfs_cli.outputs import check_outputs, write_all
from hfs_cli.summary import summary
from hfs_cli.terminal import progress_bar
from hfs_core import (
    Heuristic,
    InputError,
    Instance,
    Reports,
    Timetable,
    notice,
    plugins,
    printable,
    read_timetable,
    resolve,
    solve,
)
from hfs_core.errors import unknown_name
from hfs_core.files.blame import naming
from hfs_core.loading.discovery import CORE
from hfs_core.model.checking import feasible_schedule
from hfs_core.solving.solve import check_settings
from hfs_formats.json_files import result_text
from hfs_replan.changes import diff
from hfs_replan.replanning import Choices, replan_with
from hfs_replan.request import MOVES


@click.command("solve", cls=options.ReadingCommand)
@click.argument("file", type=options.PATH, nargs=-1)
@click.option(
    "-H",
    "--heuristic",
    "specs",
    multiple=True,
    metavar="SPEC",
    help="Such as 'name(x=4, rule=spt)'.",
)
@click.option("--rule", metavar="SPEC", help="How a queue is served, such as 'atc(k=3)'.")
@click.option("--machine-rule", metavar="SPEC", help="How a job's machine is chosen.")
@click.option("--sequence", metavar="JOBS", help="Score your own order: A,B,C or as-listed.")
@click.option("--start", type=options.PATH, metavar="SCHEDULE", help="Improve this schedule.")
@click.option(
    "--now", metavar="TIME", help="With --start: keep what has started, and plan the rest."
)
@click.option(
    "--moves",
    type=click.Choice(MOVES),
    help="With --now: keep machines and turns, or seek the lowest cost.  [default: few]",
)
@options.replanning_options
@options.output_option
@options.run_options
@options.json_flag
def command(
    file: tuple[Path, ...],
    specs: tuple[str, ...],
    rule: str | None,
    machine_rule: str | None,
    sequence: str | None,
    start: Path | None,
    now: str | None,
    moves: str | None,
    freeze: str | None,
    unreported: str | None,
    outputs: tuple[Path, ...],
    seed: int,
    time_limit: float | str | None,
    evaluator: str | None,
    as_json: bool,
    **reading: str | None,
) -> None:
    """Schedule the shop in FILE, in several files or a folder, or a bundled example.

    Plans and charts in a folder are not read. Without -H, the heuristic with the highest preference
    in hfs list runs. That is anneal, if you have it.

    --time-limit also takes '2 s cpu' or '1e5 evaluations'; n and m are the jobs and the stages. A
    search uses it up. Any other heuristic is cut short, and still gives a whole schedule. One seed
    gives one schedule on every evaluator, unless a time limit ends the run. If an evaluator fails
    to compile, the next takes over. In --sequence, quote a name with a comma as in CSV.

    Ctrl-C ends a heuristic with its best schedule so far, and a second Ctrl-C gives up. A file is
    written whole or not at all. An output that cannot be written, or that is an input, is refused
    at once.
    """
    if len(specs) > 1:
        raise InputError("solve runs one heuristic; hfs compare takes -H several times")
    spec = specs[0] if specs else None
    if sequence is not None and (spec or start):
        raise InputError("--sequence scores your own order, so it goes with neither -H nor --start")
    choices = options.given(moves=moves, freeze=freeze, unreported=unreported)
    if choices and now is None:
        raise InputError(
            f"--{min(choices)} is for planning again, with --start PLAN and --now TIME"
        )
    rules: dict[str, str] = {k: v for k, v in [("rule", rule), ("machine_rule", machine_rule)] if v}
    if rules and not spec and sequence is None:
        able = [each for each in plugins().heuristics.values() if each.rule != "refuses"]
        spec = max(able, key=lambda each: each.preference).name
    label = resolve(spec, **({} if sequence else rules)).name
    check_settings(seed, time_limit, evaluator)
    check_outputs(outputs, file, start, reading)
    instance = options.read_shop(file, reading)
    chosen = spec if sequence is None else _given_order(instance, sequence)
    heuristic = resolve(chosen, **rules) if rules else chosen
    old = read_timetable(start, instance) if start else None
    _check_now(now, instance, old)
    with naming(start) if start else contextlib.nullcontext():
        begin = feasible_schedule(instance, old) if old and now is None else None
    options.say_what_was_read(file, instance, to_stderr=as_json)
    with progress_bar(label, instance) as progress, options.keeping_json_clean(as_json):
        if now is None:
            result = solve(
                instance, heuristic, seed, time_limit, evaluator, start=begin, progress=progress
            )
        else:
            settings = {
                "seed": seed,
                "time_limit": time_limit,
                "evaluator": evaluator,
                "progress": progress,
            }
            asked = Choices(**{"moves": "few" if old else "free", **choices})  # type: ignore[arg-type]
            result, free = replan_with(instance, old, now, heuristic, asked, settings)
    if as_json:
        click.echo(result_text(result), nl=False)
    else:
        click.echo("\n".join(summary(result, begin, as_listed=now is None)))
    if now is not None and old:
        found = diff(instance, old, result.schedule, changes.MOST_MOVES_NAMED)
        lines = changes.replanned(result.schedule, found, free)
        click.echo("\n".join(["", *map(printable, lines)]), err=as_json)
    if "objectives" in instance.features and resolve(spec).heuristics[0].objectives == "makespan":
        notice(f"{label} aims at the makespan, not at {result.objective}")
    if chosen is None:
        _explain_default()
    write_all(result, outputs)


def _explain_default() -> None:
    """A search is what a user expects; anything less needs a word on why it ran."""
    found = plugins()
    if all(found.provider("heuristics", name) == CORE for name in found.heuristics):
        notice(
            "only the baseline is installed; for better ones, in a clone: pip install . plugins/*"
        )
    elif not (default := found.default_heuristic()).search:
        notice(
            f"{default.name} ran because it has the highest preference of the installed "
            "heuristics; hfs list shows them, and -H picks another"
        )


def _check_now(now: str | None, shop: Instance, old: Timetable | None) -> None:
    """Without the time, what has happened would be planned again."""
    has_progress = Reports.of(shop) or (old and old.progress)
    if now is not None and not (old or has_progress):
        raise InputError("--now needs the old plan too: --start PLAN")
    words = "finished", "running", "pinned"
    if now is None and (has_progress or (old and any(map(old.marked.get, words)))):
        example = shop.format_moment(old.now if old and old.now else 0)
        raise InputError(
            f"progress and pins need the current time: give it as in --now {example!r}"
            + ", and the old plan with --start PLAN" * (old is None)
        )


def _given_order(instance: Instance, text: str) -> Heuristic:
    index = {name: job for job, name in enumerate(instance.jobs)}
    if text.lower() == "as-listed" and text not in index:
        return Heuristic(lambda _: list(index.values()), "as-listed")
    try:
        written = [
            name for row in csv.reader(text.splitlines(), skipinitialspace=True) for name in row
        ]
    except csv.Error as error:
        raise InputError(f"cannot read --sequence: {error}") from None
    left = dict(index)
    order = []
    for name in (name if name in index else name.strip() for name in written if name.strip()):
        if name not in index:
            raise unknown_name("job", name, index, " in --sequence")
        if name not in left:
            raise InputError(f"--sequence names {name} twice")
        order.append(left.pop(name))
    if left:
        missing = ", ".join(list(left)[:10]) + (", ..." if len(left) > 10 else "")
        raise InputError(f"--sequence must name every job, and lacks {missing}")
    return Heuristic(lambda _: order, "given-sequence")
