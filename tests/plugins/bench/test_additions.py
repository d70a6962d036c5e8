"""Generated dates and factories, against their documented recipe written out plainly."""

import hashlib
from dataclasses import dataclass

import pytest

import hfs_bench
import hfs_core
from hfs_bench.shops.additions import _makespan_bound
from hfs_bench.shops.shifts import Shifts

SIZE = {"jobs": 12, "machines": [2, 3, 1]}
(PLAIN,) = hfs_bench.generate(**SIZE)
FACTORY = {"machine_spread": 0.5, "ineligible": 0.3, "families": 3, "max_setup_time": 30}
FACTORY |= {"max_lag": 20, "shifts": "6-10,10:30-14", "unbroken": [2]}


def stream(suffix):
    state = 1 + int(hashlib.sha256((PLAIN.name + suffix).encode()).hexdigest()[:16], 16) % (
        2**31 - 2
    )

    def draw(low, high, count=None):
        nonlocal state
        if count:
            return [draw(low, high) for _ in range(count)]
        state = state * 16807 % (2**31 - 1)
        return low + int(state / (2**31 - 1) * (high - low + 1))

    return draw


def bound():
    rows = PLAIN.times.tolist()
    stages = [
        min(sum(row[:k]) for row in rows)
        + (sum(row[k] for row in rows) + count - 1) // count
        + min(sum(row[k + 1 :]) for row in rows)
        for k, count in enumerate(PLAIN.machines)
    ]
    return max(*stages, *map(sum, rows))


def test_dates_and_weights(hfs, tmp_path):
    options = "--tardiness-factor 0.6 --due-range 1 --release-range 0.25 --max-weight 5"
    options += " --objective tardiness --jobs 12 --machines 2,3,1"
    assert hfs("generate", *options.split(), "--out", tmp_path).exit_code == 0
    shop, p = hfs_core.read(tmp_path / f"T0.6R1A0.25W5_{PLAIN.name}.json"), bound()
    assert shop.due.tolist() == [max(0, d) for d in stream("/due")(-p // 10, 9 * p // 10, 12)]
    assert shop.release.tolist() == stream("/release")(0, p // 4, 12)
    assert shop.weights.tolist() == stream("/weights")(1, 5, 12)
    assert shop.objective.name == "tardiness"
    assert shop.replace(due=None, release=None, weights=None) == PLAIN


def test_the_bound_is_taillards():
    """His paper gives 1232 for his first instance."""
    (shop,) = hfs_bench.generate(jobs=20, stages=5, machines=1, taillard_seed=873654221)
    assert _makespan_bound(shop) == 1232


def test_a_factorys_data(monkeypatch):
    @dataclass
    class Data(hfs_core.Variant):
        name = "factory"
        stages: list

    monkeypatch.setitem(hfs_core.plugins().variants, "factory", Data)
    (shop,) = hfs_bench.generate(**SIZE, **FACTORY, tardiness_factor=0, due_range=0)
    first, second, last = shop.variant.stages
    draw = stream("/machines/2")
    for job, time in enumerate(PLAIN.times[:, 1].tolist()):
        keeper = draw(1, 3)
        drawn = [(draw(0, time // 2), draw(1, 1000)) for _ in range(3)]
        expected = [None if number <= 300 else time + extra for extra, number in drawn]
        expected[keeper - 1] = time
        assert [machine["times"][job] for machine in second["machines"]] == expected
    draw = stream("/setups/1")
    assert first["setups"] == {
        "family": draw(0, 2, 12),
        "first": draw(1, 30, 3),
        "between": [[draw(1, 30) * (a != b) for b in range(3)] for a in range(3)],
    }
    assert first["lags"] == stream("/lags/1")(0, 20, 12) and "lags" not in last
    assert last["calendar"] == {"period": 1440, "open": [[360, 600], [630, 840]]}
    assert second["unbroken"] and "unbroken" not in first
    working = [t for t in range(9999) if 360 <= t % 1440 < 600 or 630 <= t % 1440 < 840]
    assert set(shop.due) == {working[bound() - 1] + 1}


def test_a_generated_factory_reads_back_and_runs(bench, tmp_path):
    pytest.importorskip("hfs_factory")
    dates = {"tardiness_factor": 0.2, "due_range": 0.6, "objective": "tardiness"}
    (shop,) = hfs_bench.generate(**SIZE, **FACTORY, **dates, out=tmp_path / "made")
    result = bench("neh", tmp_path / "made").result(shop.name)
    assert result.instance == shop and not hfs_core.check(shop, result.schedule)
    assert result.cost == hfs_core.solve(shop, "neh", evaluator="numpy").cost


def test_shifts_join_and_run_through_midnight():
    assert Shifts.parse("22-6, 5:30-8").calendar()["open"] == [[0, 480], [1320, 1440]]
    assert Shifts.parse("0-24").on_the_clock(3000) == 3000


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--tardiness-factor 0.2", "give both"),
        ("--tardiness-factor 2 --due-range 1", "--tardiness-factor takes a number from 0 to 1"),
        ("--release-range nan", "--release-range takes"),
        ("--max-weight 0", "whole number from 1"),
        ("--max-weight 2 --format txt", "--format json"),
        ("--objective tardiness", "needs due times"),
        ("--families 3", "give both"),
        ("--shifts 6-25", "hours such as"),
        ("--shifts day", "hours such as"),
        ("--unbroken 1", "needs --shifts"),
        ("--max-lag 5", "need the plugin hfs-factory"),
    ],
)
def test_bad_input_is_named(hfs, tmp_path, arguments, cause):
    size, out = ("--jobs", 3, "--stages", 2), tmp_path / "out"
    result = hfs("--disable", "factory", "generate", *size, *arguments.split(), "--out", out)
    assert result.exit_code == 2 and cause in result.stderr and not out.exists()
