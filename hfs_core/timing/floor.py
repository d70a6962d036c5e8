"""The engine's state: the operations, the machines, and what is placed so far.

An operation's number is ``stage * jobs + job``. Machines count through the whole shop.
"""

from collections.abc import MutableSequence
from typing import NamedTuple

from hfs_core.model.arrays import Ints
from hfs_core.model.constraint import Tables
from hfs_core.model.placement import Placement
from hfs_core.timing.compiler import Bound

NONE = -1
ANY_MACHINE = ANY_LOAD = -1
FIRST_FREE, LAST_FREE, LOWEST_NUMBER = range(3)
"""Which machine is taken, of those on which an operation ends equally early."""


class Task(Placement):
    """An operation, with what only the engine reads."""

    pin: int = 0  # its machine, or ANY_MACHINE
    load: int = 0  # it joins a load whose first job has this number, or with ANY_LOAD, if that pays
    has_loads: int = 0
    not_before: int = 0
    is_fixed: int = 0
    has_started: int = 0  # then it runs from `not_before` to `actual_end`, whatever the rules say
    actual_end: int = 0
    is_overdue: int = 0  # its job has already waited longer, or found less room, than is allowed
    earlier: int = 0  # the job's operations before and after it
    later: int = 0
    before: int = 0  # the machine's operation before it
    leader: int = 0  # the first operation of its load, which is most often itself
    mates: int = 0  # how many of its load were placed before it
    after: int = 0  # of a leader: the first operation of the machine's next load
    found_free: int = 0  # when the machine fell free for it
    found_held: int = 0  # the same of the job's previous machine, before the job left it
    queued: int = 0  # its first arrival at any machine, once the earlier operation is placed
    waits: int = 0  # whether its machine held it up, and not its job
    least_end: int = 0  # three demands of operations that were placed after it
    least_free: int = 0
    least_time: int = 0
    choice: int = 0  # of a machine and a load, which stays when others delay it; 0 before any


class Machine:
    """What the engine remembers of one machine while it places operations."""

    row: int = 0  # where its times begin
    last: int = 0
    last_job: int = 0
    free: int = 0


class Step:
    """What was placed at one place of the order, and how far back that moved other operations."""

    task: int = 0
    pin: int = 0
    load: int = 0
    reach: int = 0
    ready: int = 0
    origin: int = 0  # the job's previous machine


class Status:
    placed: int = 0
    reached: int = 0  # the steps that have ever been placed, of which some may be taken back
    busy: int = 0  # the work and the setups so far, of each load once
    setups: int = 0  # the setups alone
    ties: int = 0
    work_weight: int = 0  # how often work and setup count, beside the end, in choosing a machine
    has_queues: int = 0  # whether to work out `Task.queued`


class Floor(NamedTuple):
    tasks: MutableSequence[Task]
    machines: MutableSequence[Machine]
    steps: MutableSequence[Step]
    status: MutableSequence[Status]  # only one
    order: Ints
    times: Ints
    first_machine: Ints  # of each stage, and lastly the number of machines
    tables: Tables
    machine_rule: Bound  # ranks the machine that the operation of this number is tried on
