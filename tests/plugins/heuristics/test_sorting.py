"""The sorting and bottleneck heuristics, on cases worked out on paper."""

import itertools
from fractions import Fraction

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
        # The signs are -, +, +, - and the shortest pairs 3, 9, 5, 11: -1/3, 1/9, 1/5, -1/11.
        ("gupta", [3, 2, 4, 1], 25),
        # k = 0 gives 1, 13, 19, 14, so 3 4 2 1, which ends at 25 too. k = 2 gives
        # -13, -9, -3, -18, so 3 2 1 4, which ends at 26. Palmer's comes first.
        ("hundal", [3, 2, 4, 1], 25),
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


@pytest.mark.parametrize(
    ("times", "sequence", "makespan"),
    [
        # Palmer's slopes 4, 3 give 1 2, which ends at 18. With k = 2 the keys are -2·p1.
        ([[5, 9], [1, 4]], [2, 1], 15),
        # Palmer's slopes -1, -2 give 1 2, which ends at 16. With k = 0 the keys are 2·p2.
        ([[2, 1], [8, 6]], [2, 1], 15),
    ],
)
def test_each_of_hundals_indices_can_win(times, sequence, makespan):
    shop = hfs.Instance(times, 1)
    result = hfs.solve(shop, "hundal")
    assert (result.sequence, result.makespan) == ([f"J{job}" for job in sequence], makespan)
    assert hfs.solve(shop, "palmer").makespan > makespan


@given(shops(jobs=6, stages=5, ranges=[(1, 5), (1, 99)]))
def test_gupta_follows_its_definition(shop):
    def index(job):
        p = shop.times[job].tolist()
        pairs = [a + b for a, b in itertools.pairwise(p)] or p
        return Fraction(1 if p[0] < p[-1] else -1, min(pairs))

    expected = sorted(range(shop.n_jobs), key=lambda job: -index(job))
    assert hfs.solve(shop, "gupta").schedule.sequence.tolist() == expected
