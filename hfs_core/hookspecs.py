"""Everything that a plugin can give. Each hook takes no argument and returns a list."""

from __future__ import annotations

from typing import TYPE_CHECKING

import pluggy

if TYPE_CHECKING:
    import click

    from hfs_core.decoding.evaluator import Evaluator
    from hfs_core.decoding.machine_rules import MachineRule
    from hfs_core.decoding.rules import Rule
    from hfs_core.interfaces.formats import InstanceSet, Reader, Writer
    from hfs_core.interfaces.heuristics import Heuristic
    from hfs_core.model.constraint import Constraint
    from hfs_core.model.objective import Objective
    from hfs_core.model.variant import Variant
    from hfs_core.plans.plan import Plan

hookspec = pluggy.HookspecMarker("hfs")
hookimpl = pluggy.HookimplMarker("hfs")
"""Marks a function of a plugin as a hook.

A contested name goes to the core, and then to the distribution ``hfs-NAME``. A hook marked
``@hookimpl(trylast=True)`` gives its names up to any other. Our newer plugins do that, so they
never take a name from yours.

A plugin can call a hook of its own with ``plugins().gather(name, type)``. Others mark that
``@hookimpl(optionalhook=True)``. Ours are ``hfs_book_columns``, ``hfs_cpsat_models`` and
``hfs_cpsat_objectives``.
"""


@hookspec
def hfs_heuristics() -> list[Heuristic]:
    """Functions marked with ``@heuristic``."""


@hookspec
def hfs_rules() -> list[Rule]:
    """Dispatching rules for the stages after the first."""


@hookspec
def hfs_machine_rules() -> list[MachineRule]:
    """Rules that choose an operation's machine."""


@hookspec
def hfs_objectives() -> list[Objective]:
    """What a schedule can be judged by."""


@hookspec
def hfs_constraints() -> list[type[Constraint]]:
    """Subclasses of ``Constraint``."""


@hookspec
def hfs_variants() -> list[type[Variant]]:
    """Subclasses of ``Variant``."""


@hookspec
def hfs_evaluators() -> list[type[Evaluator]]:
    """Subclasses of ``Evaluator``."""


@hookspec
def hfs_plans() -> list[type[Plan]]:
    """Subclasses of ``Plan``: faster ways to score a search's moves in some shops.

    The fastest that takes a shop is used. ``plugins/lines/hfs_lines/plan.py`` is an example, and
    `hfs_core.engine` has the names that such a class needs.
    """


@hookspec
def hfs_readers() -> list[Reader]:
    """Readers of instance files, and of schedule files."""


@hookspec
def hfs_instance_sets() -> list[InstanceSet]:
    """Testbeds."""


@hookspec
def hfs_writers() -> list[Writer]:
    """Writers of schedule files, chosen by suffix."""


@hookspec
def hfs_commands() -> list[click.Command]:
    """Subcommands of ``hfs``."""
