"""Where a search begins."""

from hfs_core.model.schedule import Schedule
from hfs_core.solving.binding import bind, is_simple_order
from hfs_core.solving.context import Context
from hfs_core.toolkit.orders import job_order

# A search uses up whatever time it is given.
_SHARE_OF_TIME, _SHARE_FOR_A_SEARCH = 0.5, 0.1


def starting_schedule(context: Context, start: str) -> Schedule:
    """The user's own schedule if there is one; else that of a `job_order` or a heuristic.

    Under a time limit, the heuristic gets at most half of what is left, and a search a tenth.
    """
    if context.start is not None:
        return context.start
    if is_simple_order(start):
        schedule = context.evaluator.schedule(job_order(context, start))
        if watch := context.evaluator.run.watch:
            watch.note_start(schedule)
        return schedule
    share = _SHARE_FOR_A_SEARCH if bind(start).heuristic.search else _SHARE_OF_TIME
    with context.evaluator.run.part(None, share):
        return context.solve(start)
