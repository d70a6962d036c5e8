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
NOW = "#0a66d6"
# The stripes of downtime.
DOWNTIME = "#b3562a"


class Colour(NamedTuple):
    """White or black, which a family may be named after, could not be seen without an edge."""

    fill: str
    ink: str
    has_edge: bool = False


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
# A load whose jobs have different colours, and its number for `Colouring.colour`.
LOAD, MIXED = Colour("#cbbba4", INK), -2
# A crew or a buffer: what is in use, and the same when nothing is left.
IN_USE, FULL = "#8fb0d4", "#d9822b"

# Spans are thinner than bars and have an edge, so they need no colours of their own.
_SPAN_FILLS = {"setup": "#39414d", "blocked": WHITE}
_OTHER_SPAN_FILLS = ("#aab2bd", "#ffe08a", "#bfe8d9", "#e5c9f2")


def channels(colour: str) -> tuple[int, ...]:
    return tuple(bytes.fromhex(colour[1:]))


def mixed(colour: str, other: str, share: float) -> str:
    pairs = zip(channels(colour), channels(other), strict=True)
    return "#" + bytes(round(a + (b - a) * share) for a, b in pairs).hex()


def with_ink(fill: str) -> Colour:
    """With black or white letters, whichever has more contrast."""
    red, green, blue = ((each / 255) ** 2.2 for each in channels(fill))
    is_light = 0.2126 * red + 0.7152 * green + 0.0722 * blue > 0.18
    return Colour(fill, "#000000" if is_light else WHITE, has_edge=True)


def span_fills(kinds: Iterable[str]) -> list[str]:
    others = itertools.cycle(_OTHER_SPAN_FILLS)
    return [_SPAN_FILLS.get(kind) or next(others) for kind in kinds]
