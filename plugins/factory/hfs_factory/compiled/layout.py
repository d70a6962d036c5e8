"""A factory as flat arrays, for the lanes."""

from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from hfs_core import Costing, Instance
from hfs_core.toolkit import Ints
from hfs_factory.calendars import Calendar
from hfs_factory.features import all_tables

if TYPE_CHECKING:
    from hfs_numba.kernels import Program

# Columns of Shop.stages and .machines. Machines count through the shop.
FROM, TO, FAMILIES, BETWEEN, HAS_SETUPS, NEEDS_JOB, UNBROKEN = range(7)
FIRST, CALENDAR = range(2)
# Columns of a field of Lanes.words, and rows of a calendar's Lanes.clocks
WORD, SHIFT, MASK = range(3)
WORKED, FINISH, ROOM = range(3)

# With no more than this, the sum of four times fits in a lane.
_LANE_TIME_BITS = 28
SPARE_CELLS = np.zeros(32, np.int64)  # after a table, for `simd.gather_among`
MOST_CLOCK_TICKS = 4_000_000
"""Of all calendars together. Each tick takes 12 bytes."""


class Shop(NamedTuple):
    """``setups`` holds every row of ``between`` and ``first``, one after the other."""

    stages: Ints
    machines: Ints
    times: Ints  # [machine, job]
    family: Ints  # [stage, job]
    lags: Ints  # [stage, job]
    setups: Any
    release: Ints


class Goal(NamedTuple):
    """What `Costing` says, each job's total time, and room to find a repeated job."""

    kind: int
    target: Ints
    weights: Ints
    totals: Ints
    seen: Ints


class Lanes(NamedTuple):
    """The lanes' own tables, all of 32-bit integers, and their room.

    A gather is the dearest step. So a job's numbers at a stage are packed as fields into few
    ``words``, and a calendar is a table in ``clocks`` with an entry for each tick up to ``limit``.
    """

    bits: int
    limit: int
    words: Any
    stage_fields: Ints  # [stage, family or lag]
    time_fields: Ints  # [machine]
    clocks: Any  # [calendar, row, tick]
    keys: Any  # [row, lane]
    state: Any  # [machine of a stage, number, lane]
    last_keys: Any  # [stage, row]
    last_steps: Any  # [stage, row, number]
    marks: Any


class Queues(NamedTuple):
    """What the lanes need under other rules than FIFO."""

    program: "Program"
    kinds: Ints
    askers: Ints  # 1 where the rule sees the machine
    times: Ints  # [stage, job]: the shop's own, which a rule sees
    rows: Any  # like `Lanes.keys`: each key's time
    on_machine: Any  # [row, setup or time, lane]


def shop_arrays(instance: Instance) -> tuple[Shop, list[Calendar]]:
    stages = all_tables(instance).stages
    each_calendar = (each for table in stages for each in table.calendars if not each.always_open)
    numbers = {each: number for number, each in enumerate(dict.fromkeys(each_calendar))}
    stage_rows, machine_rows, setups = [], [], []
    machine = cell = 0
    for table in stages:
        count, families = table.first.shape
        has_setups = table.between.any() or table.first.any()
        flags = has_setups, table.needs_job, table.unbroken
        stage_rows.append([machine, machine + count, families, cell, *flags])
        machine_rows += [
            [cell + (families + k) * families, numbers.get(each, -1)]
            for k, each in enumerate(table.calendars)
        ]
        setups += [table.between.ravel(), table.first.ravel()]
        machine, cell = machine + count, cell + (families + count) * families
    narrow = max(int(each.max()) for each in setups) < 2**31
    shop = Shop(
        np.array(stage_rows, np.int64),
        np.array(machine_rows, np.int64),
        np.concatenate([table.times for table in stages]),
        np.array([table.family for table in stages]),
        np.array([table.lags for table in stages]),
        np.concatenate([*setups, SPARE_CELLS], dtype=np.int32 if narrow else np.int64),
        instance.release.copy(),
    )
    return shop, list(numbers)


