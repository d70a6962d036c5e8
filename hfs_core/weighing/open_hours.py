"""From the wall clock to a machine's working time, and back. Machines count through the shop."""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hfs_core.limits import NO_DUE
from hfs_core.model.addition import blaming
from hfs_core.model.arrays import Ints
from hfs_core.model.instance import Instance

BEGIN, END, WORK_BEFORE = range(3)
_MOST_SPANS, _MOST_DOUBLINGS = 4096, 8
# Setups, lags and slow machines can take a small shop's plan far beyond its horizon.
_FEWEST_SPANS, _MOST_HORIZONS = 128, 32


class OpenHours(NamedTuple):
    """After its last closed span, a machine counts as open. That can only mislead a search."""

    closed: Ints
    rows: Ints  # [machine]: its first row of `closed`, and the row after its last


def open_hours(instance: Instance) -> OpenHours:
    rows = np.zeros((sum(instance.machines), 2), np.int64)
    tables, known = [np.zeros((0, 3), np.int64)], dict[bytes, tuple[int, int]]()
    if any(each.overrides("closed") for each in instance.additions):
        horizon = _horizon(instance)
        cells = [(s, k) for s, count in enumerate(instance.machines) for k in range(count)]
        for row, cell in zip(rows, cells, strict=True):
            spans = [*_closed(instance, *cell, horizon)]
            begin, end = np.array(spans, np.int64).reshape(-1, 2).T
            table = np.column_stack((begin, end, end - (end - begin).cumsum()))
            if (key := table.tobytes()) not in known:
                first = sum(map(len, tables))
                tables.append(table)
                known[key] = first, first + len(table)
            row[:] = known[key]
    return OpenHours(np.concatenate(tables), rows)


def _closed(shop: Instance, stage: int, machine: int, horizon: int) -> Iterator[tuple[int, int]]:
    spans = shop.closed(stage, machine, 0, min(horizon * _MOST_HORIZONS, NO_DUE))
    yield from itertools.islice(spans, _FEWEST_SPANS)
    later = itertools.islice(spans, _MOST_SPANS - _FEWEST_SPANS)
    yield from itertools.takewhile(lambda span: span[0] < horizon, later)


def _horizon(shop: Instance) -> int:
    """Long enough for each machine to do all the shop's work alone, after the last date."""
    dates = np.concatenate((shop.release, shop.due, shop.due_from))
    horizon = work = max(int(shop.times.sum()), 1)
    for each in shop.additions:
        for _ in range(_MOST_DOUBLINGS if each.overrides("closed") else 0):
            with blaming(each):
                if min(map(min, each.open_times(shop, horizon))) >= work:
                    break
            horizon *= 2
    return horizon + int(dates[dates < NO_DUE].max())


def worked(hours: OpenHours, machine: int, time: int) -> int:
    """The working ticks before a time."""
    row = _last_at_most(hours, machine, BEGIN, time)
    if row < hours.rows[machine, 0]:
        return time
    return hours.closed[row, WORK_BEFORE] + max(time - hours.closed[row, END], 0)


def moment(hours: OpenHours, machine: int, work: int) -> int:
    """When the working tick with this number begins."""
    row = _last_at_most(hours, machine, WORK_BEFORE, work)
    if row < hours.rows[machine, 0]:
        return work
    return hours.closed[row, END] + work - hours.closed[row, WORK_BEFORE]


def _last_at_most(hours: OpenHours, machine: int, column: int, value: int) -> int:
    low, high = hours.rows[machine, 0], hours.rows[machine, 1]
    while low < high:
        middle = (low + high) >> 1
        low, high = (middle + 1, high) if hours.closed[middle, column] <= value else (low, middle)
    return low - 1
