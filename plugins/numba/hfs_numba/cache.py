"""A disk cache for kernels that can only save time: whatever is wrong with it, we compile again.

Numba's own cache numbers a function's files in a shared index. Two processes that compile it for
different types or CPUs can take the same number, and one then loads the other's machine code. Here
a file is named after what it holds, so there is no index, and it starts with a checksum.
"""

import contextlib
import hashlib
import pickle
import uuid
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core import caching, serialize
from numba.core.registry import cpu_target

_CHECKSUM_BYTES = hashlib.sha256().digest_size


class KernelCache(caching.FunctionCache):  # type: ignore[misc]
    """Numba still chooses the folder, and turns a kernel into data and back."""

    def __init__(self, function: Any) -> None:
        super().__init__(function)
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


class _Files:
    """One file for each *key*: the argument types, the CPU and the function's bytecode."""

    def __init__(self, folder: Path, name: str, stamp: Any) -> None:
        self._folder, self._name, self._stamp = folder, name, stamp

    def load(self, key: Any) -> Any:
        content = self._path(key).read_bytes()
        checksum, pickled = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(pickled).digest():
            return None
        if b"NRT_" in pickled:  # it calls a plain numba function, which needs numba's runtime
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
