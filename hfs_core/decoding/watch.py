"""What the core notes about a search while it runs: its start, and whether it counts."""

from hfs_core.errors import InputError
from hfs_core.model.instance import Instance
from hfs_core.model.schedule import Schedule

# A search that looks at its budget for this long, and this often, and counts nothing, never ends.
_SILENT_SECONDS, _SILENT_LOOKS = 3.0, 20

DOES_NOT_COUNT = (
    "it does not count evaluations, so it cannot keep to a limit on them. Give it a limit in time, "
    "such as '2 s cpu'"
)
HOW_TO_COUNT = "A search that scores with its own code must call context.count_evaluations"


class SearchWatch:
    """Follows one call of a search.

    Attributes
    ----------
    start
        The cheapest schedule that the search got from another heuristic or an order.
    counted_by_others
        The evaluations of those heuristics.
    """

    def __init__(self, shop: Instance, reverse: bool) -> None:
        self.start: Schedule | None = None
        self.counted_by_others = 0
        self._shop, self._reverse = shop, reverse
        self._count, self._since, self._looks = -1, 0.0, 0

    def note_start(self, schedule: Schedule) -> None:
        if self._reverse:
            schedule = schedule.mirror()
        # The search may have solved another shop on its way, such as the mirror.
        if schedule.instance is self._shop or schedule.instance == self._shop:
            self.start = cheapest(self.start, schedule)

    def note_look(self, evaluations: int, seconds: float) -> None:
        """The search has asked how much is left of a limit on evaluations."""
        if evaluations != self._count:
            self._count, self._since, self._looks = evaluations, seconds, 0
        self._looks += 1
        if self._looks > _SILENT_LOOKS and seconds - self._since > _SILENT_SECONDS:
            raise InputError(f"{DOES_NOT_COUNT}. {HOW_TO_COUNT}")


def cheapest(*schedules: Schedule | None) -> Schedule | None:
    """The first of the lowest cost, if there is any."""
    return min(filter(None, schedules), key=lambda each: each.goal_costs, default=None)
