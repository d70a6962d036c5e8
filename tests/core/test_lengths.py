import pytest

from hfs_core import Instance
from hfs_core.toolkit import format_length


@pytest.mark.parametrize(
    ("clock", "time", "text"),
    [
        ("h:mm", 17.5, "0:17:30"),
        ("h:mm", 77, "1:17"),
        ("h:mm", 0.333334, "0:00:20"),
        ("h:mm", 59.999, "1:00"),
        ("h:mm", 0.001, "0:00:01"),
        ("h:mm", -90.25, "-1:30:15"),
        ("h:mm:ss", 17.5, "0:00:17.5"),
        (None, 17.5, "17.5"),
    ],
)
def test_part_of_a_minute_is_written_in_seconds(clock, time, text):
    assert format_length(Instance([[1]], clock=clock), time) == text
