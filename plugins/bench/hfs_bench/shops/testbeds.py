"""Random shops from Taillard's generator, as in the study's testbeds."""

import hashlib
import itertools
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from hfs_core import Instance

MODULUS = 2**31 - 1
JOBS, STAGES, SETUPS, REPLICATIONS = (20, 50, 100, 150), (5, 10, 20), (0, 1, 2), 10
KINDS = tuple(itertools.product(JOBS, STAGES, SETUPS))
HARD_SEEDS = Path(__file__).with_name("hard1.txt")
_SETUP_IN_NAME = re.compile(r"_n\d+_m\d+_s([012])_r\d+$")


class Taillard:
    """The generator of Taillard (1993), Benchmarks for basic scheduling problems."""

    def __init__(self, seed: int) -> None:
        self.state = seed

    def draw(self, low: int, high: int) -> int:
        self.state = 16807 * self.state % MODULUS
        return low + self.state * (high - low + 1) // MODULUS


def seed_of(name: str) -> int:
    """A shop's seed. Neighbouring seeds give correlated streams, so it is a hash of the name."""
    return 1 + int.from_bytes(hashlib.sha256(name.encode()).digest()[:8], "big") % (MODULUS - 1)


def shop_name(prefix: str, jobs: int, stages: int, setup: int | None, replication: int) -> str:
    return f"{prefix}_n{jobs}_m{stages}{'' if setup is None else f'_s{setup}'}_r{replication:02}"


def setup_of(name: str) -> int | None:
    """The study's ``s``, which a shop's name carries so that it survives in any file format."""
    match = _SETUP_IN_NAME.search(name)
    return int(match[1]) if match else None


def draw_shop(
    name: str,
    generator: Taillard,
    jobs: int,
    stages: int,
    setup: int | None,
    machines: int | Sequence[int] = 3,
) -> Instance:
    """Draw the times stage by stage, and then the machines if the set-up leaves them to chance."""
    times = np.array([generator.draw(1, 99) for _ in range(stages * jobs)]).reshape(stages, jobs)
    if setup == 0:
        narrow = generator.draw(1, stages)
        machines = [2 if stage == narrow else 3 for stage in range(1, stages + 1)]
    elif setup == 2:
        machines = [generator.draw(1, 3) for _ in range(stages)]
    return Instance(times.T, machines, name=name)


def testbed(name: str, replications: int = REPLICATIONS) -> list[Instance]:
    """The first replications of each of the 36 kinds of shop."""
    return [named_shop(name, kind, r) for kind in KINDS for r in range(1, replications + 1)]


def hard_testbed() -> list[Instance]:
    """The replications that benchmarks/hard_shops.py has kept."""
    rows = [[*map(int, line.split())] for line in HARD_SEEDS.read_text().splitlines()[1:]]
    return [named_shop("hard1", (n, m, s), r) for n, m, s, *kept in rows for r in kept]


def named_shop(prefix: str, kind: tuple[int, int, int], replication: int) -> Instance:
    name = shop_name(prefix, *kind, replication)
    return draw_shop(name, Taillard(seed_of(name)), *kind)
