"""Writes a sample of every stored format with the installed hfs. It uses only public names.

When a release changes a format, run it with that release in a new folder beside this file.
"""

import shutil
import subprocess
import sys
from pathlib import Path

import hfs_bench
import hfs_core as hfs
from hfs_factory import FactoryBuilder

PLAN_SUFFIXES = ["json", "csv", "tsv", "xlsx"]


def factory():
    """It has every feature."""
    works = FactoryBuilder("Joinery", start="2027-01-04 06:00")
    works.add_stage("Cutting", ["Saw", "Old saw"], lag=15)
    works.add_stage("Painting", 1, unbroken=True)
    works.add_stage("Packing", 2)
    times = {"Saw": 40, "Old saw": 60, "Painting": 150, "Packing": 20}
    works.add_job("Desk", times, family="white", due="2027-01-04 12:00", weight=3)
    works.add_job("Chair", {"Saw": 30, "Painting": 90}, family="black", due="2027-01-04 09:00")
    times = {"Cutting": 25, "Painting": 45, "Packing": 35}
    works.add_job("Stool", times, family="white", lags={"Painting": 50}, release=20)
    works.set_setups("Cutting", {}, default=4, needs_job=True)
    works.set_first_setup("Old saw", 7)
    works.set_setups("Painting", {("black", "white"): 30}, default=5, first=10)
    works.add_shift("Mon-Fri", "06:00", "10:00")
    works.add_shift("Mon-Fri", "10:30", "14:30")
    works.add_open(60, [(0, 25)], on="Packing")
    works.add_downtime("2027-01-04 06:00", "2027-01-04 06:30", on="Old saw")
    return works.build(objective="tardiness")


def shops():
    dated = hfs.Instance(
        [[4, 2.5, 1], [3, 6, 2], [5, 0, 4], [1, 3, 7]],
        [2, 1, 1],
        jobs=["Desk", "=Stuhl, grün", "Stool", "Shelf"],
        stages=["Cutting", "Painting", "Packing"],
        release=[0, 0, 3, 1.5],
        due=[7, 9, None, 12],
        weights=[3, 1, 1, 2],
        objective="tardiness",
    )
    found = {"dated": dated, "factory": factory()}
    found |= {name: dated.replace(variant=name) for name in ("no_wait", "blocking")}
    return {name: shop.replace(name=name) for name, shop in found.items()}


def write_all():
    for name, shop in shops().items():
        hfs.write(shop, f"{name}.json")
        for suffix in PLAN_SUFFIXES:
            hfs.write(hfs.solve(shop, "neh"), f"{name}-plan.{suffix}")
    for book in "book.xlsx", "book":
        subprocess.run([sys.executable, "-m", "hfs_core", "template", book], check=True)
    week = hfs.read("book.xlsx")
    hfs.write(week, "book-as-read.json")
    hfs.write(hfs.solve(week, "neh"), "book-plan.xlsx")
    hfs_bench.bench(list(shops().values()), ["neh", "palmer"], "all", workers=1)
    Path("experiment").mkdir()
    for name in "runs.sqlite", "results.csv":
        shutil.copy(Path("all", name), "experiment")
    shutil.rmtree("all")


if __name__ == "__main__":
    write_all()
