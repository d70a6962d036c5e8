import pickle
from decimal import Decimal
from fractions import Fraction

import attrs
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from tests import simulation
from tests.shops import plain, shops


def test_decimal_times_are_exact():
    """As floats, 0.1 + 0.2 is 0.30000000000000004."""
    shop = hfs.Instance([[0.1, Decimal("0.2")]])
    assert (shop.times.tolist(), shop.ticks_per_unit) == ([[1, 2]], 10)
    assert hfs.solve(shop, "dispatch").makespan == 0.3
    assert hfs.Instance([[0.1 + 0.2, Fraction(1, 8), "2.50"]]).times.tolist() == [[300, 125, 2500]]
    assert hfs.Instance(np.array([[0.1]], np.float32)).times.tolist() == [[1]]


@given(st.lists(st.integers(0, 10**12), min_size=1, max_size=5), st.integers(0, 9))
def test_ticks_come_back_as_the_decimals_that_went_in(numbers, places):
    times = [Decimal(number).scaleb(-places) for number in numbers]
    shop = hfs.Instance([[float(time) for time in times]])
    assert [Decimal(str(shop.to_units(ticks))) for ticks in shop.times[0]] == times


def test_a_data_frame_gives_its_labels():
    shop = hfs.Instance(pd.DataFrame({"Saw": [1, 2], "Paint": [3, 4.5]}, index=["A", "B"]), [1, 2])
    assert (shop.jobs, shop.stages, shop.times.tolist()) == (
        ("A", "B"),
        ("Saw", "Paint"),
        [[10, 30], [20, 45]],
    )
    assert hfs.Instance(pd.DataFrame([[1, 2]])).describe() == "1 job, 2 stages: S1 ×1, S2 ×1"


def test_an_instance_cannot_change_even_after_pickling():
    source = np.array([[1.5, 2]])
    shop = hfs.Instance(source, jobs=["A"], name="shop")
    source[0, 0] = 9
    copy = pickle.loads(pickle.dumps(shop))
    assert (copy, hash(copy), copy.name, copy.times.tolist()) == (
        shop,
        hash(shop),
        "shop",
        [[15, 20]],
    )
    for each in (shop, copy):
        with pytest.raises(ValueError, match="WRITEABLE"):
            each.times.setflags(write=True)
        with pytest.raises(attrs.exceptions.FrozenInstanceError):
            each.machines = (2, 2)


@pytest.mark.parametrize(
    ("times", "more", "message"),
    [
        ([], {}, "at least one job"),
        ([[]], {}, "at least one stage"),
        ([1, 2], {}, "must be a table"),
        ([[1, 2], [3]], {}, "row 2 has 1 time"),
        ([[1, -2]], {}, "job J1, stage S2: the time -2 is negative"),
        (np.array([[1], [-2]]), {}, "job J2, stage S1: the time -2 is negative"),
        ([[1, "tbd"]], {}, "tbd is not a number"),
        ([[1, True]], {}, "True is not a number"),
        ([[None]], {}, "None is not a number"),
        ([[[1]]], {}, "is not a number"),
        ([[float("nan")]], {}, "nan is not a number"),
        ([[float("inf")]], {}, "inf is not a number"),
        ([["1e999999"]], {}, "too large"),
        ([[1 / 3]], {}, "more than 9 decimals"),
        ([[2**52, 1]], {}, "add up to more than"),
        (np.ones((10_001, 1), int), {}, "limit of 10,000"),
        (np.ones((1, 201), int), {}, "limit of 200"),
        ([[1, 2]], {"machines": [1, 0]}, "stage S2 has 0 machines"),
        ([[1, 2]], {"machines": 1001}, "limit of 1,000"),
        ([[1, 2]], {"machines": [1, 1.5]}, "1.5 machines"),
        ([[1, 2]], {"machines": [1]}, "1 machine count for 2 stages"),
        ([[1], [2]], {"jobs": ["A", "A"]}, "'A' is repeated"),
        ([[1], [2]], {"jobs": ["A", " "]}, "job 2 has an empty name"),
        ([[1]], {"stages": ["A", "B"]}, "2 stage names for 1 stage"),
    ],
)
def test_a_wrong_shop_is_refused_with_the_cause(times, more, message):
    with pytest.raises(hfs.InputError, match=message):
        hfs.Instance(times, **more)


def test_the_lower_bound_on_paper():
    """Stage 2 has heads 1 + 2, load 27 and tails 1 + 2 on two machines: ceil(33 / 2) = 17. J4
    skips it, so its head and tail of 0 must not count."""
    shop = hfs.Instance([[1, 9, 3], [2, 9, 2], [3, 9, 1], [0, 0, 0]], [3, 2, 3])
    assert (shop.lower_bound_ticks, shop.bottleneck) == (17, 1)
    assert hfs.Instance([[5, 6], [1, 1]], 9).lower_bound_ticks == 11


def test_the_lower_bound_counts_the_wait_for_the_second_job():
    """Stage 2 can do 1 of its 21 before time 10, and then has 20 left. The same at the end."""
    assert hfs.Instance([[1, 1], [10, 10], [10, 10]], [3, 1]).lower_bound_ticks == 30
    both = hfs.Instance([[1, 1, 10], [10, 10, 10], [10, 10, 10], [10, 1, 1]], [4, 1, 4])
    assert both.lower_bound_ticks == 40


@given(shops(jobs=4, stages=3, machines=(1, 2, 3, 6)))
def test_the_lower_bound_is_never_above_the_optimum(shop):
    assert shop.lower_bound_ticks <= simulation.optimum(*plain(shop))


@given(shops())
def test_a_mirrored_schedule_is_feasible_as_long_and_has_no_needless_wait(shop):
    backward = hfs.solve(shop.mirror(), lambda _: range(shop.n_jobs)).schedule
    schedule = backward.mirror()
    assert schedule.instance == shop
    assert not hfs.check(shop, schedule)
    assert schedule.makespan == backward.makespan
    for job, stage in np.argwhere(shop.times):
        same_machine = schedule.machine[:, stage] == schedule.machine[job, stage]
        ready = {0, *schedule.end[job, :stage], *schedule.end[same_machine, stage]}
        assert schedule.start[job, stage] in ready


@pytest.mark.parametrize(
    ("clock", "time", "text"),
    [
        (None, 100, "100"),
        (None, 1e-7, "0.0000001"),
        ("h:mm", 298, "4:58"),
        ("h:mm", 1805.5, "30:05.5"),
        ("h:mm:ss", 3660, "1:01:00"),
    ],
)
def test_times_are_written_as_the_user_writes_them(clock, time, text):
    assert hfs.Instance([[1]], clock=clock).format_time(time) == text
