"""The machine rule ``least_power``."""

from hfs_core import Instance, MachineRule
from hfs_core.toolkit import Floats
from hfs_energy.power import power_of


def _working_power(shop: Instance) -> list[Floats]:
    return [row[:count] for row, count in zip(power_of(shop).work, shop.machines, strict=True)]


LEAST_POWER = MachineRule(
    "least_power", "value", values=_working_power, help="The machine with the least working power."
)
