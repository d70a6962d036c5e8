"""Due windows: the objective ``earliness_tardiness``, and its benchmark. See docs/objectives.md."""

from typing import TYPE_CHECKING

from hfs_core import Objective, Reader, hookimpl
from hfs_earliness.benchmark import READER
from hfs_earliness.objective import earliness_tardiness

if TYPE_CHECKING:
    from hfs_cpsat import ObjectiveModel


@hookimpl(trylast=True)
def hfs_objectives() -> list[Objective]:
    return [earliness_tardiness]


@hookimpl(trylast=True)
def hfs_readers() -> list[Reader]:
    return [READER]


@hookimpl(optionalhook=True)
def hfs_cpsat_objectives() -> list["ObjectiveModel"]:
    from hfs_earliness.cpsat import MODEL

    return [MODEL]
