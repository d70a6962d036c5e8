"""What a factory says of each stage, in the user's unit, and its JSON form."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from hfs_core import InputError
from hfs_core.limits import MAX_MACHINES
from hfs_factory import values
from hfs_factory.calendars import Calendar, merged
from hfs_factory.values import NULL, as_flag, as_json, as_list, as_name, as_object, as_times

MAX_FAMILIES = 5_000
"""Of one stage."""
MAX_SPANS = 20_000
"""Of one calendar's open spans, of its closed ones, and of its extra ones."""
_SPANS = "open", "closed", "extra"


class Hours(NamedTuple):
    """A calendar in the user's unit and in its normal form. A period of 0 means no shifts."""

    period: float = 0
    open: tuple[tuple[float, ...], ...] = ()
    closed: tuple[tuple[float, ...], ...] = ()
    extra: tuple[tuple[float, ...], ...] = ()

    def numbers(self) -> Any:
        spans = self.open + self.closed + self.extra
        return np.array([self.period, *(time for span in spans for time in span)])

    def in_ticks(self, ticks_per_unit: int) -> Calendar:
        ticks = values.in_ticks(self.numbers(), ticks_per_unit)
        parts = np.split(ticks[1:].reshape(-1, 2), np.cumsum([len(self.open), len(self.closed)]))
        opened, closed, extra = (each.tolist() for each in parts)
        return Calendar(int(ticks[0]) or 1, opened or [(0, 1)], closed, extra)

    def to_data(self) -> dict[str, Any]:
        spans = {key: list(map(list, getattr(self, key))) for key in _SPANS}
        return _given({"period": self.period, **spans})


@dataclass(frozen=True, eq=False)
class Machine:
    """None means: as the stage has it."""

    name: str | None = None
    times: Any = None
    hours: Hours | None = None
    first: Any = None


@dataclass(frozen=True, eq=False)
class Setups:
    family: Any
    first: Any
    between: Any
    names: tuple[str, ...]
    needs_job: bool


@dataclass(frozen=True, eq=False)
class Stage:
    machines: tuple[Machine, ...]
    hours: Hours
    setups: Setups | None
    lags: Any
    unbroken: bool

    def each_machine(self, count: int) -> list[Machine]:
        """The machines, with the stage's calendar and first setups where they have none."""
        first = self.setups.first if self.setups else None
        return [
            replace(
                each,
                hours=self.hours if each.hours is None else each.hours,
                first=first if each.first is None else each.first,
            )
            for each in self.machines or [Machine()] * count
        ]

    def with_families_sorted(self) -> "Stage":
        """Those that no job has are left out."""
        if (old := self.setups) is None or not old.names:
            return self
        used = np.unique(old.family[old.family >= 0]).tolist() or [0]
        order = np.array(sorted(used, key=old.names.__getitem__))
        numbers = np.zeros(len(old.names), np.int64)
        numbers[order] = np.arange(len(order))
        family = np.where(old.family < 0, NULL, numbers[old.family])
        between, names = old.between[np.ix_(order, order)], tuple(old.names[k] for k in order)
        machines = (
            m if m.first is None else replace(m, first=m.first[order]) for m in self.machines
        )
        setups = Setups(family, old.first[order], between, names, old.needs_job)
        return replace(self, machines=tuple(machines), setups=setups)

    @property
    def decimals(self) -> int:
        arrays = [self.lags, self.setups and self.setups.between]
        for each in (machines := self.each_machine(1)):
            arrays += [each.times, each.first]
        arrays += [hours.numbers() for hours in {each.hours for each in machines} if hours]
        return max(values.decimals_of(each) for each in arrays if each is not None)

    def to_data(self) -> dict[str, Any]:
        """What all machines share is written on the stage, and no default is written."""
        machines, setups = self.each_machine(1), None
        rows: list[dict[str, Any]] = [{"name": each.name} for each in machines]
        for row, times in zip(rows, _own_times(machines), strict=True):
            row["times"] = times
        calendar = _shared(rows, "calendar", [(m.hours or Hours()).to_data() for m in machines])
        if self.setups:
            firsts = [as_json(each.first) if each.first.any() else None for each in machines]
            setups = {
                "names": list(self.setups.names),
                "family": as_json(self.setups.family),
                "first": _shared(rows, "first", firsts),
                "between": as_json(self.setups.between),
                "needs_job": self.setups.needs_job,
            }
        rows = list(map(_given, rows))
        return _given(
            {
                "machines": any(rows) and rows,
                "calendar": calendar,
                "setups": setups and _given(setups),
                "lags": self.lags is not None and self.lags.any() and as_json(self.lags),
                "unbroken": self.unbroken,
            }
        )


