"""A plain shop's plans on the lanes. Numba is imported on first use."""

from typing import TYPE_CHECKING

from hfs_core import Instance, Plan
from hfs_core.engine import Run
from hfs_numba.availability import needing_numba

if TYPE_CHECKING:
    from hfs_numba.plan_lanes.arrays import StageData


class NumbaPlan(Plan):
    """Compiled; times 16 moves of a job at once."""

    name, family, speed = "numba", "numba", 200.0

    @classmethod
    def refusal(cls, instance: Instance) -> str | None:
        return "the shop has constraints" if instance.is_constrained else None

    @staticmethod
    def lane_stages(instance: Instance) -> tuple[list["StageData"], int]:
        """The stages and the horizon, for `serve_on_lanes`."""
        from hfs_numba.plan_lanes.arrays import plain_stages

        return plain_stages(instance), int(instance.release.max()) + int(instance.times.sum())

    def __init__(self, instance: Instance, run: Run) -> None:
        super().__init__(instance, run)
        with run.off_clock(), needing_numba("be imported"):
            from hfs_numba.plan_lanes.serving import serve_on_lanes

        self.serve = serve_on_lanes(self, *self.lane_stages(instance))
