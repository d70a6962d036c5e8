"""Testbeds, experiments, statistics and reports for hfs.

The public surface is the names in ``__all__``. Each row below uses only the rows under it:

    commands               the command line
    launching, runner      bench and its like; runs on demand, for tuning
    planning               a plan from their arguments, and its runs
    reporting              the report's page, tables and figures
    analysis, running      statistics of the stored runs; workers that do the runs
    shops, heuristics      what an experiment is given
    storage, published     the experiment's folder; the study's own figures
"""

import importlib
from functools import partial
from typing import TYPE_CHECKING

import click

from hfs_bench.commands import COMMANDS, ShopsCommand
from hfs_core import Instance, InstanceSet, hookimpl

if TYPE_CHECKING:
    from hfs_bench.analysis.experiment import Experiment
    from hfs_bench.launching import bench, calibrate, read_shops, report, reproduce, starts
    from hfs_bench.runner import Runner
    from hfs_bench.shops.generating import generate

__all__ = [
    "Experiment",
    "Runner",
    "ShopsCommand",
    "bench",
    "calibrate",
    "generate",
    "read_shops",
    "report",
    "reproduce",
    "starts",
]

_HOMES = {"Runner": "runner", "Experiment": "analysis.experiment", "generate": "shops.generating"}


def __getattr__(name: str) -> object:
    # Every hfs command loads this module, so the working modules wait for their first use.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"hfs_bench.{_HOMES.get(name, 'launching')}"), name)


def _testbed(name: str) -> list[Instance]:
    from hfs_bench.shops.testbeds import hard_testbed, testbed

    return hard_testbed() if name == "hard1" else testbed(name)


@hookimpl
def hfs_instance_sets() -> list[InstanceSet]:
    return [
        InstanceSet(name, partial(_testbed, name), f"360 shops drawn as the 2018 study's, {use}.")
        for name, use in (("beta1", "for comparisons"), ("beta2", "for calibration"))
    ]


@hookimpl(specname="hfs_instance_sets", trylast=True)
def hfs_later_instance_sets() -> list[InstanceSet]:
    """Last, so that a plugin which had the name first keeps it."""
    text = "360 shops of beta1's kinds: the hardest tenth of 3,600."
    return [InstanceSet("hard1", partial(_testbed, "hard1"), text)]


@hookimpl
def hfs_commands() -> list[click.Command]:
    return COMMANDS
