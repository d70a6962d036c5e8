"""``hfs check``."""

from pathlib import Path
from typing import Any

import click

from hfs_core.cli import options
from hfs_core.errors import InputError
from hfs_core.files.reading import read_timetable
from hfs_core.model.checking import check
from hfs_core.wording import counted, printable


@click.command("check", cls=options.ReadingCommand)
@click.argument("file", type=options.PATH)
@click.argument("schedule", type=options.PATH)
def command(file: Path, schedule: Path, **reading: Any) -> None:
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
    click.echo(f"Feasible: {counted(len(timetable.operations), 'operation')}, makespan {makespan}")
