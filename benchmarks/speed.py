"""Whole ``solve`` calls beside the plain baseline, on one core: ``python -m benchmarks.speed``.

With ``--huge`` it adds 1,500 jobs, which takes ten minutes.
"""

import functools
import itertools
import runpy
import sys
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

import hfs_core as hfs
from benchmarks.baseline import baseline_neh
from benchmarks.measuring import best_times, machine, print_table, random_shop

SPECS = ["jbh2", "fmch", "mch(x=4)", "mch(x=12)", "wt1(x=n)"]
OBJECTIVES = ["flow_time", "tardiness", "late_jobs", "max_tardiness"]
SPREAD = Path(__file__).parents[1] / "examples" / "hfs-spread" / "hfs_spread.py"
ON_TIME = hfs.Objective("on_time", lambda ends, jobs: abs(ends - jobs.due).sum(axis=1))


def dated(shop: hfs.Instance) -> hfs.Instance:
    return shop.replace(due=np.random.default_rng(0).integers(1000, 3500, shop.n_jobs))


def beside_the_baseline(
    label: str, shop: hfs.Instance, rounds: int, is_new: bool = False, **settings
) -> list[str]:
    """With ``is_new``, no round can use what an earlier one worked out about the shop."""
    hfs.solve(shop, "neh", **settings)
    shops = [shop.replace() if is_new else shop for _ in range(rounds)]
    tasks = {
        "": lambda: baseline_neh(shop),
        "neh": lambda: hfs.solve(shops.pop(), "neh", **settings),
    }
    baseline, ours = best_times(tasks, rounds, time.process_time).values()
    return [
        label,
        f"{1000 * baseline:,.2f} ms",
        f"{1000 * ours:,.2f} ms",
        f"{baseline / ours:.1f}×",
    ]


def neh_by_size() -> Iterator[list[str]]:
    sizes = [(20, 5, 1000), (50, 10, 100), (150, 20, 15)] + [(1500, 20, 1)] * ("--huge" in sys.argv)
    for jobs, stages, rounds in sizes:
        shop = random_shop(jobs, stages)
        if baseline_neh(shop) != hfs.solve(shop, "neh").makespan:
            raise RuntimeError("the two must do the same work")
        yield beside_the_baseline(f"{jobs:,} × {stages}", shop, rounds)
        yield beside_the_baseline(f"{jobs:,} × {stages}, a new shop", shop, rounds, is_new=True)


def neh_by_rule() -> Iterator[list[str]]:
    shop = dated(random_shop(150, 20))
    for rule in "spt", "lpt", "pt_winq_at", "random", "edd", "slack", "mdd", "cr", "atc":
        yield beside_the_baseline(f"`{rule}`", shop, 5, rule=rule)
    yield beside_the_baseline("`earliest_free`", shop, 3, machine_rule="earliest_free")
    narrow = shop.replace(machines=[3] * 10 + [1] + [3] * 9)
    yield beside_the_baseline("`spt`, with a stage of one machine", narrow, 5, rule="spt")
    kept = np.random.default_rng(1).random(shop.times.shape) >= 0.2
    skipping = hfs.Instance(shop.times * kept, shop.machines)
    yield beside_the_baseline("`fifo`, with a fifth of the operations skipped", skipping, 5)


def in_nehs(tasks: dict[str, functools.partial]) -> Iterator[list[str]]:
    taken = best_times(tasks, 10, time.process_time)
    for name, seconds in taken.items():
        yield [name, f"{1000 * seconds:,.1f} ms", f"{seconds / next(iter(taken.values())):.1f}"]


def neh_by_objective() -> Iterator[list[str]]:
    shop = dated(random_shop(150, 20))
    shops = {f"`{name}`": shop.replace(objective=name) for name in OBJECTIVES}
    shops = {"`makespan`": shop} | shops | {"Your own, in NumPy": shop.replace(objective=ON_TIME)}
    shops |= {f"`--variant {name}`": shop.replace(variant=name) for name in ("no_wait", "blocking")}
    return in_nehs(
        {name: functools.partial(hfs.solve, each, "neh") for name, each in shops.items()}
    )


def heuristics() -> Iterator[list[str]]:
    entrants = {"neh": "neh", "spread": runpy.run_path(str(SPREAD))["spread"]}
    entrants |= {spec: spec for spec in SPECS}
    shop = random_shop(150, 20)
    return in_nehs({f"`{n}`": functools.partial(hfs.solve, shop, h) for n, h in entrants.items()})


def whole_passes() -> Iterator[list[str]]:
    class OneInsertionACall(hfs.plugins().evaluators["numba"]):
        insert_jobs, improve = hfs.Evaluator.insert_jobs, hfs.Evaluator.improve

    for jobs, stages in (20, 5), (50, 10):
        ig = functools.partial(hfs.solve, random_shop(jobs, stages), "ig(iterations=200)")
        tasks = {"single": functools.partial(ig, evaluator=OneInsertionACall), "whole": ig}
        single, whole = best_times(tasks, 3, time.process_time).values()
        rates = (f"{200 / seconds:,.0f}" for seconds in (single, whole))
        yield [f"{jobs} × {stages}", *rates, f"{single / whole:.1f}×"]


def new_formulas() -> Iterator[list[str]]:
    """Each has another number in it, so that none is known. Each scores four sequences."""
    shop = dated(random_shop(50, 5, 2))
    sequences, numbers = np.random.default_rng(0).random((4, 50)).argsort(), itertools.count(1)

    def as_text(k: int) -> str:
        return f"log(time / weight) + max(due - work_left - clock, 0) / ({k} * mean_time)"

    def as_function(k: int) -> Callable[[hfs.Waiting], float]:
        return lambda job: job.time if job.clock > job.due else (job.due - job.clock) / k

    def score(form: Callable[[int], str | Callable[[hfs.Waiting], float]]) -> None:
        for k in itertools.islice(numbers, 100):
            hfs.evaluator(shop, hfs.Rule("new", index=form(k))).score(sequences)

    tasks = {"Text": lambda: score(as_text), "A function": lambda: score(as_function)}
    for name, seconds in best_times(tasks, 3, time.process_time).items():
        yield [name, f"{100 / seconds:,.0f}"]


if __name__ == "__main__":
    print(machine())
    # Compilation is not timed.
    baseline_neh(random_shop(5, 2))
    print_table(["Jobs × stages", "Baseline", "`neh`", "Faster by"], neh_by_size())
    print_table(["Rule", "Baseline", "`neh`", "Faster by"], neh_by_rule())
    print_table(["Index", "New formulas a second"], new_formulas())
    print_table(["`neh` under", "Time", "Ratio"], neh_by_objective())
    print_table(["Heuristic", "Time", "Ratio"], heuristics())
    print_table(["`ig`", "One insertion a call", "Whole passes", "Faster by"], whole_passes())
