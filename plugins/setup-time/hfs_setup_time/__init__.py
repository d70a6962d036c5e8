"""The objective ``setup_time``. See docs/objectives.md."""

from typing import TYPE_CHECKING

from hfs_core import Objective, PlanObjective, TimedPlan, hookimpl

if TYPE_CHECKING:
    from hfs_cpsat import ObjectiveModel


def _cost(_tables: tuple[()], plan: TimedPlan) -> float:
    return plan.machine_setup.sum()


SETUP_TIME = PlanObjective(
    "setup_time",
    _cost,
    treats_machines_alike=lambda shop, stage: True,
    lower_bound=lambda shop: 0,
    is_time=True,
    help="The sum of all setups.",
)


@hookimpl(trylast=True)
def hfs_objectives() -> list[Objective]:
    return [SETUP_TIME]


@hookimpl(optionalhook=True)
def hfs_cpsat_objectives() -> list["ObjectiveModel"]:
    from hfs_setup_time.cpsat import MODEL

    return [MODEL]
