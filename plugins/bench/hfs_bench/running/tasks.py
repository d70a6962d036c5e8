"""What a worker is told: once about the experiment, and then about each run."""

import platform
import uuid
from pathlib import Path
from typing import NamedTuple

import attrs

from hfs_bench.heuristics.entrants import Entrant, Needs
from hfs_bench.running.packed_shops import PackedShop
from hfs_bench.storage.plan import RunKey
from hfs_core import HfsError, Instance, plugins


class UnfitWorkerError(HfsError):
    """A worker cannot run the experiment, which is no failure of any heuristic."""


class Task(NamedTuple):
    """A run, the wall seconds after which it counts as hung, and its limit as text.

    ``entrant`` is for a heuristic that was not yet known when the workers started.
    """

    key: RunKey
    packed: PackedShop
    timeout: float
    limit: str | None = None
    entrant: Entrant | None = None

    @property
    def instance(self) -> Instance:
        return self.packed.bare


def check_python(worker: str, command: str) -> None:
    """Functions travel as bytecode, which crashes any Python but the ``3.x`` that made it."""
    theirs, ours = (".".join(version.split(".")[:2]) for version in (worker, command))
    if theirs != ours:
        raise UnfitWorkerError(
            f"has Python {theirs}, and this command has {ours}; start it with Python {ours}"
        )


def python_files(folder: Path) -> dict[str, bytes]:
    return {file.name: file.read_bytes() for file in folder.glob("*.py") if file.is_file()}


@attrs.frozen(kw_only=True)
class WorkerSettings:
    """The same for all the runs of one command.

    Attributes
    ----------
    evaluator
        A name, or the pickle of a class that is not installed.
    shop_sources
        What the shops need of the plugins, with the hashes that a worker's must equal.
    loose_plugins
        The files of each plugins folder as they were at the start, for workers that lack them.
    """

    entrants: dict[str, Entrant]
    evaluator: str | bytes | None
    keep_schedules: bool
    front_points: int | None = None
    shop_sources: dict[Needs, dict[str, str]] = attrs.field(factory=dict)
    loose_plugins: dict[str, dict[str, bytes]] = attrs.field(
        factory=lambda: {str(each): python_files(each) for each in plugins().directories}
    )
    disabled: tuple[str, ...] = attrs.field(factory=lambda: plugins().disabled)
    python: str = attrs.field(factory=platform.python_version)
    token: str = attrs.field(factory=lambda: uuid.uuid4().hex)
