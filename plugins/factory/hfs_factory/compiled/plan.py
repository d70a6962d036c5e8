"""A factory's plans on the lanes of hfs-numba."""

from hfs_core import Instance, Plan
from hfs_core.engine import Run
from hfs_factory.features import all_tables
from hfs_factory.numpy_evaluator import feature_refusal


class FactoryPlan(Plan):
    """Compiled, for factories; times 16 moves of a job at once."""

    name, family, speed = "factory-numba", "numba", 150.0
    lane_stages = staticmethod(all_tables)

    @classmethod
    def refusal(cls, instance: Instance) -> str | None:
        if instance.variant and instance.variant.decodes_itself:
            return f"the variant {instance.variant.name} has its own decode"
        return feature_refusal(instance)

    def __init__(self, instance: Instance, run: Run) -> None:
        super().__init__(instance, run)
        with run.off_clock():
            from hfs_numba.kernels import serve_on_lanes

        self.serve = serve_on_lanes(self, *all_tables(instance))
