import itertools
import math

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hfs_bench import published
from hfs_bench.analysis import calibration, study
from hfs_bench.analysis.indicators import compare
from hfs_bench.analysis.significance import holm, kruskal, paired_tests, wilcoxon
from hfs_bench.storage.plan import Grid, Plan


def runs(makespans, seconds=None):
    """From lists by heuristic, with a cell for each instance: a makespan, or one for each seed."""
    rows = [
        (f"i{i}", name, seed, value, seconds[name][i] if seconds else 1, 10 + 10 * (i > 0), 5, None)
        for name, cells in makespans.items()
        for i, cell in enumerate(cells)
        for seed, value in enumerate(cell if isinstance(cell, tuple) else [cell])
    ]
    columns = ["instance", "heuristic", "seed", "cost", "cpu_seconds", "n", "m", "s"]
    return pd.DataFrame(rows, columns=columns)


PAPER = runs(
    {"a": [100, 220, 50], "b": [110, 200, 50], "c": [120, 240, 60]},
    {"a": [1, 2, 3], "b": [3, 6, 3], "c": [2, 16, 3]},
)


def test_indicators_on_a_table_worked_out_on_paper():
    """The bests are 100, 200 and 50, and the mean times 2, 8 and 3.

    a deviates by 0, 10, 0, with relative times 1/2, 1/4, 1; b by 10, 0, 0, with 3/2, 3/4, 1;
    c by 20, 20, 20, with 1, 2, 1. a's standard error is 10/3, and t(2) is 4.303.
    """
    summary = compare(PAPER).summary()
    assert summary.arpd.to_dict() == pytest.approx({"a": 10 / 3, "b": 10 / 3, "c": 20})
    assert summary.act_seconds.to_dict() == pytest.approx({"a": 2, "b": 4, "c": 7})
    assert summary.arpt.to_dict() == pytest.approx({"a": 7 / 12, "b": 13 / 12, "c": 4 / 3})
    assert summary.arpd_high["a"] == pytest.approx(10 / 3 * (1 + 4.303), abs=0.01)
    # b is slower than a but no worse, so nothing is lower on both.
    assert summary.efficient.to_dict() == {"a": True, "b": True, "c": False}
    assert compare(PAPER).by_group().loc["a"].to_dict() == {"n=10": 0, "n=20": 5, "m=5": 10 / 3}
    assert compare(PAPER).by_size().loc["b"].to_dict() == {"10x5": 10, "20x5": 0}


def test_other_references():
    assert compare(PAPER, {"i0": 80, "i1": 250}).deviations.a.tolist() == [25, -12, 0]
    assert compare(PAPER, baseline="a").deviations.b.tolist() == pytest.approx([10, -100 / 11, 0])
    among = compare(PAPER, among=["a", "c"])
    assert among.deviations.b.tolist() == pytest.approx([10, -100 / 11, 0])
    assert among.relative_times.b.tolist() == pytest.approx([2, 6 / 9, 1])


def test_seeds_are_averaged_against_the_best_single_run():
    deviations = compare(runs({"a": [(100, 120)], "b": [(105, 105)]})).deviations
    assert deviations.iloc[0].to_dict() == {"a": 10, "b": 5}


def test_a_gap_costs_everyone_that_instance():
    table = runs({"a": [(10, 10), (10, None), (12, 12)], "b": [(11, 11), (99, 99), (10, 10)]})
    assert compare(table).deviations.to_dict("list") == {"a": [0, 20], "b": [10, 0]}


def test_a_heuristic_that_mostly_fails_is_left_out_and_sets_no_best():
    table = runs({"a": [10, 10, 10], "b": [1, None, None], "c": [None, None, None]})
    assert compare(table).deviations.to_dict("list") == {"a": [0, 0, 0]}
    assert compare(runs({"a": [None], "b": [None]})).summary().empty


def test_a_shop_without_work_and_a_clock_without_ticks():
    summary = compare(runs({"a": [0], "b": [0]}, {"a": [0], "b": [0]})).summary()
    assert summary.arpd.tolist() == [0, 0] and summary.arpt.tolist() == [1, 1]


@settings(max_examples=25)
@given(st.lists(st.tuples(*[st.none() | st.integers(1, 9)] * 3), min_size=1, max_size=5))
def test_means_are_always_over_the_same_instances(rows):
    columns = dict(zip("abc", map(list, zip(*rows, strict=True)), strict=True))
    comparison = compare(runs(columns))
    names = list(comparison.deviations)
    assert bool(names) == any(any(row) for row in rows)
    shared = [i for i in range(len(rows)) if all(columns[name][i] for name in names)]
    for name in names:
        ratios = [columns[name][i] / min(columns[each][i] for each in names) for i in shared]
        assert comparison.summary().arpd[name] == pytest.approx(100 * np.mean(ratios) - 100)


def test_holm_on_a_known_example():
    """Sorted, they are multiplied by 4, 3, 2 and 1, and may not fall: .02, .03, .06, .06."""
    assert holm([0.01, 0.04, 0.03, 0.005]) == pytest.approx([0.03, 0.06, 0.06, 0.02])


