"""Coming back from the mirrored shop."""

from hfs_core.model.schedule import Schedule
from hfs_core.solving.context import Context


def from_mirror(context: Context, mirrored: Schedule) -> Schedule:
    """A schedule of ``context.mirror()`` as a feasible one of the shop itself.

    Where the mirror is another problem, only the order in which the jobs enter carries over.
    """
    reflected, shop = mirrored.mirror(), context.instance
    if shop.has_mirror or shop.features - {"whole_plan"} == {"objectives"}:
        return Schedule(shop, reflected.start, reflected.machine, reflected.sequence)
    return context.evaluator.schedule(reflected.sequence)
