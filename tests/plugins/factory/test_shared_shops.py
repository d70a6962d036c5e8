"""The factories whose costs come from an independent implementation."""

import csv
import re

import pytest

import hfs_core as hfs


def as_listed(context):
    return range(context.instance.n_jobs)


@pytest.mark.parametrize("evaluator", ["numpy", "numba"])
def test_every_expected_cost(data, evaluator):
    rows = list(csv.DictReader((data / "factory" / "expected.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        shop = hfs.read(data / "factory" / row["file"]).replace(objective=row["objective"])
        named = evaluator if shop.variant else None
        found = [hfs.solve(shop, each, evaluator=named).cost for each in (as_listed, "neh")]
        assert found == [int(row["as_listed"]), int(row["neh"])], row


@pytest.mark.parametrize("name", sorted(hfs.plugins().heuristics))
def test_every_heuristic_is_feasible_or_says_why_not(data, name):
    for path in sorted((data / "factory").glob("*.json")):
        shop = hfs.read(path)
        try:
            result = hfs.solve(shop, name, time_limit=0.01)
        except hfs.HfsError as error:
            assert re.search("does not handle|needs due times|two stages only", str(error)), (
                path.name
            )
        else:
            assert not hfs.check(shop, result.schedule)


def test_the_records_of_the_setups_benchmark_lie_between_the_bound_and_neh(data):
    rows = list(csv.reader((data / "records" / "setups.csv").read_text().splitlines()))[1:]
    assert rows
    for name, record in rows:
        shop = hfs.read(data / "records" / "setups" / name)
        result = hfs.solve(shop, "neh")
        assert shop.lower_bound_ticks < result.lower_bound <= int(record) < result.makespan


def test_the_reader_claims_no_other_benchmark(data):
    paths = sorted([*data.glob("benchmarks/*/*.txt"), *data.glob("records/*/*.txt")])
    samples = {path.parent.name: path for path in paths}
    del samples["taillard"]  # Some of its files need an option.
    assert len(samples) > 5
    assert [name for name, path in samples.items() if hfs.read(path).variant] == ["setups"]
