"""What an objective's plugin gives through the hook ``hfs_cpsat_objectives``, and finding it."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from hfs_core import InputError, Instance, Objective, plugins
from hfs_cpsat.constraint_model import Value

if TYPE_CHECKING:
    from ortools.sat.python.cp_model import LiteralT

    from hfs_cpsat.model import ShopModel

Terms: TypeAlias = Iterable[tuple[float, "Value | LiteralT"]]
"""Pairs of a factor and a value. The sum of their products is a cost in the user's unit."""


class ObjectiveModel(NamedTuple):
    """An objective's part of the model. It also stands for the objective with other parameters.

    Attributes
    ----------
    terms
        ``terms(objective, model)`` gives the cost as `Terms`. A time's factor includes
        ``model.tick``. The sum may be above a plan's cost, if the solver can bring it down to that.
    waits_until
        ``waits_until(objective, shop)``: from this tick on, it never pays to keep all machines
        waiting. The model looks only so far ahead, so too small a number makes its bounds false.
    """

    objective: Objective
    terms: Callable[[Objective, ShopModel], Terms]
    waits_until: Callable[[Objective, Instance], int] | None = None


def models_of(objective: Objective) -> dict[Objective, ObjectiveModel]:
    """The model of each single objective in it. Raises `InputError` if one has none."""
    found = plugins()
    models = {each.objective: each for each in found.gather("hfs_cpsat_objectives", ObjectiveModel)}

    def model_of(part: Objective) -> ObjectiveModel:
        base = part
        if part not in models and found.gives("objectives", part):
            base = found.objectives[part.name.partition("(")[0]]
        if base not in models:
            raise InputError(
                f"it has no model of the objective {part.name}, since no plugin gives one through "
                "the hook hfs_cpsat_objectives; try anneal or neh"
            )
        return models[base]

    return {part: model_of(part) for part in objective.parts}
