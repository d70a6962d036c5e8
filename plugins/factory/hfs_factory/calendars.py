"""When a machine works, and the way between the wall clock and its working time."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hfs_core.toolkit import Ints

FOREVER = 2**61
Pairs = list[tuple[int, int]]


class Calendar:
    """A machine's working time, in ticks.

    It works in the ``open`` spans of every period and in the ``extra`` ones, but not in the
    ``closed``.

    The working ticks are numbered from 0. `worked` goes from the wall clock to that number, and
    `moment` goes back. So an operation is an addition between two look-ups, however late it is.

    Attributes
    ----------
    period, open
        ``open[span]`` is a begin and an end from 0 to ``period``, sorted. A span that passes the
        period's end is here in two parts. Without shifts, the period is 1 and all of it is open.
    closed
        Sorted spans that do not touch each other.
    extra
        Sorted spans of overtime. Each includes the shifts that it touches. None without shifts.
    longest
        The longest operation that can run in the shifts without a pause. `FOREVER` without shifts.
    reach
        For each open span, when work next stops. That is past the period for a first part.
    open_work
        The working ticks of a period before each open span, and lastly all of them.
    closed_work, lost
        ``worked`` at each closed span, and the open ticks lost to the first 0, 1, 2… of them.
    extra_work, gained
        The open ticks before each extra span, and those that the first 0, 1, 2… of them add.
    """

    def __init__(
        self,
        period: int = 1,
        open: Iterable[Sequence[int]] = ((0, 1),),
        closed: Iterable[Sequence[int]] = (),
        extra: Iterable[Sequence[int]] = (),
    ) -> None:
        self.period, spans = _shortest_period(period, _wrapped(period, open))
        self.open, self.closed = _array(spans), _array(merged(closed))
        begins, ends = self.open.T
        self.has_shifts = spans != [(0, self.period)]
        self.always_open = not self.has_shifts and not len(self.closed)
        self.open_work = np.append(0, (ends - begins).cumsum())
        self.reach = ends.copy()
        if begins[0] == 0 and ends[-1] == self.period:
            self.reach[-1] += ends[0] if self.has_shifts else FOREVER - 1
        self.longest = int((self.reach - begins).max())
        self.extra = _array(merged(map(self._with_its_shifts, merged(extra) * self.has_shifts)))
        before, after = self._shifts_before(self.extra).T
        self.gained = np.append(0, (np.diff(self.extra).ravel() - (after - before)).cumsum())
        self.extra_work = before + self.gained[:-1]
        before, after = self._open_before(self.closed).T
        self.lost = np.append(0, (after - before).cumsum())
        self.closed_work = before - self.lost[:-1]
        # One number is looked up several times as fast in a list.
        self._begins, self._open_work = begins.tolist(), self.open_work.tolist()
        self._closed_begins, self._reach = self.closed[:, 0].tolist(), self.reach.tolist()
        self._closed_work, self._lost = self.closed_work.tolist(), self.lost.tolist()
        self._extra_begins, self._extra_work = self.extra[:, 0].tolist(), self.extra_work.tolist()
        self._extras = np.column_stack((self.extra, self.extra_work, self.gained[1:])).tolist()

    def worked(self, time: Any) -> Any:
        """The working ticks before a time, or before each time of an array."""
        if self.always_open:
            return time
        if isinstance(time, np.ndarray):
            works = self._open_before(time)
            if not len(self.closed):
                return works
            counts = np.searchsorted(self.closed[:, 0], time, "right")
            return np.maximum(works - self.lost[counts], np.append(0, self.closed_work)[counts])
        periods, rest = divmod(time, self.period)
        work = periods * self._open_work[-1]
        if span := bisect_right(self._begins, rest):
            work += min(
                self._open_work[span - 1] + rest - self._begins[span - 1], self._open_work[span]
            )
        if begun := bisect_right(self._extra_begins, time):
            begin, end, before, gained = self._extras[begun - 1]
            work = before + time - begin if time < end else work + gained
        if passed := bisect_right(self._closed_begins, time):
            return max(work - self._lost[passed], self._closed_work[passed - 1])
        return work

    def moment(self, work: Any) -> Any:
        """When the working tick with this number begins. It takes an array too."""
        if self.always_open:
            return work
        if isinstance(work, np.ndarray):
            work = work + self.lost[np.searchsorted(self.closed_work, work, "right")]
            if not len(self.extra):
                return self._moment_in_shifts(work)
            counts = np.searchsorted(self.extra_work, work, "right")
            within = work + (self.extra[:, 0] - self.extra_work)[counts - 1]
            is_extra = (counts > 0) & (within < self.extra[counts - 1, 1])
            return np.where(is_extra, within, self._moment_in_shifts(work - self.gained[counts]))
        work += self._lost[bisect_right(self._closed_work, work)]
        if begun := bisect_right(self._extra_work, work):
            begin, end, before, gained = self._extras[begun - 1]
            if work - before < end - begin:
                return begin + work - before
            work -= gained
        periods, rest = divmod(work, self._open_work[-1])
        span = bisect_right(self._open_work, rest) - 1
        return periods * self.period + self._begins[span] + rest - self._open_work[span]

    def next_break(self, time: Any) -> Any:
        """When work next stops after a working moment, or after each of an array."""
        if isinstance(time, np.ndarray):
            rest = time % self.period
            shift = time - rest + self.reach[np.searchsorted(self.open[:, 0], rest, "right") - 1]
            if len(self.extra):
                spans, is_extra = self._extra_at(time)
                shift = np.where(is_extra, self.extra[spans, 1], shift)
            closings = np.append(self.closed[:, 0], FOREVER)
            return np.minimum(shift, closings[np.searchsorted(closings, time, "right")])
        rest = time % self.period
        stop = time - rest + self._reach[bisect_right(self._begins, rest) - 1]
        if (begun := bisect_right(self._extra_begins, time)) and time < self._extras[begun - 1][1]:
            stop = self._extras[begun - 1][1]
        passed = bisect_right(self._closed_begins, time)
        return min([stop, *self._closed_begins[passed : passed + 1]])

    def first_fit(self, work: Any, time: Any) -> Any:
        """The first working tick from ``work`` on which ``time`` ticks follow without a pause.

        Both are numbers, or arrays of one shape. No time may be above `longest`.
        """
        if np.max(time, initial=0) > self.longest if np.ndim(time) else time > self.longest:
            raise ValueError("the time fits in no span")
        while not self.always_open:
            start = self.moment(work)
            room = self.next_break(start) - start
            short = room < time
            if not (short.any() if isinstance(short, np.ndarray) else short):
                break
            work = work + room * short
        return work

    def breaks(self, begin: int, end: int) -> Iterator[tuple[int, int]]:
        """Each span from ``begin`` to ``end`` in which the machine does not work, in order."""
        while begin < end and not self.always_open:
            opens = self.moment(self.worked(begin))
            if opens > begin:
                yield begin, min(opens, end)
            begin = self.next_break(opens)

    def _with_its_shifts(self, span: tuple[int, int]) -> tuple[int, int]:
        """The span, from the last break before it to the first one after it."""
        begin, end = span
        for opens, closes in zip(self.open[:, 0].tolist(), self.reach.tolist(), strict=True):
            if (passed := (span[0] - opens) % self.period) <= closes - opens:
                begin = min(begin, max(span[0] - passed, 0))
            if (passed := (span[1] - opens) % self.period) < closes - opens:
                end = max(end, span[1] - passed + closes - opens)
        return begin, end

    def _extra_at(self, time: Ints) -> tuple[Ints, NDArray[np.bool_]]:
        """The last extra span that has begun, or -1, and whether the time is within it."""
        spans = np.searchsorted(self.extra[:, 0], time, "right") - 1
        return spans, (spans >= 0) & (time < self.extra[spans, 1])

    def _open_before(self, time: Ints) -> Ints:
        if not len(self.extra):
            return self._shifts_before(time)
        spans, is_extra = self._extra_at(time)
        within = time + (self.extra_work - self.extra[:, 0])[spans]
        return np.where(is_extra, within, self._shifts_before(time) + self.gained[spans + 1])

    def _moment_in_shifts(self, work: Ints) -> Ints:
        periods, rest = np.divmod(work, self.open_work[-1])
        spans = np.searchsorted(self.open_work, rest, "right") - 1
        return periods * self.period + rest + (self.open[:, 0] - self.open_work[:-1])[spans]

    def _shifts_before(self, time: Ints) -> Ints:
        periods, rest = np.divmod(time, self.period)
        span = np.maximum(np.searchsorted(self.open[:, 0], rest, "right") - 1, 0)
        within = self.open_work[span] + np.maximum(rest - self.open[span, 0], 0)
        return periods * self.open_work[-1] + np.minimum(within, self.open_work[span + 1])


def _array(spans: Pairs) -> Ints:
    return np.array(spans, np.int64).reshape(-1, 2)


def merged(spans: Iterable[Sequence[int]]) -> Pairs:
    joined: Pairs = []
    for begin, end in sorted(map(tuple, spans)):
        if joined and begin <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(end, joined[-1][1])
        elif begin < end:
            joined.append((begin, end))
    return joined


def _wrapped(period: int, spans: Iterable[Sequence[int]]) -> Pairs:
    parts = []
    for begin, end in spans:
        begin, end = begin % period, begin % period + min(end - begin, period)
        parts += [(begin, min(end, period)), (0, max(end - period, 0))]
    return merged(parts)


def _shortest_period(period: int, spans: Pairs) -> tuple[int, Pairs]:
    """A week of seven equal days is a day, so that equal calendars are stored alike."""
    if spans == [(0, period)]:
        return 1, [(0, 1)]
    count = len(spans) - (spans[0][0] == 0 and spans[-1][1] == period)
    for repeats in range(count, 1, -1):
        if count % repeats == 0 and period % repeats == 0:
            step = period // repeats
            if _wrapped(period, [(begin + step, end + step) for begin, end in spans]) == spans:
                return step, _wrapped(step, spans)
    return period, spans
