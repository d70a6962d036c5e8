"""The ``@heuristic`` decorator."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any, Literal, TypeAlias, TypedDict, Unpack, overload

import attrs
from numpy.typing import ArrayLike

from hfs_core.errors import InputError
from hfs_core.interfaces.parameters import REQUIRED, Parameter, parameters_of, usage_of
from hfs_core.model.names import valid_name
from hfs_core.model.schedule import Schedule

HeuristicFunction: TypeAlias = Callable[..., Schedule | ArrayLike]
Fidelity: TypeAlias = Literal["printed", "classic", "reconstructed"]
RuleUse: TypeAlias = Literal["honours", "chooses", "refuses"]
Aim: TypeAlias = Literal["any", "built-in", "makespan"]


@attrs.frozen(eq=False, slots=False)
class Heuristic:
    """A function from a `Context` to a sequence or a `Schedule`, with what the core must know.

    Attributes
    ----------
    source, fidelity
        The publication, and whether this is as ``printed`` there, ``classic`` or ``reconstructed``.
    preference
        The installed heuristic with the highest runs when the user names none.
    rule
        It ``honours`` the user's rule, ``chooses`` one unless given one, or ``refuses`` any.
    search
        It improves ``context.start`` if there is one, and spending the time limit is its normal
        end, not a cut. If it ends worse than its start, the start is the result.
    objectives
        It aims at ``any`` objective, at the ``built-in`` ones, or only at the ``makespan``.
    needs_due
        A shop in which no job has a due time is refused.
    counts_evaluations
        If false, a limit on evaluations is refused.
    """

    function: HeuristicFunction
    name: str = attrs.field(converter=valid_name)
    source: str = ""
    fidelity: Fidelity | None = None
    preference: float = 0
    rule: RuleUse = "honours"
    search: bool = False
    objectives: Aim | None = None
    needs_due: bool = False
    counts_evaluations: bool = True

    def __attrs_post_init__(self) -> None:
        if taken := {"rule", "reverse"} & set(self.parameters):
            raise InputError(
                f"heuristic {self.name}: the core gives every heuristic the parameter "
                f"{taken.pop()}; choose another name"
            )

    @functools.cached_property
    def parameters(self) -> dict[str, Parameter]:
        return parameters_of(self.function)

    @property
    def help(self) -> str:
        """The first paragraph of the function's docstring."""
        return " ".join((inspect.getdoc(self.function) or "").split("\n\n")[0].split())

    @functools.cached_property
    def usage(self) -> str:
        """The name with its parameters and their defaults."""
        return usage_of(self.name, self.parameters)

    def __call__(self, context: Any, *arguments: object, **keywords: object) -> Any:
        values = dict(zip((p.name for p in self.parameters.values()), arguments, strict=False))
        values |= keywords
        for each in self.parameters.values():
            if (value := values.get(each.name, each.default)) is not REQUIRED:
                values[each.name] = each.resolve(value, context.instance)
        return self.function(context, **values)


class _Details(TypedDict, total=False):
    name: str
    source: str
    fidelity: Fidelity | None
    preference: float
    rule: RuleUse
    search: bool
    objectives: Aim | None
    needs_due: bool
    counts_evaluations: bool


@overload
def heuristic(function: HeuristicFunction, /, **details: Unpack[_Details]) -> Heuristic: ...
@overload
def heuristic(**details: Unpack[_Details]) -> Callable[[HeuristicFunction], Heuristic]: ...
def heuristic(
    function: HeuristicFunction | None = None, /, **details: Unpack[_Details]
) -> Heuristic | Callable[[HeuristicFunction], Heuristic]:
    """Mark a function as a heuristic. Keywords set the attributes of `Heuristic`.

    A parameter's annotation says how its text is read: ``int``, ``float``, ``bool``, ``str`` or a
    ``Literal``. See also `parameter`. The core adds ``rule``, ``machine_rule`` and ``reverse``.
    """
    if function is None:
        return lambda function: heuristic(function, **details)
    name = getattr(function, "__name__", "").strip("<>_")
    name = name if name.isascii() and name[:1].isalpha() else "unnamed"
    details.setdefault("name", name)
    return Heuristic(function, **details)
