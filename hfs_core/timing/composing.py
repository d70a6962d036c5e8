"""Joining the timing functions of a shop's constraints into one function of each kind."""

import types
from collections.abc import Sequence

from hfs_core.model.constraint import Constraint, timing_functions
from hfs_core.model.placement import NEVER
from hfs_core.timing.compiler import Function, rewritten

# How the answers of several constraints become one: the neutral answer, and the sign before each.
_JOINTS = {
    "arrival": ("max(op.ready{})", ", "),
    "setup": ("0{}", " + "),
    "earliest_setup": ("max(0{})", ", "),
    "earliest_start": ("max(op.start{})", ", "),
    "latest_start": (f"min({NEVER}{{}})", ", "),
    "end": ("max(start + work{})", ", "),
    "leave": ("max(op.ready{})", ", "),
    "may_join": ("bool(True{})", " and "),
    "remember": ("", "; "),
    "forget": ("", "; "),
}


def composed(constraints: Sequence[Constraint]) -> dict[Function, Function]:
    """What takes the place of each of `Constraint`'s own functions. It takes all their tables."""
    found = {}
    for kind, (result, sign) in _JOINTS.items():
        arguments = "op, start, work" if kind == "end" else "op"
        parts = {
            number: function
            for number, each in enumerate(constraints)
            if (function := timing_functions(each).get(kind))
        }
        if parts:
            calls = [f"part_{number}(tables[{number}], {arguments})" for number in parts]
            if not result:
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
