"""Prints exact results of the installed hfs on small seeded shops. It uses only public names.

At a release, save what it prints as `results-VERSION.txt` beside this file. A long value stands
there as its hash. To see the values of one shop, give its name, as in `results.py "lags 1"`.
"""

import hashlib
import json
import random
import sys

import numpy as np

import hfs_core as hfs
from hfs_factory import FactoryBuilder

EVERYTHING = "speeds setups needs_job lags shifts downtime unbroken"
KINDS = [
    *("plain", "single_machines", "skips", "releases", "decimals skips releases"),
    *("speeds", "setups", "setups needs_job", "lags", "shifts", "downtime", "shifts unbroken"),
    *("speeds setups skips", "setups shifts releases", "single_machines setups"),
    *(EVERYTHING, f"{EVERYTHING} skips releases", "decimals speeds setups lags shifts"),
    *("no_wait", "no_wait skips releases", "blocking", "blocking skips releases"),
]
SHOPS = [f"{kind} {seed}" for kind in KINDS for seed in (1, 2)]
HEURISTICS = [
    *("neh", "neh(rule=spt)", "neh(order=edd)", "mch(x=2, restarts=2)", "fmch(restarts=2)"),
    *("palmer", "jbh2", "wt1", "bneh", "bh", "atc"),
]
OBJECTIVES = ["flow_time", "tardiness", "late_jobs", "max_tardiness"]

SQUARES = hfs.Objective("squares", lambda completion, jobs: (completion**2).sum(axis=1))
MIDDLE = hfs.Rule("middle", pick=lambda queue, clock: queue.jobs[clock % len(queue.jobs)])
RULES = ["fifo", "spt", "pt_winq_at", "random", "cr", MIDDLE]


def shop_named(name):
    """The words are its features, and the last is the seed. Seed 2 has short times, so many tie."""
    *has, seed = name.split()
    source = random.Random(name)

    def draw(low, high):
        # Python promises the same numbers in every version only for `random`.
        return low + int(source.random() * (high - low + 1))

    n, m, longest = (9, 4, 20) if seed == "1" else (7, 3, 4)
    unit = 0.25 if "decimals" in has else 1

    def time(low=1):
        return draw(low, longest) * unit

    machines = [1 if "single_machines" in has else draw(1 + (k == 0), 3) for k in range(m)]
    times = [[time() * ("skips" not in has or draw(0, 3) > 0) for _ in machines] for _ in range(n)]
    dates = {
        "release": [3 * time(0) * ("releases" in has) for _ in range(n)],
        "due": [time() * m + time() for _ in range(n)],
        "weights": [draw(1, 4) for _ in range(n)],
    }
    if not set(has) & set(EVERYTHING.split()):
        variant = has[0] if has[0] in ("no_wait", "blocking") else None
        return hfs.Instance(times, machines, variant=variant, **dates)

    works, stages = FactoryBuilder(), [f"S{k}" for k in range(m)]
    for k, stage in enumerate(stages):
        names = [f"{stage}M{i}" for i in range(machines[k])]
        works.add_stage(stage, names, unbroken="unbroken" in has and k % 2 == 1)
    for job, row in enumerate(times):
        works.add_job(
            f"J{job}",
            {stage: each for stage, each in zip(stages, row, strict=True) if each},
            family="abc"[job % 3] if "setups" in has else None,
            lags={stage: time(0) for stage in stages[:-1]} if "lags" in has else None,
            release=dates["release"][job],
            due=dates["due"][job],
            weight=dates["weights"][job],
        )
        for k, stage in enumerate(stages):
            for i in range(1, machines[k] if "speeds" in has and row[k] else 0):
                works.set_time(f"J{job}", f"{stage}M{i}", time() if draw(0, 3) else None)
    for k, stage in enumerate(stages):
        if "setups" in has:
            between = {(a, b): time(0) for a in "abc" for b in "abc" if a != b}
            works.set_setups(stage, between, first=time(0), needs_job="needs_job" in has and k != 1)
        if "shifts" in has:
            begin, span = time(0), longest * unit
            hours = [(begin, begin + span), (begin + 1.5 * span, begin + 3 * span)]
            works.add_open(4 * span + unit, hours, on=stage if k else f"{stage}M0")
        if "downtime" in has:
            begin = time() * (k + 1)
            works.add_downtime(begin, begin + time(), on=f"{stage}M0")
    return works.build()


def of_schedule(schedule):
    arrays = schedule.start, schedule.end, schedule.machine
    return {"makespan": schedule.makespan, "schedule": [each.tolist() for each in arrays]}


def of_evaluator(shop, rule, evaluator):
    """Whole sequences, partial ones, insertions and moves, and the schedule of one sequence."""
    source, found = random.Random(0), {}
    batch = np.argsort([[source.random() for _ in shop.jobs] for _ in range(5)])

    def probe(context):
        one, first = context.evaluator, batch[0]
        parts = [
            one.score(batch),
            one.score(batch[:, :4]),
            one.score_insertions(first[:-1], first[-1]),
            one.score_moves(first, first[[3, 0, 5]], np.array([-1, first[4], first[1]])),
        ]
        for name, key in ("makespans", "makespan"), ("idle", "idle"), ("costs", "cost"):
            found[name] = [float(each) for part in parts for each in getattr(part, key)]
        return first

    schedule = hfs.solve(shop, probe, seed=7, evaluator=evaluator, rule=rule).schedule
    spans = sorted([str(each) for each in span] for span in schedule.spans())
    return of_schedule(schedule) | found | {"spans": spans}


def of_result(result):
    return {"cost": result.cost} | of_schedule(result.schedule)


def results(name, evaluator=None):
    """The values of each case of this shop."""
    shop = shop_named(name)
    queues = not name.startswith(("no_wait", "blocking"))
    for rule in RULES if queues else RULES[:1]:
        yield f"rule {getattr(rule, 'name', rule)}", of_evaluator(shop, rule, evaluator)
    for objective in [*OBJECTIVES, SQUARES]:
        aimed = shop.replace(objective=objective)
        yield f"objective {aimed.objective.name}", of_evaluator(aimed, "fifo", evaluator)
    late = shop.replace(objective="tardiness")
    for spec in HEURISTICS:
        # `bh` builds a schedule of its own, which suits only a shop with no variant.
        if spec != "bh" or not shop.variant:
            yield spec, of_result(hfs.solve(shop, spec, seed=3, evaluator=evaluator))
    yield "neh for tardiness", of_result(hfs.solve(late, "neh", evaluator=evaluator))
    if shop.has_mirror:
        yield "neh(reverse=true)", of_result(hfs.solve(shop, "neh", evaluator=evaluator, reverse=1))
    if queues:
        old = hfs.solve(shop, "palmer", evaluator=evaluator).schedule
        for each in shop, late:
            result = hfs.replan(each, old, old.makespan // 4, "neh", evaluator=evaluator)
            yield f"replan for {each.objective.name}", of_result(result)


def shortened(values):
    return {
        key: hashlib.sha256(json.dumps(each).encode()).hexdigest()[:6]
        if isinstance(each, list)
        else each
        for key, each in values.items()
    }


if __name__ == "__main__":
    for name in sys.argv[1:] or SHOPS:
        for case, values in results(name):
            print(json.dumps([name, case, values if sys.argv[1:] else shortened(values)]))
