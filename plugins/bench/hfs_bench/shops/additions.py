"""What `generate` can add to a plain shop: dates, weights and a factory's features.

Each feature has a stream of draws of its own, so it is the same whatever else is asked for. Its
first state comes from the shop's name without its letters, and a suffix, as in
``shop0_n20_m5_s1_r01/due``. ``K`` is the stage, from 1. The ends of each range are rounded down.

/due, /release, /weights, /lags/K
    One draw for each job.
/machines/K
    For each job, the machine that keeps its time, from 1. Then two draws for every machine: its
    extra time, and a number from 1 to 1000. It cannot run the job if that is at most ``1000 X``.
    The machine that was drawn first ignores its two.
/setups/K
    Each job's family from 0, unless each is its own. Then each family's first setup. Then the whole
    table, row by row; its diagonal is then set to 0.

With shifts, a date is the first moment by which the drawn number of working minutes has passed.
"""

import math
import numbers
from collections.abc import Sequence
from fractions import Fraction
from typing import Any

import attrs
import numpy as np

from hfs_bench.shops.shifts import Shifts
from hfs_bench.shops.testbeds import Taillard, seed_of
from hfs_core import InputError, Instance, Objective, Variant, plugins
from hfs_core.toolkit import Json

_MOST_FAMILIES, _LARGEST = 1000, 10**6
_PAIRS = ("tardiness_factor", "due_range"), ("families", "max_setup_time")
_FACTORY = ("machine_spread", "ineligible", "families", "max_lag", "shifts")


def _number(low: int, high: int, tag: str, whole: bool = False) -> Any:
    """An option, its limits, and the letter that it has in a shop's name."""

    def check(
        _additions: "Additions", field: "attrs.Attribute[float]", value: float | None
    ) -> None:
        kind = numbers.Integral if whole else numbers.Real
        if value is not None and not (isinstance(value, kind) and low <= float(value) <= high):
            raise InputError(
                f"{_flag(field.name)} takes a {'whole ' * whole}number from {low} to {high:,}, "
                f"not {value!r}"
            )

    return attrs.field(default=None, validator=check, metadata={"tag": tag})


def _flag(name: str) -> str:
    return f"--{name.replace('_', '-')}"


