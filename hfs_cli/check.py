"""``hfs check``."""

from pathlib import Path

import click

from hfs_cli import options
from hfs_cli.summary import lateness, title
from hfs_core import Costing, InputError, check, printable, read_timetable
from hfs_core.model.checking import as_written
from hfs_core.wording import counted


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
    if violations:
        lines = [f"Not feasible: {counted(len(violations), 'violation')}", *violations]
        click.echo("\n  ".join(map(printable, lines)))
        raise SystemExit(1)
    makespan = instance.format_time(max((row.end for row in timetable.operations), default=0))
    line = f"Feasible: {counted(len(timetable.operations), 'operation')}, makespan {makespan}"
    if "objectives" not in instance.features and not instance.has_due:
        return click.echo(line)
    found = as_written(instance, timetable)
    if "objectives" in instance.features:
        line += f", {title(instance).lower()} {Costing(found.instance).format(found.cost)}"
    click.echo("\n".join(map(printable, [line, *lateness(found)])))
