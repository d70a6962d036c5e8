"""Tiny random shops with random sets of the installed constraints."""

import numpy as np
from hypothesis import strategies as st

import hfs_core as hfs

FACTORY = ("machine_times", "setups", "lags", "calendars")
PLANT = ("max_wait", "buffers", "crews", "lines", "batches")
NAMES = (*FACTORY, "no_wait", "blocking", *PLANT)
# Each set takes seconds to compile, so the compiled tests keep to these.
COMPILED_SETS = [FACTORY, ("no_wait",), ("blocking",), (*FACTORY, *PLANT)]


def constrained_shop(names, seed, jobs, machines):
    rng = np.random.default_rng(seed)
    times = rng.integers(1, rng.choice([3, 9]), (jobs, len(machines)))
    times *= rng.random(times.shape) > rng.choice([0, 0.25])
    release = rng.integers(0, 12, jobs) * rng.integers(0, 2)
    dates = {
        "release": release,
        "due": rng.integers(0, 40, jobs),
        "weights": rng.integers(1, 4, jobs),
    }
    shop = hfs.Instance(times, machines, **dates)
    for name in NAMES:
        # A job cannot both dry and go on at once.
        if name in names and not (name == "lags" and "no_wait" in names):
            shop = shop.with_constraints(hfs.plugins().constraints[name].example(shop, rng))
    return shop


def constrained_shops(names=None, jobs=6, stages=3, machines=3):
    return st.builds(
        constrained_shop,
        st.sets(st.sampled_from(NAMES)) if names is None else st.just(names),
        st.integers(0, 10**6),
        st.integers(1, jobs),
        st.lists(st.integers(1, machines), min_size=1, max_size=stages),
    )


def random_moves(shop, rng, count):
    """Runs of one job, as the lanes like them, and changes of job between."""
    first = rng.integers(shop.n_stages, size=count)
    return hfs.Moves(
        rng.integers(5, size=count),
        rng.integers(shop.n_jobs, size=3)[np.sort(rng.integers(3, size=count))],
        rng.integers(shop.n_jobs, size=count),
        first,
        np.where(rng.random(count) < 0.05, 0, rng.integers(first, shop.n_stages)),
        rng.integers(-3, max(shop.machines), size=count),
    )
