"""One shop's lines: its sizes, then pairs of stage and time, or plain times."""

import itertools

from hfs_core import InputError, Instance, notice
from hfs_core.limits import check_size
from hfs_layouts.lines import Line

# A first row of times that are all this small could as well be machine counts.
_USUAL_MACHINES = 10


def sizes(line: Line) -> tuple[int, int]:
    n, m = [*line.numbers(), 0][:2]
    try:
        check_size(n, m)
    except InputError as error:
        raise line.error(str(error)) from None
    return n, m


def are_pairs(rows: list[Line], m: int) -> bool:
    """Whether every row names stages in rising order, each followed by a time."""
    if not all(row.is_numeric and len(row.words) % 2 == 0 for row in rows):
        return False
    routes = [row.numbers()[::2] for row in rows]
    named = {stage for route in routes for stage in route}
    rising = all(a < b for route in routes for a, b in itertools.pairwise(route))
    return rising and (named <= set(range(m)) or named <= set(range(1, m + 1)))


def directions(rows: list[Line], n: int, m: int) -> list[str]:
    """Where the jobs can be, if the rows are plain times."""
    shapes = {"rows": [m] * n, "columns": [n] * m}
    return [name for name, shape in shapes.items() if [len(row.words) for row in rows] == shape]


def shop_of_pairs(lines: list[Line]) -> Instance:
    """A job skips the stages that it does not name. Dates may follow, under ``Reldue``."""
    n, m = sizes(lines[0])
    rows, rest = _rows(lines, n, "job"), lines[n + 1 :]
    routes = [row.numbers() for row in rows]
    if odd := next((row for row in rows if not are_pairs([row], m)), None):
        raise odd.error(f"expected pairs of a stage and a time, for {m} stages in their order")
    first = min(1, *(route[0] for route in routes))
    if not are_pairs(rows, m):
        raise lines[0].error(f"there are {m} stages, but the pairs name both 0 and {m}")
    times = [[0] * m for _ in routes]
    for job, route in zip(times, routes, strict=True):
        for stage, time in zip(route[::2], route[1::2], strict=True):
            job[stage - first] = time
    if not rest:
        return Instance(times)
    if rest[0].words[0].lower() != "reldue" or len(rest) > n + 1:
        raise rest[-1].error(f"more lines than the {n} jobs of the header need")
    dates = [row.numbers(4) for row in _rows(rest, n, "date")]
    release, due, early, weights = (
        [None if value == -1 else value for value in column] for column in zip(*dates, strict=True)
    )
    if any(early):
        notice("the third number of each date row, a weight for earliness, is not used")
    return Instance(times, release=release, due=due, weights=weights)


def _rows(lines: list[Line], count: int, noun: str) -> list[Line]:
    if len(lines) <= count:
        raise InputError(
            f"the file is truncated: after line {lines[0].number} it has {len(lines) - 1} of "
            f"{count} {noun} rows"
        )
    return lines[1 : count + 1]


def shop_after_sizes(lines: list[Line], layout: str | None, jobs_in: str | None) -> Instance:
    n, m = sizes(lines[0])
    rows, is_taillard = lines[1:], len(lines[0].words) > 2
    ways = directions(rows, n, m)
    if layout == "pairs" or not (ways or layout or is_taillard):
        return shop_of_pairs(lines)
    if not ways:
        shape = f"{m} rows of {n}" if is_taillard else f"{n} rows of {m}"
        raise lines[0].error(f"{n} jobs and {m} stages need {shape} times, and no more")
    table = [row.numbers() for row in rows]
    if not (layout or jobs_in or is_taillard):
        _refuse_other_readings(rows, m)
    way = jobs_in or (ways[-1] if is_taillard else ways[0])
    if not (is_taillard or jobs_in) and "columns" in ways:
        taken, other = ("stage", "rows") if way == "columns" else ("job", "columns")
        notice(
            f"the file is read as {n} jobs and {m} stages, with a row for each {taken}; "
            f"if the jobs are in {other}, give --jobs-in {other}"
        )
    return Instance(table if way == "rows" else list(zip(*table, strict=True)))


def _refuse_other_readings(rows: list[Line], m: int) -> None:
    top = rows[0].numbers()
    if are_pairs(rows, m):
        raise rows[0].error(
            "these could be pairs of a stage and a time (--layout pairs), or plain times "
            "(--layout flow-shop); say which"
        )
    could_be_counts = max(top) <= _USUAL_MACHINES or (m > 2 and min(top) == max(top))
    if len(top) == m >= len(rows) and could_be_counts and min(top) > 0:
        raise rows[0].error(
            "if these are machine counts, the file is truncated. "
            "If they are the first job's times, add --layout flow-shop"
        )


def shop_under_headings(lines: list[Line]) -> Instance:
    """``job machine time machine time…``, and a row of such numbers for each job."""
    width = len(lines[0].words)
    for row in lines[1:]:
        if len(row.words) != width:
            raise row.error(f"expected {width} values, as in the header, found {len(row.words)}")
    named = width % 2
    pairs = [Line(row.number, row.words[named:]) for row in lines[1:]]
    shop = shop_of_pairs([Line(lines[0].number, [str(len(pairs)), str(width // 2)]), *pairs])
    return shop.replace(jobs=[row.words[0] for row in lines[1:]]) if named else shop
