"""The values to try for each parameter: from its declaration, or as the user gives them."""

import math
import re
from collections.abc import Iterable, Mapping
from typing import TypeAlias

from optuna.distributions import CategoricalDistribution, FloatDistribution, IntDistribution

from hfs_core import Heuristic, InputError, Resolved, resolve

Values: TypeAlias = str | Iterable[object] | None
Range: TypeAlias = CategoricalDistribution | FloatDistribution | IntDistribution

_REACH = 4
"""A number without close limits is tried from its default divided by this, to its default times."""
_DIGITS = 3
_RANGE = re.compile(r"([^:,()]+):([^:,()]+)(:\s*log\s*)?")


class Space:
    """``ranges`` has those of the parameters that vary."""

    def __init__(self, heuristic: Resolved, free: set[str], vary: Mapping[str, Values] | None):
        self._declared = declared = heuristic.heuristics[0]
        wanted = dict.fromkeys(sorted(free - {"workers"})) if vary is None else vary
        self.ranges: dict[str, Range] = {}
        for name, values in ((name.lower(), values) for name, values in wanted.items()):
            if name in declared.parameters and name not in free:
                raise InputError(f"{name} cannot both vary and be set in {heuristic.name}")
            found = _declared(declared, name) if values is None else _given(declared, name, values)
            if found is not None:
                self.ranges[name] = found
            elif vary is not None:
                raise InputError(
                    f"{declared.usage} declares no range for {name}; give one, "
                    f"such as {name}=1:10 or {name}=first,second"
                )
        if not self.ranges:
            raise InputError(
                f"{declared.usage} has no free parameter with a range; "
                "give one, such as --vary rule=fifo,spt"
            )

    def __str__(self) -> str:
        return "; ".join(f"{name} {_described(each)}" for name, each in self.ranges.items())

    def corners(self) -> Iterable[dict[str, object]]:
        """Each choice and each end of a range once, to check before anything runs."""
        for name, each in self.ranges.items():
            is_choice = isinstance(each, CategoricalDistribution)
            yield from ({name: v} for v in (each.choices if is_choice else (each.low, each.high)))  # type: ignore[union-attr]

    def defaults(self) -> dict[str, object]:
        """The default values that lie in their ranges."""
        found: dict[str, object] = {}
        for name, each in self.ranges.items():
            if (parameter := self._declared.parameters.get(name)) is None:
                continue
            if isinstance(each, CategoricalDistribution):
                if (shown := parameter.show(parameter.default)) in each.choices:
                    found[name] = shown
            elif _is_number(parameter.default) and each.low <= parameter.default <= each.high:  # type: ignore[operator]
                found[name] = parameter.default
        return found

    def rounded(self, drawn: Mapping[str, object]) -> dict[str, object]:
        """So that a paper can print the winner. A narrow range gets more digits."""
        values = dict(drawn)
        for name, each in self.ranges.items():
            if isinstance(each, FloatDistribution) and isinstance(value := drawn[name], float):
                width = value if each.log else each.high - each.low
                places = _DIGITS - 1 - math.floor(math.log10(width))
                values[name] = min(max(round(value, places), each.low), each.high)
        return values


def free_parameters(heuristic: object) -> set[str]:
    """Those that the spec leaves open. One that it sets cannot be given a second time."""
    free = set()
    for name, each in resolve(heuristic).heuristics[0].parameters.items():  # type: ignore[arg-type]
        try:
            resolve(heuristic, **{name: each.default})  # type: ignore[arg-type]
            free.add(name)
        except InputError:
            continue
    return free


def _declared(heuristic: Heuristic, name: str) -> Range | None:
    if (parameter := heuristic.parameters.get(name)) is None:
        return None
    kind, default = parameter.kind, parameter.default
    if kind is bool or isinstance(kind, tuple):
        choices = kind if isinstance(kind, tuple) else (False, True)
        return CategoricalDistribution([*map(parameter.show, choices)])
    if kind is str or not isinstance(default, int | float) or isinstance(default, bool):
        return None
    is_whole = kind is int or (kind is None and isinstance(default, int))
    least = -math.inf if parameter.minimum is None else parameter.minimum
    most = math.inf if parameter.maximum is None else parameter.maximum
    if math.isfinite(most - least) and (default <= 0 or most - least <= _REACH**2 * default):
        return _numbers(least, most, is_whole, log=False)
    low, high = sorted((default / _REACH, default * _REACH))
    return _numbers(max(low, least), min(high, most), is_whole, log=default > 0)


def _given(heuristic: Heuristic, name: str, values: str | Iterable[object]) -> Range:
    if isinstance(values, str) and (match := _RANGE.fullmatch(values)):
        parameter = heuristic.parameters.get(name)
        kind = parameter.kind if parameter else None
        is_whole = kind is int or (kind is None and not re.search("[.e]", match[1] + match[2]))
        try:
            low, high = float(match[1]), float(match[2])
        except ValueError:
            low = high = math.nan
        is_sound = math.isfinite(high - low) and not (match[3] and low <= 0)
        if is_sound and (found := _numbers(low, high, is_whole, log=bool(match[3]))):
            return found
        raise InputError(
            f"cannot read the range {name}={values}; write LOW:HIGH with LOW below HIGH, "
            "or LOW:HIGH:log with LOW above 0"
        )
    if not isinstance(values, Iterable):
        raise InputError(f"{name} takes text such as '1:10', or a list of values, not {values!r}")
    texts = _split(values) if isinstance(values, str) else [*map(str, values)]
    if not texts:
        raise InputError(f"there is no value for {name}")
    return CategoricalDistribution([*dict.fromkeys(texts)])


def _numbers(low: float, high: float, is_whole: bool, log: bool) -> Range | None:
    if is_whole:
        low, high = math.ceil(low), math.floor(high)
        return IntDistribution(low, high, log) if low < high else None
    return FloatDistribution(low, high, log) if low < high else None


def _split(text: str) -> list[str]:
    """At the commas outside brackets, since a value may be a spec."""
    parts: list[str] = []
    for part in text.split(","):
        if parts and sum(map(parts[-1].count, "([")) > sum(map(parts[-1].count, ")]")):
            parts[-1] += f",{part}"
        else:
            parts.append(part)
    return [part.strip() for part in parts if part.strip()]


def _is_number(value: object) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool)


def _described(values: Range) -> str:
    if isinstance(values, CategoricalDistribution):
        return " or ".join(map(str, values.choices))
    return f"from {values.low:g} to {values.high:g}"
