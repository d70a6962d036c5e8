"""Joining the timing functions of a shop's constraints into one function of each kind."""

import types
from collections.abc import Sequence

from hfs_core.model.constraint import Constraint, timing_functions
from hfs_core.timing.compiler import Function, rewritten

# How the answers of several constraints become one. Each stands in the braces, after the sign.
_JOINTS = {
    "arrival": ("op", "max(op.ready{})", ", "),
    "setup": ("op", "0{}", " + "),
    "earliest_setup": ("op", "max(0{})", ", "),
    "earliest_start": ("op", "max(op.start{})", ", "),
    "latest_start": ("op", "min(2**61{})", ", "),
    "end": ("op, start, work", "max(start + work{})", ", "),
    "leave": ("op", "max(op.ready{})", ", "),
    "remember": ("op", "None{}", "; "),
}


def composed(constraints: Sequence[Constraint]) -> dict[Function, Function]:
    """What takes the place of each of `Constraint`'s own functions. It takes all their tables."""
    found = {}
    for kind, (arguments, result, sign) in _JOINTS.items():
        parts = {
            number: function
            for number, each in enumerate(constraints)
            if (function := timing_functions(each).get(kind))
        }
        if parts:
            calls = [f"part_{number}(tables[{number}], {arguments})" for number in parts]
            if kind == "remember":
                body = sign.join(calls)
            else:
                body = "return " + result.format("".join(f"{sign}int({each})" for each in calls))
            names = {f"part_{number}": function for number, function in parts.items()}
            module: dict[str, object] = {"__name__": __name__, **names}
            exec(compile(f"def {kind}(tables, {arguments}): {body}", __file__, "exec"), module)
            found[getattr(Constraint, kind)] = module[kind]
    return found  # type: ignore[return-value]


def reads(constraints: Sequence[Constraint], field: str) -> bool:
    """Whether a timing function, or a helper of one, names this field of the `Placement`."""
    names: set[str] = set()

    def note(function: types.FunctionType) -> Function:
        names.update(function.__code__.co_names)
        return function

    for each in constraints:
        for function in timing_functions(each).values():
            rewritten(function, {}, note)
    return field in names
