"""Copying a shop that may be of a subclass of `Instance`, whose ``__init__`` we cannot call."""

from functools import cached_property
from typing import NamedTuple

import attrs
import numpy as np

from hfs_bench.storage.packing import plain
from hfs_core import Instance

_FIELDS = attrs.fields_dict(Instance)


class ShopState(NamedTuple):
    """A shop taken apart. Pickled whole, it would lose its class."""

    kind: type[Instance]
    attributes: dict[str, object]

    @classmethod
    def of(cls, shop: Instance) -> "ShopState":
        state = object.__getstate__(shop)
        in_dict, in_slots = state if isinstance(state, tuple) else (state, {})
        attributes = {
            name: value
            for name, value in ((in_dict or {}) | in_slots).items()
            if not _is_cached(shop, name, value)
        }
        return cls(type(shop), attributes)

    @property
    def added(self) -> dict[str, object]:
        return {name: value for name, value in self.attributes.items() if name not in _FIELDS}

    def assemble(self, **changes: object) -> Instance:
        shop = object.__new__(self.kind)
        for name, value in (self.attributes | changes).items():
            object.__setattr__(shop, name, value)
            if name in _FIELDS and isinstance(value, np.ndarray):
                value.flags.writeable = False
        return shop


def _is_cached(shop: Instance, name: str, value: object) -> bool:
    member = getattr(type(shop), name, None)
    if not isinstance(member, cached_property):
        return False
    # A subclass may keep data of its own under one of these names.
    if name in ("release", "due", "weights", "due_from", "early_weights"):
        return isinstance(value, np.ndarray) and np.array_equal(value, member.func(shop))
    return True


def replaced(shop: Instance, **changes: object) -> Instance:
    """As `Instance.replace`."""
    new = plain(shop).replace(**changes)
    return ShopState.of(shop).assemble(**{name: getattr(new, name) for name in _FIELDS})


def renamed(shop: Instance, name: str) -> Instance:
    return shop if shop.name == name else ShopState.of(shop).assemble(name=name)
