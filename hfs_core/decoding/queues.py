"""What a rule sees: the queue of a stage, or one job of it."""

import math
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple, NoReturn, Self

import attrs
import numpy as np
from numpy.typing import ArrayLike

from hfs_core.formulas.tracing import value_of
from hfs_core.limits import NO_DUE
from hfs_core.model.arrays import Floats, Ints
from hfs_core.model.instance import Instance

OF_THE_MACHINE = ("setup", "machine_time", "mean_setup")
_ADVICE = "to see the machine, give the rule sees_machine=True"


@attrs.frozen
class Queue:
    """The jobs that wait at a stage, earliest arrival first, with their arrivals in ticks.

    ``machine`` is the one that asks for a job, counted from 0. It is -1 if the job's machine is
    chosen later, as it is under constraints for a rule without ``sees_machine``.
    """

    instance: Instance
    stage: int
    jobs: Ints
    arrivals: Ints
    machine: int = 0
    _setups: Ints | None = None
    _machine_times: Ints | None = None

    @property
    def times(self) -> Ints:
        """The waiting jobs' times at this stage, in ticks."""
        return self.instance.times[self.jobs, self.stage]

    @property
    def release(self) -> Ints:
        return self.instance.release[self.jobs]

    @property
    def due(self) -> Ints:
        return self.instance.due[self.jobs]

    @property
    def weights(self) -> Floats:
        return self.instance.weights[self.jobs]

    @property
    def setups(self) -> Ints:
        """The setup that each job needs on the machine that asks."""
        return self._on_machine(self._setups, 0 * self.jobs)

    @property
    def machine_times(self) -> Ints:
        """Each job's time on the machine that asks."""
        return self._on_machine(self._machine_times, self.times)

    def _on_machine(self, given: Ints | None, plain: Ints) -> Ints:
        if self.machine < 0:
            raise AttributeError(_ADVICE)
        return plain if given is None else given


class _Fields(NamedTuple):
    clock: float
    arrival: float
    time: float
    work_left: float
    release: float
    due: float
    weight: float
    mean_time: float


class Waiting(_Fields):
    """One job of a queue, for a rule's ``index``. All are floats, and times are in ticks.

    ``time`` is at this stage, and ``mean_time`` is its mean over the queue. ``work_left`` includes
    this stage. ``due`` is infinite for a job that has none.

    ``setup`` and ``machine_time`` are on the machine that asks, and ``mean_setup`` is the mean over
    the queue. These three are attributes only: as a tuple, it has the other eight.
    """

    setup: float
    machine_time: float
    mean_setup: float

    @classmethod
    def of(cls, values: Iterable[float]) -> Self:
        """From the values of `FACTS`, or from the first eight."""
        rest = iter(values)
        job = cls(*[next(rest) for _ in cls._fields])
        vars(job).update(zip(OF_THE_MACHINE, rest, strict=False))
        return job

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            advice = f"; {_ADVICE}" if name in OF_THE_MACHINE else ""
            raise AttributeError(f"a waiting job has no {name!r}{advice}")


FACTS = (*Waiting._fields, *OF_THE_MACHINE)
"""The names of all that an index may read from a `Waiting` job."""


@attrs.frozen
class LowestIndex:
    """A rule's ``index`` as a ``pick``, for the decoders that do not compile it."""

    index: Callable[[Waiting], float]

    def __call__(self, queue: Queue, clock: int) -> int:
        if len(jobs := queue.jobs) == 1:
            return jobs[0]
        left, times = queue.instance.times[jobs, queue.stage :].sum(axis=1), queue.times
        due, mean = np.where(queue.due == NO_DUE, np.inf, queue.due), times.sum() / len(jobs)
        columns: list[ArrayLike] = [clock, queue.arrivals, times, left, queue.release, due]
        columns += [queue.weights, mean]
        if queue.machine >= 0:
            columns += [setups := queue.setups, queue.machine_times, setups.sum() / len(jobs)]
        rows = np.empty((len(jobs), len(columns)))
        for number, column in enumerate(columns):
            rows[:, number] = column
        with np.errstate(all="ignore"):
            indices = [value_of(self.index, Waiting.of, row) for row in rows.tolist()]
        # "Not a number" goes last.
        return jobs[np.fmin(indices, math.inf).argmin()]
