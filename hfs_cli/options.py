"""The options that several commands share."""

import contextlib
import re
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from hfs_core import InputError, Instance, plugins, printable, read

PATH = click.Path(path_type=Path, readable=False)
_READING = {
    "machines": "Machines at each stage, such as 3,2,3, or one number for all.",
    "objective": "What to minimise, in place of the file's or the makespan: NAME; 'A,B' for A "
    "first and then B; or 'sum(A=1, B=0.5)'. See hfs list.",
    "variant": "The kind of shop, such as NAME or 'NAME(key=value)'; see hfs list.",
    "format": "The reader to use, where the file's content does not tell.",
}

json_flag = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")


class ReadingCommand(click.Command):
    """A command that reads a shop, and so has the options of every installed reader."""

    _made: tuple[Any, list[click.Option]] = (None, [])

    def get_params(self, context: click.Context) -> list[click.Parameter]:
        own = super().get_params(context)
        # Click tells options apart by identity, so they are made once for a set of plugins.
        if self._made[0] is not plugins():
            taken = {flag for each in own for flag in each.opts}
            helps = dict(_READING)
            for reader in plugins().readers.values():
                helps |= {key: text for key, text in reader.options.items() if key not in helps}
            flags = {key: f"--{key.replace('_', '-')}" for key in helps}
            options = [
                click.Option([flag, f"read_{key}"], help=helps[key])
                for key, flag in flags.items()
                if flag not in taken
            ]
            if "--constraint" not in taken and "constraint" not in helps:
                options.insert(2, _constraint_option())
            self._made = plugins(), options
        return [*own[:-1], *self._made[1], own[-1]]


def _constraint_option() -> click.Option:
    return click.Option(
        ["--constraint", "read_constraints"],
        multiple=True,
        metavar="SPEC",
        callback=lambda _context, _option, given: given or None,
        help="A rule of the shop beside the file's, such as no_wait; see hfs list. Repeatable.",
    )


def _seconds_or_text(_context: click.Context, _option: click.Parameter, text: str | None) -> Any:
    try:
        return text if text is None else float(text)
    except ValueError:
        return text


def run_options(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options ``--seed``, ``--time-limit`` and ``--evaluator``."""
    for option in (
        click.option("--evaluator", metavar="NAME", help="By default, the fastest that can run."),
        click.option(
            "--time-limit",
            callback=_seconds_or_text,
            metavar="LIMIT",
            help="For each run: 2, 500ms or '5*n*m ms'.",
        ),
        click.option("--seed", type=int, default=0, show_default=True, help="For random choices."),
    ):
        command = option(command)
    return command


output_option = click.option(
    "-o", "--output", "outputs", multiple=True, type=PATH, help="Write by suffix; repeatable."
)


def replanning_options(command: Callable[..., None]) -> Callable[..., None]:
    freeze = click.option(
        "--freeze",
        metavar="LENGTH",
        help="Work planned to start this soon after --now keeps its machine and its turn: 8h.",
    )
    unreported = click.option(
        "--unreported",
        type=click.Choice(["as-planned", "not-started"]),
        help="What became of work before --now that has no report.  [default: as-planned]",
    )
    return freeze(unreported(command))


def given(**values: str | None) -> dict[str, str]:
    return {name: value for name, value in values.items() if value is not None}


def read_shop(files: tuple[Path, ...], reading: dict[str, str | None]) -> Instance:
    """The shop that a `ReadingCommand` was given, or the bundled example."""
    return read(files or None, **reading_options(reading))


def reading_options(reading: dict[str, str | None]) -> dict[str, Any]:
    options: dict[str, Any] = {key.removeprefix("read_"): value for key, value in reading.items()}
    if (text := options["machines"]) is not None:
        if not re.fullmatch(r"-?\d{1,9}([,; ]+-?\d{1,9})*", text.strip()):
            raise InputError(f"--machines takes whole numbers such as 3,2,3, not {text!r}")
        counts = [int(count) for count in re.findall(r"-?\d+", text)]
        options["machines"] = counts if len(counts) > 1 else counts[0]
    return options


def keeping_json_clean(as_json: bool) -> contextlib.AbstractContextManager[Any]:
    """What a plugin prints goes to standard error, if standard output is for JSON."""
    return contextlib.redirect_stdout(sys.stderr if as_json else sys.stdout)


def say_what_was_read(files: tuple[Path, ...], instance: Instance, to_stderr: bool) -> None:
    source = ", ".join(file.name or str(file) for file in files) or "the bundled example"
    click.echo(printable(f"Read {source}: {instance.describe()}"), err=to_stderr)
