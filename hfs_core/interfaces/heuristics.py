"""The ``@heuristic`` decorator."""

from __future__ import annotations

import functools
import inspect
from collections.abc import Callable
from typing import Any, Literal, overload

import attrs

from hfs_core.errors import InputError
from hfs_core.interfaces.parameters import REQUIRED, Parameter, parameters_of
from hfs_core.model.names import valid_name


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
        end, not a cut.
    objectives
        It aims at ``any`` objective, at the ``built-in`` ones, or only at the ``makespan``.
    needs_due
        A shop in which no job has a due time is refused.
    """

    function: Callable[..., Any]
    name: str = attrs.field(converter=valid_name)
    source: str = ""
    fidelity: Literal["printed", "classic", "reconstructed"] | None = None
    preference: float = 0
    rule: Literal["honours", "chooses", "refuses"] = "honours"
    search: bool = False
    objectives: Literal["any", "built-in", "makespan"] | None = None
    needs_due: bool = False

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

    @property
    def usage(self) -> str:
        """The name with its parameters and their defaults."""
        shown = [
            each.name if each.default is REQUIRED else f"{each.name}={each.show(each.default)}"
            for each in self.parameters.values()
        ]
        return f"{self.name}({', '.join(shown)})" if shown else self.name

    def __call__(self, context: Any, *arguments: Any, **keywords: Any) -> Any:
        values = dict(zip((p.name for p in self.parameters.values()), arguments, strict=False))
        values |= keywords
        for each in self.parameters.values():
            if (value := values.get(each.name, each.default)) is not REQUIRED:
                values[each.name] = each.resolve(value, context.instance)
        return self.function(context, **values)


@overload
def heuristic(function: Callable[..., Any], /, **details: Any) -> Heuristic: ...
@overload
def heuristic(**details: Any) -> Callable[[Callable[..., Any]], Heuristic]: ...
def heuristic(function: Callable[..., Any] | None = None, /, **details: Any) -> Any:
    """Mark a function as a heuristic. Keywords set the attributes of `Heuristic`."""
    if function is None:
        return lambda function: heuristic(function, **details)
    name = getattr(function, "__name__", "").strip("<>_")
    name = name if name.isascii() and name[:1].isalpha() else "unnamed"
    return Heuristic(function, **{"name": name, **details})
