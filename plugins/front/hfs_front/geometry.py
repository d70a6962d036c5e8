"""Points whose coordinates are costs: which beat which, the gaps between them, and their volume."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from hfs_core import InputError
from hfs_core.toolkit import Floats

Point = tuple[float, ...]


class Gap(NamedTuple):
    """A point that is below ``high`` in every cost would be new to the front.

    The points around the gap reach from ``low`` to ``far``. That is ``high``, where it is finite.
    """

    low: Point
    far: Point
    high: Point


def covers(one: Sequence[float], other: Sequence[float]) -> bool:
    """Whether ``one`` is at least as good in every cost."""
    return all(a <= b for a, b in zip(one, other, strict=True))


def gaps(points: Sequence[Point]) -> list[Gap]:
    """Where further points can lie, if the least of each cost is among these."""
    least, most = (tuple(map(pick, zip(*points, strict=True))) for pick in (min, max))
    found = []
    for high in _upper_corners(points):
        if all(a < b for a, b in zip(least, high, strict=True)):
            around = [point for point in points if covers(point, high)]
            low = tuple(map(min, zip(*around, strict=True)))
            found.append(Gap(low, tuple(map(min, high, most)), high))
    return found


def _upper_corners(points: Sequence[Point]) -> list[Point]:
    """Each point cuts the regions that hold it into one for each cost in which it can be beaten."""
    corners = {(math.inf,) * len(points[0])}
    for point in points:
        cut = {each for each in corners if all(a < b for a, b in zip(point, each, strict=True))}
        new = {(*each[:i], cost, *each[i + 1 :]) for each in cut for i, cost in enumerate(point)}
        corners = (corners - cut) | new
        corners -= {a for a in new if any(a != b and covers(a, b) for b in corners)}
    return sorted(corners)


def hypervolume(points: Iterable[Sequence[float]], reference: Sequence[float]) -> float:
    """The volume of all that lies below ``reference`` and is no better than one of the points.

    More is better. A point that is not below the reference in every cost adds nothing.

    For the points (1, 3) and (2, 1) and the reference (4, 4), it is 7.
    """
    try:
        corner = np.array(reference, float)
        rows = np.array(list(points), float)
    except (TypeError, ValueError):
        raise InputError("the points and the reference must be numbers, as many in each") from None
    if corner.ndim != 1 or not corner.size or (len(rows) and rows.shape[1:] != corner.shape):
        raise InputError("each point must have one cost for each number of the reference")
    if not (np.isfinite(rows).all() and np.isfinite(corner).all()):
        raise InputError("the points and the reference must be finite")
    rows = corner - rows.reshape(-1, len(corner))
    return _volume(rows[(rows > 0).all(axis=1)])


def _volume(boxes: Floats) -> float:
    """Of the union of boxes that share the origin, slice by slice along the last axis."""
    if not len(boxes) or boxes.shape[1] == 1:
        return float(boxes.max(initial=0))
    boxes = boxes[np.argsort(-boxes[:, -1])]
    depths = -np.diff(boxes[:, -1], append=0)
    if boxes.shape[1] == 2:
        return float(depths @ np.maximum.accumulate(boxes[:, 0]))
    return float(sum(depths[i] * _volume(boxes[: i + 1, :-1]) for i in np.flatnonzero(depths)))
