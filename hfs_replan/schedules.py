"""Keep the work that has started, plan the rest afresh, and move little."""

from collections.abc import Callable

from hfs_core import Costing, Instance, NoPlanError, Schedule, Timetable, notice
from hfs_replan.drafts import Draft, Timer
from hfs_replan.mending import Mending
from hfs_replan.old_plan import read_old_plan


def replanned(
    instance: Instance,
    plan: Timetable,
    now: int,
    solve: Callable[[Instance, Schedule | None], Schedule],
    work_left: Callable[[Schedule, int], Instance] | None = None,
) -> Schedule:
    """`Variant.replan`, for every shop that the engine places.

    ``solve`` gets the shop with the started work as one more constraint. ``work_left(plan, now)``
    may give it a shop without that work instead, if that can be searched faster.
    """
    mending = Mending(instance, read_old_plan(instance, plan, now))
    mended, rest = mending.mended(), mending.shop
    start = mended and Draft.of(mended)
    if mended and work_left:
        rest = work_left(mended, now)
        start = Timer(rest).timed(Draft.of(mended))
    try:
        found = solve(rest, start and Schedule(rest, *start))
    except NoPlanError:
        if mended is None:
            raise
        return mended
    fresh = mending.timed(Draft.of(found)) or Schedule(instance, found.start, found.machine)
    if mended and fresh.cost_ticks >= mended.cost_ticks:
        return mended
    fresh = mending.moved_back(fresh)
    if mended and (fewer := int(mending.moved(mended).sum())) < mending.moved(fresh).sum():
        cost = Costing(instance).format(mended.cost)
        notice(f"a plan with fewer moves ({fewer:,}) would cost {cost}")
    return fresh
