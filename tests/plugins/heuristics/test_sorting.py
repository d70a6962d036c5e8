"""The sorting and bottleneck heuristics, on cases worked out on paper."""

import itertools

import pytest
from hypothesis import given

import hfs_core as hfs
from hfs_core.toolkit import johnson
from tests import simulation
from tests.shops import plain, shops

# The loads are 12, 20 and 13, so stage 2 is the bottleneck, of the mirror too.
SHOP = hfs.Instance([[4, 2, 1], [1, 8, 2], [2, 3, 6], [5, 7, 4]], 1)


@pytest.mark.parametrize(
    ("spec", "sequence", "makespan"),
    [
        # Slopes 2·(p3 − p1) are -6, 2, 8, -2.
        ("palmer", [3, 2, 4, 1], 25),
        # a = 17, 21, 18, 33 and b = 11, 23, 26, 31: J3 and J2 by a, then J4 and J1 by b.
        ("dnn", [3, 2, 4, 1], 25),
        # k = 1 gives 2 3 4 1 and k = 2 gives 3 2 4 1, which end at 24 and 25.
        ("cds1", [2, 3, 4, 1], 24),
        # k = 1 as cds1; k = 2 has a = 10, 10, 7, 17 and b = 4, 12, 15, 15, so 3 2 4 1.
        ("cds2", [2, 3, 4, 1], 24),
        # k = 1: a = 1.3·p1, b = 0.3·p2 + 1.3·p3 = 1.9, 5, 8.7, 7.3, so 2 3 4 1, which is optimal.
        ("jbh1", [2, 3, 4, 1], 24),
        # Heads are 4, 1, 2, 5.
        ("sptb", [2, 3, 1, 4], 25),
        # The mirror's heads 1, 2, 6, 4 give 3 4 2 1 there, which ends at 31.
        ("blptb", [1, 2, 4, 3], 31),
        # The bottleneck plans J2 at 1, J3 at 9, J1 at 12 and J4 at 14.
        ("bh", [2, 3, 1, 4], 25),
    ],
)
def test_on_paper(spec, sequence, makespan):
    result = hfs.solve(SHOP, spec)
    assert (result.sequence, result.makespan) == ([f"J{job}" for job in sequence], makespan)


@given(shops(jobs=6, stages=2, machines=(1,), ranges=[(1, 3), (1, 99)]))
def test_johnsons_rule_is_optimal_for_two_machines(shop):
    orders = itertools.permutations(range(shop.n_jobs))
    best = min(simulation.score(*plain(shop), order)[0] for order in orders)
    assert simulation.score(*plain(shop), johnson(shop.times[:, 0], shop.times[:, -1]))[0] == best


def test_johnsons_rule_takes_rounding_noise_for_a_tie():
    assert johnson([0.1 + 0.2, 0.3, 0.3], [1, 1, 0.1 + 0.2]).tolist() == [0, 1, 2]


@given(shops())
def test_jbh2_against_its_formula_term_by_term(shop):
    times, machines = plain(shop)
    m, jobs, sequences = shop.n_stages, range(shop.n_jobs), []
    for k1, k2 in itertools.combinations_with_replacement(range(1, m + 1), 2):
        u, v = k1, m - k2 + 1
        front = {i: (max(u, v) - i + 1) * v / u + m * 0.1 for i in range(1, k1 + 1)}
        back = {i: max(u, v) - m + i + m * 0.1 for i in range(k2, m + 1)}
        a, b = (
            [
                round(sum(w * p[i - 1] / (machines[i - 1] + 1.5) for i, w in side.items()), 6)
                for p in times
            ]
            for side in (front, back)
        )
        early = sorted((j for j in jobs if a[j] < b[j]), key=a.__getitem__)
        sequences.append(early + sorted((j for j in jobs if j not in early), key=lambda j: -b[j]))
    best = min(sequences, key=lambda each: simulation.score(times, machines, each)[0])
    assert hfs.solve(shop, "jbh2").schedule.sequence.tolist() == best
