"""Flow shop benchmarks in the text layouts that the core does not read. See docs/formats.md."""

import itertools
from typing import TYPE_CHECKING, Any

from hfs_core import Reader, hookimpl
from hfs_core.toolkit import Layout, layout_reader

if TYPE_CHECKING:
    from hfs_core.toolkit import Rows

_PAIR_HEADINGS = r"(\S+ )?((machine|mach|stage)\d* (dur\w*|time\d*) ){2,}"


def _taillard_without_captions(rows: "Rows") -> dict[str, Any]:
    n, m = rows.sizes(lines=1, more=3)
    if len(rows.further_sizes) != 3:
        rows.decline("a seed and two bounds should follow the sizes")
    times = rows.times(n, m, "columns")
    # With five jobs, only the large seed tells that line from a row of times.
    if n == 5 and rows.further_sizes[0] <= 100 * times[:, 0].max():
        rows.doubt("the line above could be times too, or sizes, a seed and two bounds")
    return {"times": times}


def _times_of_pairs(rows: "Rows", routes: list[list[Any]], m: int) -> list[list[Any]]:
    """A job skips the stages that it does not name."""
    first = min(1, *(route[0] for route in routes))
    times = [[0] * m for _ in routes]
    for job, route in enumerate(routes):
        stages = [stage - first for stage in route[::2]]
        are_rising = all(a < b for a, b in itertools.pairwise(stages))
        if len(route) % 2 or not are_rising or not set(stages) <= set(range(m)):
            rows.decline(
                f"expected pairs of a stage and a time, for {m} stages in their order", job
            )
        for stage, time in zip(stages, route[1::2], strict=True):
            times[job][int(stage)] = time
    return times


def _pairs_with_skips_or_dates(rows: "Rows") -> dict[str, Any]:
    n, m = rows.sizes(lines=1)
    widths = rows.widths
    if len(widths) == n and set(widths) == {2 * m}:
        rows.decline("no job skips a stage")
    top = rows.upcoming[::2]
    are_pairs = top and top == sorted(set(top)) and top[-1] <= m
    if not (are_pairs and all(width % 2 == 0 and width <= 2 * m for width in widths[:n])):
        rows.decline("pairs of a stage and a time should follow")
    times = _times_of_pairs(rows, [row.tolist() for row in rows.uneven(n, "pairs")], m)
    if not rows.caption.lower().startswith("reldue"):
        if set(widths[: n - 1]) == {2 * m}:
            rows.doubt("the last job could skip stages, or the file could be truncated")
        return {"times": times}
    rows.recognise()
    release, due, early, weights = (
        [None if value == -1 else value for value in column]
        for column in rows.table(n, 4, "dates", least=-1).T.tolist()
    )
    if any(early):
        rows.note("the third number of each date row, a weight for earliness, is not used")
    return {"times": times, "release": release, "due": due, "weights": weights}


def _pairs_under_headings(rows: "Rows") -> dict[str, Any]:
    width, labels = len(rows.caption.split()), rows.labels
    table = rows.table(len(labels), width - bool(labels[0]), "pairs").tolist()
    pairs = [row[len(row) % 2 :] for row in table]
    names = [label or str(row[0]) for label, row in zip(labels, table, strict=True)]
    return {"times": _times_of_pairs(rows, pairs, width // 2), "jobs": names if width % 2 else None}


_LAYOUTS = (
    Layout(
        "taillard",
        "n m seed upper lower; a row of times for each stage",
        _taillard_without_captions,
    ),
    Layout("pairs", "n m; for each job, pairs of stage and time", _pairs_with_skips_or_dates),
    Layout(
        "pairs",
        "job machine time machine time…; a row for each job",
        _pairs_under_headings,
        heading=_PAIR_HEADINGS,
    ),
)


@hookimpl(trylast=True)
def hfs_readers() -> list[Reader]:
    return [layout_reader("layouts", _LAYOUTS, "Further layouts of benchmark text.")]
