"""Which of today's orders an older plan means.

An order book names a job by the order's number, or by its product if it has none. Where that is
repeated, the name goes on with more of the order's details: ``SO-1 Frame``, ``Chair ×40``. Rows
that are alike end in ``(1)``, ``(2)``. So a name grows or shrinks when other rows come and go.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable
from decimal import Decimal

import attrs

from hfs_core.errors import InputError
from hfs_core.model.instance import Instance
from hfs_core.model.schedule import Operation, Timetable

_NUMBERED = re.compile(r" \(\d+\)$")


def with_todays_names(plan: Timetable, shop: Instance) -> Timetable:
    """The plan with each job under the name that it has in the shop now."""
    if not shop.details:
        return plan
    rows: dict[str, list[Operation]] = {}
    for row in plan.operations:
        rows.setdefault(row.job, []).append(row)
    if rows.keys() == set(shop.jobs):
        return plan
    orders: dict[str, list[str]] = {}
    for job in shop.jobs:
        orders.setdefault(_stem(job, shop), []).append(job)
    planned: dict[str, list[str]] = {}
    for name in rows:
        if stem := next((each for each in _beginnings(name) if each in orders), None):
            planned.setdefault(stem, []).append(name)
    today: dict[str, str] = {}
    for stem, names in planned.items():
        if set(names) != set(orders[stem]):
            today |= _matched(stem, {name: rows[name] for name in names}, orders[stem], shop)
    return _renamed(plan, lambda job: today.get(job, job)) if today else plan


def _renamed(plan: Timetable, name: Callable[[str], str]) -> Timetable:
    return attrs.evolve(
        plan,
        operations=[row._replace(job=name(row.job)) for row in plan.operations],
        sequence=list(map(name, plan.sequence)),
        progress=[row._replace(job=name(row.job)) for row in plan.progress],
        marked={word: [(name(j), s) for j, s in cells] for word, cells in plan.marked.items()},
        families={(name(job), stage): each for (job, stage), each in plan.families.items()},
        due={name(job): time for job, time in plan.due.items()},
    )


def _beginnings(name: str) -> Iterable[str]:
    words = name.split(" ")
    return (" ".join(words[:count]) for count in range(len(words), 0, -1))


def _stem(job: str, shop: Instance) -> str:
    """The order's number or product, with which all names of the job begin."""
    details = set(shop.details[job].values())
    stems = (each for each in _beginnings(job) if each in details and _may_be(job, each, job, shop))
    return min(stems, key=len, default=job)


def _may_be(name: str, stem: str, job: str, shop: Instance) -> bool:
    """Whether all that the name says beyond the stem is true of the job."""

    def is_made_of_details(rest: str) -> bool:
        return not rest or any(
            f"{rest} ".startswith(each) and is_made_of_details(rest[len(each) - 1 :])
            for each in details
        )

    texts = filter(None, shop.details[job].values())
    details = {f" {mark}{text} " for text in texts for mark in ("", "×")}
    return is_made_of_details(_NUMBERED.sub("", name[len(stem) :]))


def _matched(
    stem: str, rows: dict[str, list[Operation]], jobs: list[str], shop: Instance
) -> dict[str, str]:
    """Today's name for each of one order's names in the plan."""
    kept = {name for name in rows if name in jobs and not _NUMBERED.search(name[len(stem) :])}
    names, jobs = [n for n in rows if n not in kept], [job for job in jobs if job not in kept]
    choices = {name: [job for job in jobs if _may_be(name, stem, job, shop)] for name in names}
    shared = Counter(job for own in choices.values() for job in own)
    for name, own in choices.items():
        # Release 0.2.0 numbered all the rows of a product, alike or not.
        is_by_row = _NUMBERED.fullmatch(name[len(stem) :]) is not None
        if is_by_row or len(own) > 1 or any(shared[job] > 1 for job in own):
            fits = [_right_times(rows[name], job, shop) for job in own]
            least = max([*fits, int(is_by_row or len(own) == 1)])
            choices[name] = [job for job, fit in zip(own, fits, strict=True) if fit == least]
    today: dict[str, str] = {}
    for group in {tuple(each) for each in choices.values() if each}:
        alike = sorted((n for n in names if {*choices[n]} & {*group}), key=lambda n: (len(n), n))
        # Where the product and the quantity are the same, the older order is the first.
        is_same_work = len({_work(job[len(stem) :]) for job in group}) == 1
        if len(alike) > len(group) or (len(alike) < len(group) and not is_same_work):
            raise InputError(
                f"it is not clear which order is which: the plan has {', '.join(alike)}, and the "
                f"book has {', '.join(group)}. Give each order a number of its own in the book, "
                "and the same in the plan"
            )
        today |= dict(zip(alike, group, strict=False))
    # A numbered name that matches nothing must not pass for today's order of that name.
    return {name: f"{name}, deleted" for name in names if name in jobs} | today


def _work(rest: str) -> str:
    return rest.split()[0] if rest.startswith(" ×") else _NUMBERED.sub("", rest)


def _right_times(rows: list[Operation], job: str, shop: Instance) -> int:
    """How many of the plan's operations are as long as this job's. A load may take longer."""
    number, count = shop.jobs.index(job), 0
    for row in (row for row in rows if row.stage in shop.stages):
        stage = shop.stages.index(row.stage)
        times = shop.machine_times(stage)[:, number]
        if 0 < row.machine <= len(times):
            start, end = (
                round(Decimal(str(t)) * shop.ticks_per_unit) for t in (row.start, row.end)
            )
            closed = sum(b - a for a, b in shop.closed(stage, row.machine - 1, start, end))
            is_right = end - start - closed == times.item(row.machine - 1)
            count += is_right or stage in shop.stages_with_loads
    return count
