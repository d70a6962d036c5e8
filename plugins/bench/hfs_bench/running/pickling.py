"""Pickles that name what the plugins give, so that a worker uses its own copy of it.

A file of a plugins folder has another module name on a machine that was sent the folder.
"""

import io
import pickle
from collections.abc import Iterable, Mapping
from typing import Any

import cloudpickle  # type: ignore[import-untyped, unused-ignore]

from hfs_bench.heuristics.entrants import by_value
from hfs_core import Constraint, Objective, Variant, plugins

Reference = tuple[str, str, Mapping[str, object] | None]
"""The kind and the name of what a plugin gives, and the data of a variant or a constraint."""


def installed_as(item: object) -> tuple[str, str] | None:
    """The kind and the name of an installed objective, or class of a variant or a constraint."""
    if isinstance(item, Objective):
        is_installed = plugins().gives("objectives", item)
        return ("objectives", item.name.partition("(")[0]) if is_installed else None
    if not (isinstance(item, type) and issubclass(item, Variant | Constraint)):
        return None
    kind = "variants" if issubclass(item, Variant) else "constraints"
    name = getattr(item, "name", "").lower()
    return (kind, name) if getattr(plugins(), kind).get(name) == item else None


def dump(value: object, homes: Iterable[str]) -> tuple[bytes, set[tuple[str, str]]]:
    """The pickle, with the code of the modules ``homes``; and the installed things it names."""
    pickler = _Pickler(stream := io.BytesIO())
    with by_value(homes):
        pickler.dump(value)
    return stream.getvalue(), pickler.named


def load(data: bytes) -> Any:
    return _Unpickler(io.BytesIO(data)).load()


class _Pickler(cloudpickle.Pickler):  # type: ignore[misc, unused-ignore]
    def __init__(self, stream: io.BytesIO) -> None:
        super().__init__(stream)
        self.named: set[tuple[str, str]] = set()

    def persistent_id(self, item: object) -> Reference | None:
        addition = item if isinstance(item, Variant | Constraint) else None
        if not (installed := installed_as(item if addition is None else type(addition))):
            return None
        self.named.add(installed)
        if isinstance(item, Objective):
            return "objectives", str(item.name), None  # With its parameters.
        return *installed, None if addition is None else addition.to_data()


class _Unpickler(pickle.Unpickler):
    def persistent_load(self, reference: Reference) -> object:
        kind, name, data = reference
        if kind == "objectives":
            return plugins().make(kind, name)
        found = plugins().find(kind, name)
        return found if data is None else found.from_data(data)
