"""Reading ``tardiness,setup_time`` and ``sum(tardiness=1, setup_time=0.5)``."""

import itertools
from collections.abc import Callable, Collection

from hfs_core.errors import InputError
from hfs_core.model.combined_objectives import down_to, in_order, weighted_sum
from hfs_core.model.objective import Objective

_DEEPEST = 4


def read_objective(
    text: str, single: Callable[[str], Objective], installed: Collection[str]
) -> Objective:
    """``single`` finds one objective. One that is installed as ``sum`` keeps its name."""

    def read(text: str) -> Objective:
        if len(items := _split(text, ",")) > 1:
            return in_order(*map(read, items))
        name, _, rest = (each.strip() for each in text.lower().partition("("))
        if name not in ("sum", "max") or name in installed or not rest.endswith(")"):
            return single(text.strip())
        items = _split(text.strip()[:-1].partition("(")[2], ",")
        if name == "max":
            try:
                objective, limit = items
                return down_to(read(objective), float(limit))
            except ValueError as error:
                wrong = InputError("write a limit as in max(makespan, 120)")
                raise (error if isinstance(error, InputError) else wrong) from None
        weights: dict[Objective, float] = {}
        for objective, *weight in (_split(item, "=") for item in items if item):
            if (found := read(objective)) in weights:
                raise InputError(f"the objective {found.name} is named twice")
            weights[found] = "=".join(weight) if weight else 1  # type: ignore[assignment]
        return weighted_sum(weights)

    if max(_depths(text), default=0) > _DEEPEST:
        raise InputError(f"the objective {text[:60]!r} is nested too deeply")
    return read(text)


def _depths(text: str) -> list[int]:
    return list(itertools.accumulate((sign in "([") - (sign in ")]") for sign in text))


def _split(text: str, sign: str) -> list[str]:
    """At each sign that stands outside all brackets."""
    cuts = [at for at, depth in enumerate(_depths(text)) if text[at] == sign and not depth]
    return [text[a + 1 : b].strip() for a, b in itertools.pairwise([-1, *cuts, len(text)])]
