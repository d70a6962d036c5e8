"""From Python 3.14, an annotation may name what only a type checker has imported."""

import sys
from typing import TYPE_CHECKING

import pytest

import hfs_core as hfs

if TYPE_CHECKING:
    from hfs_core import Context

pytestmark = pytest.mark.skipif(sys.version_info < (3, 14), reason="it needs Python 3.14")


def test_a_heuristic_keeps_the_types_of_its_other_parameters():
    @hfs.heuristic
    def rotated(context: Context, by: int = 1):
        return [(job + by) % 2 for job in range(2)]

    # The second job first: 1 + 5 + 1. As listed, it would take 11.
    assert hfs.solve(hfs.Instance([[5, 1], [1, 5]], 1), rotated, evaluator="numpy").makespan == 7
    with pytest.raises(hfs.InputError, match="by must be"):
        hfs.solve(hfs.Instance([[1]], 1), rotated, by="x")
