import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_core.testing import awkward_shops


def test_on_paper():
    """Johnson on (p1, p2 / 2) gives J2, J3, J1. From the end, J1 takes machine 1, J3 machine 2,
    and J2 machine 1 again, as J1's 4 is less than J3's 8. So J1 waits for J2 to end at 7.
    """
    schedule = hfs.solve(hfs.Instance([[3, 4], [1, 6], [2, 8]], [1, 2]), "famlbm").schedule
    assert schedule.start.tolist() == [[3, 7], [0, 1], [1, 3]]
    assert schedule.machine[:, 1].tolist() == [0, 0, 1]


def optimum(times, machines):
    """Stage by stage, some order that gives each job the first free machine is optimal."""

    def ends(order, stage, arrival):
        free, end = [0] * machines[stage], {}
        for job in order:
            first = free.index(min(free))
            end[job] = free[first] = max(free[first], arrival[job]) + times[job][stage]
        return end

    orders = list(itertools.permutations(range(len(times))))
    arrivals = {tuple(sorted(ends(order, 0, [0] * len(times)).items())) for order in orders}
    return min(max(ends(order, 1, dict(a)).values()) for a in arrivals for order in orders)


@given(
    st.lists(st.tuples(st.integers(1, 30), st.integers(1, 30)), min_size=1, max_size=5),
    st.tuples(st.integers(1, 3), st.integers(1, 3)),
)
def test_it_is_within_2_minus_1_over_m_of_the_optimum(times, machines):
    makespan, m = hfs.solve(hfs.Instance(times, machines), "famlbm").makespan, max(machines)
    assert makespan * m <= (2 * m - 1) * optimum(times, machines)


@pytest.mark.parametrize("variant", [None, "no_wait", "blocking"])
@pytest.mark.parametrize("shop", awkward_shops(dated=True), ids=lambda shop: shop.name)
def test_awkward_shops(shop, variant):
    times, machines = shop.times[:, [0, -1]], np.take(shop.machines, [0, -1])
    shop = hfs.Instance(times, machines, release=shop.release, variant=variant)
    assert not hfs.check(shop, hfs.solve(shop, "famlbm").schedule)


@pytest.mark.parametrize("stages", [1, 3])
def test_it_refuses_other_numbers_of_stages(stages):
    with pytest.raises(hfs.InputError, match=f"two stages only, and this shop has {stages}"):
        hfs.solve(hfs.Instance([[1] * stages]), "famlbm")
