"""Stored data keeps opening. Release 0.1.0 wrote the files in `format_1`, with these lines:

shop = Instance(TIMES, [2, 1], jobs=JOBS, stages=["Cutting", "Painting"], name="Week 12")
write(shop, "shop.json")
write(solve(shop, "neh"), "plan.json")  # and plan.csv, plan.xlsx

Release 0.2.0 wrote those in `format_2`, with `files.py`.
"""

import csv
import json
import shutil
from pathlib import Path

import pytest

import hfs_bench
import hfs_core as hfs
from tests.released.files import PLAN_SUFFIXES, shops

FOLDER, FORMAT_2 = (Path(__file__).parent / f"format_{version}" for version in (1, 2))
NAMES = ["dated", "factory", "no_wait", "blocking"]
TIMES, JOBS = [[4, 2.5], [3, 6], [5, 0]], ["Desk", "=Stuhl, grün", "Stool"]
SHOP = hfs.Instance(TIMES, [2, 1], jobs=JOBS, stages=["Cutting", "Painting"], name="Week 12")


def test_a_shop_opens_and_is_written_again_to_the_letter(tmp_path):
    assert hfs.read(FOLDER / "shop.json") == SHOP
    hfs.write(SHOP, tmp_path / "shop.json")
    assert (tmp_path / "shop.json").read_text("utf-8") == (FOLDER / "shop.json").read_text("utf-8")


@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_a_plan_opens(suffix):
    """Painting needs 8.5, and cannot begin before 3."""
    schedule = hfs.read_schedule(FOLDER / f"plan.{suffix}", SHOP)
    assert schedule.makespan == 11.5
    assert schedule == hfs.solve(SHOP, "neh").schedule


@pytest.mark.parametrize("name", NAMES)
def test_a_shop_of_format_2_opens_whole(name, tmp_path):
    shop = hfs.read(FORMAT_2 / f"{name}.json")
    assert shop == shops()[name]
    hfs.write(shop, tmp_path / "again.json")
    assert hfs.read(tmp_path / "again.json") == shop


@pytest.mark.parametrize("suffix", PLAN_SUFFIXES)
@pytest.mark.parametrize("name", NAMES)
def test_a_plan_of_format_2_opens_whole(name, suffix):
    shop = hfs.read(FORMAT_2 / f"{name}.json")
    written = json.loads((FORMAT_2 / f"{name}-plan.json").read_text("utf-8"))
    schedule = hfs.read_schedule(FORMAT_2 / f"{name}-plan.{suffix}", shop)
    assert (schedule.cost, schedule.makespan) == (written["cost"], written["makespan"])
    assert {tuple(each) for each in schedule.operations()} == {
        tuple(each[key] for key in hfs.Operation._fields) for each in written["operations"]
    }
    assert {
        (each.kind, shop.jobs[each.job], shop.to_units(each.start), shop.to_units(each.end))
        for each in schedule.spans()
    } == {(s["kind"], s["job"], s["start"], s["end"]) for s in written.get("spans", [])}


@pytest.mark.parametrize("book", ["book.xlsx", "book"])
def test_an_order_book_opens_whole_and_so_does_its_workbook(book):
    shop = hfs.read(FORMAT_2 / book)
    assert shop == hfs.read(FORMAT_2 / "book-as-read.json")
    plan = hfs.read_schedule(FORMAT_2 / "book-plan.xlsx", shop)
    assert set(plan.operations()) == set(hfs.solve(shop, "neh").schedule.operations())


def test_an_experiment_opens_whole_and_takes_more_runs(tmp_path):
    folder = shutil.copytree(FORMAT_2 / "experiment", tmp_path / "experiment")
    rows = list(csv.DictReader((folder / "results.csv").read_text("utf-8").splitlines()))
    experiment = hfs_bench.Experiment(folder)
    assert len(rows) == len(experiment.results) == 8
    for row, now in zip(rows, experiment.results.to_dict("records"), strict=True):
        for key in "instance", "heuristic", "objective", "variant":
            assert now[key] == row[key] or not row[key]
        result = experiment.result(row["instance"], row["heuristic"])
        assert result.instance == shops()[row["instance"]]
        assert result.cost == now["cost"] == float(row["cost"])
        assert hfs.check(result.instance, result.schedule) == []
    more = hfs_bench.bench(list(shops().values()), ["palmer"], folder, workers=1, report=False)
    assert list(more.results.cost) == [float(row["cost"]) for row in rows[1::2]]
