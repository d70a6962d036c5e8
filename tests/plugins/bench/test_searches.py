"""Experiments with time-limited searches: budgets, seeds, ranks and convergence."""

import functools
import time

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import stats

import hfs_bench
import hfs_core as hfs
from hfs_bench.analysis.ranks import friedman
from hfs_bench.analysis.significance import fewest_instances

SMALL, LARGE = "300 evaluations", "1500 evaluations"


@given(arrays(int, st.tuples(st.integers(2, 9), st.integers(3, 6)), elements=st.integers(0, 4)))
def test_friedman_is_scipys(table):
    found = friedman(pd.DataFrame(table))
    if not np.ptp(table, axis=1).any():
        assert found.p == 1
        return
    expected = stats.friedmanchisquare(*table.T)
    assert (found.statistic, found.p) == pytest.approx((expected.statistic, expected.pvalue))
    ranks = stats.rankdata(table, axis=1).mean(axis=0)
    assert found.mean_ranks.sort_index().tolist() == pytest.approx(ranks)


def test_the_critical_difference_on_paper():
    """Tables give 3.633 for the studentized range of 4. So 3.633 / √2 · √(4·5 / (6·14)) = 1.25."""
    table = pd.DataFrame(np.tile([1, 2, 3, 4], (14, 1)), columns=list("abcd"))
    found = friedman(table)
    assert found.critical_difference == pytest.approx(1.2535, abs=1e-3)
    assert found.cliques() == [["a", "b"], ["b", "c"], ["c", "d"]]


@pytest.mark.parametrize(("tests", "needed"), [(1, 6), (3, 7), (6, 8), (15, 10)])
def test_the_fewest_instances(tests, needed):
    """With n wins out of n, p is 2 / 2ⁿ, and Holm multiplies it by the number of tests."""
    assert fewest_instances(tests) == needed


def test_budgets_and_seeds_give_what_solve_gives(bench, shops, tmp_path, pictures):
    experiment = bench(["ig", "ga"], time_limit=[SMALL, LARGE], seeds=2, report=True)
    assert len(experiment.results) == 4 * 2 * 2 * 2
    shop = hfs.read(shops / "a.txt")
    costs = [hfs.solve(shop, "ga", seed, SMALL, "numpy").cost for seed in (0, 1)]
    row = experiment.by_instance.set_index(["instance", "heuristic"]).loc["a", f"ga @ {SMALL}"]
    expected = min(costs), np.mean(costs), np.std(costs, ddof=1), max(costs)
    assert row.tolist() == pytest.approx(expected)

    results = experiment.results
    above = 100 * (results.cost / results.groupby("instance").cost.transform("min") - 1)
    by_budget = experiment.by_budget.set_index("heuristic")
    assert list(by_budget) == [SMALL, LARGE]
    wanted = above[results.heuristic == f"ig @ {LARGE}"].mean()
    assert by_budget.loc["ig", LARGE] == pytest.approx(wanted)

    for run, steps in experiment.improvements.groupby(["instance", "heuristic", "seed"]):
        assert (np.diff(steps.cost) < 0).all() and steps.evaluations.is_monotonic_increasing
        final = results.set_index(["instance", "heuristic", "seed"]).cost[run]
        assert steps.cost.iloc[-1] == final

    for name in ("figures/budgets.pdf", "figures/convergence.pdf", "tables/by_budget.tex"):
        assert (tmp_path / "out" / name).stat().st_size
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "at least 6 instances, and this has 4" in page


def test_a_heuristic_with_a_limit_of_its_own(bench):
    results = bench([f"ga @ {SMALL}", ("ga", LARGE), "neh"]).results
    most = results.groupby("heuristic").evaluations.max()
    # A batch of 64 children may pass the limit.
    assert 300 <= most[f"ga @ {SMALL}"] < 364 and 1500 <= most[f"ga @ {LARGE}"] < 1564
    assert most["neh"] == sum(range(2, 11))


def test_bench_takes_what_solve_takes(bench, shops):
    mch = hfs.plugins().heuristics["mch"]
    results = bench([hfs.resolve("neh(rule=spt)"), functools.partial(mch, x=2)]).results
    costs = results[results.instance == "b"].set_index("heuristic").cost.to_dict()
    shop = hfs.read(shops / "b.txt")
    assert costs == {spec: hfs.solve(shop, spec).cost for spec in ("neh(rule=spt)", "mch(x=2)")}


def test_a_run_that_got_little_cpu_is_named(bench, tmp_path):
    @hfs.heuristic(search=True)
    def sleepy(context):
        while context.deadline and not context.should_stop():
            time.sleep(0.01)
        return range(context.instance.n_jobs)

    bench([sleepy, "palmer"], time_limit=0.06, report=True)
    page = (tmp_path / "out" / "report.html").read_text("utf-8")
    assert "4 runs of sleepy got clearly less CPU time" in page


def test_starts_has_a_row_for_each_search_and_budget(shops, tmp_path):
    quick = {"time_limit": 0.005, "workers": 0, "evaluator": "numpy"}
    experiment = hfs_bench.starts(tmp_path / "out", instances=shops / "a.txt", **quick)
    table, results = experiment.starts.set_index("search"), experiment.results
    assert list(table.index) == ["ig", "ga", "anneal"]
    assert {"random", "neh", "jbh2", "mch"} <= set(table)
    from_jbh2 = results[results.heuristic == "ga(start=jbh2)"].rpd.mean()
    assert table.loc["ga", "jbh2"] == pytest.approx(from_jbh2)
