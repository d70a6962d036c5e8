"""When work ends under a calendar. A calendar is a record in one array of cells.

The record starts with the fields below. Its first working spans are listed, and *buckets* of equal
length point into that list. Later times are worked out from the period and the other spans.
A list of spans is flat: start, end, start, end.
"""

import numpy as np

from hfs_numba.jit import inlined, inner
from hfs_numba.plan_lanes.wide_type import (
    Cells,
    Lanes,
    every,
    in_lane,
    larger,
    like,
    lowest,
    smaller,
    where,
    width,
    with_lane,
)

PERIOD, PHASE, WORK_PER_PERIOD, NEVER, SHIFT, LAST_BUCKET = range(6)
# Where each of the record's lists starts. Each ends where the next starts.
OPEN, EXTRA, CLOSED, LISTED, BUCKETS = range(6, 11)
FIELDS = 11
_LONGEST_WALK = 64


@inlined
def finish(cells: Cells, calendar: int, ready: Lanes, work: Lanes, unbroken: bool) -> Lanes:
    """The end of work that starts at ``ready`` or later; for one time, or for one in each lane."""
    bucket = smaller(lowest(ready) >> cells[calendar + SHIFT], cells[calendar + LAST_BUCKET])
    span, end = cells[cells[calendar + BUCKETS] + bucket], ready + work
    if every((ready >= cells[span]) & (end <= cells[span + 1])):
        return end
    return _walk(cells, calendar, span, ready, work, unbroken)


@inner
def _walk(
    cells: Cells, calendar: int, span: int, ready: Lanes, work: Lanes, unbroken: bool
) -> Lanes:
    never = cells[calendar + NEVER]
    end, left = like(ready, never), work
    for at in range(span, smaller(span + _LONGEST_WALK, cells[calendar + BUCKETS]), 2):
        room = cells[at + 1] - larger(ready, cells[at])
        end = smaller(end, where(left <= room, cells[at + 1] - room + left, never))
        if every(end < never):
            return end
        if not unbroken:
            left = larger(left - larger(room, 0), 0)
    for lane in range(width(ready)):
        # As 64-bit numbers, so that it is compiled once.
        start, time = np.int64(in_lane(ready, lane)), np.int64(in_lane(work, lane))
        end = with_lane(end, lane, _work_out(cells, calendar, start, time, unbroken))
    return end


@inner
def _work_out(cells: Cells, calendar: int, ready: int, work: int, unbroken: bool) -> int:
    period, phase = cells[calendar + PERIOD], cells[calendar + PHASE]
    opens, extras, closes = (
        cells[calendar + OPEN],
        cells[calendar + EXTRA],
        cells[calendar + CLOSED],
    )
    time, left = ready, work
    while True:
        turn = (time - phase) // period * period + phase
        opening = _next_edge(cells, opens, extras, time - turn)
        extra = _next_edge(cells, extras, closes, time)
        closing = _next_edge(cells, closes, cells[calendar + LISTED], time)
        if (closing - closes) % 2:
            time = cells[closing]
        elif (extra - extras) % 2:
            stop = smaller(cells[extra], cells[closing])
            if time + left <= stop:
                return time + left
            if not unbroken:
                left -= stop - time
            time = stop
        elif opening == extras:
            time = smaller(turn + period, cells[extra])
        elif (opening - opens) % 2 == 0:
            time = smaller(turn + cells[opening], cells[extra])
        else:
            stop = smaller(turn + cells[opening], cells[closing])
            if time + left <= stop:
                return time + left
            if not unbroken:
                left -= stop - time
                per_period = cells[calendar + WORK_PER_PERIOD]
                regular = smaller(cells[closing], cells[extra]) - stop
                whole = smaller((left - 1) // per_period, regular // period)
                stop, left = stop + whole * period, left - whole * per_period
            time = stop


@inner
def _next_edge(cells: Cells, low: int, high: int, time: int) -> int:
    while low < high:
        middle = (low + high) >> 1
        if cells[middle] <= time:
            low = middle + 1
        else:
            high = middle
    return low
