import hfs_core
from hfs_core.testing import check_objective


def test_it_passes_the_public_checks():
    check_objective("new_objective")


def test_the_short_job_goes_first():
    """It ends at 1 and the long one at 4, which costs 1 + 16."""
    shop = hfs_core.Instance([[3], [1]])
    assert hfs_core.solve(shop, objective="new_objective").cost == 17
