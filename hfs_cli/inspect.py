"""``hfs inspect``."""

import itertools
import json
from collections.abc import Iterator
from pathlib import Path

import attrs
import click

from hfs_cli import options
from hfs_cli.terminal import columns
from hfs_core import Reading, inspect, printable

_WIDEST_TEXT = 32


@click.command("inspect", cls=options.ReadingCommand)
@click.argument("file", type=options.PATH, nargs=-1, required=True)
@options.json_flag
def command(file: tuple[Path, ...], as_json: bool, **given: str | None) -> None:
    """Show what each part of FILE is taken for, and why. Exit 2 if it is refused."""
    with options.keeping_json_clean(as_json):
        reading = inspect(file, **options.reading_options(given))
    if as_json:
        click.echo(json.dumps(_as_json(reading), indent=1))
    else:
        click.echo("".join(f"{line}\n" for line in _lines(reading)), nl=False)
        if reading.shop is not None:
            options.say_what_was_read(file, reading.shop, to_stderr=False)
    if reading.refusal is not None:
        click.echo(f"Error: {printable(reading.refusal)}", err=True)
        raise SystemExit(2)


def _lines(reading: Reading) -> Iterator[str]:
    if reading.reader:
        yield printable(f"Reader: {reading.reader}")
    for table in dict.fromkeys(part.table for part in reading.parts):
        rows = [
            (part.place, _shortened(part.text), part.role, part.reason)
            for part in reading.parts
            if part.table == table
        ]
        yield from itertools.chain([""], [printable(table)] if table else [])
        yield from columns([("Place", "Text", "Role", "Why"), *rows], "<<<<")
    if reading.parts:
        yield ""
    yield from (printable(f"Note: {note}") for note in reading.notes)


def _shortened(text: str) -> str:
    return text if len(text) <= _WIDEST_TEXT else text[: _WIDEST_TEXT - 1] + "…"


def _as_json(reading: Reading) -> dict[str, object]:
    shop = reading.shop
    return {
        "reader": reading.reader or None,
        "parts": [attrs.asdict(part) for part in reading.parts],
        "notes": reading.notes,
        "refusal": reading.refusal,
        "shop": None
        if shop is None
        else {
            "summary": shop.describe(),
            "jobs": list(shop.jobs),
            "stages": list(shop.stages),
            "machines": list(map(int, shop.machines)),
        },
    }
