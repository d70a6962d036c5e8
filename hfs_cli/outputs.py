"""The files that ``-o`` names."""

from pathlib import Path

import click

from hfs_core import HfsError, Result, notice, printable, write
from hfs_core.files.reading import files_read
from hfs_core.files.writing import check_output
from hfs_views.summer_time import summer_time_note


def check_outputs(
    outputs: tuple[Path, ...],
    files: tuple[Path, ...],
    start: Path | None,
    reading: dict[str, str | None],
) -> None:
    inputs = files_read(files, reading.get("read_format")) if outputs else []
    for output in outputs:
        check_output(output, [*inputs, start] if start else inputs)


def write_all(result: Result, outputs: tuple[Path, ...]) -> None:
    """One output's failure must not cost the others."""
    if note := summer_time_note(result.schedule):
        notice(note)
    failures = []
    for output in outputs:
        try:
            write(result, output)
            click.echo(printable(f"Wrote {output}"), err=True)
        except HfsError as error:
            failures.append(str(error))
    if failures:
        raise HfsError("; ".join(failures))
