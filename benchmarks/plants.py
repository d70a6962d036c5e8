"""Shops with a plant's constraints, and the two templates: ``python -m benchmarks.plants``."""

import contextlib
import functools
import io
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np

import hfs_core as hfs
from benchmarks.factory_speed import random_factory
from benchmarks.measuring import best_times, in_new_process, machine, print_table
from hfs_batches import Batches
from hfs_buffers import Buffers
from hfs_cli import main as hfs_command
from hfs_crews import Crews
from hfs_factory import Factory
from hfs_lines import Lines
from hfs_max_wait import MaxWait

NAMES = "max_wait", "buffers", "crews", "lines", "batches"
OVEN = 1


def random_plant(jobs: int, stages: int, names: tuple[str, ...], seed: int = 0) -> hfs.Instance:
    """Machines that differ. With all five constraints, it also has setups and due times."""
    rng, is_mixed = np.random.default_rng(seed), names == NAMES
    counts = rng.integers(2, 5, stages).tolist()
    shortest = rng.integers(5, 100, (jobs, stages)) * (rng.random((jobs, stages)) < 0.9)
    shortest[:, OVEN] *= 3 if "batches" in names else 1
    described = []
    for times, count in zip(shortest.T, counts, strict=True):
        rows = (times * rng.choice([1, 1.2, 1.5], (count, jobs))).astype(int)
        times[:] = rows.min(axis=0)
        between = rng.integers(5, 40, (8, 8)) * (1 - np.eye(8, dtype=int))
        setups = {"family": rng.integers(8, size=jobs), "first": [10] * 8, "between": between}
        machines = [{"times": [each or None for each in row]} for row in rows.tolist()]
        described.append({"machines": machines} | ({"setups": setups} if is_mixed else {}))
    every = [[stage, k] for stage, count in enumerate(counts) for k in range(count)]
    manned = [each for each in every if each[0] in (0, 2)]
    crews = [{"name": "Operators", "size": len(manned) * 2 // 3, "machines": manned}]
    crews += [{"name": "Setters", "size": 2, "machines": every, "during": "setup"}] * is_mixed
    oven = {"capacity": 10, "sizes": rng.integers(2, 7, jobs)}
    lines = [[None if s == OVEN else "AB"[k % 2] for k in range(n)] for s, n in enumerate(counts)]
    constraints = [
        MaxWait(rng.integers(0, 3, stages) * 10 + 40 * is_mixed),
        Buffers(rng.integers(0, 3, stages)),
        Crews(crews),
        Lines(lines),
        Batches([oven if stage == OVEN else None for stage in range(stages)]),
    ]
    due = rng.integers(0, 60 * jobs, jobs) + shortest.sum(axis=1)
    return hfs.Instance(
        shortest,
        counts,
        variant=Factory(described),
        constraints=[each for each in constraints if each.name in names],
        **({"due": due, "objective": "tardiness"} if is_mixed else {}),
    )


def small_plants(count: int) -> Iterator[list[object]]:
    for name in NAMES:
        shops = [random_plant(8, 3, (name,), seed) for seed in range(count)]
        proofs = [hfs.solve(shop, "cpsat", time_limit=60) for shop in shops]
        above = [hfs.solve(p.instance, time_limit=2).cost / p.cost - 1 for p in proofs]
        yield [name, sum(each.optimal for each in proofs), above.count(0), f"{max(above):.1%}"]


def large_plant() -> list[str]:
    printed, peak = in_new_process(
        "import time, hfs_core as hfs; from benchmarks.plants import NAMES, random_plant\n"
        "hfs.solve(random_plant(8, 10, NAMES), time_limit=0.1)\n"
        "shop, began = random_plant(2000, 10, NAMES), time.perf_counter()\n"
        "last, seconds = hfs.solve(shop, time_limit=30), time.perf_counter() - began\n"
        "print(f'{seconds:.1f} s | {last.cost / hfs.solve(shop, \"edd\").cost - 1:+.1%}')"
    )
    return [printed, f"{peak:.0f} MB"]


def transport() -> Iterator[list[str]]:
    shop = random_factory(100, 10, 3)
    travel = hfs.plugins().constraints["transport"].example(shop, np.random.default_rng(0))
    shops = {"Without": shop, "With `transport`": shop.with_constraints(travel)}
    tasks = {
        name: functools.partial(hfs.solve, each, "neh", evaluator="engine-numba")
        for name, each in shops.items()
    }
    taken = best_times(tasks, rounds=4, clock=time.process_time)
    for name, seconds in taken.items():
        yield [name, f"{1000 * seconds:,.0f} ms", f"{seconds / taken['Without']:.2f}"]


def python_search(folder: Path) -> Iterator[list[object]]:
    for path in sorted(folder.glob("*x*.json")):
        shop = hfs.read(path).replace(objective="makespan")
        ours, theirs = (hfs.solve(shop, h, time_limit="5*n*m ms").cost for h in ("anneal", "cool"))
        yield [path.stem, ours, theirs, f"{theirs / ours - 1:+.1%}"]


@contextlib.contextmanager
def templates() -> Iterator[None]:
    """What ``hfs new-plugin`` writes, loaded."""
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        with contextlib.redirect_stdout(io.StringIO()):
            for name, kind in ("transport", "constraint"), ("cool", "search"):
                hfs_command(["new-plugin", name, "--kind", kind], standalone_mode=False)
        hfs.load_plugins(["hfs-transport", "hfs-cool"])
        yield


@click.command(help="FACTORIES is a folder of JSON shops, named like setups-20x4.json.")
@click.argument("factories", type=click.Path(exists=True, resolve_path=True, path_type=Path))
def main(factories: Path) -> None:
    print(machine())
    print_table(["Ten 8 × 3 shops", "Proved", "`anneal` reaches", "Worst"], small_plants(10))
    print_table(["2,000 × 10 took", "Tardiness against `edd`", "Peak memory"], [large_plant()])
    with templates():
        print_table(["NEH on the engine, 100 × 10", "Time", "Ratio"], transport())
        print_table(["Factory", "`anneal`", "The template", "Difference"], python_search(factories))


if __name__ == "__main__":
    main()
