"""Random shops for tests."""

import numpy as np
from hypothesis import strategies as st

from hfs_core import Instance, plugins
from hfs_core.limits import NO_DUE

RULES = ["fifo", "spt", "lpt", "pt_winq_at", "random"]
OBJECTIVES = ["makespan", "flow_time", "tardiness", "late_jobs", "max_tardiness"]
TIME_RANGES = [(1, 2), (0, 2), (0, 9), (1, 99), (200, 70_000), (10**9 - 3, 10**9)]

PLAIN_EVALUATORS = sorted(name for name, each in plugins().evaluators.items() if not each.family)


def random_shop(jobs, stages, machines=3, low=1, high=99, seed=0):
    return Instance(np.random.default_rng(seed).integers(low, high + 1, (jobs, stages)), machines)


@st.composite
def shops(draw, jobs=12, stages=5, machines=(1, 1, 2, 2, 3, 3, 4, 5, 6, 9, 50), ranges=TIME_RANGES):
    """With ties, skipped stages, more machines than jobs and very large times."""
    n, m = draw(st.integers(1, jobs)), draw(st.integers(1, stages))
    counts = draw(st.lists(st.sampled_from(machines), min_size=m, max_size=m))
    low, high = draw(st.sampled_from(ranges))
    return random_shop(n, m, counts, low, high, draw(st.integers(0, 2**32)))


def plain(shop):
    """The times and the machines as lists, for the simulation."""
    return shop.times.tolist(), list(shop.machines)


@st.composite
def dated_shops(draw, objectives=OBJECTIVES, **sizes):
    """With an objective, and with some releases of 0, weights of 0, overdue and undated jobs."""
    shop, rng = draw(shops(**sizes)), np.random.default_rng(draw(st.integers(0, 2**32)))
    n, span = shop.n_jobs, int(shop.times.sum()) // shop.n_stages + 2
    due = rng.integers(-1, 2 * span, n).tolist()
    return shop.replace(
        release=rng.integers(0, span, n) * rng.integers(0, 2, n) * draw(st.integers(0, 1)),
        due=[None if job and rng.random() < 0.2 else time for job, time in enumerate(due)],
        weights=rng.integers(0, 5, n),
        objective=draw(st.sampled_from(objectives)),
    )


def dates(shop):
    """Release times, due times and weights as lists, for the simulation."""
    due = [None if time == NO_DUE else time for time in shop.due.tolist()]
    return shop.release.tolist(), due, shop.weights.tolist()
