"""Stored data keeps opening. Release 0.1.0 wrote the files in `format_1`, with these lines:

shop = Instance(TIMES, [2, 1], jobs=JOBS, stages=["Cutting", "Painting"], name="Week 12")
write(shop, "shop.json")
write(solve(shop, "neh"), "plan.json")  # and plan.csv, plan.xlsx
"""

from pathlib import Path

import pytest

import hfs_core as hfs

FOLDER = Path(__file__).parent / "format_1"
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
