"""The factories whose costs come from an independent implementation."""

import csv

import pytest

import hfs_core as hfs


def as_listed(context):
    return range(context.instance.n_jobs)


@pytest.mark.parametrize("evaluator", ["numpy"])
def test_every_expected_cost(data, evaluator):
    rows = list(csv.DictReader((data / "factory" / "expected.csv").read_text().splitlines()))
    assert rows
    for row in rows:
        shop = hfs.read(data / "factory" / row["file"]).replace(objective=row["objective"])
        found = [hfs.solve(shop, each, evaluator=evaluator).cost for each in (as_listed, "neh")]
        assert found == [int(row["as_listed"]), int(row["neh"])], row
