"""A paint shop on Monday, and on Tuesday after a replan; and a shop with due windows."""

import functools

import hfs_core
from hfs_core import Instance, Report, Result, Schedule
from hfs_factory import FactoryBuilder
from tests.plugins.gantt.shops import as_listed

ORDERS = {
    "SO-1041": (120, 180, "red", "Stühle", "Müller GmbH"),
    "SO-1042": (240, 420, "white", "Desk", "Søren & Łukasz"),
    "SO-1043": (180, 120, "black", "Desk", "<b>Ott</b>"),
    "SO-1044": (300, 600, "red", "Shelf", "Müller GmbH"),
    "SO-1045": (480, 480, "oak", "Bench", ""),
    "SO-1046": (240, 450, "white", "Table", "Weiß"),
}
RUSH = "Rush order for the trade fair in Hannover"


def shop(rush=False):
    """Open Monday to Friday from 06:00 to 14:00. Wednesday is a holiday, Saturday has overtime."""
    factory = FactoryBuilder("Week 1", start="2027-01-04 06:00")
    factory.add_stage("Cut", ["Säge"], lag=17.5)
    factory.add_stage("Paint", ["Booth"])
    factory.add_shift("Mon-Fri", "06:00", "14:00")
    factory.add_downtime("2027-01-06 00:00", "2027-01-07 00:00")
    factory.add_downtime("2027-01-08 08:00", "2027-01-08 11:00", on="Säge")
    factory.add_overtime("2027-01-09 06:00", "2027-01-09 12:00", on="Booth")
    factory.set_setups("Paint", default=20)
    orders = ORDERS | ({RUSH: (60, 60, "red", "Stand", "Messe")} if rush else {})
    for name, (cut, paint, family, *_) in orders.items():
        due, weight = ("2027-01-07", 3) if name == RUSH else ("2027-01-08", 1)
        factory.add_job(name, {"Cut": cut, "Paint": paint}, family=family, due=due, weight=weight)
    details = {name: {"Product": row[3], "Customer": row[4]} for name, row in orders.items()}
    return factory.build("tardiness").replace(details=details)


@functools.cache
def monday():
    return as_listed(shop())


@functools.cache
def tuesday(*progress):
    plan = hfs_core.Timetable(
        monday().schedule.operations(), progress=[Report(*r) for r in progress]
    )
    return hfs_core.replan(shop(rush=True), plan, "2027-01-05 09:00", "neh", evaluator="numpy")


def windows(objective="sum(earliness_tardiness=1, makespan=0.5)"):
    """J1 runs from 1 to 4, and is 3 early. J2 runs from 4 to 10, and is 5 late at a weight of 2."""
    dates = {"due_from": [7, 2], "due": [9, 5], "weights": [1, 2]}
    schedule = Schedule(Instance([[3], [6]], objective=objective, **dates), [[1], [4]], [[0], [0]])
    found = {"heuristic": "by-hand", "evaluator": "numpy", "seed": 0, "lower_bound": None}
    return Result(schedule=schedule, seconds=0, cpu_seconds=0, **found)
