"""What the report says beside its tests, for costs that are known on paper."""

import pytest

import hfs_core as hfs
from hfs_bench.reporting.caveats import caveats
from hfs_bench.reporting.disagreements import disagreements

SHOPS = [hfs.Instance([[100 + k]], name=str(k)) for k in range(12)]


def delayed(name, delay):
    """A heuristic that starts the one job of shop k at ``delay(k, evaluations)``."""

    def run(context):
        shop, budget = context.instance, context.evaluations_left
        context.count_evaluations(min(budget or 0, 100))
        return hfs.Schedule(shop, [[delay(shop.times.item() - 100, budget)]], [[0]])

    return hfs.heuristic(run, name=name, search=True)


def said(source, experiment):
    return list(source(experiment, experiment._records))


@pytest.mark.parametrize(
    ("differing", "caveat"),
    [(2, "no two heuristics differ on more than 2 instances"), (0, "the heuristics are level")],
)
def test_a_caveat_that_holds_for_one_budget_names_it(bench, differing, caveat):
    rival = delayed("rival", lambda k, budget: int(budget == 100 or k < differing))
    limits = ["100 evaluations", "1000 evaluations"]
    experiment = bench([delayed("best", lambda *_: 0), rival], SHOPS[:7], time_limit=limits)
    unused, power = said(caveats, experiment)
    assert power.startswith(f"With 1000 evaluations, {caveat}")
    assert unused.startswith("best @ 1000 evaluations and rival @ 1000 evaluations never used half")


def test_wilcoxon_sees_what_nemenyi_does_not(bench):
    """8 wins of 8 give Holm's p = 3 · 2 / 2⁸. Neighbours are 1 rank apart, and the CD is 1.17."""
    steps = [delayed(name, lambda *_, d=d: d) for d, name in enumerate("abc")]
    why, where = said(disagreements, bench(steps, SHOPS[:8]))
    assert "they ask different questions" in why
    assert where == "Here, only Wilcoxon's test finds a difference: a against b; b against c."


def test_one_instance_can_set_the_mean_against_the_test(bench):
    risky = delayed("risky", lambda k, _: 500 * (k == 0))
    _, where = said(disagreements, bench([risky, delayed("safe", lambda *_: 1)], SHOPS))
    assert "favours the one without the lower ARPD: safe against risky" in where
