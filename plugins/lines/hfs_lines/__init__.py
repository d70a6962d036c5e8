"""Parallel lines, and several factories. See docs/plants.md."""

from hfs_core import Constraint, hookimpl
from hfs_lines.constraint import Lines

__all__ = ["Lines"]


@hookimpl(trylast=True)
def hfs_constraints() -> list[type[Constraint]]:
    return [Lines]
