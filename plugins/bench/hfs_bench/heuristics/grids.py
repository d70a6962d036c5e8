"""The grids of a calibration."""

import functools
import itertools
import math
import re
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import Any

from hfs_bench.heuristics.entrants import Entrant, EvaluatorLike, HeuristicLike, enter
from hfs_bench.heuristics.fingerprints import with_dependencies
from hfs_bench.storage.plan import Grid
from hfs_core import InputError, resolve

_MOST_POINTS = 100_000
_NUMBER = r"\s*(-?\d+\.?\d*|-?\.\d+)\s*"


def parse_grid(texts: Iterable[str]) -> dict[str, list[str]]:
    """Read ``name=value,value`` and ``name=first:last:step``."""
    grid: dict[str, list[str]] = {}
    for text in texts:
        name, _, values = (part.strip() for part in text.partition("="))
        if not name or not values:
            raise InputError(f"cannot read the grid {text!r}; write x=1,2,4 or a=0:0.3:0.05")
        if name.lower() in grid:
            raise InputError(f"the grid names {name} twice")
        grid[name.lower()] = [level for part in _split(values) for level in _expand(part)]
    return grid


def enter_grid(
    heuristic: HeuristicLike, grid: Mapping[str, Iterable[Any]], evaluator: EvaluatorLike
) -> tuple[Grid, list[Entrant]]:
    """Every combination of the values, the last parameter changing fastest."""
    values = {}
    for name, given in grid.items():
        if isinstance(given, str) or not isinstance(given, Iterable):
            raise InputError(f"the grid needs a list of values for {name}, not {given!r}")
        values[name] = list(given)
        if not values[name]:
            raise InputError(f"the grid has no value for {name}")
    if math.prod(map(len, values.values())) > _MOST_POINTS:
        raise InputError(f"the grid has more than {_MOST_POINTS:,} points")
    hasher = functools.cache(with_dependencies)  # The points share their source files.
    entrants = [
        enter(heuristic, evaluator, hasher, **dict(zip(values, point, strict=True)))
        for point in itertools.product(*values.values())
    ]
    rows = [entrant.name for entrant in entrants]
    if len(set(rows)) < len(rows):
        raise InputError("the grid holds a value twice")
    levels = {name: list(map(_label, each)) for name, each in values.items()}
    first = {name: each[0] for name, each in values.items()}
    plain = resolve(heuristic, **first).heuristics[0].name
    return Grid(plain, levels, rows), entrants


def _label(value: Any) -> str:
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _split(text: str) -> list[str]:
    """At the commas outside brackets, since a value may be a spec or a list."""
    parts, depth = [""], 0
    for character in text:
        depth += (character in "([") - (character in ")]")
        if character == "," and not depth:
            parts.append("")
        else:
            parts[-1] += character
    return [part.strip() for part in parts if part.strip()]


def _expand(part: str) -> list[str]:
    if not (match := re.fullmatch(":".join([_NUMBER] * 3), part)):
        return [part]
    first, last, step = map(Decimal, match.groups())
    if step <= 0 or not 0 <= (last - first) / step < _MOST_POINTS:
        raise InputError(f"the range {part} must rise from first to last in steps above 0")
    return [f"{(first + k * step).normalize():f}" for k in range(int((last - first) / step) + 1)]
