"""Whole ``solve`` calls beside the plain baseline, on one core: ``python -m benchmarks.speed``."""

import functools
import runpy
from collections.abc import Iterator
from pathlib import Path

import hfs_core as hfs
from benchmarks.baseline import baseline_neh
from benchmarks.measuring import best_times, in_new_process, machine, print_table, random_shop

SPECS = ["neh", "neh(rule=spt)", "jbh2", "fmch", "mch(x=4)", "mch(x=12)", "wt1(x=n)"]
SPREAD = Path(__file__).parents[1] / "examples" / "hfs-spread" / "hfs_spread.py"


def neh_by_size() -> Iterator[list[str]]:
    for jobs, stages, rounds in (20, 5, 300), (50, 10, 100), (150, 20, 15), (1500, 20, 1):
        shop = random_shop(jobs, stages)
        makespans = set()
        tasks = {
            "baseline": lambda shop=shop, seen=makespans: seen.add(baseline_neh(shop)),
            "neh": lambda shop=shop, seen=makespans: seen.add(hfs.solve(shop, "neh").makespan),
        }
        taken = best_times(tasks, rounds)
        assert len(makespans) == 1, "the two must do the same work"
        _, peak = in_new_process(
            "import hfs_core; from benchmarks.measuring import random_shop\n"
            f"hfs_core.solve(random_shop({jobs}, {stages}), 'neh')"
        )
        times = [f"{1000 * seconds:,.2f} ms" for seconds in taken.values()]
        ratio = taken["baseline"] / taken["neh"]
        yield [f"{jobs:,} × {stages}", *times, f"{ratio:.1f}×", f"{peak:.0f} MB"]


def heuristics() -> Iterator[list[str]]:
    shop = random_shop(150, 20)
    entrants = {spec: spec for spec in SPECS} | {"spread": runpy.run_path(str(SPREAD))["spread"]}
    tasks = {name: functools.partial(hfs.solve, shop, each) for name, each in entrants.items()}
    taken = best_times({"baseline NEH": functools.partial(baseline_neh, shop)} | tasks, rounds=10)
    for name, seconds in taken.items():
        yield [name, f"{1000 * seconds:,.1f} ms", f"{seconds / taken['baseline NEH']:.3f}"]


if __name__ == "__main__":
    print(machine())
    # Compilation is not timed.
    baseline_neh(random_shop(5, 2))
    hfs.solve(random_shop(5, 2), "neh")
    print_table(["At 150 × 20", "Time", "In baselines"], heuristics())
    print_table(["Jobs × stages", "Baseline", "neh", "Faster by", "Peak memory"], neh_by_size())
