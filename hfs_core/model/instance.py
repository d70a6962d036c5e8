"""A hybrid flow shop."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cached_property, partial
from typing import Any, Literal

import attrs
import numpy as np

from hfs_core.errors import InputError
from hfs_core.limits import MAX_DECIMALS, MAX_MACHINES, check_size
from hfs_core.model.arrays import Ints, frozen
from hfs_core.model.names import checked_names, in_order_of, labels_of
from hfs_core.model.ticks import exact, to_ticks
from hfs_core.wording import counted

Clock = Literal["h:mm", "h:mm:ss"]


@attrs.frozen(init=False, repr=False, slots=False, unsafe_hash=False)
class Instance:
    """Jobs that pass a line of stages, each with identical parallel machines.

    Parameters
    ----------
    times
        ``times[job][stage]``: lists, an array or a DataFrame, whose labels become the names.
        0 means that the job skips the stage. The attribute holds them as whole ticks.
    machines
        The number of machines of each stage, or one number for all. A dict or a Series goes by
        the names of the stages.
    jobs, stages
        Names, by default ``J1…`` and ``S1…``.
    name
        The shop's name.
    clock
        ``"h:mm"`` if the unit is the minute and times are shown as a clock shows them,
        ``"h:mm:ss"`` if it is the second.
    ticks_per_unit
        Give this power of ten only if ``times`` are whole ticks already.
    """

    times: Ints = attrs.field(eq=attrs.cmp_using(eq=np.array_equal), hash=False)
    machines: tuple[int, ...]
    jobs: tuple[str, ...]
    stages: tuple[str, ...]
    name: str = attrs.field(eq=False)
    clock: Clock | None
    ticks_per_unit: int

    def __init__(
        self,
        times: Any,
        machines: int | Iterable[int] = 1,
        *,
        jobs: Iterable[Any] | None = None,
        stages: Iterable[Any] | None = None,
        name: str = "",
        clock: Clock | None = None,
        ticks_per_unit: int | None = None,
    ) -> None:
        if hasattr(times, "columns"):
            jobs = labels_of(times.index) if jobs is None else jobs
            stages = labels_of(times.columns) if stages is None else stages
            times = times.to_numpy()
        table = _as_table(times)
        job_names = checked_names(jobs, table.shape[0], "job")
        stage_names = checked_names(stages, table.shape[1], "stage")
        ticks, scale = to_ticks(table, lambda j, s: f"job {job_names[j]}, stage {stage_names[s]}")
        if ticks_per_unit is not None:
            if scale != 1 or ticks_per_unit not in [10**d for d in range(MAX_DECIMALS + 1)]:
                raise InputError("ticks_per_unit must be a power of ten, and the times whole ticks")
            scale = ticks_per_unit
        if clock not in (None, "h:mm", "h:mm:ss"):
            raise InputError(f"clock must be 'h:mm' or 'h:mm:ss', not {clock!r}")
        given = in_order_of(stage_names, machines, "machine count", "stage")
        counts = _machine_counts(given, stage_names)
        self.__attrs_init__(frozen(ticks), counts, job_names, stage_names, name, clock, scale)

    def __hash__(self) -> int:
        return hash((self.times.tobytes(), self.machines))

    def __reduce__(self) -> tuple[Any, ...]:
        return partial(Instance, **attrs.asdict(self, recurse=False)), ()

    def __repr__(self) -> str:
        return f"<Instance: {self.describe()}>"

    @property
    def n_jobs(self) -> int:
        return len(self.jobs)

    @property
    def n_stages(self) -> int:
        return len(self.stages)

    @property
    def bottleneck(self) -> int:
        """The first stage with the highest total time per machine."""
        loads = zip(self.times.sum(axis=0).tolist(), self.machines, strict=True)
        per_machine = [Decimal(load) / count for load, count in loads]
        return per_machine.index(max(per_machine))

    @cached_property
    def lower_bound_ticks(self) -> int:
        """No schedule is shorter than this (Santos, Hunsucker and Deal, 1995)."""
        through = self.times.cumsum(axis=1)
        heads, tails = through - self.times, through[:, -1:] - through
        bound = int(through[:, -1].max())
        for stage, machines in enumerate(self.machines):
            visits = self.times[:, stage] > 0
            if used := min(machines, int(np.count_nonzero(visits))):
                waits = np.sort(heads[visits, stage])[:used] + np.sort(tails[visits, stage])[:used]
                total = int(waits.sum()) + int(self.times[:, stage].sum())
                bound = max(bound, -(-total // used))
        return bound

    def mirror(self) -> "Instance":
        """The shop with its stages reversed."""
        return attrs.evolve(
            self, times=self.times[:, ::-1], machines=self.machines[::-1], stages=self.stages[::-1]
        )

    def to_units(self, ticks: Any) -> int | float:
        """Ticks in the user's unit: an int if whole, else the float that prints exactly."""
        whole, rest = divmod(int(ticks), self.ticks_per_unit)
        return int(ticks) / self.ticks_per_unit if rest else whole

    def format_time(self, time: float | Decimal) -> str:
        """A time in the user's unit, written as the user writes it: ``29.8`` or ``4:58``."""
        number = Decimal(str(time)).normalize()
        if self.clock is None:
            return f"{number:f}"
        sixties, rest = divmod(abs(number), 60)
        last = f"{'0' if rest < 10 else ''}{rest.normalize():f}"
        hours, minutes = divmod(int(sixties), 60)
        front = f"{int(sixties)}" if self.clock == "h:mm" else f"{hours}:{minutes:02}"
        return f"{'-' if number < 0 else ''}{front}:{last}"

    def describe(self) -> str:
        """Such as ``12 jobs, 2 stages: Cutting ×3, Packing ×1``."""
        stages = ", ".join(f"{s} ×{m}" for s, m in zip(self.stages, self.machines, strict=True))
        return f"{counted(self.n_jobs, 'job')}, {counted(self.n_stages, 'stage')}: {stages}"


def _as_table(times: Any) -> Any:
    if isinstance(times, np.ndarray) and times.ndim == 2:
        check_size(*times.shape)
        return np.asarray(times)
    try:
        if any(isinstance(row, str | bytes | dict) for row in times):
            raise TypeError
        rows = [list(row) for row in times]
    except TypeError:
        raise InputError("times must be a table, times[job][stage]") from None
    check_size(len(rows), len(rows[0]) if rows else 0)
    if len({tuple(row.index) for row in times if hasattr(row, "iloc")}) > 1:
        raise InputError("the rows of times have different labels; make them one DataFrame")
    table = np.empty((len(rows), len(rows[0])), dtype=object)
    for job, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise InputError(
                f"row {job + 1} has {counted(len(row), 'time')}, but the first has {len(rows[0])}"
            )
        table[job] = np.fromiter(row, dtype=object)
    return table


def _machine_counts(given: list[Any], stages: tuple[str, ...]) -> tuple[int, ...]:
    counts = []
    for stage, value in zip(stages, given, strict=True):
        try:
            count = exact(value)
        except ValueError:
            count = Decimal(0)
        if count % 1 or not 1 <= count <= MAX_MACHINES:
            raise InputError(
                f"stage {stage} has {str(value)[:40]} machines; "
                f"it needs a whole number from 1 to the limit of {MAX_MACHINES:,}"
            )
        counts.append(int(count))
    return tuple(counts)
