import hfs_core
from hfs_core.testing import check_heuristic


def test_it_passes_the_public_checks():
    check_heuristic("new_heuristic")


def test_it_finds_the_better_of_two_orders():
    """J2 first ends at 1 + 5 + 1 = 7, and J1 first at 5 + 1 + 5 = 11."""
    shop = hfs_core.Instance([[5, 1], [1, 5]], machines=[1, 1])
    assert hfs_core.solve(shop, "new_heuristic").makespan == 7
