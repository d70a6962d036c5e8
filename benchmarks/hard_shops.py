"""Choose the testbed hard1, or compare it with beta1.

python benchmarks/hard_shops.py choose     # writes the same seeds again
python benchmarks/hard_shops.py compare
"""

import itertools
import sys

import numpy as np
import pandas as pd
from measuring import print_table

import hfs_bench
from hfs_bench.analysis.significance import paired_tests
from hfs_bench.shops.hardness import JUDGES, hardest
from hfs_bench.shops.testbeds import HARD_SEEDS, KINDS, REPLICATIONS, named_shop
from hfs_core import solve

DRAWS = 100
# None of these has a part in choosing the shops. Each has its limit.
SIMPLE = ("cds1", "cds2", "jbh1", "bneh", "nehlpt", "fmch", "wt1(x=5)", "wt2(x=5)", "ga(steps=50)")
GROUPS = {
    "quick": [(each, None) for each in SIMPLE],
    "anneal": [("anneal", f"{count} evaluations") for count in (5000, 10_000, 20_000)],
}


def choose() -> None:
    lines = ["# Jobs, stages, set-up, and the replications that were kept."]
    for kind in KINDS:
        shops = [named_shop("hard1", kind, replication + 1) for replication in range(DRAWS)]
        kept = hardest(shops, REPLICATIONS, list(JUDGES))
        lines.append(" ".join(map(str, [*kind, *(shops.index(each) + 1 for each in kept)])))
    HARD_SEEDS.write_text("\n".join(lines) + "\n")


def separation(testbed: str, group: list[tuple[str, str | None]]) -> dict[str, str]:
    """How well the testbed tells these heuristics apart."""
    shops = hfs_bench.generate(testbed)
    results = [[solve(shop, spec, time_limit=limit) for spec, limit in group] for shop in shops]
    costs = pd.DataFrame([[each.cost for each in row] for row in results])
    best, bound = costs.min(axis=1), np.array([row[0].lower_bound for row in results])
    deviations = 100 * costs.sub(best, axis=0).div(best, axis=0)
    pairs = list(itertools.combinations(costs, 2))
    gaps = np.array([deviations[first] - deviations[second] for first, second in pairs])
    # Ten small experiments, each with one shop of every kind.
    parts = [paired_tests(deviations[r::REPLICATIONS], pairs) for r in range(REPLICATIONS)]
    return {
        "Shops where one of them reaches the lower bound": f"{(best == bound).mean():.1%}",
        "The best of them is above the bound by": f"{(best / bound - 1).mean():.1%}",
        "Two of them tie on a shop": f"{(gaps == 0).mean():.1%}",
        "Two of them differ on a shop by": f"{abs(gaps).mean():.2f}%",
        "Pairs that differ significantly": (
            f"{paired_tests(deviations, pairs).significant.sum()} of {len(pairs)}"
        ),
        "The same on 36 shops, as a mean of ten samples": (
            f"{np.mean([each.significant.sum() for each in parts]):.1f}"
        ),
    }


def compare() -> None:
    cases = [*itertools.product(GROUPS, ("beta1", "hard1"))]
    columns = [separation(testbed, GROUPS[group]) for group, testbed in cases]
    rows = [(key, *(column[key] for column in columns)) for key in columns[0]]
    print_table(["", *(f"{group}, {testbed}" for group, testbed in cases)], rows)


if __name__ == "__main__":
    if sys.argv[1:] not in (["choose"], ["compare"]):
        sys.exit(__doc__)
    (choose if sys.argv[1] == "choose" else compare)()