def _given(data: dict[str, Any]) -> dict[str, Any]:
    return {key: value for key, value in data.items() if value}


def _shared(rows: list[dict[str, Any]], key: str, each_value: list[Any]) -> Any:
    """The value if all machines have the same. If not, each machine's row gets its own."""
    if all(value == each_value[0] for value in each_value):
        return each_value[0]
    for row, value in zip(rows, each_value, strict=True):
        row[key] = value
    return None


def _own_times(machines: list[Machine]) -> list[Any]:
    """None for a machine that is the fastest for every job, since the shop's times say that."""
    own: list[Any] = [each.times for each in machines]
    own = [each if each is None else np.where(each > 0, each, NULL) for each in own]
    if len({np.shape(each) for each in own}) == 1 and own[0] is not None:
        shortest = np.where(np.array(own) < 0, np.inf, own).min(axis=0)
        shortest[np.isinf(shortest)] = NULL
        own = [None if (each == shortest).all() else each for each in own]
    return [None if each is None else as_json(each) for each in own]


def read_stage(data: Any, place: str, jobs: Sequence[str] = ()) -> Stage:
    """``jobs`` are names for the error messages, where they are known."""
    data = as_object(data, ("machines", "calendar", "setups", "lags", "unbroken"), place)
    job = (lambda index: f"job {jobs[index]}") if jobs else None
    setups = _read_setups(data["setups"], f'{place}, "setups"') if "setups" in data else None
    rows = as_list(data.get("machines", []), f'{place}, "machines"')
    if len(rows) > MAX_MACHINES:
        raise InputError(f"{place} has more machines than the limit of {MAX_MACHINES:,}")
    machines = tuple(
        _read_machine(row, f"{place}, machine {number}", setups, job)
        for number, row in enumerate(rows, 1)
    )
    _refuse_repeats([each.name for each in machines if each.name], f"{place}: the machine")
    return Stage(
        machines,
        _read_hours(data.get("calendar", {}), f'{place}, "calendar"'),
        setups,
        as_times(data["lags"], f'{place}, "lags"', job) if "lags" in data else None,
        as_flag(data.get("unbroken", False), f'{place}, "unbroken"'),
    )


def _refuse_repeats(names: Sequence[str], what: str) -> None:
    if len(set(names)) < len(names):
        raise InputError(f"{what} name {Counter(names).most_common(1)[0][0]!r} is repeated")


def _read_machine(data: Any, place: str, setups: Setups | None, job: Any) -> Machine:
    data = as_object(data, ("name", "times", "calendar", "first"), place)
    name = times = hours = first = None
    if "name" in data:
        name = as_name(data["name"], f'{place}, "name"')
        place += f" ({name})"
    if "times" in data:
        times = as_times(data["times"], f'{place}, "times"', job, nullable=True)
    if "calendar" in data:
        hours = _read_hours(data["calendar"], f'{place}, "calendar"')
    if "first" in data:
        if setups is None:
            raise InputError(f'{place} has "first" setups, but its stage has no "setups"')
        first = _by_family(data["first"], len(setups.between), f'{place}, "first"')
    return Machine(name, times, hours, first)


