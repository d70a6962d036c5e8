"""A disk cache for kernels that can only save time: whatever is wrong with it, we compile again.

Numba's own cache numbers a function's files in a shared index. Two processes that compile it for
different types or CPUs can take the same number, and one then loads the other's machine code. Here
a file is named after what it holds, so there is no index, and it starts with a checksum.
"""

import contextlib
import hashlib
import pickle
import uuid
import weakref
from collections.abc import Callable
from pathlib import Path
from types import FunctionType
from typing import Any

import llvmlite
import numba
from numba.core import caching, entrypoints, serialize
from numba.core.codegen import Codegen
from numba.core.compiler_lock import global_compiler_lock
from numba.core.dispatcher import Dispatcher
from numba.core.registry import cpu_target

from hfs_numba.fingerprints import fingerprint, is_ours, reached

_CHECKSUM_BYTES = hashlib.sha256().digest_size
_compiled_from: weakref.WeakKeyDictionary[Dispatcher, str] = weakref.WeakKeyDictionary()


def forget_old_code(function: Callable[..., object]) -> None:
    """Make this function, and each that it calls, drop code that was compiled before an edit."""
    for each in reached(function):
        if isinstance(each, Dispatcher):
            _forget_if_edited(each)


def find_extensions() -> None:
    """Numba looks for them once, and fails if any distribution's metadata is damaged."""
    with contextlib.suppress(Exception):
        entrypoints.init_all()


def follow_edits(kernel: Any) -> None:
    """Make a kernel look for edits before it compiles, also when numba itself asks it to."""
    load_or_compile, compile_anew = kernel.compile, kernel._compiler.compile

    def checked_load(signature: object) -> object:
        _forget_if_edited(kernel)
        return load_or_compile(signature)

    # Code from the disk has all that it calls inside it, so only this must look further.
    def checked_compile(*types: object) -> object:
        forget_old_code(kernel)
        find_extensions()
        return compile_anew(*types)

    kernel.compile, kernel._compiler.compile = checked_load, checked_compile


@global_compiler_lock
def _forget_if_edited(dispatcher: Any) -> None:
    """Numba declares no types for the members that this needs."""
    source = dispatcher.__wrapped__
    if is_ours(source.__code__.co_filename) and not source.__closure__:
        return
    if _compiled_from.get(dispatcher) != (now := fingerprint(dispatcher)):
        _compiled_from[dispatcher] = now
        # Machine code is linked by name, so two versions from the cache must not share one.
        renamed = _renamed(source, f"{source.__qualname__}_{now}")
        dispatcher.py_func = dispatcher._compiler.py_func = renamed
        dispatcher._compiler._failed_cache.clear()
        if dispatcher._can_compile:
            dispatcher._reset_overloads()
        else:  # It was given its signatures.
            dispatcher.recompile()


def _renamed(function: FunctionType, name: str) -> FunctionType:
    """A copy, as Python code may use the function too."""
    parts = function.__globals__, function.__name__, function.__defaults__, function.__closure__
    copy = FunctionType(function.__code__, *parts)
    copy.__kwdefaults__, copy.__module__ = function.__kwdefaults__, function.__module__
    copy.__qualname__ = name
    return copy


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba still chooses the folder, and turns a kernel into data and back."""

    def __init__(self, kernel: Dispatcher) -> None:
        super().__init__(kernel.py_func)
        self._kernel = kernel
        stamp = numba.__version__, llvmlite.__version__, self._impl.locator.get_source_stamp()
        self._cache_file = _Files(Path(self.cache_path), self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            # Numba's own method first loads all of its compiler, which takes 0.4 s.
            return self._load_overload(signature, context)
        except Exception:  # missing, unreadable, or naming a class that is gone
            return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(signature, result)

    def _index_key(self, signature: object, codegen: Codegen) -> tuple[object, ...]:
        return signature, codegen.magic_tuple(), fingerprint(self._kernel)


class _Files:
    """One file for each *key*: the argument types, the CPU and the function's fingerprint."""

    def __init__(self, folder: Path, name: str, stamp: Any) -> None:
        self._folder, self._name, self._stamp = folder, name, stamp

    def load(self, key: Any) -> Any:
        content = self._path(key).read_bytes()
        checksum, pickled = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(pickled).digest():
            return None
        if b"NRT_" in pickled:  # it calls a plain numba function, which needs numba's runtime
            find_extensions()
            cpu_target.target_context.refresh()
        stamp, saved_key, data = pickle.loads(pickled)
        return data if (stamp, saved_key) == (self._stamp, key) else None

    def save(self, key: Any, data: Any) -> None:
        pickled = serialize.dumps((self._stamp, key, data))
        draft = self._folder / f"{uuid.uuid4().hex}.tmp"
        try:
            draft.write_bytes(hashlib.sha256(pickled).digest() + pickled)
            draft.replace(self._path(key))
        finally:
            draft.unlink(missing_ok=True)

    def flush(self) -> None:
        for path in self._folder.glob(f"{self._name}.*.nbc"):
            path.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        digest = hashlib.sha256(repr(key).encode()).hexdigest()[:12]
        return self._folder / f"{self._name}.{digest}.nbc"
