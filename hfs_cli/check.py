"""``hfs check``."""

from pathlib import Path

import click

from hfs_cli import options
from hfs_cli.summary import in_words, lateness
from hfs_core import InputError, check, notice, printable, read_timetable
from hfs_core.model.checking import as_written
from hfs_core.wording import counted
from hfs_views.costs import named_costs
from hfs_views.lengths import format_length


@click.command("check", cls=options.ReadingCommand)
@click.argument("file", type=options.PATH, nargs=-1, required=True)
@click.argument("schedule", type=options.PATH)
def command(file: tuple[Path, ...], schedule: Path, **reading: str | None) -> None:
    """Check SCHEDULE against the shop in FILE: exit 0 if it is feasible, else 1."""
    instance = options.read_shop(file, reading)
    timetable = read_timetable(schedule, instance)
    try:
        violations = check(instance, timetable)
    except InputError as error:
        raise InputError(f"{schedule}: {error}") from error
    options.say_what_was_read(file, instance, to_stderr=False)
    if violations and timetable.progress:
        notice(
            "the plan has actual times. If you typed them after it was made, first plan again "
            "with hfs solve --start PLAN --now TIME, and check the new plan"
        )
    if violations:
        lines = [f"Not feasible: {counted(len(violations), 'violation')}", *violations]
        click.echo("\n  ".join(map(printable, lines)))
        raise SystemExit(1)
    makespan = format_length(instance, max((row.end for row in timetable.operations), default=0))
    line = f"Feasible: {counted(len(timetable.operations), 'operation')}, makespan {makespan}"
    if "objectives" not in instance.features and not instance.has_due:
        return click.echo(line)
    found = as_written(instance, timetable)
    if "objectives" in instance.features:
        line += "".join(
            f", {in_words(each._replace(title=each.title.lower()))}" for each in named_costs(found)
        )
    click.echo("\n".join(map(printable, [line, *lateness(found)])))
