"""The order of the stages, from the routes of the jobs."""

import itertools

from hfs_core import InputError
from hfs_tables.cells import brief, listed


def stage_order(routes: dict[str, dict[str, int]]) -> list[str]:
    """The order that every job's route follows; where they leave it open, first come first."""
    first_row: dict[str, int] = {}
    before: dict[str, dict[str, str]] = {}
    for job, route in routes.items():
        for stage, row in route.items():
            first_row[stage] = min(row, first_row.get(stage, row))
            before.setdefault(stage, {})
        for earlier, later in itertools.pairwise(route):
            before[later].setdefault(earlier, job)
    order: list[str] = []
    while before:
        ready = [stage for stage, earlier in before.items() if not earlier.keys() & before.keys()]
        if not ready:
            raise _disagreement(before)
        order.append(min(ready, key=first_row.__getitem__))
        del before[order[-1]]
    return order


def _disagreement(before: dict[str, dict[str, str]]) -> InputError:
    walk = [next(iter(before))]
    while walk[-1] not in walk[:-1]:
        walk.append(next(stage for stage in before[walk[-1]] if stage in before))
    circle = itertools.pairwise(walk[walk.index(walk[-1]) :])
    claims = (f"{brief(before[b][a])} has {brief(a)} before {brief(b)}" for b, a in circle)
    return InputError(
        f"this is a job shop, and hfs plans only flow shops, whose jobs all pass the stages in the "
        f"same order: {listed(claims)}. "
        "If only the rows are out of order, give the stages' order with --stages"
    )
