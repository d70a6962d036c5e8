import hfs_core
from hfs_core.testing import check_variant


def test_it_passes_the_public_checks():
    check_variant("new_variant(travel=3)")


def test_one_job_travels_once():
    """2 of work, 3 of travel and 4 of work."""
    plain = hfs_core.Instance([[2, 4]])
    shop = plain.replace(variant="new_variant(travel=3)")
    assert hfs_core.solve(shop).makespan == 9
    assert hfs_core.check(shop, hfs_core.solve(plain).schedule) != []
