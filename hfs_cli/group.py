"""The group of all commands, and how it reports errors."""

import atexit
import gc
import io
import logging
import os
import sys
from pathlib import Path

import click
from click.exceptions import Exit

from hfs_cli import check, compare, diff, inspect, listing, new_plugin, promise, solve
from hfs_core import (
    HfsError,
    InputError,
    PluginError,
    __version__,
    load_plugins,
    notice,
    plugins,
    printable,
)
from hfs_core.errors import describe_failure


class Notices(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        # Standard error is looked up each time, since a progress bar replaces it.
        print(f"Note: {printable(record.getMessage())}", file=sys.stderr, flush=True)


class Commands(click.Group):
    """The core's commands and the plugins', with one plain message for any error of the user's."""

    def list_commands(self, context: click.Context) -> list[str]:
        return [*self.commands, *sorted(plugins().commands)]

    def get_command(self, context: click.Context, name: str) -> click.Command | None:
        return self.commands.get(name) or plugins().commands.get(name)

    def resolve_command(
        self, context: click.Context, arguments: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        # Before the command is looked up, because plugins give commands and options.
        found = load_plugins(context.params["plugins_dir"], context.params["disable"])
        name = arguments[0]
        if not context.resilient_parsing:
            if self.get_command(context, name) is None and not name.startswith("-"):
                raise found.unknown("commands", name, self.list_commands(context))
            for problem in found.problems if name != "list" else []:
                notice(f"plugin {problem.provider}: {problem.reason}")
        if callable(context.obj):
            context.obj()
        return super().resolve_command(context, arguments)

    def invoke(self, context: click.Context) -> object:
        # Else Python would search all of numba's objects for cycles, only to exit.
        atexit.register(gc.freeze)
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")
        logger, handler = logging.getLogger("hfs"), Notices()
        logger.addHandler(handler)
        context.call_on_close(lambda: logger.removeHandler(handler))
        try:
            return self._invoke_plainly(context)
        except HfsError as error:
            if os.environ.get("HFS_DEBUG"):
                raise
            click.echo(f"Error: {printable(str(error))}", err=True)
            context.exit(2)
        except KeyboardInterrupt:
            click.echo("Interrupted.", err=True)
            context.exit(130)

    def _invoke_plainly(self, context: click.Context) -> object:
        """Makes a misplaced option, or a crash of a plugin's command, an error of ours."""
        try:
            return super().invoke(context)
        except click.NoSuchOption as error:
            if any(error.option_name in option.opts for option in self.params):
                raise InputError(f"{error.option_name} goes before the command's name") from None
            raise
        except (HfsError, click.ClickException, click.Abort, Exit, BrokenPipeError):
            raise
        except Exception as error:
            command = plugins().commands.get(context.invoked_subcommand or "")
            if command is None:
                raise
            culprit = plugins().describe("commands", command)
            raise PluginError(f"{culprit} failed: {describe_failure(error)}") from error


def _split(_context: click.Context, _option: click.Parameter, values: tuple[str, ...]) -> list[str]:
    return [name for value in values for name in value.split(",")]


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, message="hfs %(version)s")
@click.option(
    "--plugins-dir",
    multiple=True,
    type=click.Path(path_type=Path),
    metavar="DIR",
    help="Load the .py files of this folder as plugins too.",
)
@click.option(
    "--disable",
    multiple=True,
    callback=_split,
    metavar="NAMES",
    help="Switch these plugins off, as HFS_DISABLE does.",
)
def main(**_read_by_resolve_command: list[str] | tuple[Path, ...]) -> None:
    """Schedule hybrid flow shops. Try `hfs solve`, which runs on a bundled example."""


for _module in (solve, compare, check, promise, diff, inspect, listing, new_plugin):
    main.add_command(_module.command)