def _read_setups(data: Any, place: str) -> Setups:
    data = as_object(data, ("names", "family", "first", "between", "needs_job"), place)
    if "family" not in data:
        raise InputError(f'{place}: "family" is missing')
    sized_by = next((key for key in ("names", "between", "first") if key in data), None)
    if sized_by is None:
        raise InputError(f'{place}: "between" is missing')
    count = len(as_list(data[sized_by], f'{place}, "{sized_by}"'))
    if not 1 <= count <= MAX_FAMILIES:
        raise InputError(
            f'{place}, "{sized_by}" has {count:,} families; '
            f"it needs from 1 to the limit of {MAX_FAMILIES:,}"
        )
    names = tuple(as_name(each, f'{place}: each of "names"') for each in data.get("names", ()))
    _refuse_repeats(names, f"{place}: the family")
    family = as_times(data["family"], f'{place}, "family"', nullable=True)
    if (wrong := (family >= count) | (family % 1 != 0)).any():
        raise InputError(
            f'{place}, "family", entry {wrong.argmax() + 1}: {family[wrong.argmax()]} is no '
            f'family; the {count} of "{sized_by}" are numbered from 0 to {count - 1}'
        )
    rows = as_list(data.get("between", [[0] * count] * count), f'{place}, "between"')
    if len(rows) != count:
        raise InputError(
            f'{place}, "between" needs a row for each of the {count} families, not {len(rows)}'
        )
    between = np.array(
        [_by_family(row, count, f'{place}, "between", row {k}') for k, row in enumerate(rows, 1)]
    )
    between.flags.writeable = False
    first = _by_family(data.get("first", [0] * count), count, f'{place}, "first"')
    needs_job = as_flag(data.get("needs_job", False), f'{place}, "needs_job"')
    return Setups(family, first, between, names, needs_job)


def _by_family(row: Any, count: int, place: str) -> Any:
    if len(as_list(row, place)) != count:
        raise InputError(f"{place} needs a time for each of the {count} families, not {len(row)}")
    return as_times(row, place)


def _read_hours(data: Any, place: str) -> Hours:
    data = as_object(data, ("period", *_SPANS), place)
    opened, closed, extra = (_read_spans(data.get(k, []), f'{place}, "{k}"') for k in _SPANS)
    period = as_times([data.get("period", 0)], f'{place}, "period"', lambda _: "").item()
    if not period and "period" in data:
        raise InputError(f'{place}, "period" must be above 0')
    if not period and "open" in data:
        raise InputError(f'{place}: "open" needs a "period", after which the spans repeat')
    if period and not any(begin < end for begin, end in opened):
        raise InputError(f'{place} is never open: it has a "period", but no time in "open"')
    written = Hours(period, opened, closed, extra)
    scale = 10 ** values.decimals_of(written.numbers())
    calendar = written.in_ticks(scale)
    overtime = np.array(merged(values.in_ticks(np.array(extra), scale).tolist()))
    opened, closed, extra = (
        tuple(map(tuple, as_json(spans / scale)))
        for spans in (calendar.open, calendar.closed, overtime)
    )
    if not calendar.has_shifts:
        return Hours(closed=closed)
    return Hours(as_json(np.array([calendar.period / scale]))[0], opened, closed, extra)


def _read_spans(spans: Any, place: str) -> tuple[tuple[float, ...], ...]:
    if len(as_list(spans, place)) > MAX_SPANS:
        raise InputError(f"{place} has {len(spans):,} spans, more than the limit of {MAX_SPANS:,}")
    for number, span in enumerate(spans, 1):
        if len(as_list(span, f"{place}, span {number}")) != 2:
            raise InputError(f"{place}, span {number} must be [begin, end], not {span!r:.40}")
    flat = [time for span in spans for time in span]
    pairs = as_times(flat, place, lambda index: f"span {index // 2 + 1}").reshape(-1, 2)
    if (wrong := pairs[:, 0] > pairs[:, 1]).any():
        number = int(wrong.argmax())
        raise InputError(
            f"{place}, span {number + 1}: {as_json(pairs[number])} ends before it begins"
        )
    return tuple(map(tuple, pairs.tolist()))