def test_holm_does_not_reject_the_studys_h4():
    table = published.hypotheses()
    assert list(table.hypothesis[holm(table.wilcoxon_p) > 0.05]) == ["H1", "H4", "H5"]


@given(st.lists(st.floats(0, 0.2), max_size=8))
def test_holm_rejects_what_stepping_down_rejects(p_values):
    ordered = enumerate(sorted(p_values))
    steps = itertools.takewhile(lambda step: step[1] * (len(p_values) - step[0]) <= 0.05, ordered)
    assert sorted(np.array(p_values)[holm(p_values) <= 0.05]) == [p for _, p in steps]


@settings(max_examples=25)
@given(
    st.lists(st.integers(-30, 30), max_size=9, unique_by=abs)
    | st.lists(st.integers(-3, 3), max_size=11)
)
def test_wilcoxon_counts_the_sign_patterns(differences):
    nonzero = list(filter(None, differences))
    sizes = sorted(map(abs, nonzero))
    ranks = [sizes.index(abs(d)) + (sizes.count(abs(d)) + 1) / 2 for d in nonzero]
    observed = abs(sum(map(math.copysign, ranks, nonzero)))
    sums = [sum(s) for s in itertools.product(*[(r, -r) for r in ranks])]
    assert wilcoxon(differences) == pytest.approx(np.mean(np.abs(sums) >= observed))


@pytest.mark.parametrize(
    ("count", "largest", "expected"),
    [
        (13, 5, 0.40844726562),
        (14, 5, 0.25648509694),
        (50, 99, 0.0021224348551),
        (51, 99, 0.0015336918338),
        (360, 7, 2.331326356e-16),
    ],
)
def test_wilcoxon_on_each_side_of_its_limits(count, largest, expected):
    """The values are those of SciPy 1.17.1's `wilcoxon`, without the zeros."""
    differences = [(k % largest + 1) * (-1 if k % 4 == 0 else 1) for k in range(count)]
    assert wilcoxon([0, *differences, 0]) == pytest.approx(expected, rel=1e-9)


def test_the_better_one_is_the_one_that_the_ranks_favour():
    deviations = pd.DataFrame({"a": [0.0] * 19 + [900], "b": np.arange(1.0, 21), "c": 0.0})
    tests = paired_tests(deviations, [("a", "b"), ("b", "a"), ("c", "c")])
    assert tests.difference[0] > 0 and tests.better.fillna("").tolist() == ["a", "a", ""]
    assert tests.loc[0, ["wins", "ties", "losses"]].tolist() == [19, 0, 1]


def test_kruskal_wallis():
    """Rank sums 6, 15 and 24 give H = 7.2, and with two degrees of freedom p = exp(-H / 2)."""
    assert kruskal([[1, 2, 3], [4, 5, 6], [7, 8, 9]]) == pytest.approx(math.exp(-3.6))
    assert kruskal([[1, 1], [1, 1]]) == 1


def test_a_level_is_a_mean_over_the_other_parameters():
    grid = Grid("h", {"x": ["1", "2"], "y": ["p", "q"]}, ["1p", "1q", "2p", "2q"])
    plan = Plan(kind="calibrate", shops=[], heuristics={}, seeds=[0], grids=[grid])
    makespans = {"neh": [100], "1p": [90], "1q": [100], "2p": [104], "2q": [110]}
    levels = calibration.levels(plan, compare(runs(makespans), baseline="neh"))
    assert levels.set_index("value").arpd_vs_baseline.to_dict() == {
        "1": -5,
        "2": 7,
        "p": -3,
        "q": 5,
    }
    makespans["2q"] = [None]
    assert calibration.levels(plan, compare(runs(makespans), baseline="neh")).empty


def test_conclusions_follow_the_results():
    """Runs that deviate exactly as published agree; with jbh2 made poor, its claims fall."""
    theirs = published.comparison()
    makespans = {name: [100 + arpd] * 20 for name, arpd in theirs.arpd.items()}
    seconds = {name: [arpt + 0.001] * 20 for name, arpt in theirs.arpt.items()}

    def judge():
        comparison = compare(runs(makespans, seconds), {f"i{i}": 100 for i in range(20)})
        table = study.beside(comparison)
        fallen = {each.claim.split()[0] for each in study.conclusions(comparison) if not each.holds}
        return list(table.heuristic[~table.agrees]), fallen

    # Without noise even the smallest difference is significant, which the study's H1 and H5 deny.
    assert judge() == ([], {"H1:", "H5:"})
    makespans["jbh2"] = [130] * 20
    assert judge() == (["jbh2"], {"The", "jbh2", "H1:", "H2:", "H3:", "H5:", "H8:"})


def test_the_shipped_tables_are_the_published_ones(data):
    for file in (data / "published").glob("*.csv"):
        assert (published._FOLDER / file.name).read_text() == file.read_text()
