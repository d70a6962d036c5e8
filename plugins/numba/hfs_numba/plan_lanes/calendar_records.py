"""Writing a `hfs_factory.Calendar` as the record that `hfs_numba.plan_lanes.calendars` reads."""

from typing import Protocol

import numpy as np

from hfs_core.toolkit import Ints
from hfs_numba.plan_lanes import calendars as field

_BUCKETS_PER_SPAN = 4


class Calendar(Protocol):
    period: int
    open: Ints
    closed: Ints
    extra: Ints
    open_work: Ints
    has_shifts: bool
    always_open: bool


def calendar_record(calendar: Calendar, at: int, never: int, most_spans: int) -> Ints:
    """A record for the place ``at``. No time that is asked for, or given, reaches ``never``."""
    period, opens = calendar.period, calendar.open.ravel()
    if not calendar.has_shifts:
        period, opens = never + 1, np.array([0, never])
    phase = int(opens[0])
    if len(opens) > 2 and opens[0] == 0 and opens[-1] == period:
        # The last span goes on into the first, so the record's period starts with it.
        phase, opens = int(opens[-2]) - period, np.append(opens[-2] - period, opens[1:-2])
    closed = np.append(calendar.closed.ravel(), [2 * never, 2 * never + 1])
    periods = min(-(-2 * most_spans // len(opens)), never // period + 1)
    shifts = (opens + period * np.arange(periods)[:, None]).ravel()
    extra = np.minimum(calendar.extra[calendar.extra[:, 0] < never], never)
    if len(early := extra[extra[:, 0] < shifts[-1]].ravel()):
        # An extra span includes the shifts that it touches.
        shifts = np.sort(np.append(_without(shifts, early), early))
    extra = np.append(extra, [2 * never, 2 * never + 1])
    # The last span holds nothing, and ends every walk.
    listed = np.append(np.clip(_without(shifts, closed), 0, never), [never, never])
    last_start = int(listed[max(len(listed) - 4, 0)])
    shift = (2 * last_start // (_BUCKETS_PER_SPAN * len(listed))).bit_length()
    firsts = np.arange((last_start >> shift) + 2) << shift
    spans = np.minimum(np.searchsorted(listed[1::2], firsts, "right"), len(listed) // 2 - 1)
    head = np.zeros(field.FIELDS, np.int64)
    head[field.OPEN :] = at + np.cumsum([len(head), *map(len, (opens, extra, closed, listed))])
    head[field.PERIOD], head[field.PHASE], head[field.NEVER] = period, phase, never
    head[field.WORK_PER_PERIOD] = (opens[1::2] - opens[::2]).sum()
    head[field.SHIFT], head[field.LAST_BUCKET] = shift, len(firsts) - 1
    buckets = head[field.LISTED] + 2 * spans
    return np.concatenate([head, opens - phase, extra, closed, listed, buckets])


def _without(spans: Ints, closed: Ints) -> Ints:
    edges = np.union1d(spans, closed)
    inside, shut = (np.searchsorted(each, edges, "right") % 2 for each in (spans, closed))
    return edges[np.diff(inside > shut, prepend=False)]
