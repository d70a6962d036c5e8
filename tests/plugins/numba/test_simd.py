import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from hfs_numba import simd
from hfs_numba.kernels import compiled, ready
from tests.plugins.numba.simd_operations import by_numpy, by_simd, random_operands


@given(st.integers(0, 2**32))
def test_every_operation_agrees_with_numpy(seed):
    operands = random_operands(seed)
    assert by_simd(*operands).tolist() == by_numpy(*operands).tolist()


@compiled
def first_lane(cells):
    return simd.load(cells, 0)[0]


def test_cells_that_are_not_integers_are_refused_with_the_kernels_name():
    with pytest.raises(hfs.EvaluatorUnavailable, match=r"compile .*first_lane: TypingError.*load"):
        ready(first_lane, np.zeros(16))


@compiled
def first_of_pair(pair):
    return pair[0][0] + pair[1]


def test_ready_tells_apart_the_types_inside_a_tuple():
    for pair in (np.array([3], np.int32), 1), (np.array([2**40]), 1), (np.array([2**40]), 0.5):
        assert ready(first_of_pair, pair)(pair) == pair[0][0] + pair[1]
