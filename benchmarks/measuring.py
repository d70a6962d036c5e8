"""What the benchmark scripts share: shops, timing side by side, and Markdown tables."""

import platform
import re
import resource
import subprocess
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

from hfs_core import Instance


def random_shop(jobs: int, stages: int, machines: int = 3) -> Instance:
    return Instance(np.random.default_rng(0).integers(1, 100, (jobs, stages)), machines)


def best_times(
    tasks: dict[str, Callable[[], object]],
    rounds: int,
    clock: Callable[[], float] = time.perf_counter,
) -> dict[str, float]:
    """Each task's shortest time. They take turns, so that a busy moment slows them all."""
    best = dict.fromkeys(tasks, np.inf)
    for _ in range(rounds):
        for name, task in tasks.items():
            began = clock()
            task()
            best[name] = min(best[name], clock() - began)
    return best


def in_new_process(program: str) -> tuple[str, float]:
    """What the Python program prints, and its peak memory in MB."""
    program += f"\nfrom {__name__} import peak_megabytes; print(peak_megabytes())"
    done = subprocess.run([sys.executable, "-c", program], check=True, stdout=subprocess.PIPE)
    printed, _, peak = done.stdout.decode().strip().rpartition("\n")
    return printed, float(peak)


def peak_megabytes() -> float:
    # On Linux, getrusage would count the parent's memory too.
    if (status := Path("/proc/self/status")).exists():
        return int(re.findall(r"VmHWM:\s*(\d+)", status.read_text())[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def machine() -> str:
    from llvmlite import binding

    features = binding.get_host_cpu_features()
    simd = "AVX-512" if features.get("avx512bw") else "AVX2" if features.get("avx2") else "no AVX2"
    return f"{binding.get_host_cpu_name()} ({simd}), Python {platform.python_version()}"


def print_table(heading: list[str], rows: Iterable[Iterable[object]]) -> None:
    print(f"\n| {' | '.join(heading)} |\n{'|---' * len(heading)}|")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)
