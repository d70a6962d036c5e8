"""A calendar's extra spans, against a tick-by-tick reading of the same data."""

import random

import numpy as np

import hfs_core as hfs
from hfs_factory import Calendar, FactoryBuilder
from tests.factory_simulation import is_open


def test_a_calendar_counts_the_ticks_that_are_open():
    rng = random.Random(0)

    def spans(latest, length):
        return [[b, b + rng.randint(1, length)] for b in rng.sample(range(latest), 3)]

    for _ in range(150):
        data = {"period": 12, "open": spans(14, 3), "closed": spans(50, 5), "extra": spans(50, 15)}
        calendar, works = Calendar(**data), np.array([is_open(data, t) for t in range(150)])
        moments, times = np.flatnonzero(works[:100]), np.arange(100)
        stops = [t + works[t:].argmin() for t in moments]
        for method, given, expected in (
            (calendar.worked, times, (works.cumsum() - works)[:100].tolist()),
            (calendar.moment, np.arange(len(moments)), moments.tolist()),
            (calendar.next_break, moments, stops),
        ):
            assert method(given).tolist() == list(map(method, given.tolist())) == expected, data


def test_a_saturday_saves_the_weekend(tmp_path):
    """Friday has 8 of the 12 hours. Saturday has the rest, but for one hour of repair."""
    works = FactoryBuilder(start="2027-01-08 06:00")
    works.add_stage("Saw")
    works.add_job("Desk", {"Saw": "12:00"})
    works.add_shift("Mon-Fri", "06:00", "14:00")
    works.add_overtime("2027-01-09 08:00", "2027-01-09 14:00", on="Saw")
    works.add_downtime("2027-01-09 09:00", "2027-01-09 10:00")
    hfs.write(shop := works.build(), tmp_path / "shop.json")
    assert hfs.read(tmp_path / "shop.json") == shop
    result = hfs.solve(shop, "neh", evaluator="numpy")
    assert str(shop.to_date(result.makespan)) == "2027-01-09 13:00:00"
