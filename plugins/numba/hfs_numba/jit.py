"""Compiling with a disk cache that follows every source file, and telling the user about it."""

import contextlib
import functools
import gc
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, event
from numba.extending import intrinsic

import hfs_core
from hfs_numba.availability import needing_numba
from hfs_numba.cache import KernelCache, follow_edits
from hfs_numba.fingerprints import fingerprint, of_folder
from hfs_numba.linking import HelperCompiler, ignore_literals

_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}


def compiled(function: Callable[..., Any] | None = None, **options: Any) -> Any:
    """``numba.njit``, cached on disk wherever a folder can be written.

    It takes numba's options, such as ``nogil=True``.
    A compiled function cannot allocate arrays: without reference counts, passing them is free.
    """
    if function is None:
        return functools.partial(compiled, **options)
    # A fingerprint cannot see what extends numba itself, such as an overloaded operator.
    # Numba names the cache file after the function, so the name carries a hash of the folder.
    function.__qualname__ += f"_{of_folder(Path(function.__code__.co_filename).parent)}"
    kernel = numba.njit(function, **(options | _OPTIONS))
    # There is no cache if neither the install nor the user's cache folder is writable.
    with contextlib.suppress(RuntimeError, OSError):
        kernel._cache = KernelCache(kernel)
    follow_edits(kernel)
    return kernel


def inner(function: Callable[..., Any], **options: Any) -> Any:
    """For a function that only compiled code calls. It is cached as part of its callers."""
    options = {"pipeline_class": HelperCompiler, "no_cpython_wrapper": True} | _OPTIONS | options
    helper = numba.njit(function, **options)
    ignore_literals(helper)
    return helper


def inlined(function: Callable[..., Any]) -> Any:
    """`inner`, for a short step that takes a tuple of arrays: a call would copy every field."""
    return inner(function, forceinline=True)


def cpu_features(context: Any) -> list[str]:
    """Such as ``+avx2``, of the CPU that an intrinsic is being compiled for."""
    return context.codegen().magic_tuple()[2].split(",")


def call(builder: Any, name: str, returns: Any, *arguments: Any) -> Any:
    """Emit a call to one of LLVM's own functions."""
    signature = ir.FunctionType(returns, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), arguments)


@intrinsic
def pointer(_typing: Any, array: Any) -> Any:
    """A contiguous array's data. Indexing it skips numba's test for a negative index."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.make_array(signature.args[0])(context, builder, arguments[0]).data

    return numba.types.CPointer(array.dtype)(array), generate


class _Announcer(event.Listener):  # type: ignore[misc]
    said = False

    def on_start(self, _event: Any) -> None:
        if not _Announcer.said:
            _Announcer.said = True
            hfs_core.notice("compiling for this CPU; this takes some seconds, the first time only")

    def on_end(self, _event: Any) -> None:
        pass


_entry_points: dict[tuple[Any, ...], Any] = {}


def ready(kernel: Any, *arguments: Any) -> Any:
    """Compile the kernel for arguments like these, or load it; a first compilation is announced.

    The result skips numba's dispatch on types, so it must only get arrays of the same dtypes,
    dimensions and C layout. Call this off the run's clock. It raises
    `hfs_core.EvaluatorUnavailable` if the kernel cannot be compiled. After a change to a global
    value or a function that the kernel uses, it gives new code; an earlier result keeps the old.
    """
    key = kernel, (fingerprint(kernel), _kind_of(arguments))
    if key not in _entry_points:
        with (
            needing_numba(f"compile {kernel.__module__}.{kernel.__name__}"),
            event.install_listener("numba:compile", _Announcer()),
            _without_collecting(),
        ):
            _entry_points[key] = kernel.compile(tuple(map(_type_of, arguments)))
    return _entry_points[key]


@contextlib.contextmanager
def _without_collecting() -> Iterator[None]:
    """Numba makes millions of objects. Looking among them for garbage takes a tenth of its time."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


def _kind_of(argument: Any) -> Any:
    """Tells apart what `_type_of` does, in a fraction of its time."""
    if isinstance(argument, np.ndarray):
        return argument.dtype, argument.ndim
    if isinstance(argument, tuple):
        return type(argument), *map(_kind_of, argument)
    return argument if callable(argument) else type(argument)


def _type_of(argument: Any) -> Any:
    # A read-only array would be a type of its own, and so a second compilation.
    kind = numba.typeof(argument)
    return kind.copy(layout="C", readonly=False) if isinstance(kind, numba.types.Array) else kind
