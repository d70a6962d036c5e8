"""Due-date rules and job orders, and a reader for the tardiness benchmark."""

from hfs_core import Heuristic, Reader, Rule, hookimpl
from hfs_due.benchmark import READER
from hfs_due.orders import ORDERS
from hfs_due.rules import RULES


# Older plugins may have these usual names already, and they keep them.
@hookimpl(trylast=True)
def hfs_rules() -> list[Rule]:
    return RULES


@hookimpl(trylast=True)
def hfs_heuristics() -> list[Heuristic]:
    return ORDERS


@hookimpl(trylast=True)
def hfs_readers() -> list[Reader]:
    return [READER]
