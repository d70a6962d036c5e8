"""A shop floor that does not keep to its plan, and what every new plan must then hold to."""

import itertools


def work_until(now, plan, facts, rng):
    """Work through ``plan``, rows of job, stage, machine, start and end, late or early.

    ``facts[job, stage]`` is the machine, the start, and the end or None. Gives what is new in it.
    """
    news, ready, free = {}, {}, {}
    for job, stage, machine, start, end in sorted(plan, key=lambda row: row[3]):
        machine, begin, finish = facts.get((job, stage), (machine, None, None))
        if begin is None:
            begin = max(start + rng.choice([0, 0, 0, -1, 2]), 0)
            begin = max(begin, ready.get(job, 0), free.get((stage, machine), 0))
        if finish is None:
            finish = begin + max(1, round((end - start) * rng.choice([0.5, 1, 1, 1, 1.6])))
            if begin < now:
                news[job, stage] = machine, begin, finish if finish <= now else None
        ready[job] = free[stage, machine] = max(finish, free.get((stage, machine), 0))
    facts |= news
    return news


def assert_sound(plan, facts, now, routes):
    """No fact is changed, no work is lost or done twice, and the rest lies ahead and in order."""
    rows = {(job, stage): rest for job, stage, *rest in plan}
    assert len(rows) == len(plan)
    assert set(rows) == {(job, stage) for job, route in routes.items() for stage in route}
    for cell, (machine, start, end) in rows.items():
        if cell in facts:
            assert (machine, start) == facts[cell][:2], cell
            assert end == facts[cell][2] if facts[cell][2] is not None else end >= now, cell
        else:
            assert start >= now, cell
    for job, route in routes.items():
        for before, after in itertools.pairwise(route):
            assert rows[job, before][2] <= rows[job, after][1]
    for (one, a), (other, b) in itertools.combinations(rows.items(), 2):
        is_shared = one[1] == other[1] and a[0] == b[0] and not (one in facts and other in facts)
        assert not is_shared or a[2] <= b[1] or b[2] <= a[1] or a[1:] == b[1:], (one, other)
