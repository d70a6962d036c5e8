"""A plain shop's plans on the lanes. Numba is imported on first use."""

from hfs_core import Instance, Plan
from hfs_core.engine import Run
from hfs_numba.availability import needing_numba


class NumbaPlan(Plan):
    """Compiled; times 16 moves of a job at once."""

    name, family, speed = "numba", "numba", 200.0

    @classmethod
    def refusal(cls, instance: Instance) -> str | None:
        return "the shop has constraints" if instance.is_constrained else None

    def __init__(self, instance: Instance, run: Run) -> None:
        super().__init__(instance, run)
        with run.off_clock(), needing_numba("be imported"):
            from hfs_numba.plan_lanes.arrays import plain_stages
            from hfs_numba.plan_lanes.serving import serve_on_lanes

        horizon = int(instance.release.max()) + int(instance.times.sum())
        self.serve = serve_on_lanes(self, plain_stages(instance), horizon)
