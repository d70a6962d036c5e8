"""The five built-in objectives."""

from hfs_core.hookspecs import hookimpl
from hfs_core.model.objective import BUILT_IN, Objective


@hookimpl
def hfs_objectives() -> list[Objective]:
    return list(BUILT_IN)