def goal_arrays(costing: Costing) -> Goal:
    totals = costing.instance.times.sum(axis=1)
    target, weights = np.array([costing.target, costing.weights], np.int64)
    return Goal(int(costing.kind), target, weights, totals, np.zeros_like(totals))


def lane_arrays(
    shop: Shop, calendars: list[Calendar], makespan: int, zeros: Any, lanes: int
) -> Lanes | None:
    """None if the lanes cannot hold a schedule that is somewhat longer than ``makespan``."""
    stages, jobs = shop.family.shape
    bits = max((jobs - 1).bit_length(), 31 - _LANE_TIME_BITS)
    limit = 2 ** (31 - bits) - 1
    largest = max(each.max() for each in (shop.times, shop.setups, shop.lags))
    if calendars:
        limit = min(limit, 2 * makespan + 1, MOST_CLOCK_TICKS // len(calendars))
    if largest >= 2**_LANE_TIME_BITS or limit <= makespan * 1.1 or len(shop.setups) >= 2**31:
        return None
    words: list[Ints] = []
    stage_fields, time_fields = [], []
    for stage, (first, last) in enumerate(shop.stages[:, :2].tolist()):
        fields = _packed([shop.family[stage], shop.lags[stage], *shop.times[first:last]], words)
        stage_fields.append(fields[:2])
        time_fields += fields[2:]
    clocks = np.zeros((len(calendars), 3, limit + 1 if calendars else 0), np.int32)
    for calendar, rows in zip(calendars, clocks, strict=True):
        _fill_clock(calendar, rows, limit)
    widest = int((shop.stages[:, TO] - shop.stages[:, FROM]).max())
    return Lanes(
        bits,
        limit,
        np.concatenate([*words, SPARE_CELLS], dtype=np.int32),
        np.array(stage_fields, np.int64),
        np.array(time_fields, np.int64),
        clocks,
        zeros((jobs + 1, lanes), np.int32),
        zeros((widest, 3, lanes), np.int32),
        np.zeros((stages + 1, jobs), np.int32),
        np.zeros((stages, jobs, 3), np.int32),
        np.zeros(jobs, np.int32),
    )


def _packed(rows: list[Ints], words: list[Ints]) -> list[tuple[int, int, int]]:
    """Adds the rows to new words, and gives each one's field. A repeated row is stored once."""
    fields: list[tuple[int, int, int]] = []
    used = 32
    for number, row in enumerate(rows):
        if number and np.array_equal(row, rows[number - 1]):
            fields.append(fields[-1])
            continue
        width = int(row.max()).bit_length()
        if used + width > 31:
            words.append(np.zeros_like(row))
            used = 0
        words[-1] |= row << used
        fields.append(((len(words) - 1) * len(row), used, 2**width - 1))
        used += width
    return fields


def _fill_clock(calendar: Calendar, rows: Any, limit: int) -> None:
    """By tick: the work before it. By amount of work: when it is done, and the room after it.

    Whatever is not done before ``limit`` is done at ``limit``, which stands for "too late".
    """
    period = np.zeros(min(calendar.period, limit), bool)
    for begin, end in calendar.open.tolist():
        period[begin:end] = True
    works = np.tile(period, -(-limit // len(period)))[:limit]
    for begin, end in calendar.extra.tolist():
        works[begin:end] = True
    for begin, end in calendar.closed.tolist():
        works[begin:end] = False
    moments = np.flatnonzero(works)
    rows[WORKED, 1:] = works.cumsum(dtype=np.int32)
    rows[FINISH], rows[ROOM] = limit, 2**_LANE_TIME_BITS
    rows[FINISH, 1 : len(moments) + 1] = moments + 1
    stops = np.flatnonzero(np.diff(moments, append=2 * limit + 1) > 1) + 1
    rows[ROOM, : len(moments)] = stops.repeat(np.diff(stops, prepend=0)) - np.arange(len(moments))
