"""A shop on its way to a worker."""

import pickle
import sys
from collections.abc import Iterable
from typing import NamedTuple

from hfs_bench.heuristics.entrants import Entrant, pickled_by_value
from hfs_bench.heuristics.fingerprints import digest, root_of
from hfs_bench.heuristics.function_fingerprints import of_value
from hfs_bench.shops.subclasses import Parts
from hfs_bench.storage.packing import plain, shop_text
from hfs_core import HfsError, Instance, notice


class Parcel(NamedTuple):
    """``plain`` can always be sent. A subclass goes as bytes, since loky takes an error in
    unpickling a call for the death of its worker, and loses the cause."""

    plain: Instance
    hash: str
    subclassed: bytes | None = None

    def open(self) -> Instance:
        if self.subclassed is None:
            return self.plain
        try:
            return pickle.loads(self.subclassed).assemble()
        except Exception as error:
            raise HfsError(
                f"a worker cannot rebuild the instance: {type(error).__name__}: {error}"
            ) from error


def wrap(shops: Iterable[Instance], entrants: Iterable[Entrant]) -> dict[str, Parcel]:
    """A parcel for each shop, by its name."""
    on_workers = {source for entrant in entrants for source in entrant.sources}
    parcels, unsendable = {}, {}
    for shop in shops:
        parcels[shop.name] = parcel = Parcel(plain(shop), digest(shop_text(shop)))
        if type(shop) is not Instance:
            try:
                parcels[shop.name] = _with_subclass(parcel, Parts.of(shop), on_workers)
            except Exception as error:
                unsendable[type(shop).__name__] = f"{shop.name} cannot be sent whole ({error})"
    for kind, cause in unsendable.items():
        notice(f"{cause}, so the workers get a plain Instance without what {kind} adds")
    return parcels


def _with_subclass(parcel: Parcel, parts: Parts, on_workers: set[str]) -> Parcel:
    home = parts.kind.__module__
    root = root_of(sys.modules[home]) if home in sys.modules else None
    # A plugin's class goes by its name, so that it is the very class that the plugin knows.
    pickled = pickled_by_value(parts, "" if root and root.name in on_workers else home)
    return Parcel(parcel.plain, digest(parcel.hash, of_value(tuple(parts), home)[0]), pickled)
