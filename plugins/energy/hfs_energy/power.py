"""What each machine draws. It is data, and no rule."""

from typing import NamedTuple, Self

import attrs
import numpy as np

from hfs_core import Constraint, InputError, Instance
from hfs_core.toolkit import Floats, Json, as_number, as_tuples, one_each


class PowerTables(NamedTuple):
    """``[stage, machine]``, with 0 where a stage has fewer machines."""

    work: Floats
    idle: Floats


@attrs.frozen
class Power(Constraint):
    """What each machine draws while it works or is set up, and while it is idle.

    Both go by ``[stage][machine]``. One number stands for a whole stage, or for the whole shop.
    """

    name = "power"
    work: Json = attrs.field(converter=as_tuples)
    idle: Json = attrs.field(default=0, converter=as_tuples)

    @classmethod
    def example(cls, instance: Instance, rng: "np.random.Generator") -> Self:
        work, idle = ([rng.integers(*r, k) for k in instance.machines] for r in [(3, 10), (0, 3)])
        return cls(work, idle)

    @property
    def decimals(self) -> int:
        return 0

    def check(self, instance: Instance) -> None:
        self.tables(instance)

    def tables(self, instance: Instance) -> PowerTables:
        tables = PowerTables(*np.zeros((2, instance.n_stages, max(instance.machines))))
        for key, table in tables._asdict().items():
            stages = one_each(getattr(self, key), instance.n_stages, "stage", f"power: {key}")
            for stage, given in enumerate(stages):
                place, count = f"power: {key} at {instance.stages[stage]}", instance.machines[stage]
                values = one_each(given, count, "machine", place)
                table[stage, :count] = [as_number(each, place) for each in values]
        return tables

    def mirror(self, instance: Instance) -> Self:
        both = (each[::-1] if isinstance(each, tuple) else each for each in (self.work, self.idle))
        return type(self)(*both)


def power_of(shop: Instance) -> PowerTables:
    given = [each.tables(shop) for each in shop.constraints if isinstance(each, Power)]
    if not given:
        raise InputError(
            "the machines' power is missing. In an order book, give the machines the columns Power "
            "and Idle power; or add a constraint such as power(work=[4, 9], idle=1)"
        )
    return PowerTables(*np.sum(given, axis=0))
