"""Planning again, once work has started or the shop has changed."""

from hfs_replan.replanning import replan

__all__ = ["replan"]
