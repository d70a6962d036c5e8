import numpy as np
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_core.toolkit import increasing, serve_in_order, serve_stages
from tests.shops import shops


def test_a_waiting_job_takes_a_gap_that_delays_nobody():
    """The second stage is told to take J3 first, which arrives at 10. J1 fits in from 1 to 4, but
    J2, which would then need from 4 to 11, does not."""
    shop = hfs.Instance([[1, 3], [1, 7], [8, 2]])
    strict, _ = serve_in_order(shop, 1, [2, 0, 1], [1, 2, 10])
    assert strict.tolist() == [12, 15, 10]
    assert serve_stages(shop, [[0, 1, 2], [2, 0, 1]]).start[:, 1].tolist() == [1, 12, 10]


@given(shops(jobs=30), st.integers(0, 99))
def test_serving_by_another_schedules_starts_is_feasible_and_delays_nothing(shop, seed):
    rng, arrival = np.random.default_rng(seed), np.zeros(shop.n_jobs, int)
    loose = np.zeros_like(shop.times)
    for stage in range(shop.n_stages):
        loose[:, stage], _ = serve_in_order(shop, stage, rng.permutation(shop.n_jobs), arrival)
        arrival = loose[:, stage] + shop.times[:, stage]
    schedule = serve_stages(shop, increasing(loose.T))
    assert hfs.check(shop, schedule) == []
    assert (schedule.start <= loose).all()
