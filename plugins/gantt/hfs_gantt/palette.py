"""Colours, for the page and the pictures alike."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

INK = "#161c26"
MUTED = "#5b6573"
RULE = "#d9dde3"
BAND = "#f4f5f7"
BOTTLENECK_BAND = "#fff1e2"
BOTTLENECK_INK = "#964a00"
CRITICAL = "#d0102b"
# Operations that are too thin to tell apart.
CROWD = "#93a5bd"
WHITE = "#ffffff"
CLOSED = "#d6dae1"
DAY_LINE = "#98a1ae"
LATE = CRITICAL


class Colour(NamedTuple):
    fill: str
    ink: str


# Lightness varies as well as hue, so that every pair stays apart with protanopia, deuteranopia
# or tritanopia. The tests measure that, and the contrast of each ink.
JOB_COLOURS = (
    Colour("#3073c1", WHITE),
    Colour("#e7c340", INK),
    Colour("#42ab95", INK),
    Colour("#ad5031", WHITE),
    Colour("#b4defd", INK),
    Colour("#6f507c", WHITE),
    Colour("#fd9ebf", INK),
    Colour("#1f6451", WHITE),
    Colour("#e3e0a2", INK),
    Colour("#9c9fe0", INK),
    Colour("#abaa4f", INK),
    Colour("#32357a", WHITE),
)


NO_FAMILY = Colour("#8b939e", INK)
# A load whose jobs have different colours, and its number for `colour_of`.
LOAD, MIXED = Colour("#cbbba4", INK), -2
# A crew or a buffer: what is in use, and the same when nothing is left.
IN_USE, FULL = "#8fb0d4", "#d9822b"

# Spans are thinner than bars and have an edge, so they need no colours of their own.
_SPAN_FILLS = {"setup": "#39414d", "blocked": WHITE}
_OTHER_SPAN_FILLS = ("#aab2bd", "#ffe08a", "#bfe8d9", "#e5c9f2")


def colour_of(number: int) -> Colour:
    """By the place of the job or family in the shop, so that it is the same in every schedule."""
    if number == MIXED:
        return LOAD
    return NO_FAMILY if number < 0 else JOB_COLOURS[number % len(JOB_COLOURS)]


def span_fills(kinds: Iterable[str]) -> list[str]:
    others = itertools.cycle(_OTHER_SPAN_FILLS)
    return [_SPAN_FILLS.get(kind) or next(others) for kind in kinds]
