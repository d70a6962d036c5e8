import time

import pytest

from hfs_core import Instance, Schedule
from hfs_views.summer_time import summer_time_note

BERLIN, SYDNEY = "CET-1CEST,M3.5.0,M10.5.0/3", "AEST-10AEDT,M10.1.0,M4.1.0/3"


@pytest.mark.skipif(not hasattr(time, "tzset"), reason="the time zone cannot be set")
@pytest.mark.parametrize(
    ("zone", "start", "hours", "expected"),
    [
        (BERLIN, "2027-03-26 06:00", 72, "on 2027-03-28,"),
        (BERLIN, "2027-10-30 22:00", 8, "on 2027-10-31,"),
        (BERLIN, "2027-03-26 06:00", 40, None),
        (BERLIN, "2027-03-28 06:00", 72, None),
        (BERLIN, "2027-03-12 06:00", 72, None),
        (SYDNEY, "2027-04-02 06:00", 72, "on 2027-04-04,"),
        ("JST-9", "2027-03-26 06:00", 72, None),
        ("UTC0", "2027-03-26 06:00", 72, "on 2027-03-28 in Europe"),
        ("UTC0", "2027-11-05 06:00", 72, "on 2027-11-07 in North America"),
        ("UTC0", "2027-01-04 06:00", 500, None),
        ("UTC0", "9999-12-30 06:00", 40, None),
    ],
)
def test_a_plan_across_a_change_of_the_clocks_gets_a_note(zone, start, hours, expected):
    schedule = Schedule(Instance([[60 * hours]], clock="h:mm", start=start), [[0]], [[0]])
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", zone)
        time.tzset()
        note = summer_time_note(schedule)
    time.tzset()
    assert expected in note if expected else note is None
