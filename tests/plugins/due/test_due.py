import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_core.testing import check_rule
from tests.shops import dated_shops, dates

NAMES = ["edd", "slack", "mdd", "cr", "wspt", "atc"]


def value(name, time, left, due, weight, clock, mean):
    """The manual's table, in exact numbers where it can be."""
    ratio = Fraction(time, weight) if weight else math.inf
    if name == "atc":
        return math.log(ratio) + max(0, due - clock - left) / (2 * mean)
    return {
        "edd": due,
        "slack": due - clock - left,
        "mdd": max(due, clock + left),
        "cr": Fraction(due - clock, left),
        "wspt": ratio,
    }[name]


@pytest.mark.parametrize("name", NAMES)
def test_the_public_checks(name):
    check_rule(name)


@given(dated_shops(ranges=[(0, 9), (1, 99)], machines=(1, 1, 2, 3)), st.sampled_from(NAMES))
def test_each_start_goes_to_the_waiting_job_with_the_lowest_value(shop, name):
    release, due, weights = dates(shop)
    due, times = [10**6 if each is None else each for each in due], shop.times.tolist()
    schedule = hfs.solve(shop.replace(due=due), lambda _: range(shop.n_jobs), rule=name).schedule
    for stage in range(1, shop.n_stages):
        arrival = np.maximum(schedule.end[:, :stage].max(axis=1), release)
        start, visitors = schedule.start[:, stage].tolist(), np.flatnonzero(shop.times[:, stage])
        for clock in {start[job] for job in visitors}:
            queue = [job for job in visitors if arrival[job] <= clock <= start[job]]
            mean = np.mean([times[job][stage] for job in queue])
            values = {
                j: value(
                    name, times[j][stage], sum(times[j][stage:]), due[j], weights[j], clock, mean
                )
                for j in queue
            }
            assert min(values[j] for j in queue if start[j] == clock) <= min(values.values()) + 1e-9


@pytest.mark.parametrize(
    ("name", "order"),
    [
        ("edd", "ACB"),
        ("slack", "ACB"),
        ("wspt", "BCA"),
        ("mdd", "CBA"),
        ("cr", "ABC"),
        ("atc", "BCA"),
    ],
)
def test_orders_on_paper(name, order):
    """One machine. MDD starts with max(d, p) = 10, 8, 6, and then at 4 has A 14 against B 8.
    ATC starts with p / w = 10, 1, 4, of which B's grows only by exp(6 / 10.7), and C's by less.
    CR starts with A, at 5 / 10, and then B and C tie at -1.
    """
    shop = hfs.Instance([[10], [2], [4]], jobs="ABC", due=[5, 8, 6], weights=[1, 2, 1])
    assert "".join(hfs.solve(shop, name).sequence) == order


def test_without_due_times(caplog):
    shop = hfs.Instance([[1, 2], [2, 1]])
    for spec in "edd", "neh(order=mdd)", "neh(rule=atc)":
        with pytest.raises(hfs.InputError, match="needs due times"):
            hfs.solve(shop, spec)
    assert hfs.solve(shop, "dispatch").makespan == 4
    assert "left a rule out" not in caplog.text


def read(tmp_path, text, **options):
    (tmp_path / "shop.txt").write_text(text)
    return hfs.read(tmp_path / "shop.txt", **options)


def test_the_benchmark_layout(tmp_path):
    shop = read(tmp_path, "3\n2\n9\t0\t7\t\n1 2\n3 4\n5 6\n")
    assert shop == hfs.Instance([[1, 2], [3, 4], [5, 6]], due=[9, 0, 7])
    assert shop.objective.name == "tardiness"


def test_a_square_shop_keeps_its_machine_counts_unless_they_cannot_be(tmp_path):
    assert read(tmp_path, "2\n2\n3 4\n1 2\n3 4\n").machines == (3, 4)
    assert read(tmp_path, "2\n2\n3 4\n1 2\n3 4\n", format="due-dates").due.tolist() == [3, 4]
    assert read(tmp_path, "2\n2\n3 4000\n1 2\n3 4\n").due.tolist() == [3, 4000]
    assert not read(tmp_path, "2\n2\n3 4000\n1 2\n").has_due


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ("3 4\n", "truncated: it ends at line 5, before row 3 of 3"),
        ("3\n5 6\n", "line 5: expected 2 times, found 1"),
        ("3 x\n5 6\n", "line 5: value 2 of the times, x, is not a number"),
        ("3 -4\n5 6\n", "line 5: value 2 of the times, -4, is negative"),
        ("3 4\n5 6\n7 8\n", "line 7: more lines"),
    ],
)
def test_a_wrong_file_is_refused_with_the_place(tmp_path, rest, message):
    with pytest.raises(hfs.InputError, match=message):
        read(tmp_path, f"3\n2\n9 0 7\n1 2\n{rest}")


def test_the_public_files(data):
    shops = [hfs.read(path) for path in sorted((data / "records" / "tardiness").iterdir())]
    assert shops and all(shop.n_jobs == 50 and shop.has_due for shop in shops)
