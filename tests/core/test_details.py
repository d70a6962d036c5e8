import pickle

import attrs
import pytest

from hfs_core import InputError, Instance

TIMES = [[4, 2], [3, 6], [5, 1]]
GIVEN = {"J3": {"Customer": "Ott", "Quantity": 40}, "J1": {"Product": "Desk", "Customer": None}}


def test_every_job_has_every_heading_as_text():
    shop = Instance(TIMES, details=GIVEN)
    assert shop.detail_headings == ("Product", "Customer", "Quantity")
    assert [list(row.values()) for row in shop.details.values()] == [
        ["Desk", "", ""],
        ["", "", ""],
        ["", "Ott", "40"],
    ]


def test_details_do_not_make_another_shop():
    assert Instance(TIMES, details=GIVEN) == Instance(TIMES)
    assert (Instance(TIMES).details, Instance(TIMES).detail_headings) == ({}, ())


def test_copies_and_parts_keep_the_details_of_their_jobs():
    shop = Instance(TIMES, details=GIVEN)
    for copy in shop.replace(due=9), shop.mirror(), pickle.loads(pickle.dumps(shop)):
        assert copy.details == shop.details
    part = attrs.evolve(shop, times=shop.times[2:], jobs=shop.jobs[2:])
    assert part.details == {"J3": shop.details["J3"]}


@pytest.mark.parametrize("given", ["Ott", [{"Customer": "Ott"}], {"Customer": ["Ott", "", ""]}])
def test_another_form_is_refused(given):
    with pytest.raises(InputError, match="a dict for each job"):
        Instance(TIMES, details=given)
