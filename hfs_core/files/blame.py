"""Errors that name the file, or the plugin, at fault."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

from hfs_core.errors import HfsError, InputError, PluginError, describe_failure
from hfs_core.interfaces.formats import Reader, Writer
from hfs_core.loading.registry import plugins


@contextlib.contextmanager
def naming(path: Path) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    except OSError as error:
        raise InputError(f"{path}: {(error.strerror or str(error)).lower()}") from error


@contextlib.contextmanager
def blaming(kind: str, item: Reader | Writer) -> Iterator[None]:
    try:
        yield
    except (HfsError, OSError):
        raise
    except Exception as error:
        culprit = plugins().describe(kind, item)
        raise PluginError(f"{culprit} failed: {describe_failure(error)}") from error
