import datetime

import numpy as np
import pandas as pd
import pytest

from hfs_core import InputError, Instance

MINUTES = np.array([[90, 0], [15, 1440]])
DURATIONS = MINUTES.astype("m8[m]")


@pytest.mark.parametrize(
    "times",
    [
        DURATIONS,
        DURATIONS.astype("m8[ns]"),
        list(DURATIONS.astype("m8[ns]")),
        DURATIONS.tolist(),
        pd.DataFrame(DURATIONS.astype("m8[ns]")),
        pd.DataFrame(DURATIONS.astype("m8[s]")).astype(object),
    ],
)
def test_durations_are_minutes_unless_the_clock_counts_seconds(times):
    assert Instance(times) == Instance(MINUTES, clock="h:mm")
    assert Instance(times, clock="h:mm:ss") == Instance(MINUTES * 60, clock="h:mm:ss")


@pytest.mark.parametrize(
    "due",
    [
        np.array([2, "NaT"], "m8[h]").astype("m8[ns]"),
        [datetime.timedelta(hours=2), None],
        {"J1": pd.Timedelta("2h")},
        pd.Series(pd.to_timedelta([None, "2h"]), index=["J2", "J1"]),
    ],
)
def test_due_times_may_be_durations(due):
    expected = Instance(MINUTES, clock="h:mm", due=[120, None])
    assert Instance(DURATIONS, due=due) == Instance(DURATIONS).replace(due=due) == expected


def test_a_duration_never_loses_its_unit():
    with pytest.raises(InputError, match="a duration needs a unit"):
        Instance(MINUTES, release=np.timedelta64(5, "ns"))
    with pytest.raises(InputError, match="give clock='h:mm:ss'"):
        Instance([[np.timedelta64(20, "s")]])
    with pytest.raises(InputError, match="no fixed length"):
        Instance([[np.timedelta64(1, "M")]])
    with pytest.raises(InputError, match=r"weight .* is not a number"):
        Instance(MINUTES, weights=np.array([1, 2], "m8[ns]"))
    with pytest.raises(InputError, match=r"stage S2.* is not a number"):
        Instance(np.array([[1, "NaT"]], "m8[h]"))
