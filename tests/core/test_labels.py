"""A dict or a Series goes by its labels."""

import pandas as pd
import pytest

import hfs_core as hfs

FRAME = pd.DataFrame([[1, 2, 3]], columns=["Saw", "Drill", "Paint"])
COUNTS = {"Paint": 3, "Saw": 1, "Drill": 2}


@pytest.mark.parametrize("machines", [COUNTS, pd.Series(COUNTS), pd.Series([1, 2, 3])])
def test_counts_find_their_stages(machines, caplog):
    assert hfs.Instance(FRAME, machines).machines == (1, 2, 3)
    assert not caplog.text


def test_the_keys_of_a_dict_are_never_the_counts():
    assert hfs.Instance([[1, 1]], {2: 5, 1: 4}, stages=[1, 2]).machines == (4, 5)


def test_labels_that_name_no_stage_are_taken_in_order_with_a_note(caplog):
    assert hfs.Instance([[1, 2, 3]], pd.Series(COUNTS)).machines == (3, 1, 2)
    assert "name no stage" in caplog.text


@pytest.mark.parametrize(
    ("machines", "message"),
    [
        ({"Saw": 1, "Dril": 2, "Paint": 3}, "unknown stage 'Dril'.*Did you mean 'Drill'"),
        ({"Saw": 1, "Paint": 3}, "stage Drill has no machine count"),
        (pd.Series([1, 2, 3, 4], ["Saw", "Drill", "Paint", "Saw"]), "4 machine counts for 3"),
    ],
)
def test_labels_that_do_not_fit_are_refused(machines, message):
    with pytest.raises(hfs.InputError, match=message):
        hfs.Instance(FRAME, machines)


def test_rows_with_different_labels_are_refused():
    with pytest.raises(hfs.InputError, match="different labels"):
        hfs.Instance([pd.Series({"a": 1, "b": 2}), pd.Series({"b": 2, "a": 1})])
