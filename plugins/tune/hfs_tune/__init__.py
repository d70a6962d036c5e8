"""Tuning the parameters of a heuristic, with Optuna."""

import importlib
from typing import TYPE_CHECKING

import click

from hfs_core import hookimpl
from hfs_tune.command import tune_command

if TYPE_CHECKING:
    from hfs_tune.tuning import Tuning, tune

__all__ = ["Tuning", "tune"]


def __getattr__(name: str) -> object:
    # Every hfs command loads this module, so Optuna waits for its first use.
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module("hfs_tune.tuning"), name)


@hookimpl(trylast=True)
def hfs_commands() -> list[click.Command]:
    return [tune_command]
