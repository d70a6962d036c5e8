"""``hfs solve``."""

import csv
from pathlib import Path

import click

from hfs_cli import options
from hfs_cli.summary import summary
from hfs_cli.terminal import progress_bar
from hfs_core import (
    Heuristic,
    HfsError,
    InputError,
    Instance,
    Result,
    notice,
    plugins,
    printable,
    read_schedule,
    read_timetable,
    resolve,
    solve,
    write,
)
from hfs_core.errors import unknown_name
from hfs_core.files.reading import files_read
from hfs_core.files.writing import check_output
from hfs_core.loading.discovery import CORE
from hfs_core.solving.solve import check_settings
from hfs_formats.json_files import result_text
from hfs_replan.changes import changes
from hfs_replan.moments import moment_in_ticks
from hfs_replan.replanning import replan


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
@click.option("--now", metavar="TIME", help="With --start: keep what started before this time.")
@click.option(
    "-o",
    "--output",
    "outputs",
    multiple=True,
    type=options.PATH,
    help="Write by suffix; repeatable.",
)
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
    outputs: tuple[Path, ...],
    seed: int,
    time_limit: float | str | None,
    evaluator: str | None,
    as_json: bool,
    **reading: str | None,
) -> None:
    """Schedule the shop in FILE, in several files or a folder, or a bundled example."""
    if len(specs) > 1:
        raise InputError("solve runs one heuristic; hfs compare takes -H several times")
    spec = specs[0] if specs else None
    if sequence is not None and (spec or start):
        raise InputError("--sequence scores your own order, so it goes with neither -H nor --start")
    if now is not None and not start:
        raise InputError("--now needs the old plan too: --start PLAN")
    rules: dict[str, str] = {k: v for k, v in [("rule", rule), ("machine_rule", machine_rule)] if v}
    label = resolve(spec, **({} if sequence else rules)).name
    check_settings(seed, time_limit, evaluator)
    inputs = files_read(file, reading.get("read_format")) if outputs else []
    for output in outputs:
        check_output(output, [*inputs, start] if start else inputs)
    instance = options.read_shop(file, reading)
    chosen = spec if sequence is None else _given_order(instance, sequence)
    heuristic = resolve(chosen, **rules) if rules else chosen
    begin = read_schedule(start, instance) if start and now is None else None
    old = read_timetable(start, instance) if start and now is not None else None
    options.say_what_was_read(file, instance, to_stderr=as_json)
    with progress_bar(label, instance) as progress, options.keeping_json_clean(as_json):
        if old and now is not None:
            result = replan(
                instance,
                old,
                now,
                heuristic,
                seed=seed,
                time_limit=time_limit,
                evaluator=evaluator,
                progress=progress,
            )
        else:
            result = solve(
                instance, heuristic, seed, time_limit, evaluator, start=begin, progress=progress
            )
    if as_json:
        click.echo(result_text(result), nl=False)
    else:
        click.echo("\n".join(summary(result, begin, as_listed=not old)))
    if old and now is not None:
        lines = changes(old, result.schedule, instance.to_units(moment_in_ticks(instance, now)))
        click.echo("\n".join(["", *map(printable, lines)]), err=as_json)
    if "objectives" in instance.features and resolve(spec).heuristics[0].objectives == "makespan":
        notice(f"{label} aims at the makespan, not at {result.objective}")
    if chosen is None:
        _explain_default()
    _write_all(result, outputs)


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


def _write_all(result: Result, outputs: tuple[Path, ...]) -> None:
    """One output's failure must not cost the others."""
    failures = []
    for output in outputs:
        try:
            write(result, output)
            click.echo(printable(f"Wrote {output}"), err=True)
        except HfsError as error:
            failures.append(str(error))
    if failures:
        raise HfsError("; ".join(failures))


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
