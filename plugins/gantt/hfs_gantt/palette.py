"""Colours, for the page and the pictures alike."""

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


def colour_of(job: int) -> Colour:
    """By the job's place in the shop, so that it is the same in every schedule of that shop."""
    return JOB_COLOURS[job % len(JOB_COLOURS)]
