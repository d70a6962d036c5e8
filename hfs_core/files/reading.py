"""Reading a file through whichever plugin knows the format."""

import contextlib
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import attrs

from hfs_core.errors import (
    InputError,
    PluginError,
    notice,
    unknown_name,
)
from hfs_core.files.blame import blaming, naming
from hfs_core.interfaces.formats import Reader, Source
from hfs_core.limits import MAX_FILE_BYTES
from hfs_core.loading.registry import plugins
from hfs_core.model import installed
from hfs_core.model.checking import feasible_schedule
from hfs_core.model.combining import as_list
from hfs_core.model.identity import with_todays_names
from hfs_core.model.instance import Instance
from hfs_core.model.schedule import Schedule, Timetable

EXAMPLE = Path(__file__).parents[1] / "data" / "joinery.json"
Paths = str | Path | Iterable[str | Path]


def read(
    path: Paths | None = None,
    *,
    machines: Any = None,
    format: str | None = None,
    **options: Any,
) -> Instance:
    """Read a shop from a file in any installed format.

    Parameters
    ----------
    path
        The file, or a folder or a list of files that hold one shop; by default, an example.
    machines
        A count for each stage, or one for all, in place of the file's.
    format
        A reader's name, where the content does not tell.
    options
        The reader's options, such as ``instance=2``. ``objective``, ``variant`` and
        ``constraints`` work for every file. Constraints are added to the file's.
    """
    return read_shops(path, machines, format, options)[0]


def read_all(
    path: str | Path, *, machines: Any = None, format: str | None = None, **options: Any
) -> list[Instance]:
    """Every shop of a file that may hold several. Takes what `read` takes."""
    return read_shops(path, machines, format, options, every=True)


def read_shops(
    path: Paths | None,
    machines: Any,
    format: str | None,
    options: dict[str, Any],
    every: bool = False,
    on_reader: Callable[[str], object] = str,
) -> list[Instance]:
    path = EXAMPLE if path is None else path
    paths = [Path(path)] if isinstance(path, str | os.PathLike) else list(map(Path, path))
    if not paths:
        raise InputError("the list of files is empty")
    path, in_parts = paths[0], len(paths) > 1 or os.path.isdir(paths[0])  # noqa: PTH112
    with naming(path) if len(paths) == 1 else contextlib.nullcontext():
        if in_parts:
            reader, sources, others = _parts(paths, format)
            path = Path(os.path.abspath(path))  # noqa: PTH100
            if others:
                notice(f"not read, as no part of the shop: {', '.join(others)}")
        else:
            source = _load(path, MAX_FILE_BYTES)
            reader = plugins().find("readers", format) if format else _reader_for(source, "read")
        on_reader(reader.name)
        options = {key: value for key, value in options.items() if value is not None}
        if reader.read is None and not in_parts:
            raise InputError(f"the {reader.name} reader reads schedules only")
        # A reader that has an option of the same name applies it itself.
        later = {
            k: options.pop(k)
            for k in ("objective", "variant", "constraints")
            if k in options and k not in reader.options
        }
        _check_options(reader, options)
        if machines is not None and "machines" in reader.options:
            options["machines"] = machines
        changes = {} if machines is None else {"machines": machines}
        with blaming("readers", reader):
            if in_parts and reader.read_parts:
                shops = [reader.read_parts(sources, **options)]
            elif every and reader.read_all:
                shops = list(reader.read_all(source, **options))
            elif reader.read:
                shops = [reader.read(source, **options)]
            stems = [f"{path.stem}_{number}" for number in range(1, len(shops) + 1)]
            return [
                _changed(shop, name=shop.name or stem, **changes, **later)
                for shop, stem in zip(shops, stems if len(shops) > 1 else [path.stem], strict=True)
            ]


def files_read(paths: Iterable[Path], format: str | None = None) -> list[Path]:
    """The files that `read` would take, so that no output replaces one."""
    given = list(paths)
    if not any(map(os.path.isdir, given)):
        return given
    return [source.path for source in _parts(given, format)[1]]


