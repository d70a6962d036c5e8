"""The flexible flow shops on which neural solvers are compared: 3 stages of 4 machines that differ.

python -m benchmarks.flexible [FILE]

FILE has a shop of 20 jobs on each line, as ``[job][stage][machine]``. The other sizes are drawn.
"""

import statistics
import sys
from pathlib import Path

import numpy as np

import hfs_core as hfs
from benchmarks.measuring import machine, print_table
from hfs_core.toolkit import Ints
from hfs_factory import Factory

STAGES, MACHINES = 3, 4
SECONDS = {20: (0.05, 0.1, 0.49), 50: (0.1, 0.91), 100: (0.36, 3.6)}
SHOPS = {20: 100, 50: 50, 100: 20}


def as_shop(times: Ints) -> hfs.Instance:
    stages = [{"machines": [{"times": row} for row in stage]} for stage in times.transpose(1, 2, 0)]
    return hfs.Instance(times.min(axis=2), MACHINES, variant=Factory(stages))


def drawn(jobs: int, count: int, seed: int = 0) -> Ints:
    return np.random.default_rng(seed).integers(2, 10, (count, jobs, STAGES, MACHINES))


if __name__ == "__main__":
    print(machine())
    rows = []
    for jobs, limits in SECONDS.items():
        times = drawn(jobs, SHOPS[jobs])
        if jobs == 20 and sys.argv[1:]:
            times = np.loadtxt(Path(sys.argv[1]), np.int64).reshape(-1, jobs, STAGES, MACHINES)
        for limit in limits:
            found = [hfs.solve(as_shop(t), time_limit=f"{limit} s cpu").makespan for t in times]
            error = statistics.stdev(found) / len(found) ** 0.5
            rows.append(
                [jobs, len(found), f"{limit} s", f"{statistics.mean(found):.2f} ± {error:.2f}"]
            )
    print_table(["Jobs", "Shops", "Time", "Mean makespan"], rows)
