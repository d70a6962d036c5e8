"""The engine's state: the operations, the machines, and what is placed so far.

An operation's number is ``stage * jobs + job``. Machines count through the whole shop.
"""

from collections.abc import MutableSequence
from typing import NamedTuple

from hfs_core.model.arrays import Ints
from hfs_core.model.constraint import Tables
from hfs_core.model.placement import Placement

NONE = -1
ANY_MACHINE = -1


class Task(Placement):
    """An operation, with what only the engine reads."""

    pin: int = 0  # its machine, or ANY_MACHINE
    not_before: int = 0
    is_fixed: int = 0
    earlier: int = 0  # the job's operations before and after it
    later: int = 0
    before: int = 0  # the machine's operations before and after it
    after: int = 0
    found_free: int = 0  # when the machine fell free for it
    queued: int = 0  # its first arrival at any machine, once the earlier operation is placed
    waits: int = 0  # whether its machine held it up, and not its job
    least_end: int = 0  # two demands of operations that were placed after it
    least_free: int = 0


class Machine:
    row: int = 0  # where its times begin
    last: int = 0
    free: int = 0


class Step:
    """What was placed at one place of the order, and how far back that moved other operations."""

    task: int = 0
    pin: int = 0
    reach: int = 0


class Status:
    placed: int = 0
    reached: int = 0  # the steps that have ever been placed, of which some may be taken back
    fits_closely: int = 0  # of equal machines it takes the last to fall free, and not the first
    work_weight: int = 0  # how often work and setup count, beside the end, in choosing a machine
    has_arrivals: int = 0
    needs_setup_start: int = 0


class Floor(NamedTuple):
    tasks: MutableSequence[Task]
    machines: MutableSequence[Machine]
    steps: MutableSequence[Step]
    status: MutableSequence[Status]  # only one
    order: Ints
    times: Ints
    first_machine: Ints  # of each stage, and lastly the number of machines
    tables: Tables
