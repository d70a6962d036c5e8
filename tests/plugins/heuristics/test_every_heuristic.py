"""What every installed heuristic must do."""

import csv

import pytest

import hfs_core as hfs
from hfs_core.testing import awkward_shops, check_heuristic
from tests.shops import PLAIN_EVALUATORS, RULES

# famlbm takes two stages only, and has these checks in a file of its own.
HEURISTICS = {name: each for name, each in hfs.plugins().heuristics.items() if name != "famlbm"}


@pytest.mark.parametrize("name", sorted(HEURISTICS))
def test_the_public_checks(name):
    check_heuristic(name)


@pytest.mark.parametrize("name", sorted(HEURISTICS))
@pytest.mark.parametrize("reverse", [False, True])
def test_every_rule_that_it_accepts_on_awkward_shops(name, reverse):
    for rule in ["fifo"] if HEURISTICS[name].rule == "refuses" else RULES:
        for shop in awkward_shops(HEURISTICS[name].needs_due):
            if reverse:
                shop = shop.replace(release=None)
            result = hfs.solve(shop, name, rule=rule, reverse=reverse)
            assert not hfs.check(shop, hfs.Timetable(result.schedule.operations(), result.makespan))
            assert result.makespan >= result.lower_bound


@pytest.mark.parametrize("evaluator", PLAIN_EVALUATORS)
@pytest.mark.parametrize("part", range(5))
def test_the_makespans_of_an_independent_implementation(data, evaluator, part):
    with (data / "expected-makespans.csv").open() as file:
        rows = list(csv.DictReader(file))[part::5]
    assert rows
    for row in rows:
        shop = hfs.read(data / "benchmarks" / row["file"])
        if evaluator == "numpy" and shop.times.size > (1200 if row["heuristic"] == "neh" else 200):
            continue  # minutes of work that the smaller shops cover
        result = hfs.solve(shop, row["heuristic"], evaluator=evaluator)
        assert result.makespan == int(row["makespan"]), row
