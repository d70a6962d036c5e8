"""Little room between the stages. See docs/plants.md."""

from hfs_buffers.constraint import Buffers
from hfs_core import Constraint, hookimpl

__all__ = ["Buffers"]


@hookimpl(trylast=True)
def hfs_constraints() -> list[type[Constraint]]:
    return [Buffers]
