"""The types of the functions that emit LLVM code for numba."""

from collections.abc import Callable
from typing import TypeAlias

from llvmlite import ir
from numba.core.typing import Signature

Emit: TypeAlias = Callable[..., "ir.Value | None"]
Emitted: TypeAlias = "tuple[Signature, Emit] | None"
"""What an intrinsic gives: its signature and its code, or None for types that it does not take."""
