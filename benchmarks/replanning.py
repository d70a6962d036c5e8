"""How steady and how quick replanning is: ``python -m benchmarks.replanning``."""

import logging
import time

import numpy as np

import hfs_core as hfs
from benchmarks.measuring import machine, print_table, random_shop
from hfs_factory import FactoryBuilder

STAGES = {"Cutting": 2, "Routing": 1, "Assembly": 3, "Painting": 2, "Packing": 1}
DAY = 24 * 60


def book(orders: int, seed: int, rush: bool = False) -> hfs.Instance:
    """Shifts, setups and due times that can only just be kept. The rush order is due in 2 days."""
    rng, works = np.random.default_rng(seed), FactoryBuilder()
    for stage, count in STAGES.items():
        works.add_stage(stage, [f"{stage} {k}" for k in range(count)])
    works.add_open(DAY, [(0, 16 * 60)])
    for order in range(orders + rush):
        times = {stage: int(rng.integers(40, 240)) * count for stage, count in STAGES.items()}
        due = int(2 * DAY + rng.random() * orders * 200) if order < orders else 3 * DAY
        name = f"A-{order}" if order < orders else "Rush"
        works.add_job(name, times, family="abcd"[rng.integers(4)], due=due)
    works.set_setups("Painting", {(a, b): 30 for a in "abcd" for b in "abcd" if a != b})
    return works.build().replace(objective="tardiness")


def steadiness(seed: int) -> list[object]:
    old, today = hfs.solve(book(26, seed)).schedule, book(26, seed, rush=True)
    same = hfs.replan(old.instance, old, DAY, moves="few").schedule
    row: list[object] = [seed, len(old.late_jobs()), len(hfs.diff(old.instance, old, same).moved)]
    for moves in "few", "free":
        found = hfs.diff(today, old, hfs.replan(today, old, DAY, moves=moves).schedule)
        row += [
            f"{1 - found.displaced / found.compared:.0%}",
            len(found.newly_late),
            found.costs[1],
        ]
    return row


def cpu_time(task, *arguments, **settings) -> str:
    task(*arguments, **settings)
    began = time.process_time()
    task(*arguments, **settings)
    return f"{time.process_time() - began:.2f} s"


def speeds() -> list[list[str]]:
    old = hfs.solve(book(300, 0), time_limit=1).schedule
    rows = [["promise, 300 orders", cpu_time(hfs.promise, book(300, 0, True), old, DAY, "Rush")]]
    today = random_shop(5001, 50)
    old = hfs.solve(hfs.Instance(today.times[:-1], 3), "palmer").schedule
    plan, now = hfs.Timetable(old.operations()), old.makespan // 4
    for moves in "few", "free":
        taken = cpu_time(hfs.replan, today, plan, now, moves=moves, time_limit="1 s cpu")
        rows.append([f"replan with {moves} moves, 5,000 × 50, limit 1 s", taken])
    return rows


if __name__ == "__main__":
    logging.getLogger("hfs").setLevel(logging.ERROR)
    print(machine())
    heading = [f"{m}: {what}" for m in ("few", "free") for what in ("kept", "made late", "cost")]
    print_table(["Book", "Late", "Moved for nothing", *heading], map(steadiness, range(8)))
    print_table(["Task", "CPU time"], speeds())
