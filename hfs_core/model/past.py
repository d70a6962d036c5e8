"""What has really happened: as people report it, and as a replanned schedule keeps it."""

import datetime
import functools
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple, TypeAlias

import attrs
import numpy as np
from numpy.typing import NDArray

from hfs_core.model.arrays import Ints
from hfs_core.model.constraint import Constraint
from hfs_core.model.instance import Instance

Cells: TypeAlias = NDArray[np.bool_]
Moment: TypeAlias = float | Decimal | str | datetime.datetime


class Report(NamedTuple):
    """What happened to a job at a stage. With a start and no end, it is running.

    A time is a number in the user's unit, or a date. ``machine`` is a name or a number from 1, and
    None for the planned one.
    """

    job: str
    stage: str
    start: Moment | None = None
    end: Moment | None = None
    expected_end: Moment | None = None
    machine: int | str | None = None


def _as_reports(given: Iterable[Report]) -> tuple[Report, ...]:
    return tuple(Report(*each) for each in given)


@attrs.frozen
class Reports(Constraint):
    """The reports that came with a shop, as in an order book. Only `replan` reads them."""

    name = "progress"
    decimals = 0
    reports: tuple[Report, ...] = attrs.field(converter=_as_reports)

    @classmethod
    def of(cls, shop: Instance) -> list[Report]:
        return [row for each in shop.constraints if isinstance(each, cls) for row in each.reports]


@attrs.frozen(eq=False, kw_only=True, slots=False)
class Past:
    """What a replanned schedule knows of the time before ``now``. Tables ``[job, stage]``, ticks.

    Attributes
    ----------
    start, end, machine
        Of the work that has started. These are facts, and may break any rule of the shop. The
        machine is -1 for all other work.
    running
        The work that has started and is not finished.
    actual_start, actual_end, expected_end
        The times that a person gave, or `NEVER`.
    overdue
        The next operation of a started job, if a limit on waiting or on room can no longer be kept.
    pinned
        The work that must keep its machine and its start.
    old_start, old_machine
        Where the old plan had each operation. The machine is -1 for a new one.
    left_with
        By stage and machine: the family of its last job, if that job is no longer in the shop.
    """

    now: int
    start: Ints
    end: Ints
    machine: Ints
    running: Cells
    actual_start: Ints
    actual_end: Ints
    expected_end: Ints
    overdue: Cells
    pinned: Cells
    old_start: Ints
    old_machine: Ints
    left_with: Mapping[tuple[int, int], str] = attrs.field(factory=dict)

    @classmethod
    def of(cls, shop: Instance) -> "Past | None":
        """That of the shop which a heuristic gets in replanning. Other shops have none."""
        return next((each.past for each in shop.constraints if isinstance(each, HoldsPast)), None)

    @functools.cached_property
    def started(self) -> Cells:
        return self.machine >= 0


@attrs.frozen(eq=False)
class HoldsPast(Constraint):
    """The engine and the validator take a shop's past from this constraint."""

    name = "started_work"
    decimals = 0
    past: Past

    @property
    def never_shorter(self) -> bool:
        return False
