"""Placing the labels of a scatter plot so that none covers another, or a point."""

import numpy as np
from numpy.typing import NDArray

_ANGLES = np.linspace(0, 2 * np.pi, 24, endpoint=False)
_DISTANCES = np.array([6, 13, 21, 30, 42, 56, 72, 92, 120, 160, 220])
_MARKER, _PASSES = 4.5, 4
_COVERS, _CUTS, _CROSSES = 10_000, 150, 45
NEEDS_LINE = 10

Floats = NDArray[np.float64]


def place(points: Floats, sizes: Floats, frame: Floats, line: Floats) -> tuple[Floats, Floats]:
    """For each label, its centre and the point of its edge that is nearest its marker.

    All is in points: ``points[label]`` is ``x, y``, ``sizes[label]`` the width and height,
    ``frame`` the two corners of the plot, and ``line`` points that are better left uncovered.
    Each label in turn takes its best spot given the others, over a few passes.
    """
    directions = np.tile(np.c_[np.cos(_ANGLES), np.sin(_ANGLES)], (len(_DISTANCES), 1))
    distances = np.repeat(_DISTANCES, len(_ANGLES))
    halves = sizes / 2 + (1.5, 1)
    centres, ends = np.full((2, len(points), 2), np.nan)
    crowding = np.exp(-np.linalg.norm(points[:, None] - points, axis=2) / 30).sum(axis=1)
    for label in np.tile(np.argsort(-crowding, kind="stable"), _PASSES):
        point, half = points[label], halves[label]
        others = np.arange(len(points)) != label
        placed = others & ~np.isnan(centres[:, 0])
        end = point + directions * distances[:, None]
        centre = end + np.clip(directions * 3, -1, 1) * half
        own_lines, their_lines = _along(point, end), _along(points[placed], ends[placed])

        cost = distances + 2 * abs(directions[:, 1]) - directions[:, 0]
        outside = ((centre - half < frame[0]) | (centre + half > frame[1])).any(axis=1)
        cost += _COVERS * (outside + _hits(centre, half + halves[placed], centres[placed]))
        cost += _COVERS * _hits(centre, half + _MARKER - 1, points[others])
        cost += _CUTS * (_hits(centre, half, their_lines.reshape(-1, 2)) > 0)
        cost += _CUTS * _hits(own_lines, halves[placed], centres[placed]).any(axis=1)
        cost += _CROSSES * _hits(own_lines[:, 3:], _MARKER - 1, points[others]).any(axis=1)
        cost += _CROSSES * _crossings(point, end, points[placed], ends[placed])
        cost += 25 * (_hits(centre, half, line) > 0)
        # Without a line of its own, a label must not be as near another marker as its own.
        cost += 12 * (distances < NEEDS_LINE) * (_hits(centre, half + 8, points[others]) > 0)
        best = cost.argmin()
        centres[label], ends[label] = centre[best], end[best]
    return centres, ends


def _hits(centres: Floats, reach: Floats | float, targets: Floats) -> NDArray[np.int64]:
    """How many of the targets are within reach of each centre, both across and up."""
    reach = np.broadcast_to(reach, targets.shape)
    across, up = (abs(centres[..., k, None] - targets[:, k]) < reach[:, k] for k in (0, 1))
    return (across & up).sum(axis=-1)


def _along(starts: Floats, ends: Floats) -> Floats:
    shares = np.linspace(0, 1, 12)[:, None]
    return starts[..., None, :] * (1 - shares) + ends[..., None, :] * shares


def _crossings(
    start: Floats, ends: Floats, other_starts: Floats, other_ends: Floats
) -> NDArray[np.int64]:
    def side(a: Floats, b: Floats, c: Floats) -> Floats:
        u, v = b - a, c - a
        return u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0]

    ends = ends[:, None]
    apart = side(start, ends, other_starts) * side(start, ends, other_ends) < 0
    across = side(other_starts, other_ends, start) * side(other_starts, other_ends, ends) < 0
    return (apart & across).sum(axis=1)
