"""Gathering an experiment's shops from files, folders, testbeds and Python."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TypeAlias

from hfs_bench.shops.reading import Reading
from hfs_bench.shops.subclasses import renamed
from hfs_bench.storage.packing import plain
from hfs_core import Costing, HfsError, InputError, Instance, PluginError, notice, plugins, read_all

InstancesLike: TypeAlias = str | Path | Instance | Iterable[str | Path | Instance]

_NOT_A_SHOP = re.compile(r"[.~]|readme|licen[cs]e|copying|thumbs\.db|desktop\.ini|.*\.md$", re.I)


def as_sources(given: InstancesLike) -> list[str | Path | Instance]:
    return [given] if isinstance(given, str | os.PathLike | Instance) else list(given)


def gather(
    sources: InstancesLike, but: Path | None = None, reading: Reading | None = None
) -> list[Instance]:
    """The shops, each once and under a name of its own. A folder's file ``but`` is passed over."""
    reading, any_file = reading or Reading(), False
    by_name: dict[str, list[tuple[Instance, Path | None]]] = defaultdict(list)
    for number, source in enumerate(as_sources(sources), 1):
        for shop, path in _shops_of(source, but, reading):
            shop, any_file = shop if path else reading.applied_to(shop), any_file or bool(path)
            # A file's name may hold bytes that are no text, which no report could show.
            name = (path.stem if path else str(shop.name or "")) or f"instance{number}"
            namesakes = by_name[name.encode(errors="replace").decode()]
            if all((shop, shop.objective) != (other, other.objective) for other, _ in namesakes):
                namesakes.append((shop, path))
    shops = [
        renamed(shop, name)
        for shared, namesakes in by_name.items()
        for (shop, _), name in zip(namesakes, _told_apart(shared, namesakes), strict=True)
    ]
    if not shops:
        raise InputError("give at least one instance: a file, a folder or a testbed such as beta1")
    if len({shop.name for shop in shops}) < len(shops):
        raise InputError("two different instances have the same name; rename one")
    if not any_file and (keys := reading.of_files_only):
        raise InputError(f"--{keys[0].replace('_', '-')} applies to files, and none is given")
    for shop in shops:
        try:
            Costing(plain(shop))
        except InputError as error:
            raise InputError(f"{shop.name}: {error}") from None
    return shops


def of_testbed(name: str) -> list[Instance]:
    testbed = plugins().find("instance_sets", name)
    culprit = f"the testbed {name} (from {plugins().provider('instance_sets', name.lower())})"
    try:
        shops = list(testbed.instances())
    except HfsError:
        raise
    except Exception as error:
        raise PluginError(f"{culprit} failed: {type(error).__name__}: {error}") from error
    if not shops or not all(isinstance(shop, Instance) for shop in shops):
        raise PluginError(f"{culprit} must give one Instance or more")
    return [
        renamed(shop, shop.name or f"{testbed.name}_{number}")
        for number, shop in enumerate(shops, 1)
    ]


def _shops_of(
    source: str | Path | Instance, but: Path | None, reading: Reading
) -> Iterator[tuple[Instance, Path | None]]:
    if isinstance(source, Instance):
        yield source, None
        return
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"an instance is a path, a testbed or an Instance, not {source!r:.60}")
    path, testbeds = Path(source), plugins().instance_sets
    if isinstance(source, str) and source.lower() in testbeds:
        if os.path.lexists(path):
            notice(f"{source} means the testbed; write ./{source} for the file or folder")
        yield from ((shop, None) for shop in of_testbed(source))
    elif not os.path.lexists(path):
        raise InputError(
            f"{source} is no file, folder or testbed; the testbeds are {', '.join(testbeds)}"
        )
    else:
        for file in _files(path, but) if path.is_dir() else [path]:
            shops = read_all(file, **reading.options)
            for number, shop in enumerate(shops, 1):
                suffix = f"_{number}" if len(shops) > 1 else ""
                yield shop, file.with_stem(file.stem + suffix)


def _files(folder: Path, but: Path | None) -> list[Path]:
    try:
        files = [each for each in folder.iterdir() if not each.is_dir()]
    except OSError as error:
        raise InputError(f"{folder}: {error.strerror}") from error
    files = [
        file
        for file in files
        if not _NOT_A_SHOP.match(file.name) and not (but and file.resolve() == but.resolve())
    ]
    if not files:
        raise InputError(f"the folder {folder} holds no instance files; subfolders are not read")
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda n: n[0].zfill(20), file.name))


def _told_apart(name: str, namesakes: list[tuple[Instance, Path | None]]) -> list[str]:
    if len(namesakes) == 1:
        return [name]
    paths = [path.absolute() for _, path in namesakes if path]
    if len(paths) < len(namesakes):
        raise InputError(f"two different instances are called {name!r}; rename one")
    common = os.path.commonpath(paths)
    return [path.relative_to(common).as_posix() for path in paths]
