"""Telling a job shop, which hfs does not schedule, from a layout that it does not know."""

import itertools
from collections.abc import Callable, Iterator

from hfs_formats.text.lines import Row
from hfs_formats.text.proposals import Statements

# For each operation in turn, the machines that can do it.
Route = tuple[frozenset[int], ...]
_FLOW_SHOPS_ONLY = "hfs schedules flow shops, where all jobs pass the stages in the same order"


def job_shop(said: Statements) -> str:
    """The refusal, if the rows give the jobs routes of their own."""
    rows = [row for each in said.tables for row in each.rows]
    top = [value for row in rows[:2] for value in row.values[:2].tolist()][:2]
    named = [each.rows[0].values[0] for each in said.sizes.values()]
    sizes = named if len(named) == 2 else []
    bodies = [(rows, sizes), (rows[1:], top), (rows[2:], top)]
    tables = [(each.rows, sizes or top) for each in said.tables[1:9]]
    for (body, stated), parse in (
        *itertools.product(bodies + tables, (_choices, _pairs, _counted_pairs, _numbered_pairs)),
        *itertools.product([*tables, (rows[1 + len(rows) // 2 :], top)], [_order]),
    ):
        if not (routes := _routes(body, parse)) or not _agree(routes, body, stated, parse):
            continue
        if parse is _choices and any(len(each) > 1 for route in routes for each in route):
            return _flexible(routes, body)
        if conflict := _conflict(routes, body):
            return f"this is a job shop: {conflict}. {_FLOW_SHOPS_ONLY}"
    return ""


def _agree(routes: list[Route], body: list[Row], sizes: list[float], parse: object) -> bool:
    """Whether the routes have the stated sizes. With none stated, all must use all machines."""
    machines = {machine for route in routes for each in route for machine in each}
    if not sizes:
        whole = all(len(route) == len(set(route)) == len(machines) for route in routes)
        return parse is _choices or (whole and max(machines) <= len(machines))
    if len(sizes) < 2 or len(routes) not in sizes:
        return False
    m = sizes[1] if len(routes) == sizes[0] else sizes[0]
    # Small times may happen to read as pairs.
    is_a_table = {len(row.values) for row in body} in ({m}, {m + 1})
    return max(machines) <= m and (parse in (_choices, _order) or not is_a_table)


def _routes(body: list[Row], parse: Callable[[list[int]], Route | None]) -> list[Route]:
    routes = []
    for row in body:
        if not (
            route := row.values.min() >= 0
            and row.values.dtype.kind == "i"
            and parse(row.values.tolist())
        ):
            return []
        routes.append(route)
    return routes if len(routes) > 1 else []


def _pairs(values: list[int]) -> Route | None:
    machines = values[::2]
    if len(values) % 2 or len(machines) < 2 or 2 * len(set(machines)) <= len(machines):
        return None
    return tuple(frozenset([each]) for each in machines)


def _counted_pairs(values: list[int]) -> Route | None:
    return _pairs(values[1:]) if len(values) == 2 * values[0] + 1 else None


def _numbered_pairs(values: list[int]) -> Route | None:
    return _pairs(values[1:])


def _choices(values: list[int]) -> Route | None:
    """The number of operations; for each, a count, and so many pairs of machine and time."""
    route, at = [], 1
    while at < len(values) and values[at]:
        end = at + 1 + 2 * values[at]
        route.append(frozenset(values[at + 1 : end : 2]))
        at = end
    return tuple(route) if at == len(values) and len(route) == values[0] else None


def _order(values: list[int]) -> Route | None:
    """A row of a table of machines that stands beside the table of times."""
    first = min(values)
    is_order = first <= 1 < len(values) and sorted(values) == [*range(first, first + len(values))]
    return tuple(frozenset([each]) for each in values) if is_order else None


def _steps(route: Route) -> Iterator[tuple[int, int]]:
    return itertools.combinations(map(min, route[:200]), 2)


def _conflict(routes: list[Route], body: list[Row]) -> str:
    seen: dict[tuple[int, int], int] = {}
    for route, row in zip(routes[:200], body, strict=False):
        for one, other in _steps(route):
            if one == other:
                return f"the job in line {row.line} comes back to machine {one}"
            if (other, one) in seen:
                return (
                    f"the job in line {seen[other, one]} goes to machine {other} before {one}, "
                    f"and the job in line {row.line} the other way round"
                )
            seen.setdefault((one, other), row.line)
    return ""


def _flexible(routes: list[Route], body: list[Row]) -> str:
    found = f"from line {body[0].line} on, each job has its own route, with a choice of machines"
    places = {(m, at) for route in routes for at, machines in enumerate(route) for m in machines}
    if len(places) == len({machine for machine, _ in places}):
        return (
            f"this is the layout of a flexible job shop, which hfs does not read: {found}. These "
            "routes agree, so write them as a table with a column of times for each machine"
        )
    return f"this is a flexible job shop: {found}. {_FLOW_SHOPS_ONLY}"
