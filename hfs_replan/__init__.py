"""Planning again, once work has started or the shop has changed."""

from hfs_replan.changes import Difference, diff
from hfs_replan.promising import Promise, promise
from hfs_replan.replanning import replan
from hfs_replan.started_work import StartedWork

__all__ = ["Difference", "Promise", "StartedWork", "diff", "promise", "replan"]
