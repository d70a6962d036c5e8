from itertools import combinations

import numpy as np
import pytest
from matplotlib.colors import to_rgb

from hfs_gantt import palette
from hfs_gantt.family_colours import family_colours

# On linear RGB, at full severity (Machado, Oliveira and Fernandes, 2009), to three decimals.
VISION = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def linear(colour):
    rgb = np.array(to_rgb(colour))
    return np.where(rgb <= 0.04045, rgb / 12.92, ((rgb + 0.055) / 1.055) ** 2.4)


def lab(colour, vision):
    x, y, z = np.cbrt(TO_XYZ @ np.clip(vision @ linear(colour), 0, 1) / TO_XYZ.sum(axis=1))
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


@pytest.mark.parametrize("vision", VISION)
def test_any_two_job_colours_are_far_apart(vision):
    """A CIELAB distance of about 2 is just noticeable."""
    seen = [lab(colour.fill, VISION[vision]) for colour in palette.JOB_COLOURS]
    assert min(np.linalg.norm(a - b) for a, b in combinations(seen, 2)) > 15


@pytest.mark.parametrize(
    "pair",
    [
        *(colour[:2] for colour in palette.JOB_COLOURS),
        (palette.BAND, palette.MUTED),
        (palette.BOTTLENECK_BAND, palette.BOTTLENECK_INK),
        (palette.BOTTLENECK_BAND, palette.CRITICAL),
    ],
)
def test_text_has_the_contrast_that_wcag_asks_for(pair):
    dark, light = sorted(TO_XYZ[1] @ linear(colour) + 0.05 for colour in pair)
    assert light / dark >= 4.5


@pytest.mark.parametrize(
    ("name", "like"),
    [
        ("Red", "red"),
        ("RAL 3020 rot", "red"),
        ("blue-matt", "royalblue"),
        ("Grün", "forestgreen"),
        ("Weiß", "white"),
        ("hellblau", "cornflowerblue"),
        ("bleu foncé", "midnightblue"),
        ("Żółty", "gold"),
        ("black gloss", "black"),
    ],
)
def test_a_family_has_the_colour_that_it_is_named_after(name, like):
    """Of these colours of the web, it is nearest to the one that it should be like."""
    web = [
        "red",
        "royalblue",
        "forestgreen",
        "white",
        "cornflowerblue",
        "midnightblue",
        "gold",
        "black",
        "grey",
    ]
    (colour,) = family_colours([name])
    seen = lab(colour.fill, np.eye(3))
    assert min(web, key=lambda each: np.linalg.norm(lab(each, np.eye(3)) - seen)) == like
    test_text_has_the_contrast_that_wcag_asks_for(colour[:2])


def test_other_families_keep_clear_of_the_named_colours():
    assert family_colours(["shredded", "carrot"]) == list(palette.JOB_COLOURS[:2])
    oak, *blues = family_colours(["oak", "blue", "blue gloss"])
    assert oak == palette.JOB_COLOURS[1]
    assert blues[0] != blues[1]
