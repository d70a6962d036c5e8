"""Copying a shop that may be of a subclass of `Instance`, whose ``__init__`` we cannot call."""

from functools import cached_property
from typing import Any, NamedTuple

from hfs_core import Instance


class Parts(NamedTuple):
    """A shop taken apart. Pickled whole, it would lose its class."""

    kind: type[Instance]
    attributes: dict[str, Any]

    @classmethod
    def of(cls, shop: Instance) -> "Parts":
        state: Any = object.__getstate__(shop)
        in_dict, in_slots = state if isinstance(state, tuple) else (state, {})
        attributes = {
            name: value
            for name, value in ((in_dict or {}) | in_slots).items()
            if not isinstance(getattr(type(shop), name, None), cached_property)
        }
        return cls(type(shop), attributes)

    def assemble(self, **changes: Any) -> Instance:
        shop = object.__new__(self.kind)
        for name, value in (self.attributes | changes).items():
            object.__setattr__(shop, name, value)
        shop.times.flags.writeable = False
        return shop


def renamed(shop: Instance, name: str) -> Instance:
    return shop if shop.name == name else Parts.of(shop).assemble(name=name)
