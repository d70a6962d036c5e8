"""Each variant of the lane kernel, against the NumPy evaluator."""

import numpy as np
import pytest

import hfs_core as hfs
from hfs_numba.layout import stages_array
from tests.plugins.numba.workloads import lookup_edges, scores


def assert_agreement(shop):
    assert stages_array(shop) is not None
    assert scores(shop, "numba") == scores(shop, "numpy")


@pytest.mark.parametrize(
    "shop", list(lookup_edges()), ids=lambda shop: f"{shop.n_jobs}-{shop.times.max()}"
)
def test_every_lookup_and_key_width_at_its_edges(shop):
    assert_agreement(shop)


@pytest.mark.parametrize(
    ("time", "dtype"), [(2**24 // 21, np.uint32), (2**24 // 20 + 1, np.uint64)]
)
def test_keys_widen_before_they_overflow(time, dtype):
    shop = hfs.Instance(np.full((20, 1), time))
    assert stages_array(shop).dtype == dtype
    assert_agreement(shop)
