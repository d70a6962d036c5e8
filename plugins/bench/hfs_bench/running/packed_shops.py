"""A shop on its way to a worker, and the hash of all that it holds."""

import sys
from collections.abc import Iterable
from typing import NamedTuple

from hfs_bench.heuristics.entrants import Entrant, Needs, needs_of
from hfs_bench.heuristics.fingerprints import digest, home_of, of_plugins, root_of
from hfs_bench.heuristics.function_fingerprints import of_value
from hfs_bench.running import pickling
from hfs_bench.shops.subclasses import ShopState
from hfs_bench.storage.packing import data_of, plain, shop_text
from hfs_core import HfsError, InputError, Instance, Objective, ObjectiveKind, notice


class PackedShop(NamedTuple):
    """What can be sent to any process, even one that has not loaded the plugins.

    Attributes
    ----------
    bare
        The shop without its objective, variant and constraints, and anything that a subclass adds.
    whole
        The shop as bytes, if it has any of those. loky takes an error in unpickling a call for the
        death of its worker, and loses the cause.
    needs
        The installed things that ``whole`` names.
    features
        Shops that differ in these may run other compiled code, so each has its own warm-up.
    """

    bare: Instance
    hash: str
    whole: bytes | None = None
    needs: Needs = ()
    features: frozenset[str] = frozenset()

    def open(self) -> Instance:
        if self.whole is None:
            return self.bare
        try:
            shop = pickling.load(self.whole)
            return shop.assemble() if isinstance(shop, ShopState) else shop
        except Exception as error:
            raise HfsError(
                f"a worker cannot rebuild the instance: {type(error).__name__}: {error}"
            ) from error


def pack_shops(shops: Iterable[Instance], entrants: Iterable[Entrant]) -> dict[str, PackedShop]:
    """Each shop, packed, by its name."""
    on_workers = {source for entrant in entrants for source in entrant.sources}
    packed_shops, unsendable = {}, {}
    code_hashes: dict[int, str] = {}
    for shop in shops:
        packed_shops[shop.name] = packed = _packed(plain(shop), code_hashes)
        if type(shop) is not Instance:
            try:
                packed_shops[shop.name] = _with_subclass(packed, shop, on_workers)
            except Exception as error:
                unsendable[type(shop).__name__] = f"{shop.name} cannot be sent whole ({error})"
    for kind, cause in unsendable.items():
        notice(f"{cause}, so the workers get a plain Instance without what {kind} adds")
    return packed_shops


def _packed(shop: Instance, code_hashes: dict[int, str]) -> PackedShop:
    text = shop_text(shop)
    if shop.objective.kind == ObjectiveKind.MAKESPAN and not shop.additions:
        return PackedShop(shop, digest(text), features=shop.features)
    try:
        whole, named = pickling.dump(shop, _homes(shop))
    except Exception as error:
        raise InputError(
            f"the objective, a constraint or the variant of {shop.name} cannot be sent to a "
            f"worker: {error}"
        ) from error
    hashes = []
    for definition, home in _definitions(shop):
        if id(definition) not in code_hashes:
            installed = pickling.installed_as(definition)
            code_hashes[id(definition)] = (
                digest(sorted(of_plugins([installed]).items()))
                if installed
                else of_value(definition, home)[0]
            )
        hashes.append(code_hashes[id(definition)])
    no_json = [each for each in (shop.variant, *shop.constraints) if each and data_of(each) is None]
    hashes += [of_value(each, type(each).__module__)[0] for each in no_json]
    bare = shop.replace(objective=None, variant=None, constraints=())
    features = shop.features | {shop.objective.name, *(each.name for each in shop.all_constraints)}
    return PackedShop(bare, digest(text, *hashes), whole, needs_of(named), features)


def _definitions(shop: Instance) -> list[tuple[Objective | type, str]]:
    """The code that the shop brings from outside the core, each with its module's name."""
    parts = [each for each in shop.objective.parts if each.kind == ObjectiveKind.PYTHON]
    kinds = [type(each) for each in shop.additions]
    return [*((p, home_of(p.cost)) for p in parts), *((kind, kind.__module__) for kind in kinds)]


def _homes(shop: Instance) -> list[str]:
    return [home for each, home in _definitions(shop) if not pickling.installed_as(each)]


def _with_subclass(packed: PackedShop, shop: Instance, on_workers: set[str]) -> PackedShop:
    state = ShopState.of(shop)
    home = state.kind.__module__
    root = root_of(sys.modules[home]) if home in sys.modules else None
    # A plugin's class goes by its name, so that it is the very class that the plugin knows.
    own = [] if root and root.name in on_workers else [home]
    whole, named = pickling.dump(state, [*own, *_homes(shop)])
    added = of_value((state.kind, state.added), home)[0]
    return packed._replace(hash=digest(packed.hash, added), whole=whole, needs=needs_of(named))
