"""The machines' power, and the objective ``energy``. See docs/objectives.md."""

from typing import TYPE_CHECKING

from hfs_core import Constraint, MachineRule, Objective, hookimpl
from hfs_energy.machine_rule import LEAST_POWER
from hfs_energy.objective import ENERGY
from hfs_energy.power import Power

if TYPE_CHECKING:
    from hfs_cpsat import ObjectiveModel
    from hfs_tables import BookColumns

__all__ = ["Power"]


@hookimpl(trylast=True)
def hfs_objectives() -> list[Objective]:
    return [ENERGY]


@hookimpl(trylast=True)
def hfs_machine_rules() -> list[MachineRule]:
    return [LEAST_POWER]


@hookimpl(trylast=True)
def hfs_constraints() -> list[type[Constraint]]:
    return [Power]


@hookimpl(optionalhook=True)
def hfs_book_columns() -> list["BookColumns"]:
    from hfs_energy.book import COLUMNS

    return [COLUMNS]


@hookimpl(optionalhook=True)
def hfs_cpsat_objectives() -> list["ObjectiveModel"]:
    from hfs_energy.cpsat import MODEL

    return [MODEL]
