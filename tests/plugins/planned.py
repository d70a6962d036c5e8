"""Plans with dates, objectives and variants, which the tests of charts and of tables share."""

import dataclasses

import hfs_core
from hfs_core import Instance, Schedule, Span, Variant
from hfs_factory import FactoryBuilder
from tests.plugins.gantt.shops import as_listed


def paint_shop(start="2027-01-08 06:00", booths=("Big booth", "Small booth"), jobs=None):
    """Open from Monday to Friday, 06:00 to 14:00. 8 January 2027 is a Friday."""
    factory = FactoryBuilder("Paint shop", start=start)
    factory.add_stage("Cut", ["Saw"])
    factory.add_stage("Paint", booths)
    factory.add_shift("Mon-Fri", "06:00", "14:00")
    factory.set_setups("Paint", default=30, first=10)
    orders = {
        "Desk": ({"Cut": 60, "Paint": 480}, "black", "2027-01-08"),
        "Chair": ({"Cut": 120, "Paint": 60}, "white", "2027-01-08 12:00"),
        "Stool": ({"Cut": 120, "Paint": 90}, "black", "2027-01-11"),
        "Rush": ({"Cut": 30, "Paint": 30}, "white", None),
    }
    for job in jobs or ("Desk", "Chair", "Stool"):
        times, family, due = orders[job]
        factory.add_job(job, times, family=family, due=due)
    return factory.build("tardiness")


def friday():
    """Small enough to check by hand. Desk is due at Friday's end, and is 55 hours late.

    Saw          Desk 06-07    Chair 07-09    Stool 09-11
    Big booth    setup 06:50   Desk 07-14, and on Monday 06-07
    Small booth  setup 08:50   Chair 09-10    setup 10:30   Stool 11-12:30
    """
    return as_listed(paint_shop())


def with_names(names):
    """The same awkward names for the orders, the families and the machines."""
    factory = FactoryBuilder(start="2027-01-08 06:00")
    factory.add_stage("<i>Cut</i>", names)
    factory.add_shift("Mon-Fri", "06:00", "14:00")
    factory.set_setups("<i>Cut</i>", first=45)
    for name in names:
        factory.add_job(name, {"<i>Cut</i>": 600}, family=name, due=60)
    return as_listed(factory.build())


@dataclasses.dataclass(frozen=True)
class Cleaning(Variant):
    """A stranger's variant: named ovens, and spans of its own kind and of the known ones."""

    name = "cleaning"

    def machine_names(self, instance):
        return [["Left oven", "Right oven"]]

    def ends(self, instance, start, machine):
        return start + instance.times + 10 * (machine == 1)

    def spans(self, schedule):
        yield Span("wash_down", 0, 0, 0, 40, 60)
        yield Span("pause", 1, 0, 1, 20, 30)
        yield Span("blocked", 1, 0, 1, 70, 80)


def cleaning():
    """Left: Bread 0-40, wash 40-60, Cake 60-100. Right: Pie 0-70, paused 20-30, blocks to 80."""
    shop = Instance([[40], [60], [40]], 2, jobs=["Bread", "Pie", "Cake"], variant=Cleaning())
    schedule = Schedule(shop, [[0], [0], [60]], [[0], [1], [0]])
    assert hfs_core.check(shop, schedule) == []
    found = {"heuristic": "by-hand", "evaluator": "numpy", "seed": 0, "lower_bound": None}
    return hfs_core.Result(schedule=schedule, seconds=0, cpu_seconds=0, **found)


def on_time_with_a_buffer():
    """Needs the ``extras`` fixture. The jobs end at 5 and 11, which is 2 early and 3 late."""
    return as_listed(
        Instance([[2, 3], [4, 5]], due=[7, 8], objective="on_time", variant="buffer(k=1)")
    )
