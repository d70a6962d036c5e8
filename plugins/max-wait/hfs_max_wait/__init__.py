"""Limits on how long a job may wait. See docs/plants.md."""

from hfs_core import Constraint, hookimpl
from hfs_max_wait.constraint import MaxWait

__all__ = ["MaxWait"]


@hookimpl(trylast=True)
def hfs_constraints() -> list[type[Constraint]]:
    return [MaxWait]
