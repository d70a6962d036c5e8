"""The constraints that a command adds to its shops: as text, and drawn at random."""

import json
import re
from collections.abc import Iterable
from typing import TypeAlias

import numpy as np

from hfs_bench.shops.testbeds import seed_of
from hfs_bench.storage.packing import data_of
from hfs_bench.storage.paths import LONGEST_NAME
from hfs_core import Constraint, HfsError, InputError, Instance, PluginError, plugins

Given: TypeAlias = Constraint | str
ConstraintsLike: TypeAlias = Given | Iterable[Given] | None
Drawn: TypeAlias = Given | type[Constraint]


def as_list(given: Drawn | Iterable[Drawn] | None) -> list[Drawn]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(given)
    return [] if given is None else [given]


def names_of(shop: Instance) -> str:
    """Such as ``buffers + no_wait``."""
    return " + ".join(sorted({each.name for each in shop.constraints}))


def spelled(constraints: Iterable[Drawn]) -> str:
    """Such as ``buffers(before=1) + no_wait``."""
    return " + ".join(map(_spec, constraints))


def _spec(given: Drawn) -> str:
    if not isinstance(given, Constraint):
        return str(getattr(given, "name", given)).strip()
    data = ", ".join(f"{key}={json.dumps(value)}" for key, value in (data_of(given) or {}).items())
    return f"{given.name}({data})" if data else given.name


def with_drawn(shop: Instance, wanted: list[Drawn], plain_name: str) -> Instance:
    """The shop with these constraints, and with their names before its own.

    A bare name or a class gets random data, from a stream of its own.
    """
    for each in wanted:
        found = plugins().constraints.get(each.strip().lower()) if isinstance(each, str) else each
        try:
            if isinstance(found, type) and issubclass(found, Constraint):
                rng = np.random.default_rng(seed_of(f"{plain_name}/{found.name}"))
                each = _example(found, shop, rng)
            shop = shop.with_constraints(each)  # type: ignore[arg-type]
        except InputError as error:
            raise InputError(f"{shop.name}: {error}") from None
    tags = "+".join(_tag(_spec(each)) for each in wanted)
    # A file's name must keep its end, which tells the shops apart.
    if len(f"{tags}_{shop.name}") > LONGEST_NAME:
        tags = f"C{_short_hash(tags)}"
    return shop.replace(name=f"{tags}_{shop.name}")


def _example(kind: type[Constraint], shop: Instance, rng: np.random.Generator) -> Constraint:
    if next(each for each in kind.__mro__ if "example" in vars(each)) is Constraint:
        return kind.from_data({})  # Its error names the data that is needed.
    try:
        if not isinstance(drawn := kind.example(shop, rng), Constraint):
            raise TypeError(f"it gave {drawn!r:.40}, and no constraint")
    except HfsError:
        raise
    except Exception as error:
        raise PluginError(
            f"constraint {kind.name} failed in example: {type(error).__name__}: {error}"
        ) from error
    return drawn


def _tag(spec: str) -> str:
    """So that the shops of several settings can share a folder."""
    name, _, data = re.sub(r"\s", "", spec).partition("(")
    if one_value := re.fullmatch(r"(\w+)=([\w.]{1,8})\)", data):
        return f"{name.lower()}-{one_value[1]}{one_value[2]}"
    return name.lower() + f"-{_short_hash(data)}" * bool(data)


def _short_hash(text: str) -> str:
    return f"{seed_of(text):06x}"[-6:]
