"""`anneal` on shops unlike those it was tuned on: tiny, other machine counts, and very large.

python -m benchmarks.search_elsewhere FOLDER
"""

from collections.abc import Iterator
from pathlib import Path

import click
import numpy as np

import hfs_bench
import hfs_core as hfs
from benchmarks.measuring import in_new_process, machine, print_table, random_shop
from hfs_core.toolkit import heads_and_tails


def against_proofs(shops: list[hfs.Instance]) -> list[object]:
    proofs = [hfs.solve(shop, "cpsat", time_limit=30) for shop in shops]
    proven = [each for each in proofs if each.optimal]
    reached = [hfs.solve(p.instance, "anneal", time_limit=1).makespan == p.makespan for p in proven]
    return [len(shops), len(proven), f"{sum(reached)} ({np.mean(reached):.1%})"]


def at_equal_time(shops: list[hfs.Instance]) -> list[object]:
    """`anneal` gets, on each shop, the time that `mch(x=12)` took there."""
    theirs = [hfs.solve(shop, "mch(x=12)") for shop in shops]
    ours = [hfs.solve(each.instance, "anneal", time_limit=each.seconds) for each in theirs]
    change = np.array([a.makespan / b.makespan - 1 for a, b in zip(ours, theirs, strict=True)])
    times = [f"{1000 * np.mean([each.seconds for each in side]):.0f} ms" for side in (theirs, ours)]
    tally = f"{sum(change < 0)}, {sum(change == 0)}, {sum(change > 0)}"
    return [len(shops), *times, f"{change.mean():+.2%}", tally]


def santos_bound(shop: hfs.Instance) -> int:
    """Without the idle time that a stage cannot avoid. For shops with no skipped stages."""
    bound = shop.times.sum(axis=1).max()
    for stage, count in enumerate(shop.machines):
        waits = sum(np.sort(each)[:count].sum() for each in heads_and_tails(shop, stage))
        bound = max(bound, -(-(waits + shop.times[:, stage].sum()) // count))
    return int(bound)


def above_the_bounds(shops: list[hfs.Instance]) -> Iterator[list[object]]:
    found = np.array([hfs.solve(shop, "anneal", time_limit="0.2*n*m ms").cost for shop in shops])
    for name, bound in ("Santos et al.", santos_bound), ("hfs", lambda s: s.lower_bound_ticks):
        gaps = found / [bound(shop) for shop in shops] - 1
        yield [name, f"{gaps.mean():.2%}", np.count_nonzero(gaps == 0)]


def by_size() -> Iterator[list[object]]:
    sizes = [(12, 5, None), (50, 10, None), (240, 20, None), (5000, 20, None), (10000, 200, None)]
    for jobs, stages, limit in [*sizes, (50, 10, 0.5), (5000, 20, 10), (10000, 200, 10)]:
        printed, peak = in_new_process(
            "import hfs_core; from benchmarks.measuring import random_shop\n"
            f"r = hfs_core.solve(random_shop({jobs}, {stages}), 'anneal', time_limit={limit})\n"
            "print(f'{r.seconds:.2f} s | {r.gap}%')"
        )
        budget = f"{limit} s" if limit else "default"
        yield [f"{jobs:,} × {stages}", budget, printed, f"{peak:.0f} MB"]


@click.command(help="FOLDER holds the folders carlier-neron and naderi2023.")
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
def main(folder: Path) -> None:
    def read_all(name: str) -> list[hfs.Instance]:
        return [hfs.read(path) for path in sorted((folder / name).glob("*.txt"))]

    print(machine())
    for spec in "anneal", "mch":
        hfs.solve(random_shop(20, 5), spec)
    kinds = [shop for shop in hfs_bench.generate("beta1") if shop.name.endswith("r01")]
    sets = {"Naderi et al.": read_all("naderi2023"), "`beta1`, one of each kind": kinds}
    print_table(
        ["Set", "Shops", "`mch(x=12)`", "`anneal`", "Makespan", "Better, equal, worse"],
        ([name, *at_equal_time(shops)] for name, shops in sets.items()),
    )
    print_table(["Bound", "Mean gap", "Proved"], above_the_bounds(hfs_bench.generate("beta1")))
    print_table(["Jobs × stages", "Budget", "Time", "Above the bound", "Peak memory"], by_size())
    print_table(
        ["Shops", "Proved by `cpsat`", "Reached by `anneal`"],
        [against_proofs(read_all("carlier-neron"))],
    )


if __name__ == "__main__":
    main()
