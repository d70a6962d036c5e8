"""Ovens and washes that take several jobs at once. See docs/plants.md."""

from hfs_batches.constraint import Batches
from hfs_core import Constraint, hookimpl

__all__ = ["Batches"]


@hookimpl(trylast=True)
def hfs_constraints() -> list[type[Constraint]]:
    return [Batches]
