"""Building by names gives the shop that its JSON describes."""

import datetime

import pytest

import hfs_core as hfs
from hfs_factory import Factory, FactoryBuilder, tables


def test_the_same_shop_as_json():
    builder = FactoryBuilder(start="2027-01-04 06:00")
    cutting = builder.add_stage("Cutting", ["Saw"])
    old_saw = builder.add_machine(cutting, "Old saw")
    builder.add_stage("Painting", unbroken=True)
    desk = {"Cutting": 40, "Old saw": "1:00", "Painting": 25}
    builder.add_job("Desk", desk, family="white", lags={"Cutting": 15}, due="2027-01-04 12:40")
    builder.add_job("Chair", {"Saw": 30}, family={"Painting": "black"}, release=60, weight=3)
    builder.set_time("Chair", "Painting", datetime.timedelta(minutes=10.5))
    builder.set_setups("Painting", {"white": {"black": 5}}, default=30, first=10)
    builder.add_shift("Mon-Sun", "06:00", "10:00", on="Painting")
    builder.add_shift(range(7), datetime.time(10, 30), "14:30", on="Painting")
    builder.add_downtime("2027-01-01", "2027-01-04 08:00", on=old_saw)
    saws = [
        {"name": "Saw", "times": [40, 30]},
        {"name": "Old saw", "times": [60, None], "calendar": {"closed": [[0, 120]]}},
    ]
    setups = {"family": [0, 1], "first": [10, 10], "between": [[0, 5], [30, 0]]}
    painting = {
        "calendar": {"period": 1440, "open": [[0, 240], [270, 510]]},
        "unbroken": True,
        "setups": setups | {"names": ["white", "black"]},
    }
    assert builder.build() == hfs.Instance(
        [[40, 25], [30, 10.5]],
        [2, 1],
        jobs=["Desk", "Chair"],
        stages=["Cutting", "Painting"],
        release=[0, 60],
        due=[400, None],
        weights=[1, 3],
        clock="h:mm",
        start="2027-01-04T06:00",
        variant=Factory([{"machines": saws, "lags": [15, 0]}, painting]),
    )


@pytest.fixture
def builder():
    """It starts on a Saturday, at 2 in the night."""
    builder = FactoryBuilder(start=datetime.datetime(2027, 1, 9, 2))
    builder.add_stage("Oven", ["A", "B"])
    builder.add_stage("Packing", ["A"])
    builder.add_job("Loaf", {"Oven": 300}, due="2027-01-09")
    return builder


def test_a_night_shift_that_began_before_the_start(builder):
    """Friday's shift has four hours left. The last hour waits until Monday at 22:00."""
    builder.add_shift("Mon-Fri", "22:00", "06:00")
    shop = builder.build()
    assert shop.format_moment(hfs.solve(shop, "neh").makespan) == "2027-01-11 23:00"
    assert shop.due.tolist() == [22 * 60]


def test_shifts_replace_each_other_and_downtime_adds_up(builder):
    builder.add_shift("Sat", "02:00", "03:00")
    builder.add_shift("Sat", "00:00", "24:00", on="B")
    builder.add_downtime(0, 10)
    builder.add_downtime(5, 20, on="Oven")
    oven, packing = tables(builder.build()).stages
    calendars = [*oven.calendars, *packing.calendars]
    assert [each.worked(2000) for each in calendars] == [40, 22 * 60 - 20, 50]


def test_a_machine_that_is_set_up_already(builder):
    builder.set_setups("Oven", first=30)
    builder.set_first_setup("B", {"Loaf": 2})
    assert hfs.solve(builder.build(), "neh").schedule.operations() == [("Loaf", "Oven", 2, 2, 302)]


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda b: b.add_job("Bun", {"Ovn": 1}), "Did you mean 'Oven'"),
        (lambda b: b.add_job("Bun", {"A": 1}), "several stages have a machine 'A'"),
        (lambda b: b.add_job("Bun", {"B": -1}), "job Bun, time on B: -1 is negative"),
        (lambda b: b.add_job("Loaf"), "'Loaf' is repeated"),
        (lambda b: b.add_job("Bun", due="2027-13-01"), "job Bun, due: '2027-13-01' is no date"),
        (lambda b: b.set_time("Loaf", ("Packing", "A"), None), "no machine can run job Loaf"),
        (lambda b: b.add_shift("Mon-Fry", "06:00", "14:00"), "Did you mean 'friday'"),
        (lambda b: b.add_shift("Mon", "06:00", "25:00"), "'25:00' is no time of day"),
        (lambda b: b.add_downtime(9, 3), "before it begins"),
        (lambda b: b.set_setups("Oven", {("a", "b"): "x"}), "from a to b: 'x' is not a number"),
        (lambda b: b.set_first_setup("B", 5), 'stage Oven, machine 2 .* no "setups"'),
        (lambda b: b.add_stage("Rest", 0), "stage Rest has no machine"),
        (
            lambda b: FactoryBuilder().add_shift("Mon", "06:00", "14:00"),
            "needs the factory's start",
        ),
    ],
)
def test_mistakes_are_named(builder, change, words):
    with pytest.raises(hfs.InputError, match=words):
        change(builder)
        builder.build()
