"""Operators, setters and tools that machines share. See docs/plants.md."""

from hfs_core import Constraint, hookimpl
from hfs_crews.constraint import Crews

__all__ = ["Crews"]


@hookimpl(trylast=True)
def hfs_constraints() -> list[type[Constraint]]:
    return [Crews]
