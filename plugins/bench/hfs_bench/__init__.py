"""Testbeds, experiments, statistics and reports for hfs.

The public surface is the names in ``__all__``. Each row below uses only the rows under it:

    commands               the command line
    launching              bench, reproduce, calibrate, starts and report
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

from hfs_bench.commands import COMMANDS
from hfs_core import Instance, InstanceSet, hookimpl

if TYPE_CHECKING:
    from hfs_bench.analysis.experiment import Experiment
    from hfs_bench.launching import bench, calibrate, report, reproduce, starts
    from hfs_bench.shops.generating import generate

__all__ = ["Experiment", "bench", "calibrate", "generate", "report", "reproduce", "starts"]

_HOMES = {"Experiment": "analysis.experiment", "generate": "shops.generating"}


def __getattr__(name: str) -> object:
    # Every hfs command loads this module, so the working modules wait for their first use.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"hfs_bench.{_HOMES.get(name, 'launching')}"), name)


def _testbed(name: str) -> list[Instance]:
    from hfs_bench.shops.testbeds import testbed

    return testbed(name)


@hookimpl
def hfs_instance_sets() -> list[InstanceSet]:
    return [
        InstanceSet(name, partial(_testbed, name), f"360 shops drawn as the 2018 study's, {use}.")
        for name, use in (("beta1", "for comparisons"), ("beta2", "for calibration"))
    ]


@hookimpl
def hfs_commands() -> list[click.Command]:
    return COMMANDS
