"""Compiling a rule's ``index``.

The scalar decoder calls it through its address. So the decoder stays in the disk cache, and a new
rule costs only its own short compilation.
"""

import contextlib
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from hfs_core import Instance, StageRules, Waiting
from hfs_core.limits import NO_DUE
from hfs_numba.cache import forget_old_code
from hfs_numba.fingerprints import fingerprint

_CELLS, _FLOATS = types.CPointer(types.int64), types.CPointer(types.float64)
_CHOOSING = types.int64(_CELLS, types.int64, types.int64, _CELLS, types.int64, _FLOATS)
_FACTS = 5
# By fingerprint. None is ever dropped, since a decoder may still hold its address.
_choosers: dict[str, object] = {}


def facts_array(instance: Instance) -> Any:
    """``facts[stage, job]``: the time, the work left, the release, the due time and the weight."""
    times = instance.times.T
    due = np.where(instance.due == NO_DUE, np.inf, instance.due)
    facts = times, times[::-1].cumsum(axis=0)[::-1], instance.release, due, instance.weights
    return np.ascontiguousarray(np.stack(np.broadcast_arrays(*facts), axis=2), np.float64)


def not_compiled(rules: StageRules) -> str | None:
    """Which of the rules cannot run compiled, if any."""
    for each in rules.rules:
        if each.pick and not (each.index and chooser(each.index)):
            return f"the rule {each.name} is Python code that numba cannot compile"
    return None


def chooser(index: Callable[[Waiting], float]) -> Any:
    """The compiled choice from a queue, with an ``address``; None if numba cannot compile it."""
    if (key := fingerprint(index)) not in _choosers:
        _choosers[key] = _compile(index)
    return _choosers[key]


def _compile(index: Callable[[Waiting], float]) -> object:
    def choose(jobs: Any, first: int, end: int, arrival: Any, clock: int, facts: Any) -> int:
        total, chosen, lowest = 0.0, first, np.inf
        for place in range(first, end):
            total += facts[_FACTS * jobs[place]]
        for place in range(first, end):
            at = _FACTS * jobs[place]
            job = Waiting(
                float(clock),
                float(arrival[jobs[place]]),
                facts[at],
                facts[at + 1],
                facts[at + 2],
                facts[at + 3],
                facts[at + 4],
                total / (end - first),
            )
            value = compiled_index(job)
            if value < lowest:
                chosen, lowest = place, value
        return chosen

    with contextlib.suppress(Exception):
        forget_old_code(index)
        source = getattr(index, "py_func", index)
        compiled_index = numba.njit(source, error_model="numpy", forceinline=True)
        compiled = numba.cfunc(_CHOOSING, error_model="numpy")(choose)
        # An error could not get out of the compiled code, so an index that can raise is refused.
        if "numba_do_raise" not in compiled.inspect_llvm():
            return compiled
    return None


@intrinsic
def choose_at(
    _typing: Any,
    address: Any,
    jobs: Any,
    first: Any,
    end: Any,
    arrival: Any,
    clock: Any,
    facts: Any,
) -> Any:
    """Call the `chooser` at this address: the place of its choice in ``jobs[first:end]``."""

    def generate(_context: Any, builder: Any, _signature: Any, values: Any) -> Any:
        kind = ir.FunctionType(values[0].type, [each.type for each in values[1:]])
        return builder.call(builder.inttoptr(values[0], kind.as_pointer()), values[1:])

    return types.int64(types.int64, *_CHOOSING.args), generate
