"""A stranger's constraint. The tests copy it to a plugins folder, or run it as a script."""

import attrs

from hfs_core import Constraint, hookimpl


@attrs.frozen
class Rest(Constraint):
    """A job rests between its operations."""

    name = "rest"
    time: int

    @classmethod
    def example(cls, instance, rng):
        return cls(int(rng.integers(1, 1000)))

    def tables(self, instance):
        return instance.to_ticks(self.time)

    @staticmethod
    def arrival(time, op):
        return op.ready + time if op.previous_stage >= 0 else 0


@hookimpl
def hfs_constraints():
    return [Rest]
