"""How often `anneal` finds the proven optimum: ``python -m benchmarks.small_shops``."""

from collections.abc import Iterator

import numpy as np

import hfs_core as hfs
from benchmarks.measuring import machine

PROOF_SECONDS = 10


def small_shops(seed: int) -> Iterator[hfs.Instance]:
    """8 to 11 jobs, 2 to 5 stages, 1 to 3 machines at each, and times from 1 to 99."""
    rng = np.random.default_rng(seed)
    while True:
        jobs, stages = rng.integers(8, 12), rng.integers(2, 6)
        yield hfs.Instance(rng.integers(1, 100, (jobs, stages)), rng.integers(1, 4, stages))


if __name__ == "__main__":
    print(machine())
    above, unproved, shops = [], 0, small_shops(seed=0)
    while len(above) < 200:
        found = hfs.solve(shop := next(shops), "anneal")
        proof = hfs.solve(shop, "cpsat", time_limit=PROOF_SECONDS, start=found.schedule)
        # A shop that cpsat improves but cannot prove is a miss too.
        if proof.optimal or proof.cost < found.cost:
            above.append(100 * (found.cost / proof.cost - 1))
        else:
            unproved += 1
    print(
        f"The optimum on {above.count(0)} of {len(above)} shops; at worst {max(above):.2f}% above."
    )
    print(f"{unproved} more shops had no proof and no better schedule in {PROOF_SECONDS} s.")
