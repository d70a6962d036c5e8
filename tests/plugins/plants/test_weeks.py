"""Whole weeks in Python, under any rules and objectives."""

import copy
import os
import random

import attrs
import pytest

import hfs_core as hfs
from tests.plugins.plants.rules import OTHERS, PLANT, as_shop, draw
from tests.weeks import assert_sound, work_until

OBJECTIVES = ["makespan", "tardiness", "late_jobs", "earliness_tardiness", "tardiness,flow_time"]


def shop_of(data, jobs, objective):
    """The drawn shop with only these of its jobs."""
    data = copy.deepcopy(data)
    for holder, keys in [(data, "release due weights")] + [
        (it, "family lags wait sizes") for it in data.stages
    ]:
        for key in keys.split():
            if own := getattr(holder, key):
                setattr(holder, key, [own[job] for job in jobs])
    for it in data.stages:
        it.times = [[row[job] for job in jobs] for row in it.times]
    return attrs.evolve(as_shop(data), jobs=[f"J{job}" for job in jobs], objective=objective)


def routes_of(shop):
    return {
        job: [stage for stage, time in zip(shop.stages, times, strict=True) if time]
        for job, times in zip(shop.jobs, shop.times, strict=True)
    }


@pytest.mark.parametrize("seed", range(int(os.environ.get("HFS_EXAMPLES", 30)) // 2))
def test_a_week(seed):
    rng = random.Random(seed)
    names = {(PLANT + OTHERS)[seed % 11], *rng.sample(PLANT + OTHERS, rng.choice([0, 1, 3]))}
    if names & {"no_wait", "max_wait"}:  # These can leave a job no plan at all.
        names -= {"calendars", *["setups"] * ("crews" in names)}
    data, jobs, objective = draw(seed, names, jobs=9), list(range(5)), rng.choice(OBJECTIVES)
    data.due = [rng.randrange(4, 20) for _ in data.due]
    for it in data.stages:
        it.needs_job &= not names & {"no_wait", "max_wait", "blocking", "buffers"}
    shop, facts = shop_of(data, jobs, objective), {}
    plan = hfs.solve(shop, "palmer", evaluator="numpy").schedule
    for day, now in enumerate(range(3, 15, 3)):
        news = work_until(now, plan.operations(), facts, rng)
        reports = [
            hfs.Report(*cell, start, end, machine=k) for cell, (k, start, end) in news.items()
        ]
        ends = {
            job: [facts.get((job, s), [None])[-1] for s in r] for job, r in routes_of(shop).items()
        }
        jobs = [job for job in jobs if None in ends[f"J{job}"] or rng.random() < 0.3] + [5 + day]
        shop = shop_of(data, jobs, objective)
        choices = {"moves": rng.choice(["few", "few", "free"]), "freeze": rng.choice([0, 0, 3])}
        settings = {"evaluator": "numpy", "unreported": "not-started"}
        plan = hfs.replan(
            shop, plan, now, "palmer", reports=reports, **choices, **settings
        ).schedule
        assert_sound(plan.operations(), facts, now, routes_of(shop))
        assert hfs.check(shop, plan.timetable()) == []
        again = hfs.replan(shop, plan, now, "palmer", moves="few", **settings).schedule
        assert again.operations() == plan.operations()
