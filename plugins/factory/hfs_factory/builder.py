"""Building a factory shop by names."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hfs_core import InputError, Instance
from hfs_core.limits import MAX_MACHINES
from hfs_factory.stages import MAX_FAMILIES, read_stage
from hfs_factory.values import as_name, as_times, unknown
from hfs_factory.variant import Factory
from hfs_factory.wall_clock import WallClock, not_before_0

Place = str | tuple[str, str]
"""A stage's name, a machine's name, or a stage's and its machine's."""
_DATES = "release", "due", "weights", "due_from", "early_weights"


@dataclass
class _Hours:
    period: Any = None
    open: list[Any] = field(default_factory=list)
    closed: list[Any] = field(default_factory=list)
    extra: list[Any] = field(default_factory=list)


@dataclass
class _Machine:
    name: str
    named: bool
    hours: _Hours = field(default_factory=_Hours)
    times: dict[str, Any] = field(default_factory=dict)
    first: Any = None


@dataclass
class _Setups:
    between: dict[tuple[str, str], Any]
    default: Any
    first: Any
    needs_job: bool


@dataclass
class _Stage:
    name: str
    lag: Any
    unbroken: bool
    machines: dict[str, _Machine] = field(default_factory=dict)
    hours: _Hours = field(default_factory=_Hours)
    times: dict[str, Any] = field(default_factory=dict)
    lags: dict[str, Any] = field(default_factory=dict)
    families: dict[str, str] = field(default_factory=dict)
    setups: _Setups | None = None


class FactoryBuilder:
    """Add the stages in order, then jobs, setups and shifts, and call `build`.

    A duration is a number, a ``timedelta`` or text such as ``"1:30"``. A moment is a duration since
    ``start``, or a date. With a ``start``, numbers are minutes, unless ``clock`` is ``"h:mm:ss"``.
    """

    def __init__(self, name: str = "", *, start: Any = None, clock: Any = None) -> None:
        self._name, self._clock = name, WallClock(start, clock)
        self._stages: dict[str, _Stage] = {}
        self._jobs: dict[str, dict[str, Any]] = {}
        self._hours = _Hours()

    def add_stage(
        self, name: str, machines: int | Iterable[str] = 1, *, lag: Any = 0, unbroken: bool = False
    ) -> str:
        """``machines`` is a count or names. Every job waits ``lag`` after this stage."""
        name = as_name(name, "a stage's name")
        if name in self._stages:
            raise InputError(f"the stage name {name!r} is repeated")
        stage = _Stage(name, self._time(lag, f"stage {name}, lag"), unbroken)
        if isinstance(machines, Iterable):
            names = [machines] if isinstance(machines, str) else list(machines)
        elif isinstance(machines, int | np.integer) and 0 <= machines <= MAX_MACHINES:
            names = [f"{name} {number + 1}" for number in range(machines)]
        else:
            raise InputError(f"stage {name}: machines takes names, or 1 to {MAX_MACHINES:,}")
        for each in names:
            _add_machine(stage, each)
        self._stages[name] = stage
        return name

    def add_machine(self, stage: str, name: str) -> tuple[str, str]:
        """One more machine for a stage."""
        return stage, _add_machine(self._stage(stage), name)

    def add_job(
        self,
        name: str,
        times: Mapping[Place, Any] | None = None,
        *,
        family: str | Mapping[str, str] | None = None,
        lags: Mapping[str, Any] | None = None,
        release: Any = 0,
        due: Any = None,
        weight: float = 1,
        due_from: Any = None,
        early_weight: float = 1,
    ) -> str:
        """``times`` goes by stage or machine, as in `set_time`. It skips a stage with no time.

        ``family`` is one for all stages, or goes by stage. ``lags`` replaces the stages' own.
        """
        name = as_name(name, "a job's name")
        if name in self._jobs:
            raise InputError(f"the job name {name!r} is repeated")
        job, moment = f"job {name}", self._clock.moment
        by_stage = family if isinstance(family, Mapping) else {}
        # All is checked before anything is stored, so that a refused job leaves nothing behind.
        entries = [self._time_entry(name, *each) for each in (times or {}).items()]
        entries += [
            (self._stage(stage).lags, self._time(lag, f"{job}, lag after {stage}"))
            for stage, lag in (lags or {}).items()
        ]
        entries += [
            (self._stage(stage).families, as_name(each, f"{job}, family"))
            for stage, each in by_stage.items()
        ]
        self._jobs[name] = {
            "release": not_before_0(moment(release or 0, f"{job}, release"), f"{job}, release"),
            "due": moment(due, f"{job}, due", end_of_day=True),
            "weights": weight,
            "due_from": moment(due_from, f"{job}, due_from"),
            "early_weights": early_weight,
            "family": None if family in (None, by_stage) else as_name(family, f"{job}, family"),
        }
        for table, value in entries:
            table[name] = value
        return name

    def set_time(self, job: str, on: Place, time: Any) -> None:
        """A job's time on all machines of a stage, or on one machine, which then counts first.

        None says that the machine cannot run the job. So does no time, if the stage has none.
        """
        if str(job) not in self._jobs:
            raise InputError(unknown("job", job, list(self._jobs)))
        table, value = self._time_entry(str(job), on, time)
        table[str(job)] = value

    def set_setups(
        self,
        stage: str,
        between: Mapping[Any, Any] | None = None,
        *,
        default: Any = 0,
        first: Any = 0,
        needs_job: bool = False,
    ) -> None:
        """``between`` is ``{(from, to): time}`` or ``{from: {to: time}}``, by family.

        Any other change of family takes ``default``. ``first`` is a machine's first setup: one
        time, or a time by family. A job with no family is a family of its own, with its name.
        """
        found, place = self._stage(stage), f"stage {stage}, setups"
        pairs: dict[tuple[str, str], Any] = {}
        for key, value in (between or {}).items():
            if isinstance(value, Mapping):
                pairs |= {(str(key), str(to)): time for to, time in value.items()}
            elif isinstance(key, tuple) and len(key) == 2:
                pairs[str(key[0]), str(key[1])] = value
            else:
                raise InputError(f"{place}: {key!r:.40} must be two families, (from, to)")
        keys, durations = list(pairs), [self._clock.duration(t, place) for t in pairs.values()]
        times = as_times(durations, place, lambda index: "from {} to {}".format(*keys[index]))
        pairs = dict(zip(keys, times.tolist(), strict=True))
        default = self._time(default, f"{place}, default")
        found.setups = _Setups(pairs, default, self._first(first, f"{place}, first"), needs_job)

    def set_first_setup(self, machine: Place, first: Any) -> None:
        """One machine's own first setup, in place of its stage's: one time, or a time by family."""
        stage, found = self._find(machine)
        for each in [found] if found else stage.machines.values():
            each.first = self._first(first, f"machine {each.name}, first setup")

    def add_shift(self, days: Any, begin: Any, end: Any, *, on: Place | None = None) -> None:
        """Work every week on ``days``, such as ``"Mon-Fri"``, from ``"22:00"`` to ``"06:00"``.

        Without ``on``, it is for the whole factory. A stage's own shifts replace the factory's,
        and a machine's replace its stage's.
        """
        self.add_open(*self._clock.shift(days, begin, end), on=on)

    def add_open(self, period: Any, spans: Iterable[Any], *, on: Place | None = None) -> None:
        """As `add_shift`, for any pattern: ``spans`` of a begin and an end, in every ``period``."""
        hours, period = self._hours_of(on), self._time(period, "a period")
        if hours.period not in (None, period):
            raise InputError(f"{on or 'the factory'} has the period {hours.period} already")
        hours.open += [[self._time(time, "an open span") for time in span] for span in spans]
        hours.period = period

    def add_downtime(self, begin: Any, end: Any, *, on: Place | None = None) -> None:
        """Close a machine, a stage or the whole factory once, such as for a repair or a holiday."""
        self._hours_of(on).closed.append(
            self._span(begin, end, f"downtime of {on or 'the factory'}")
        )

    def add_overtime(self, begin: Any, end: Any, *, on: Place | None = None) -> None:
        """Open a machine, a stage or the whole factory once, outside its shifts. Downtime wins."""
        self._hours_of(on).extra.append(
            self._span(begin, end, f"overtime of {on or 'the factory'}")
        )

    def _span(self, begin: Any, end: Any, place: str) -> list[Any]:
        moment = self._clock.moment
        span = moment(begin, place), moment(end, place, end_of_day=True)
        clipped = [not_before_0(time, place) for time in span]
        if span[0] > span[1]:
            raise InputError(f"{place}: it ends at {end}, before it begins at {begin}")
        return clipped

    def build(self, objective: Any = None) -> Instance:
        """The shop. The builder can be changed and built again."""
        jobs, stages = list(self._jobs), list(self._stages.values())
        own_times = [self._machine_times(stage) for stage in stages]
        shortest = [
            [min(filter(None, times), default=0) for times in zip(*rows, strict=True)]
            for rows in own_times
        ]
        described = [
            read_stage(self._stage_data(stage, rows), f"stage {stage.name}", jobs)
            for stage, rows in zip(stages, own_times, strict=True)
        ]
        return Instance(
            [[column[job] for column in shortest] for job in range(len(jobs))],
            [len(stage.machines) for stage in stages],
            jobs=jobs,
            stages=list(self._stages),
            name=self._name,
            clock=self._clock.clock,  # type: ignore[arg-type]
            start=self._clock.start,
            objective=objective,
            variant=Factory(described),
            **{k: [job[k] for job in self._jobs.values()] for k in _DATES},  # type: ignore[arg-type]
        )

    def _machine_times(self, stage: _Stage) -> list[list[Any]]:
        machines = stage.machines.values()
        if not machines:
            raise InputError(f"stage {stage.name} has no machine")
        rows = [[m.times.get(j, stage.times.get(j)) or None for j in self._jobs] for m in machines]
        for job, *times in zip(self._jobs, *rows, strict=True):
            refused = any(each.times.get(job, 0) is None for each in machines)
            if not any(times) and (stage.times.get(job) or (refused and job not in stage.times)):
                raise InputError(f"stage {stage.name}: no machine can run job {job}")
        return rows

    def _stage_data(self, stage: _Stage, own_times: list[list[Any]]) -> dict[str, Any]:
        setups, machines = self._setups_data(stage), []
        for machine, times in zip(stage.machines.values(), own_times, strict=True):
            levels = machine.hours, stage.hours, self._hours
            calendar = {"closed": [span for level in levels for span in level.closed]}
            if shifts := next((level for level in levels if level.period is not None), None):
                calendar |= {"period": shifts.period, "open": shifts.open}
                calendar["extra"] = [span for level in levels for span in level.extra]
            first = machine.first
            if first is not None and setups:
                first = _by_family(first, setups["names"], f"machine {machine.name}")
            name = machine.name if machine.named else None
            machines.append({"name": name, "times": times, "calendar": calendar, "first": first})
        lags = [stage.lags.get(job, stage.lag) for job in self._jobs]
        return {"machines": machines, "setups": setups, "lags": lags, "unbroken": stage.unbroken}

    def _setups_data(self, stage: _Stage) -> dict[str, Any] | None:
        if (setups := stage.setups) is None or not self._jobs:
            return None
        families = [
            stage.families.get(name) or job["family"] or name for name, job in self._jobs.items()
        ]
        listed = [pair[side] for side in (0, 1) for pair in setups.between]
        listed += list(setups.first) if isinstance(setups.first, dict) else []
        index = {name: number for number, name in enumerate(dict.fromkeys(listed + families))}
        if len(index) > MAX_FAMILIES:
            raise InputError(f"stage {stage.name}: more families than the limit, {MAX_FAMILIES:,}")
        between = np.where(np.eye(len(index), dtype=bool), 0.0, setups.default)
        for (before, after), time in setups.between.items():
            between[index[before], index[after]] = time
        return {
            "names": list(index),
            "family": [index[name] for name in families],
            "first": _by_family(setups.first, list(index), f"stage {stage.name}"),
            "between": between,
            "needs_job": setups.needs_job,
        }

    def _time(self, value: Any, place: str) -> Any:
        if type(value) is int and 0 <= value < 2**32:
            return value
        return as_times([self._clock.duration(value, place)], place, lambda _: "").item()

    def _first(self, first: Any, place: str) -> Any:
        if isinstance(first, Mapping):
            return {str(name): self._time(time, f"{place}, {name}") for name, time in first.items()}
        return self._time(first, place)

    def _time_entry(self, job: str, on: Place, time: Any) -> tuple[dict[str, Any], Any]:
        stage, machine = self._find(on)
        holder = machine or stage
        checked = None if time is None else self._time(time, f"job {job}, time on {holder.name}")
        return holder.times, checked

    def _stage(self, name: Any) -> _Stage:
        if str(name) not in self._stages:
            raise InputError(unknown("stage", name, list(self._stages)))
        return self._stages[str(name)]

    def _find(self, on: Place) -> tuple[_Stage, _Machine | None]:
        if isinstance(on, tuple):
            stages, name = [self._stage(on[0])], str(on[1])
        elif (name := str(on)) in self._stages:
            return self._stages[name], None
        else:
            stages = list(self._stages.values())
        owners = [stage for stage in stages if name in stage.machines]
        if len(owners) > 1:
            raise InputError(f"several stages have a machine {name!r}; write (stage, machine)")
        if not owners:
            known = [each for stage in stages for each in (stage.name, *stage.machines)]
            raise InputError(unknown("stage or machine", name, known))
        return owners[0], owners[0].machines[name]

    def _hours_of(self, on: Place | None) -> _Hours:
        if on is None:
            return self._hours
        stage, machine = self._find(on)
        return (machine or stage).hours


def _add_machine(stage: _Stage, name: Any) -> str:
    name = as_name(name, f"stage {stage.name}: a machine's name")
    if name in stage.machines:
        raise InputError(f"stage {stage.name}: the machine name {name!r} is repeated")
    stage.machines[name] = _Machine(name, name != f"{stage.name} {len(stage.machines) + 1}")
    return name


def _by_family(first: Any, names: list[str], place: str) -> list[Any]:
    if not isinstance(first, dict):
        return [first] * len(names)
    if strangers := first.keys() - set(names):
        raise InputError(f"{place}, first setup: {unknown('family', min(strangers), names)}")
    return [first.get(name, 0) for name in names]
