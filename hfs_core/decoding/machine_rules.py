"""Machine rules: which of its stage's machines an operation goes to."""

import math
import struct
from collections.abc import Callable, MutableSequence
from typing import NamedTuple

import attrs
import numpy as np
from numpy.typing import ArrayLike

from hfs_core.errors import HfsError, PluginError, describe_failure
from hfs_core.formulas.formula import Formula
from hfs_core.formulas.text import parse_formula
from hfs_core.formulas.tracing import traced, value_of
from hfs_core.model.arrays import Floats
from hfs_core.model.instance import Instance
from hfs_core.model.names import valid_name
from hfs_core.timing.compiler import Bound
from hfs_core.timing.floor import Task


class Option(NamedTuple):
    """An operation as it would run on one machine. All are floats, and times are in ticks.

    ``free`` is when the machine ends its last work, and ``value`` is the machine's in the rule's
    ``values``. ``machine`` counts from 0 in its stage.
    """

    machine: float
    time: float
    setup: float
    free: float
    arrival: float
    start: float
    end: float
    value: float


def _as_index(index: Callable[[Option], float] | str) -> Callable[[Option], float]:
    return parse_formula(index, Option._fields) if isinstance(index, str) else index


@attrs.frozen
class MachineRule:
    """Each operation goes to the machine with the lowest index; in a tie, where it ends first.

    The operation waits for that machine, however long that takes. An index must keep no state.

    Attributes
    ----------
    index
        ``index(option)`` gives a number for an `Option`. It may be a formula as text.
    values
        ``values(instance)[stage][machine]`` is a number of your own for each machine.
    """

    name: str = attrs.field(converter=valid_name)
    index: Callable[[Option], float] = attrs.field(converter=_as_index)
    values: Callable[[Instance], ArrayLike] | None = attrs.field(default=None, kw_only=True)
    help: str = attrs.field(default="", kw_only=True)
    maker: Callable[..., "MachineRule"] | None = attrs.field(default=None, kw_only=True, repr=False)

    def formula(self) -> Formula | None:
        """The index as it is now, if it is a formula."""
        return traced(self.index, Option._make, Option._fields)

    def table(self, instance: Instance) -> Floats:
        """``values`` as an array ``[stage, machine]``, filled up with 0."""
        table = np.zeros((instance.n_stages, max(instance.machines)))
        try:
            rows = self.values(instance) if self.values else ()
            if self.values and [*map(len, rows)] != [*instance.machines]:  # type: ignore[arg-type]
                raise ValueError("values must give a number for each [stage][machine]")
            for stage, row in enumerate(rows):  # type: ignore[arg-type]
                table[stage, : instance.machines[stage]] = row
        except HfsError:
            raise
        except Exception as error:
            raise self._failure(error) from error
        return table

    def ranking(self, instance: Instance, tasks: MutableSequence[Task]) -> Bound:
        """For the engine: a whole number that orders the machines of a task as the index does."""
        table = self.table(instance).tolist()

        def rank(number: int, _: int) -> int:
            op = tasks[number]
            times = op.time, op.setup, op.found_free, op.arrival, op.start, op.end
            facts = op.machine, *times, table[op.stage][op.machine]
            try:
                with np.errstate(all="ignore"):
                    value = value_of(self.index, Option._make, facts)
            except Exception as error:
                raise self._failure(error) from error
            # The bits of floats from 0 to inf count upwards. "Not a number" goes last.
            [size] = struct.unpack("q", struct.pack("d", min(math.inf, abs(value))))
            return -size if value < 0 else size

        return rank

    def _failure(self, error: Exception) -> PluginError:
        return PluginError(f"machine rule {self.name} failed: {describe_failure(error)}")


EARLIEST_END = MachineRule("earliest_end", "end", help="Where the operation ends first.")
