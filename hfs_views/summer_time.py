"""A plan's dates are on the wall clock, and all its days have 24 hours. Real ones do not."""

import datetime
from collections.abc import Iterator

from hfs_core import Schedule

_DAY = datetime.timedelta(days=1)
_MOST_DAYS = 400
# The month, the first day on which the Sunday of the change can fall, and where.
_COMMON_CHANGES = (
    (3, 8, "North America"),
    (3, 25, "Europe"),
    (10, 25, "Europe"),
    (11, 1, "North America"),
)


def summer_time_note(schedule: Schedule) -> str | None:
    """If the clocks change while the plan runs, by the time zone of this computer.

    A server is often set to UTC, which says nothing of the plant. Then the common changes count.
    """
    start, end = schedule.instance.start, schedule.instance.to_date(schedule.makespan)
    if start is None or end is None:
        return None
    for night in _nights(start, end):
        day = f"{night:%Y-%m-%d}"
        try:
            before, after = (night + side * _DAY / 2 for side in (-1, 1))
            changes = before.astimezone().utcoffset() != after.astimezone().utcoffset()
            knows_zone = night.astimezone().tzname() not in ("UTC", "Coordinated Universal Time")
        except (OSError, OverflowError, ValueError):  # Windows knows no zone before 1970.
            changes = knows_zone = False
        where = None if knows_zone else _region_that_changes(night)
        if changes or where:
            return (
                f"the clocks change on {day}{f' in {where}' if where else ''}, but the plan counts "
                "24 hours for every day. Work, waits and lateness across that night are one hour "
                "shorter or longer than it says"
            )
    return None


def _nights(start: datetime.datetime, end: datetime.datetime) -> Iterator[datetime.datetime]:
    """Each 02:00 within the plan."""
    first = start.replace(hour=2, minute=0, second=0, microsecond=0)
    nights = (first + days * _DAY for days in range(min((end - first).days + 1, _MOST_DAYS)))
    return (night for night in nights if night >= start)


def _region_that_changes(night: datetime.datetime) -> str | None:
    for month, first, region in _COMMON_CHANGES:
        if night.weekday() == 6 and night.month == month and first <= night.day < first + 7:
            return region
    return None
