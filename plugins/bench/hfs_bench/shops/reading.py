"""The options that say how a shop is read, applied as ``hfs solve`` applies them."""

from collections.abc import Mapping
from typing import Any

import attrs

from hfs_bench.shops.subclasses import replaced
from hfs_core import InputError, Instance, Objective, Variant

_OF_ANY_SHOP = ("objective", "variant", "machines")


@attrs.frozen
class Reading:
    """``options`` is what `hfs_core.read` takes, without those that are None."""

    options: Mapping[str, Any] = attrs.field(factory=dict)

    @classmethod
    def of(
        cls,
        objective: Objective | str | None,
        variant: Variant | str | None,
        others: Mapping[str, object] | None,
    ) -> "Reading":
        pairs = [*(others or {}).items(), ("objective", objective), ("variant", variant)]
        return cls({key: value for key, value in pairs if value is not None})

    @property
    def of_files_only(self) -> list[str]:
        return [key for key in self.options if key not in _OF_ANY_SHOP]

    def applied_to(self, shop: Instance) -> Instance:
        """For a shop that comes from no file."""
        changes = {key: self.options[key] for key in _OF_ANY_SHOP if key in self.options}
        if shop.variant and changes.get("variant") == shop.variant.name:
            del changes["variant"]
        try:
            new = replaced(shop, **changes) if changes else shop
            if shop.variant and new.variant and new.variant.name != shop.variant.name:
                raise InputError(f"it has the variant {shop.variant.name}, and can have only one")
        except InputError as error:
            raise InputError(f"{shop.name or 'an instance'}: {error}") from None
        return new
