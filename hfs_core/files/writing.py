"""Writing a file whole or not at all, in the format of its suffix."""

import contextlib
import os
import shutil
from collections.abc import Iterator
from pathlib import Path

from hfs_core.errors import InputError, PluginError
from hfs_core.files.blame import blaming, naming
from hfs_core.interfaces.formats import Writer
from hfs_core.loading.registry import plugins
from hfs_core.model.instance import Instance
from hfs_core.model.result import Result


def write(what: Result | Instance, path: str | Path) -> None:
    """Write a result in the format of the suffix, or an instance as ``.json`` or ``.txt``."""
    path = Path(path)
    if isinstance(what, Instance):
        text = {s: f for each in plugins().readers.values() for s, f in each.instance_text.items()}
        if path.suffix.lower() not in text:
            raise InputError(f"{path}: an instance is written as {' or '.join(sorted(text))}")
        with whole_file(path) as temporary:
            temporary.write_text(text[path.suffix.lower()](what), encoding="utf-8", newline="\n")
    elif isinstance(what, Result):
        writer = _writer_for(path)
        with whole_file(path) as temporary, blaming("writers", writer):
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
    with naming(path):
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


def _writer_for(path: Path) -> Writer:
    writers = {suffix: each for each in plugins().writers.values() for suffix in each.suffixes}
    if path.suffix.lower() not in writers:
        raise InputError(
            f"{path}: nothing installed writes this kind of file. "
            f"Choose from {', '.join(sorted(writers))}; plugins add more"
        )
    return writers[path.suffix.lower()]
