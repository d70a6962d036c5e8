"""Tiny random factories with every mix of features, as `tests.factory_simulation` reads them."""

import random

from hypothesis import strategies as st

from hfs_core import Instance
from hfs_factory import Factory
from tests.factory_simulation import can_run

FEATURES = ("machines", "setups", "lags", "shifts", "downtime", "unbroken", "skips", "release")
WITH_OVERTIME = (*FEATURES, "overtime")


def factories(jobs=6, stages=3, machines=3):
    """A strategy for `tiny_factory`, with sizes up to these."""
    return st.builds(
        tiny_factory,
        st.integers(0, 10**6),
        st.integers(1, jobs),
        st.lists(st.integers(1, machines), min_size=1, max_size=stages),
        st.just(WITH_OVERTIME) | st.sets(st.sampled_from(WITH_OVERTIME)),
    )


def as_instance(shop, objective=None):
    dates = {key: shop[key] for key in ("release", "due", "weights")}
    variant = Factory(shop["stages"])
    return Instance(shop["times"], shop["machines"], **dates, objective=objective, variant=variant)


def tiny_factory(seed, jobs, machines, features=FEATURES):
    """Small numbers, so that ties and edges are common. Each stage has some of the features."""
    rng = random.Random(seed)
    longest = rng.choice([2, 6])

    def has(feature):
        return feature in features and rng.random() < 0.7

    def numbers(count, low, high):
        return [rng.randint(low, high) for _ in range(count)]

    def spans(count, latest, length):
        return [[b, b + rng.randint(1, length)] for b in numbers(count, 0, latest)]

    def calendar():
        found = {"closed": spans(rng.randint(1, 3), 30, 8)} if has("downtime") else {}
        if has("shifts"):
            period = rng.randint(4, 16)
            found |= {"period": period, "open": spans(rng.randint(1, 3), period + 2, 7)}
            if has("overtime"):
                found["extra"] = spans(rng.randint(1, 4), 40, 12)
        return found

    def stage(count):
        data = {"calendar": calendar(), "unbroken": has("unbroken")}
        data["machines"] = [
            {"calendar": calendar()} if rng.random() < 0.4 else {} for _ in range(count)
        ]
        if has("lags"):
            data["lags"] = numbers(jobs, 0, 6)
        if has("setups"):
            families = rng.randint(1, 4)
            data["setups"] = {
                "family": numbers(jobs, 0, families - 1),
                "first": numbers(families, 0, 4),
                "between": [numbers(families, 0, 5) for _ in range(families)],
                "needs_job": rng.random() < 0.5,
            }
            for machine in data["machines"]:
                if rng.random() < 0.3:
                    machine["first"] = numbers(families, 0, 4)
        skips = has("skips")
        times = [0 if skips and rng.random() < 0.4 else t for t in numbers(jobs, 1, longest)]
        if has("machines"):
            fastest = numbers(jobs, 0, count - 1)
            for number, machine in enumerate(data["machines"]):
                machine["times"] = [
                    (time if best == number else rng.choice([0, time, 2 * time, 3 * time])) or None
                    for time, best in zip(times, fastest, strict=True)
                ]
        alone = {"times": [[time] for time in times], "stages": [data]}
        for job, time in enumerate(times):
            if time and not any(can_run(alone, job, 0, number) for number in range(count)):
                data["unbroken"] = False
        return data, times

    stages, columns = zip(*map(stage, machines), strict=True)
    return {
        "times": [list(row) for row in zip(*columns, strict=True)],
        "machines": list(machines),
        "stages": list(stages),
        "release": [t * rng.randint(0, 1) for t in numbers(jobs, 0, 12 * has("release"))],
        "due": [rng.randint(0, 25), *(rng.choice([None, t, t]) for t in numbers(jobs - 1, -2, 40))],
        "weights": numbers(jobs, 0, rng.choice([1, 7])),
    }
