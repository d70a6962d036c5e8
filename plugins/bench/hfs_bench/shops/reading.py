"""The options that say how a shop is read, applied as ``hfs solve`` applies them."""

from collections.abc import Mapping
from typing import Any

import attrs

from hfs_bench.shops.constraints import ConstraintsLike, as_list, spelled
from hfs_bench.shops.subclasses import replaced
from hfs_core import InputError, Instance, Objective, Variant

_OF_ANY_SHOP = ("objective", "variant", "constraints", "machines")


@attrs.frozen
class Reading:
    """``options`` is what `hfs_core.read` takes, without those that are None."""

    options: Mapping[str, Any] = attrs.field(factory=dict)

    @classmethod
    def of(
        cls,
        objective: Objective | str | None,
        variant: Variant | str | None,
        constraints: ConstraintsLike,
        others: Mapping[str, object] | None,
    ) -> "Reading":
        pairs = [*(others or {}).items(), ("objective", objective), ("variant", variant)]
        options: dict[str, Any] = {key: value for key, value in pairs if value is not None}
        added = [*as_list(options.pop("constraints", None)), *as_list(constraints)]
        return cls(options | {"constraints": added} if added else options)

    @property
    def as_text(self) -> dict[str, str]:
        return {
            key: spelled(each) if key == "constraints" else str(getattr(each, "name", each))
            for key, each in self.options.items()
        }

    @property
    def of_files_only(self) -> list[str]:
        return [key for key in self.options if key not in _OF_ANY_SHOP]

    def applied_to(self, shop: Instance) -> Instance:
        """For a shop that comes from no file."""
        changes = {key: self.options[key] for key in _OF_ANY_SHOP if key in self.options}
        if not changes:
            return shop
        changes["constraints"] = [*shop.constraints, *changes.get("constraints", ())]
        if shop.variant and "variant" in changes:
            name = self.as_text["variant"].partition("(")[0].strip().lower()
            if name != shop.variant.name:
                # The shop's own variant stays, so the other must be one that can go beside it.
                changes["constraints"].append(changes.pop("variant"))
            elif changes["variant"] == name:
                del changes["variant"]
        try:
            return replaced(shop, **changes)
        except InputError as error:
            raise InputError(f"{shop.name or 'an instance'}: {error}") from None
