from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hfs_core import printable
from hfs_gantt.names import add_order_numbers, label_choices


@given(st.lists(st.text("ab 12-书", min_size=1, max_size=9), min_size=1, max_size=8, unique=True))
def test_a_short_form_fits_no_other_name(names):
    for name, (whole, *short_forms) in zip(names, label_choices(names), strict=True):
        assert whole == name
        for form in short_forms:
            fits = str.endswith if form.startswith("…") else str.startswith
            assert [each for each in names if fits(each, form.strip("…"))] == [name]


@pytest.mark.parametrize(
    ("names", "shortest"),
    [
        (["Bookcase", "Bed"], "Bo…"),
        (["Order 1002", "Order 1003"], "…1002"),
        (["123456", "9"], "123456"),
        (["红木书柜大号", "红木书柜小号"], "…大号"),
        (["E\u0301tage", "Stool"], "E\u0301…"),
    ],
)
def test_a_name_is_cut_where_it_differs_and_never_within_a_number_or_letter(names, shortest):
    assert label_choices(names)[0][-1] == shortest


@pytest.mark.parametrize(
    ("names", "shortest"),
    [
        (["SO-1040", "SO-1041", "Sample for the fair"], ["1040", "1041", "Sa…"]),
        (["A-7", "A-8", "WO 55", "WO 56"], ["7", "8", "55", "56"]),
        (["Desk 1", "Desk 2", "Bed 1", "Bed 3"], ["Desk 1", "2", "Bed 1", "3"]),
    ],
)
def test_an_order_is_known_by_its_number_whatever_the_other_names_are(names, shortest):
    add_order_numbers(choices := label_choices(names))
    assert [each[-1] for each in choices] == shortest


def test_every_character_can_stand_in_xml_on_one_line():
    text = printable("".join(map(chr, range(0x10100))))
    element = ElementTree.Element("text")
    element.text = text
    assert ElementTree.fromstring(ElementTree.tostring(element, "utf-8")).text == text
    assert len(text.splitlines()) == 1