def _parts(paths: list[Path], format: str | None) -> tuple[Reader, list[Source], list[str]]:
    """The reader that takes most of the files, those files, and the names of the others."""
    files: dict[Path, Path] = {}
    for path in paths:
        with naming(path):
            # Editors keep their locks and copies under such names.
            inside = sorted(path.glob("[!.~]*")) if path.is_dir() else None
            found = [path] if inside is None else filter(Path.is_file, inside)
            files |= {each.resolve(): each for each in found}
    sources = []
    for file in files.values():
        with naming(file):
            if file in paths or file.stat().st_size > len("\ufeff\r\n".encode()):
                sources.append(_load(file, MAX_FILE_BYTES))

    def takes(reader: Reader, source: Source) -> bool:
        if source.path in paths:
            return bool(format) or _claim(reader, source) > 0
        with blaming("readers", reader):
            return reader.is_part(source) if reader.is_part else reader.claim(source) > 0

    readers = [plugins().find("readers", format)] if format else plugins().readers.values()
    choices = [(r, [s for s in sources if takes(r, s)]) for r in readers if r.read_parts]
    if not choices:
        raise InputError("nothing installed reads a shop from several files or a folder")
    reader, taken = max(choices, key=lambda choice: len(choice[1]))
    others = [file for file in files.values() if file not in {each.path for each in taken}]
    if named := [file for file in others if file in paths]:
        raise InputError(f"{named[0]} cannot be read together with other files; give it alone")
    if not taken:
        raise InputError("the folder has no file that is part of a shop; name the shop's file")
    return reader, taken, [file.name for file in others]


def _changed(shop: Instance, **changes: Any) -> Instance:
    own, wanted = shop.variant, changes.get("variant")
    more = as_list(changes.pop("constraints", None))
    if own and wanted == own.name:
        del changes["variant"]
    elif own and wanted:
        other = installed.by_name["variant"](wanted) if isinstance(wanted, str) else wanted
        if other.name != own.name:
            # The file's own variant stays, so the other must be one that can go beside it.
            del changes["variant"]
            more.append(other)
    if not more and changes == {"name": shop.name}:
        return shop
    return attrs.evolve(shop, **changes, constraints=[*shop.constraints, *more])


def read_timetable(path: str | Path, instance: Instance) -> Timetable:
    """Read what a schedule file says, feasible or not, to give it to `check`."""
    # A schedule names the job and the stage of every operation, so it outgrows its shop's file.
    # JSON takes up to 12 bytes for a character.
    names = instance.n_stages * sum(map(len, instance.jobs))
    names += instance.n_jobs * sum(map(len, instance.stages))
    limit = MAX_FILE_BYTES + 120 * instance.times.size + 12 * names
    with naming(Path(path)):
        source = _load(Path(path), limit)
        reader = _reader_for(source, "read_timetable")
        assert reader.read_timetable is not None
        with blaming("readers", reader):
            timetable = reader.read_timetable(source, instance)
        return with_todays_names(timetable, instance)


def read_schedule(path: str | Path, instance: Instance) -> Schedule:
    """Read a feasible schedule of the shop."""
    timetable = read_timetable(path, instance)
    with naming(Path(path)):
        return feasible_schedule(instance, timetable)


def _load(path: Path, limit: int) -> Source:
    with path.open("rb") as file:
        # A read reserves all that it asks for, so only a pipe, which has no size, gets the limit.
        size = os.fstat(file.fileno()).st_size
        data = file.read(size + 1) if size <= limit else b""
        data += file.read(limit - size) if len(data) > size else b""
        if max(size, len(data)) > limit:
            raise InputError(f"the file is larger than the limit of {limit // 10**6} MB")
    source = Source(path, data)
    if not data or (len(data) < 10_000 and source.text is not None and not source.text.strip()):
        raise InputError("the file is empty")
    return source


def _reader_for(source: Source, ability: str) -> Reader:
    able = [reader for reader in plugins().readers.values() if getattr(reader, ability)]
    claims = [_claim(reader, source) for reader in able]
    if max(claims) > 0:
        return able[claims.index(max(claims))]
    kind = "binary file" if source.text is None and b"\0" in source.data[:4096] else "file"
    raise InputError(
        f"nothing installed reads this kind of {kind}{' as a schedule' * (ability != 'read')}. "
        f"The readers are: {', '.join(reader.name for reader in able)}; plugins add more"
    )


def _claim(reader: Reader, source: Source) -> float:
    """A reader that fails to look at a file must not keep the others from reading it."""
    try:
        with blaming("readers", reader):
            return float(reader.claim(source))
    except PluginError as error:
        notice(str(error))
        return 0


def _check_options(reader: Reader, options: dict[str, Any]) -> None:
    known = {key for each in plugins().readers.values() for key in each.options}
    for key in options:
        if key not in known:
            raise unknown_name("option", key, known)
        if key not in reader.options:
            raise InputError(f"--{key.replace('_', '-')} does not apply to a {reader.name} file")