@attrs.frozen(kw_only=True)
class Additions:
    """The options, as `generate` describes them."""

    tardiness_factor: float | None = _number(0, 1, "T")
    due_range: float | None = _number(0, 2, "R")
    release_range: float | None = _number(0, 10, "A")
    max_weight: int | None = _number(1, _LARGEST, "W", whole=True)
    machine_spread: float | None = _number(0, 10, "D")
    ineligible: float | None = _number(0, 1, "X")
    families: int | None = _number(1, _MOST_FAMILIES, "F", whole=True)
    max_setup_time: int | None = _number(1, _LARGEST, "S", whole=True)
    max_lag: int | None = _number(1, _LARGEST, "L", whole=True)
    shifts: Shifts | None = None
    unbroken: Sequence[int] = ()
    objective: Objective | str | None = None

    def __attrs_post_init__(self) -> None:
        for first, second in _PAIRS:
            if (getattr(self, first) is None) != (getattr(self, second) is None):
                raise InputError(f"{_flag(first)} and {_flag(second)} go together; give both")
        if self.unbroken and not self.shifts:
            raise InputError("--unbroken needs --shifts, as there are no breaks without them")

    def applied_to(self, shop: Instance) -> Instance:
        if shop.variant or shop.ticks_per_unit != 1:
            raise InputError(f"these options need a plain shop of whole times, unlike {shop.name}")
        changes = self._dates(shop)
        if any(getattr(self, name) is not None for name in _FACTORY):
            changes["variant"] = self._factory(shop)
        if self.shifts:
            changes["clock"] = "h:mm"
        if self.objective:
            changes["objective"] = self.objective
        new = shop.replace(name="_".join(filter(None, [self._tags(), shop.name])), **changes)
        if new.objective.needs_due and not new.has_due:
            raise InputError(
                f"the objective {new.objective.name} needs due times; "
                "give --tardiness-factor and --due-range"
            )
        return new

    def _tags(self) -> str:
        """So that the shops of several settings can share a folder."""
        tags = [
            f"{field.metadata['tag']}{value:g}"
            for field in attrs.fields(Additions)
            if field.metadata and (value := getattr(self, field.name)) is not None
        ]
        tags += [f"H{len(self.shifts.minutes)}"] if self.shifts else []
        tags += [f"U{'+'.join(map(str, self.unbroken))}"] if self.unbroken else []
        return "".join(tags)

    def _dates(self, shop: Instance) -> dict[str, object]:
        def moments(feature: str, low: Fraction, high: Fraction) -> list[int]:
            ends = math.floor(bound * low), math.floor(bound * high)
            drawn = [max(0, each) for each in _draws(_stream(shop, feature), *ends, shop.n_jobs)]
            return list(map(self.shifts.on_the_clock, drawn)) if self.shifts else drawn

        bound, found = _makespan_bound(shop), dict[str, object]()
        if self.tardiness_factor is not None:
            middle, half = 1 - _exact(self.tardiness_factor), _exact(self.due_range) / 2
            found["due"] = moments("due", middle - half, middle + half)
        if self.release_range is not None:
            found["release"] = moments("release", Fraction(0), _exact(self.release_range))
        if self.max_weight:
            found["weights"] = _draws(_stream(shop, "weights"), 1, self.max_weight, shop.n_jobs)
        return found

    def _factory(self, shop: Instance) -> Variant:
        if "factory" not in plugins().variants:
            raise InputError(
                "the options for factories need the plugin hfs-factory, which is not installed, "
                "is switched off or did not load; see hfs list"
            )
        if wrong := [each for each in self.unbroken if each not in range(1, shop.n_stages + 1)]:
            raise InputError(f"--unbroken takes stages from 1 to {shop.n_stages}, not {wrong[0]!r}")
        stages = [self._stage(shop, number) for number in range(1, shop.n_stages + 1)]
        return plugins().variants["factory"].from_data({"stages": stages})

    def _stage(self, shop: Instance, number: int) -> dict[str, Json]:
        data: dict[str, Json] = {}
        if self.machine_spread is not None or self.ineligible is not None:
            data["machines"] = self._machines(shop, number)
        if self.families and self.max_setup_time:
            stream = _stream(shop, f"setups/{number}")
            data["setups"] = _setups(stream, shop.n_jobs, self.families, self.max_setup_time)
        if self.max_lag and number < shop.n_stages:
            data["lags"] = _draws(_stream(shop, f"lags/{number}"), 0, self.max_lag, shop.n_jobs)
        if self.shifts:
            data["calendar"] = self.shifts.calendar()
        if number in self.unbroken:
            data["unbroken"] = True
        return data

    def _machines(self, shop: Instance, number: int) -> list[dict[str, Json]]:
        """One machine keeps each job's time and can run it, so the plain times stay true."""
        stream, count = _stream(shop, f"machines/{number}"), shop.machines[number - 1]
        spread, share = _exact(self.machine_spread or 0), _exact(self.ineligible or 0)
        columns: list[list[int | None]] = [[] for _ in range(count)]
        for time in shop.times[:, number - 1].tolist():
            keeper = stream.draw(1, count)
            for machine, column in enumerate(columns, 1):
                slower = time + stream.draw(0, math.floor(time * spread))
                barred = stream.draw(1, 1000) <= 1000 * share
                column.append(time if machine == keeper or not time else None if barred else slower)
        names = shop.machine_names[number - 1]
        return [{"name": name, "times": times} for name, times in zip(names, columns, strict=True)]


def _setups(stream: Taillard, jobs: int, families: int, longest: int) -> dict[str, Json]:
    count = min(families, jobs)
    family = list(range(jobs)) if count == jobs else _draws(stream, 0, count - 1, jobs)
    first, *between = (_draws(stream, 1, longest, count) for _ in range(count + 1))
    for same, row in enumerate(between):
        row[same] = 0
    return {"family": family, "first": first, "between": between}


def _makespan_bound(shop: Instance) -> int:
    """Taillard's, with parallel machines. The core's bound may improve, and files must not move."""
    times, totals = shop.times, shop.times.sum(axis=1, keepdims=True)
    heads = times.cumsum(axis=1) - times
    loads = -(-times.sum(axis=0) // np.array(shop.machines))
    stages = heads.min(axis=0) + loads + (totals - heads - times).min(axis=0)
    return int(max(totals.max(), stages.max()))


def _stream(shop: Instance, feature: str) -> Taillard:
    return Taillard(seed_of(f"{shop.name}/{feature}"))


def _draws(stream: Taillard, low: int, high: int, count: int) -> list[int]:
    return [stream.draw(low, high) for _ in range(count)]


def _exact(number: float | None) -> Fraction:
    """The decimal that the user wrote, so that no rounding of floats moves a draw."""
    return Fraction(str(number))
