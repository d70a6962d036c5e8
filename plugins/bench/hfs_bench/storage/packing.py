"""Shops and schedules as compact bytes, which hold data only and so are safe to open."""

import io
import json
import zlib
from typing import Any

import attrs
import numpy as np

from hfs_core import Constraint, Instance, ObjectiveKind, PluginError, Schedule, Variant, plugins

# A plain shop's text is behind its stored hash, so it must keep exactly these keys.
_PLAIN_KEYS = ("times", "machines", "jobs", "stages", "name", "clock", "ticks_per_unit")


def plain(shop: Instance) -> Instance:
    """The shop without anything that a subclass adds."""
    return shop if type(shop) is Instance else Instance(**_arguments(shop))


def _arguments(shop: Instance) -> dict[str, Any]:
    return {str(each.alias): getattr(shop, each.name) for each in attrs.fields(Instance)}


def data_of(addition: Constraint | Variant) -> dict[str, object] | None:
    """Its data as JSON values, or None if it holds something else, such as a function."""
    try:
        data = addition.to_data()
    except Exception as error:
        noun = "variant" if isinstance(addition, Variant) else "constraint"
        raise PluginError(
            f"{noun} {addition.name} failed in to_data: {type(error).__name__}: {error}"
        ) from error
    try:
        return json.loads(json.dumps(data, default=lambda array: array.tolist()))
    except (AttributeError, TypeError, ValueError):
        return None


def shop_text(shop: Instance) -> str:
    """The objective, the variant and the constraints go by their names."""
    fields = _arguments(shop) | {
        "objective": None if shop.objective.kind == ObjectiveKind.MAKESPAN else shop.objective.name,
        "variant": shop.variant and [shop.variant.name, data_of(shop.variant)],
        "constraints": [[each.name, data_of(each)] for each in shop.constraints] or None,
        "start": shop.start and shop.start.isoformat(),
        # They change no schedule, so an order book keeps the hash that a release gave it.
        "details": None,
    }
    kept = {key: each for key, each in fields.items() if key in _PLAIN_KEYS or each is not None}
    return json.dumps(kept, separators=(",", ":"), sort_keys=True, default=np.ndarray.tolist)


def pack_shop(shop: Instance) -> bytes:
    return zlib.compress(shop_text(shop).encode(), 1)


def unpack_shop(data: bytes) -> Instance:
    """It needs the shop's objective, variant and constraints to be installed."""
    fields = json.loads(zlib.decompress(data))
    if "variant" in fields:
        name, own = fields["variant"]
        fields["variant"] = plugins().find("variants", name).from_data(own or {})
    fields["constraints"] = [
        plugins().find("constraints", name).from_data(own or {})
        for name, own in fields.get("constraints", ())
    ]
    return Instance(**fields)


def pack_schedule(schedule: Schedule) -> bytes:
    """A row of starts for each stage, a row of machines from 1 for each stage, the sequence."""
    table = np.vstack((schedule.start.T, schedule.machine.T + 1, schedule.sequence))
    np.save(stream := io.BytesIO(), table.astype(np.min_scalar_type(table.max()), order="C"))
    return zlib.compress(stream.getvalue(), 1)


def unpack_schedule(data: bytes, shop: Instance) -> Schedule:
    table = np.load(io.BytesIO(zlib.decompress(data)), allow_pickle=False).astype(np.int64)
    start, machine = np.split(table[:-1], 2)
    return Schedule(shop, start.T, machine.T - 1, table[-1])
