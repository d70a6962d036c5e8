"""Joining the timing functions of a shop's constraints into one function of each kind."""

import types
from collections.abc import Sequence

from hfs_core.model.constraint import Constraint, timing_functions
from hfs_core.model.instance import Instance
from hfs_core.model.past import Past
from hfs_core.model.placement import NEVER
from hfs_core.timing.compiler import Function, Replacements, rewritten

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


def composed(instance: Instance, has_machine_rule: bool = False) -> Replacements:
    """What takes the place of each of `Constraint`'s own functions. It takes all their tables.

    The engine's switches are set too, so that it leaves out what the shop does not need.
    """
    constraints = instance.all_constraints
    kinds = {kind for each in constraints for kind in timing_functions(each)}
    found: dict[Function | str, Function | bool] = {
        "HAS_PAST": Past.of(instance) is not None,
        "HAS_MACHINE_RULE": has_machine_rule,
        "HAS_LOADS": bool(instance.stages_with_loads),
        "WHOLE_JOBS": instance.goes_job_by_job,
        "CAN_DELAY": bool(instance.stages_with_loads) or instance.goes_job_by_job,
        "CAN_HOLD": "leave" in kinds,
        "HAS_ARRIVALS": "arrival" in kinds,
        "HAS_PAUSES": "end" in kinds,
        "HAS_EARLIEST": not kinds.isdisjoint(("earliest_setup", "earliest_start")),
        "NEEDS_SETUP_START": "end" in kinds
        and ("leave" in kinds or _reads(constraints, "setup_start")),
    }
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
            found[getattr(Constraint, kind)] = module[kind]  # type: ignore[assignment]
    return found


def _reads(constraints: Sequence[Constraint], field: str) -> bool:
    """Whether a timing function, or a helper of one, names this field of the `Placement`."""
    names: set[str] = set()

    def note(function: types.FunctionType) -> Function:
        names.update(function.__code__.co_names)
        return function

    for each in constraints:
        for function in timing_functions(each).values():
            rewritten(function, {}, note)
    return field in names
