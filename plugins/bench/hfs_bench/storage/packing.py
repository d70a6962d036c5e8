"""Shops and schedules as compact bytes, which hold data only and so are safe to open."""

import io
import json
import zlib

import attrs
import numpy as np

from hfs_core import Instance, Schedule


def plain(shop: Instance) -> Instance:
    """The shop without anything that a subclass adds."""
    if type(shop) is Instance:
        return shop
    return Instance(**{name: getattr(shop, name) for name in attrs.fields_dict(Instance)})


def shop_text(shop: Instance) -> str:
    fields = attrs.asdict(plain(shop), recurse=False) | {"times": shop.times.tolist()}
    return json.dumps(fields, separators=(",", ":"), sort_keys=True)


def pack_shop(shop: Instance) -> bytes:
    return zlib.compress(shop_text(shop).encode(), 1)


def unpack_shop(data: bytes) -> Instance:
    return Instance(**json.loads(zlib.decompress(data)))


def pack_schedule(schedule: Schedule) -> bytes:
    """A row of starts for each stage, a row of machines from 1 for each stage, the sequence."""
    table = np.vstack((schedule.start.T, schedule.machine.T + 1, schedule.sequence))
    np.save(stream := io.BytesIO(), table.astype(np.min_scalar_type(table.max()), order="C"))
    return zlib.compress(stream.getvalue(), 1)


def unpack_schedule(data: bytes, shop: Instance) -> Schedule:
    table = np.load(io.BytesIO(zlib.decompress(data)), allow_pickle=False).astype(np.int64)
    start, machine = np.split(table[:-1], 2)
    return Schedule(shop, start.T, machine.T - 1, table[-1])
