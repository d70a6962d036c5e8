"""Where each time stands on the axis. Nights and weekends take less room than working hours."""

from bisect import bisect_left
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from hfs_core.toolkit import Ints

# Shares of the working time: the most room for one fold, for all, and for all with their days.
_ONE_FOLD, _ALL_FOLDS, _ALL_WITH_DAYS = 0.02, 0.15, 0.25
# Each whole day in a fold, up to this many, adds the room of two folds, so that it can be named.
_MOST_FOLDED_DAYS = 3
# A stretch is quiet if at most this share of the machines is open. It is drawn at this scale.
_QUIET_SHARE, _QUIET_SCALE = 0.25, 0.3

Numbers = NDArray[np.int64 | np.float64]
OneOrMany = TypeVar("OneOrMany", float, Numbers)


class Stretch(NamedTuple):
    """A time in ticks, and the room that it takes on the axis. In a fold, nothing happens."""

    start: int
    end: int
    room: float
    is_fold: bool


class TimeMap:
    """Turns ticks into places and back. Outside the ``short`` stretches, a tick is one place long.

    Attributes
    ----------
    times, places
        The corners of the map, from 0 to the end of the axis.
    """

    def __init__(self, span: int, short: list[Stretch]) -> None:
        self.short = short
        corners = {0: 0.0}
        saved = 0.0
        for start, end, room, _ in short:
            corners[start] = start - saved
            saved += end - start - room
            corners[end] = end - saved
        corners[span] = span - saved
        self.times, self.places = np.array(list(corners), float), np.array(list(corners.values()))
        self.length = float(self.places[-1])

    def place(self, ticks: OneOrMany) -> OneOrMany:
        return _along(ticks, self.times, self.places) if self.short else ticks

    def fold_at(self, ticks: float) -> Stretch | None:
        """The stretch around a time, if nothing happens in it."""
        before = self.short[: bisect_left(self.short, ticks, key=lambda each: each.start)][-1:]
        return next((each for each in before if each.is_fold and ticks < each.end), None)

    def time(self, place: OneOrMany) -> OneOrMany:
        return _along(place, self.places, self.times) if self.short else place


def _along(values: OneOrMany, known: Numbers, wanted: Numbers) -> OneOrMany:
    return np.interp(values, known, wanted) + values - np.clip(values, known[0], known[-1])


def short_stretches(
    span: int, work: Ints, closed: Ints, machines: int, least: int, day: int | None = None
) -> list[Stretch]:
    """Where the axis saves room, in order. No stretch is shorter than ``least``.

    ``work`` has a row of start and end for each time that a machine is in use, and ``closed`` for
    each time that one is closed. A time in which nothing happens is folded. A time in which only
    a few machines are open is drawn smaller, if it has few operations for its length.
    """
    edges = np.unique(np.clip(np.concatenate([[0, span], work.ravel(), closed.ravel()]), 0, span))
    idle = _count(work, edges) == 0
    open_machines = machines - _count(closed, edges)
    folds = _runs(idle, edges, least)
    is_folded = _count(folds, edges) > 0
    quiet = _runs((open_machines <= _QUIET_SHARE * machines) & ~is_folded, edges, least)
    working, quiet_time = span - int(np.diff(folds).sum()), int(np.diff(quiet).sum())
    starts_in_quiet = int(np.diff(np.searchsorted(np.sort(work[:, 0]), quiet)).sum())
    starts_elsewhere = len(work) - starts_in_quiet
    if starts_in_quiet * (working - quiet_time) >= _QUIET_SCALE * starts_elsewhere * quiet_time:
        quiet, quiet_time = quiet[:0], 0
    shown = working - quiet_time * (1 - _QUIET_SCALE)
    shares = 1 + 2 * np.minimum(np.diff(folds).ravel() // (day or span + 1), _MOST_FOLDED_DAYS)
    share = min(_ONE_FOLD, _ALL_FOLDS / max(len(folds), 1), _ALL_WITH_DAYS / max(shares.sum(), 1))
    rooms = shares * share * shown
    found = [
        Stretch(start, end, room, True)
        for (start, end), room in zip(folds.tolist(), rooms.tolist(), strict=True)
        if end - start > 2 * room
    ]
    found += [
        Stretch(start, end, (end - start) * _QUIET_SCALE, False) for start, end in quiet.tolist()
    ]
    return sorted(found)


def _count(spans: Ints, edges: Ints) -> Ints:
    """How many of the spans cover each stretch between two edges."""
    begun, ended = (np.searchsorted(np.sort(side), edges[:-1], "right") for side in spans.T)
    return begun - ended


def _runs(chosen: NDArray[np.bool_], edges: Ints, least: int) -> Ints:
    """The chosen stretches, with neighbours joined."""
    runs = edges[np.flatnonzero(np.diff(chosen, prepend=False, append=False))].reshape(-1, 2)
    return runs[runs[:, 1] - runs[:, 0] >= least]
