"""A hybrid flow shop."""

import datetime
import heapq
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property, partial
from typing import Any, Literal

import attrs
import numpy as np

from hfs_core.errors import InputError
from hfs_core.limits import MAX_DECIMALS, MAX_MACHINES, MAX_TOTAL_TICKS, NO_DUE, check_size
from hfs_core.model import combining, dates, durations, installed
from hfs_core.model.addition import Addition, blaming, title_of
from hfs_core.model.arrays import Ints, Numbers, frozen
from hfs_core.model.bounds import latest_end_bound
from hfs_core.model.constraint import Constraint
from hfs_core.model.details import Details, checked_details
from hfs_core.model.names import checked_names, in_order_of, labels_of
from hfs_core.model.objective import MAKESPAN, Objective
from hfs_core.model.ticks import exact, to_ticks
from hfs_core.model.variant import Variant
from hfs_core.wording import counted

Clock = Literal["h:mm", "h:mm:ss"]
_SAME_VALUES = attrs.cmp_using(eq=np.array_equal)


def _same_variant(one: Variant | None, other: Variant | None) -> bool:
    if one is None or other is None:
        return one is other
    return combining.same([one], [other])


@attrs.frozen(init=False, repr=False, slots=False, unsafe_hash=False)
class Instance:
    """Jobs that pass a line of stages, each with parallel machines.

    It is frozen, and so are its arrays. Arrays hold whole ticks and count from 0. Everything else
    is in the user's unit. For a shop of whole numbers the two are the same.

    Parameters
    ----------
    times
        ``times[job][stage]``: lists, an array or a DataFrame, whose labels become the names.
        0 means that the job skips the stage. The attribute holds them as whole ticks.
        Durations (``timedelta``) become minutes, or seconds if ``clock`` says so.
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
        Give this power of ten only if ``times`` and the jobs' dates are ticks already.
    release, due, weights
        A number for each job, or one for all; a dict or a Series goes by name. The defaults are 0,
        None and 1. The attributes hold ticks, with `limits.NO_DUE` for None.
    due_from, early_weights
        A job is early if it ends before ``due_from``, which is by default its due time. Only an
        objective on earliness counts that, by these weights.
    objective
        What to minimise: an `Objective`, or text such as ``"tardiness,setup_time"``.
    constraints
        The rules of the shop: `Constraint` objects, or text such as ``"name(size=2)"``.
    variant
        A kind of shop, such as a factory: a `Variant`, or text.
    start
        The date and time of 0, on the wall clock. It needs a ``clock``.
    details
        Text that outputs show beside a job, such as ``{"J1": {"Customer": "Ott"}}``. It has no
        effect on a schedule. Names that are no job of this shop are left out.
    """

    times: Ints = attrs.field(eq=_SAME_VALUES, hash=False)
    machines: tuple[int, ...]
    jobs: tuple[str, ...]
    stages: tuple[str, ...]
    name: str = attrs.field(eq=False)
    clock: Clock | None
    ticks_per_unit: int
    # None where all jobs have the default, so that a plain shop can be evolved to another size.
    _release: Ints | None = attrs.field(eq=_SAME_VALUES)
    _due: Ints | None = attrs.field(eq=_SAME_VALUES)
    _weights: Any = attrs.field(eq=_SAME_VALUES)
    objective: Objective = attrs.field(eq=False)
    variant: Variant | None = attrs.field(
        eq=attrs.cmp_using(eq=_same_variant, require_same_type=False)
    )
    start: datetime.datetime | None
    constraints: tuple[Constraint, ...] = attrs.field(eq=attrs.cmp_using(eq=combining.same))
    _details: Details | None = attrs.field(eq=False)
    _due_from: Ints | None = attrs.field(eq=_SAME_VALUES)
    _early_weights: Numbers | None = attrs.field(eq=_SAME_VALUES)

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
        release: Any = None,
        due: Any = None,
        weights: Any = None,
        objective: Objective | str | None = None,
        variant: Variant | str | None = None,
        start: datetime.datetime | str | None = None,
        constraints: Iterable[combining.Given] | combining.Given | None = None,
        details: Mapping[str, Mapping[str, object]] | None = None,
        due_from: object = None,
        early_weights: object = None,
    ) -> None:
        if hasattr(times, "columns"):
            jobs = labels_of(times.index) if jobs is None else jobs
            stages = labels_of(times.columns) if stages is None else stages
            times = times.to_numpy()
        if clock not in (None, "h:mm", "h:mm:ss"):
            raise InputError(f"clock must be 'h:mm' or 'h:mm:ss', not {clock!r}")
        if durations.holds_durations(table := _as_table(times)):
            clock = clock or "h:mm"
            table = durations.as_numbers(table, clock)
        release, due, due_from = (durations.as_numbers(e, clock) for e in (release, due, due_from))
        job_names = checked_names(jobs, table.shape[0], "job")
        stage_names = checked_names(stages, table.shape[1], "stage")
        ticks, scale = to_ticks(table, lambda j, s: f"job {job_names[j]}, stage {stage_names[s]}")
        if ticks_per_unit is not None:
            if scale != 1 or ticks_per_unit not in [10**d for d in range(MAX_DECIMALS + 1)]:
                raise InputError("ticks_per_unit must be a power of ten, and the times whole ticks")
            scale = ticks_per_unit
        given = in_order_of(stage_names, machines, "machine count", "stage")
        counts = _machine_counts(given, stage_names)
        chosen, constraints = combining.combined(_found("variant", variant, Variant), constraints)
        release = dates.job_numbers(release, job_names, "release time", 0)
        due = dates.job_numbers(due, job_names, "due time", None)
        windows = dates.window_starts(due_from, due, job_names)
        dates_scale = ticks_per_unit or 1
        finest = max(scale, dates_scale * 10 ** dates.most_decimals(release + due + windows))
        for each in filter(None, (chosen, *constraints)):
            with blaming(each):
                finest = max(finest, 10**each.decimals)
        last_release = max(release, default=0) * (finest // dates_scale)
        if int(ticks.sum()) * (finest // scale) + last_release > MAX_TOTAL_TICKS:
            raise InputError("the times are too large; use a larger unit or fewer decimals")
        self.__attrs_init__(
            frozen(ticks * (finest // scale)),
            counts,
            job_names,
            stage_names,
            name,
            clock,
            finest,
            dates.as_ticks(release, finest // dates_scale, "release time"),
            dates.as_ticks(due, finest // dates_scale, "due time"),
            dates.as_weights(dates.job_numbers(weights, job_names, "weight", 1)),
            _found("objective", objective, Objective) or MAKESPAN,
            chosen,
            dates.as_start(start, clock),
            constraints,
            checked_details(details, job_names),
            dates.as_ticks(windows, finest // dates_scale, "due_from time"),
            dates.as_weights(dates.job_numbers(early_weights, job_names, "early weight", 1)),
        )
        for addition in self.additions:
            with blaming(addition):
                addition.check(self)

    def __hash__(self) -> int:
        return hash((self.times.tobytes(), self.machines))

    def __reduce__(self) -> tuple[Any, ...]:
        fields = {str(each.alias): getattr(self, each.name) for each in attrs.fields(Instance)}
        return partial(Instance, **fields), ()

    def __repr__(self) -> str:
        return f"<Instance: {self.describe()}>"

    def _repr_html_(self) -> str:
        from hfs_views import notebook

        return notebook.shop_html(self)

    @property
    def n_jobs(self) -> int:
        return len(self.jobs)

    @property
    def n_stages(self) -> int:
        return len(self.stages)

    @cached_property
    def release(self) -> Ints:
        return frozen(np.zeros(self.n_jobs, int)) if self._release is None else self._release

    @cached_property
    def due(self) -> Ints:
        return frozen(np.full(self.n_jobs, NO_DUE)) if self._due is None else self._due

    @cached_property
    def weights(self) -> Any:
        """As the user gave them: whole numbers if all are, else floats."""
        return frozen(np.ones(self.n_jobs, int)) if self._weights is None else self._weights

    @cached_property
    def due_from(self) -> Ints:
        if self._due_from is None:
            return self.due
        return frozen(np.where(self._due_from < NO_DUE, self._due_from, self.due))

    @cached_property
    def early_weights(self) -> Numbers:
        given = self._early_weights
        return frozen(np.ones(self.n_jobs, int)) if given is None else given

    @property
    def details(self) -> Details:
        """``details[job name][heading]``, with ``""`` for a gap. Empty if no job has any."""
        return self._details or {}

    @property
    def detail_headings(self) -> tuple[str, ...]:
        return tuple(self.details.get(self.jobs[0], ()))

    @property
    def has_due(self) -> bool:
        """Whether any job has a due time."""
        return self._due is not None

    @cached_property
    def additions(self) -> tuple[Addition, ...]:
        """The variant, if there is one, and the constraints: all that check and show a plan."""
        return (self.variant, *self.constraints) if self.variant else self.constraints

    @cached_property
    def all_constraints(self) -> tuple[Constraint, ...]:
        """Those that the variant stands for, and the others: all that the engine keeps to."""
        own = self.variant.as_constraints() if self.variant else ()
        return tuple(each for each in (*own, *self.constraints) if each.constrains)

    @cached_property
    def is_constrained(self) -> bool:
        """Whether a schedule of the plain shop could be wrong for this one."""
        return any(each.constrains for each in self.additions)

    @property
    def needs_engine(self) -> bool:
        """Whether its constraints or its objective rule out the plain shop's faster decoding."""
        return bool(self.all_constraints) or self.objective.sees_whole_plan

    @cached_property
    def goes_job_by_job(self) -> bool:
        """Whether a later operation can hold up an earlier one, so that no stage has a queue."""
        holding = "latest_start", "leave"
        return any(each.overrides(name) for each in self.all_constraints for name in holding)

    @cached_property
    def stages_with_loads(self) -> tuple[int, ...]:
        """Where several jobs may share a machine."""
        return tuple(
            sorted({s for each in self.all_constraints for s in each.stages_with_loads(self)})
        )

    @cached_property
    def has_skips(self) -> bool:
        """Whether any job skips a stage."""
        return bool(np.count_nonzero(self.times) < self.times.size)

    @cached_property
    def next_stage(self) -> Ints:
        """``next_stage[job, stage]``: where the job goes from there; -1 after its end or a skip."""
        stages = np.where(self.times > 0, np.arange(self.n_stages), self.n_stages)
        following = np.full_like(stages, self.n_stages)
        following[:, :-1] = np.minimum.accumulate(stages[:, ::-1], axis=1)[:, -2::-1]
        return frozen(np.where((self.times > 0) & (following < self.n_stages), following, -1))

    @property
    def ignores_rules(self) -> bool:
        """Whether a dispatching rule has no effect."""
        return self.goes_job_by_job or bool(self.variant and self.variant.ignores_rules)

    @cached_property
    def features(self) -> frozenset[str]:
        """What a decoder must handle beyond the plain shop: see `Evaluator.handles`."""
        found = {"release"} if self._release is not None else set()
        if self.objective != MAKESPAN:
            found.add("objectives")
        if self.objective.sees_whole_plan:
            found.add("whole_plan")
        if self.variant and self.variant.constrains:
            found.add(self.variant.name)
        found.update(title_of(each) for each in self.constraints if each.constrains)
        return frozenset(found)

    @cached_property
    def _given_machine_names(self) -> Sequence[Sequence[str]] | None:
        return next(filter(None, (each.machine_names(self) for each in self.additions)), None)

    @property
    def has_machine_names(self) -> bool:
        return self._given_machine_names is not None

    @cached_property
    def machine_names(self) -> tuple[tuple[str, ...], ...]:
        """``[stage][machine]``: the factory's names, or such as ``Cutting 2``."""
        if self._given_machine_names:
            return tuple(map(tuple, self._given_machine_names))
        stages = zip(self.stages, self.machines, strict=True)
        return tuple(tuple(f"{s} {k}" for k in range(1, count + 1)) for s, count in stages)

    def machine_times(self, stage: int) -> Ints:
        """``times[machine, job]`` in ticks. It is 0 where the machine does not run the job."""
        times = np.broadcast_to(self.times[:, stage], (self.machines[stage], self.n_jobs))
        for each in self.all_constraints:
            with blaming(each):
                if (own := each.times(self, stage, times)) is times:
                    continue
                if (own := np.broadcast_to(own, times.shape)).dtype.kind not in "iu":
                    raise TypeError(f"times must give whole ticks, not {own.dtype}")
            times = np.maximum(own, times) * (own > 0) * (times > 0)
        return times

    def families(self, stage: int) -> Sequence[str | None] | None:
        """The name of each job's family at a stage, if the shop has any there."""
        return next(filter(None, (each.families(self, stage) for each in self.additions)), None)

    @cached_property
    def lags(self) -> Ints:
        """``lags[job, stage]``: the least time from the operation's end to the job's next start."""
        return frozen(np.max([0 * self.times, *(each.lags(self) for each in self.additions)], 0))

    def closed(self, stage: int, machine: int, begin: int, end: int) -> Iterator[tuple[int, int]]:
        """When a machine cannot work from ``begin`` to ``end``, in order and in ticks."""
        spans = (each.closed(self, stage, machine, begin, end) for each in self.additions)
        for since, until in heapq.merge(*spans):
            if until > begin:
                yield max(since, begin), until
                begin = until

    def require_due(self, who: str) -> None:
        """Raise `InputError` if no job has a due time."""
        if not self.has_due:
            raise InputError(f"{who} needs due times, and no job of this shop has one")

    def replace(self, **changes: Any) -> "Instance":
        """A copy with other arguments, such as ``objective="tardiness"``, in the user's unit."""
        if "times" in changes:
            raise InputError("for other times, make a new Instance")
        for key, default in ("release", 0), ("due", None), ("due_from", None):
            if key in changes:
                values = durations.as_numbers(changes[key], changes.get("clock", self.clock))
                numbers = dates.job_numbers(values, self.jobs, f"{key} time", default)
                changes[key] = [each and each * self.ticks_per_unit for each in numbers] or None
        if "variant" in changes:
            wanted = _found("variant", changes["variant"], Variant)
            changes["variant"], more = combining.keeping_data(self.variant, wanted)
            given = combining.as_list(changes.get("constraints", self.constraints))
            changes["constraints"] = [*given, *more]
        return attrs.evolve(self, **changes)

    def with_constraints(self, *constraints: combining.Given) -> "Instance":
        """A copy with these constraints beside its own."""
        return attrs.evolve(self, constraints=[*self.constraints, *constraints])

    @property
    def bottleneck(self) -> int:
        """The first stage with the highest total time per machine."""
        loads = zip(self.times.sum(axis=0).tolist(), self.machines, strict=True)
        per_machine = [Decimal(load) / count for load, count in loads]
        return per_machine.index(max(per_machine))

    @cached_property
    def lower_bound_ticks(self) -> int:
        """No schedule is shorter than this.

        No schedule is shorter than the longest job. Nor is it shorter, for any stage, than
        ``⌈(heads + load + tails) / machines⌉`` (Santos, Hunsucker and Deal, 1995). ``load`` is the
        stage's total time. ``heads`` sums the ``machines`` smallest totals before the stage, and
        ``tails`` those after it. Only jobs that visit the stage count, and no more machines than
        there are such jobs.

        The bound also counts the idle time that a stage cannot avoid. For example, a job of 1
        minute reaches a machine at minute 1, and no other job can come before minute 10. The
        machine then stands idle for 9 of its first 10 minutes. The same holds at the end of the
        schedule. The stage needs its load plus both idle times, divided by its machines.
        """
        if not all(each.never_shorter for each in self.additions):
            return 0
        return latest_end_bound(self.times, self.machines, self.release)

    @property
    def has_mirror(self) -> bool:
        """Whether solving the `mirror` solves this shop."""
        if self.features & {"release", "objectives"}:
            return False
        return all(each.mirror(self) is not None for each in self.additions)

    def mirror(self) -> "Instance":
        """The shop with its stages reversed, and without what cannot be reversed.

        That is release times, an objective other than the makespan, and most constraints.
        """
        return attrs.evolve(
            self,
            times=self.times[:, ::-1],
            machines=self.machines[::-1],
            stages=self.stages[::-1],
            release=None,
            objective=None,
            variant=self.variant and self.variant.mirror(self),
            constraints=filter(None, (each.mirror(self) for each in self.constraints)),
        )

    def to_ticks(self, time: Any) -> int:
        """A time in the user's unit as ticks, rounded up."""
        return math.ceil(exact(time) * self.ticks_per_unit)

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

    def to_date(self, time: float | Decimal) -> datetime.datetime | None:
        """The wall clock at a time in the user's unit. None without a start, or after 9999."""
        if self.start is None:
            return None
        try:
            seconds = float(time) * (60 if self.clock == "h:mm" else 1)
            return self.start + datetime.timedelta(seconds=round(seconds, 3))
        except OverflowError:
            return None

    def format_moment(self, time: float | Decimal) -> str:
        """A point in time: such as ``2027-01-04 06:30`` in a shop with a start."""
        if (date := self.to_date(time)) is None:
            return self.format_time(time)
        finest = "milliseconds" if date.microsecond else "seconds" if date.second else "minutes"
        return date.isoformat(" ", finest)

    def format_ticks(self, ticks: int) -> str:
        """`format_time` for a length in ticks."""
        return self.format_time(self.to_units(ticks))

    def format_tick(self, tick: int) -> str:
        """`format_moment` for a point in ticks."""
        return self.format_moment(self.to_units(tick))

    def describe(self) -> str:
        """Such as ``12 jobs, 2 stages: Cutting ×3, Packing ×1``."""
        stages = ", ".join(f"{s} ×{m}" for s, m in zip(self.stages, self.machines, strict=True))
        given = {"release times": self._release, "due times": self._due, "weights": self._weights}
        given["due windows"] = self._due_from
        more = [label for label, values in given.items() if values is not None]
        more += [f"variant {self.variant.name}"] if self.variant else []
        more += [each.name for each in self.constraints]
        size = f"{counted(self.n_jobs, 'job')}, {counted(self.n_stages, 'stage')}"
        return f"{size}: {stages}" + (f"; with {', '.join(more)}" if more else "")


def _found(kind: str, given: Any, wanted: type) -> Any:
    if isinstance(given, str):
        return installed.by_name[kind](given)
    if given is not None and not isinstance(given, wanted):
        raise InputError(f"{kind} takes a name or a {wanted.__name__} object, not {given!r:.60}")
    return given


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
