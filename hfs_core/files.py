"""Reading and writing files through whichever plugin knows the format."""

import contextlib
import os
import shutil
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import attrs

from hfs_core.checking import feasible_schedule
from hfs_core.errors import (
    HfsError,
    InputError,
    PluginError,
    describe_failure,
    notice,
    unknown_name,
)
from hfs_core.formats import Reader, Source, Writer, benchmark, json_files
from hfs_core.instance import Instance
from hfs_core.limits import MAX_FILE_BYTES
from hfs_core.registry import plugins
from hfs_core.result import Result
from hfs_core.schedule import Schedule, Timetable

EXAMPLE = Path(__file__).parent / "data" / "joinery.json"


def read(
    path: str | Path | None = None,
    *,
    machines: Any = None,
    format: str | None = None,
    **options: Any,
) -> Instance:
    """Read a shop from a file in any installed format.

    Parameters
    ----------
    path
        The file; by default, the bundled example.
    machines
        A count for each stage, or one for all, in place of the file's.
    format
        A reader's name, where the content does not tell.
    options
        The reader's options, such as ``instance=2``.
    """
    path = EXAMPLE if path is None else Path(path)
    with _naming(path):
        source = _load(path, MAX_FILE_BYTES)
        reader = plugins().find("readers", format) if format else _reader_for(source, "read")
        options = {key: value for key, value in options.items() if value is not None}
        if reader.read is None:
            raise InputError(f"the {reader.name} reader reads schedules only")
        _check_options(reader, options)
        if machines is not None and "machines" in reader.options:
            options["machines"] = machines
        with _blaming("readers", reader):
            instance: Instance = reader.read(source, **options)
            changes = {} if machines is None else {"machines": machines}
            return attrs.evolve(instance, name=instance.name or path.stem, **changes)


def read_timetable(path: str | Path, instance: Instance) -> Timetable:
    """Read what a schedule file says, feasible or not, to give it to `check`."""
    # A schedule names the job and the stage of every operation, so it outgrows its shop's file.
    # JSON takes up to 12 bytes for a character.
    names = instance.n_stages * sum(map(len, instance.jobs))
    names += instance.n_jobs * sum(map(len, instance.stages))
    limit = MAX_FILE_BYTES + 120 * instance.times.size + 12 * names
    with _naming(Path(path)):
        source = _load(Path(path), limit)
        reader = _reader_for(source, "read_timetable")
        assert reader.read_timetable is not None
        with _blaming("readers", reader):
            return reader.read_timetable(source, instance)


def read_schedule(path: str | Path, instance: Instance) -> Schedule:
    """Read a feasible schedule of the shop."""
    timetable = read_timetable(path, instance)
    with _naming(Path(path)):
        return feasible_schedule(instance, timetable)


def write(what: Result | Instance, path: str | Path) -> None:
    """Write a result in the format of the suffix, or an instance as ``.json`` or ``.txt``."""
    path = Path(path)
    if isinstance(what, Instance):
        text = {".json": json_files.instance_text, ".txt": benchmark.instance_text}
        if path.suffix.lower() not in text:
            raise InputError(f"{path}: an instance is written as .json or .txt")
        with whole_file(path) as temporary:
            temporary.write_text(text[path.suffix.lower()](what), encoding="utf-8", newline="\n")
    elif isinstance(what, Result):
        writer = _writer_for(path)
        with whole_file(path) as temporary, _blaming("writers", writer):
            writer.write(what, temporary)
            if not temporary.stat().st_size:
                raise PluginError(f"{plugins().describe('writers', writer)} wrote nothing")
    else:
        raise InputError(f"write takes a Result or an Instance, not a {type(what).__name__}")


@contextlib.contextmanager
def whole_file(path: str | Path) -> Iterator[Path]:
    """Give a temporary path, which replaces ``path`` only if the block ends without an error."""
    with _temporary_beside(Path(path)) as (temporary, target):
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        temporary.replace(target)


def check_output(path: Path, inputs: list[Path]) -> None:
    """Refuse, before any work is done, an output that cannot or must not be written."""
    with _naming(path):
        if any(path.exists() and each.exists() and path.samefile(each) for each in inputs):
            raise InputError("the output would overwrite the input; choose another name")
    _writer_for(path)
    with _temporary_beside(path):
        pass


@contextlib.contextmanager
def _temporary_beside(path: Path) -> Iterator[tuple[Path, Path]]:
    try:
        target = Path(os.path.realpath(path))
        if target.exists():
            if not target.is_file():
                raise OSError("it is a folder" if target.is_dir() else "it is not a regular file")
            # Fails for a read-only file, and on Windows for one that is open in Excel.
            target.open("ab").close()
        elif not target.parent.is_dir():
            raise OSError(f"the folder {path.parent} does not exist")
        temporary = target.with_name(f".hfs-{os.urandom(6).hex()}{path.suffix.lower()}")
        temporary.touch(exist_ok=False)
        try:
            yield temporary, target
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error


@contextlib.contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or str(error)).lower()}") from error


@contextlib.contextmanager
def _blaming(kind: str, item: Reader | Writer) -> Iterator[None]:
    try:
        yield
    except (HfsError, OSError):
        raise
    except Exception as error:
        culprit = plugins().describe(kind, item)
        raise PluginError(f"{culprit} failed: {describe_failure(error)}") from error


def _load(path: Path, limit: int) -> Source:
    with path.open("rb") as file:
        # A pipe has no size, so the read is bounded too.
        if path.stat().st_size > limit or len(data := file.read(limit + 1)) > limit:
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
        with _blaming("readers", reader):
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


def _writer_for(path: Path) -> Writer:
    writers = {suffix: each for each in plugins().writers.values() for suffix in each.suffixes}
    if path.suffix.lower() not in writers:
        raise InputError(
            f"{path}: nothing installed writes this kind of file. "
            f"Choose from {', '.join(sorted(writers))}; plugins add more"
        )
    return writers[path.suffix.lower()]
