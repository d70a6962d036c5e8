"""The plans of which none is better than another in every objective. See docs/fronts.md."""

import click

from hfs_core import hookimpl
from hfs_front.fronts import Front
from hfs_front.geometry import hypervolume
from hfs_front.search import front

__all__ = ["Front", "front", "hypervolume"]


class _LazyCommand(click.Command):
    """Every program that uses hfs loads this module, and few of them need the command line."""

    def make_context(
        self,
        info_name: str | None,
        args: list[str],
        parent: click.Context | None = None,
        **extra: object,
    ) -> click.Context:
        from hfs_front.command import command

        return command.make_context(info_name, args, parent, **extra)


@hookimpl(trylast=True)
def hfs_commands() -> list[click.Command]:
    return [_LazyCommand("front", help="Show how two or more objectives trade off.")]
