"""Factories beside the plain baseline, on one core: ``python -m benchmarks.factory_speed``."""

import functools
import time
from collections.abc import Iterator
from typing import Any

import numpy as np

import hfs_core as hfs
from benchmarks.baseline import baseline_neh
from benchmarks.measuring import best_times, in_new_process, machine, print_table, random_shop
from hfs_factory import Factory

DAY = 1440
RULES = ["fifo", "spt", "atc", "sst", "atcs"]


def random_factory(
    jobs: int,
    stages: int,
    machines: int,
    families: int = 8,
    *,
    every_feature: bool = False,
    unit: int = 1,
) -> hfs.Instance:
    """A time for each machine, and setups. Every time is a multiple of ``unit``."""
    rng = np.random.default_rng(0)
    times = rng.integers(1, 100, (stages, machines, jobs)) * unit
    described: list[dict[str, Any]] = [
        {
            "machines": [{"times": row} for row in rows],
            "setups": {
                "family": rng.permutation(jobs) % families,
                "first": rng.integers(1, 40, families) * unit,
                "between": rng.integers(1, 40, (families, families)) * unit,
            },
        }
        for rows in times
    ]
    if not every_feature:
        return hfs.Instance(times.min(axis=1).T, machines, variant=Factory(described))
    shifts = [[DAY * day + hour, DAY * day + hour + 450] for day in range(5) for hour in (0, 480)]
    week = {"period": 7 * DAY * unit, "open": np.array(shifts) * unit}
    times *= rng.random((stages, 1, jobs)) < 0.9
    for number, stage in enumerate(described):
        stage |= {"calendar": week, "unbroken": number % 3 == 1}
        stage["lags"] = rng.integers(0, 60, jobs) * unit
        stage["setups"]["needs_job"] = number % 2 == 1
        repair = (np.array([[0, 120]]) + rng.integers(0, 5 * DAY)) * unit
        stage["machines"][0]["calendar"] = week | {"closed": repair}
    shop = times.min(axis=1).T
    release = rng.integers(0, 5 * jobs, jobs) * unit
    dates = {"release": release, "due": release + 3 * shop.sum(axis=1), "objective": "tardiness"}
    return hfs.Instance(shop, machines, variant=Factory(described), **dates)


def neh() -> Iterator[list[str]]:
    factory = functools.partial(random_factory, 150, 20, 3)
    runs = {
        "A time for each machine, and setups": (factory(), "neh"),
        "The same, with every job its own family": (factory(150), "neh"),
        "Every feature, and tardiness": (factory(every_feature=True), "neh"),
        "Every feature, on the engine": (factory(every_feature=True, unit=1000), "neh"),
    }
    tasks = {name: functools.partial(hfs.solve, *run) for name, run in runs.items()}
    tasks = {"Plain baseline": functools.partial(baseline_neh, random_shop(150, 20))} | tasks
    taken = best_times(tasks, rounds=6, clock=time.process_time)
    for name, seconds in taken.items():
        yield [name, f"{1000 * seconds:,.0f} ms", f"{taken['Plain baseline'] / seconds:.2f}×"]


def rules() -> Iterator[list[str]]:
    """NEH under each rule, in runs of NEH under FIFO in the same factory."""
    due = np.random.default_rng(0).integers(1000, 3500, 150)
    shops = {
        "A time for each machine, and setups": random_factory(150, 20, 3).replace(due=due),
        "Every feature": random_factory(150, 20, 3, every_feature=True),
        "Every feature, on the engine": random_factory(60, 10, 3, every_feature=True, unit=10**6),
    }
    for name, shop in shops.items():
        tasks = {rule: functools.partial(hfs.solve, shop, "neh", rule=rule) for rule in RULES}
        fifo, *others = best_times(tasks, rounds=3, clock=time.process_time).values()
        yield [name, *(f"{seconds / fifo:.1f}" for seconds in others)]


def steps(jobs: int, unit: int) -> str:
    """Milliseconds to build, decode, check and bound a shop with every feature."""
    build = functools.partial(random_factory, jobs, 10, 5, 20, every_feature=True, unit=unit)
    shop = build()
    evaluator, rng = hfs.evaluator(shop), np.random.default_rng(0)

    def decode() -> hfs.Schedule:
        """A new sequence each time, as the engine keeps what it has placed."""
        return evaluator.schedule(rng.permutation(jobs))

    check = functools.partial(hfs.check, shop, decode())
    tasks = {
        "build": build,
        "decode": decode,
        "check": check,
        "bound": lambda: hfs.Costing(shop).bound,
    }
    taken = best_times(tasks, rounds=3, clock=time.process_time)
    hfs.solve(shop, "neh", time_limit=0.2)
    return " | ".join(f"{1000 * seconds:,.1f} ms" for seconds in taken.values())


def large_shops() -> Iterator[list[str]]:
    for jobs, unit in (200, 1), (2000, 1), (2000, 10**6):
        program = f"from benchmarks.factory_speed import steps; print(steps({jobs}, {unit}))"
        times, peak = in_new_process(program)
        yield [f"{jobs:,}", f"× {unit:,}", times, f"{peak:.0f} MB"]


def in_ten_seconds() -> list[str]:
    """The default search on 2,000 × 10 × 5 with every feature."""
    printed, peak = in_new_process(
        "import hfs_core as hfs; from benchmarks.factory_speed import random_factory\n"
        "shop = random_factory(2000, 10, 5, 20, every_feature=True)\n"
        "first, last = (hfs.solve(shop, h, time_limit=10) for h in ('edd', 'anneal'))\n"
        "print(f'{last.seconds:.1f} s | {last.cost / first.cost - 1:+.1%}')"
    )
    return [printed, f"{peak:.0f} MB"]


if __name__ == "__main__":
    print(machine())
    print_table(["NEH at 150 × 20 × 3", "Time", "Speed, in baselines"], neh())
    print_table(["In runs under FIFO", *RULES[1:]], rules())
    print_table(
        ["Jobs", "Times", "Build", "Decode", "Check", "Bound", "Peak memory"], large_shops()
    )
    print_table(["`anneal` took", "Tardiness against `edd`", "Peak memory"], [in_ten_seconds()])
