"""Parameters: read from a function's signature, and given values from a spec."""

import contextlib
import inspect
import math
import re
import types
import typing
from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction
from typing import Any, Literal, TypeAlias, TypeVar

import attrs

from hfs_core.errors import InputError, unknown_name
from hfs_core.interfaces.spec import Spec, Value, as_text, parse
from hfs_core.model.instance import Instance
from hfs_core.model.signatures import signature_of

REQUIRED = inspect.Parameter.empty
_FACTOR = r"(?:[nm]|\d{1,9}(?:\.\d{1,9})?)"
_SIZE = re.compile(rf"{_FACTOR}(?:[*/]{_FACTOR}){{0,5}}")
_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}

T = TypeVar("T")
Kind: TypeAlias = type | tuple[object, ...] | None
Guessed: TypeAlias = bool | int | float | str | list["Guessed"] | None


@attrs.frozen
class Parameter:
    """One parameter. ``kind`` is int, float, bool, str, list, a tuple of choices, or None."""

    name: str
    kind: Kind = None
    default: object = REQUIRED
    minimum: float | None = None
    maximum: float | None = None
    always_shown: bool = False
    names_heuristic: bool = False
    keyword_only: bool = False

    def convert(self, value: Value, may_be_size: bool = True) -> Any:
        """The value that the text stands for. A size such as ``n/2`` stays text until `resolve`."""
        text = value if isinstance(value, str) else as_text(value)
        word = text.lower().replace(" ", "")
        if word == "none" and self.default is None:
            return None
        if isinstance(self.kind, tuple):
            choices = {str(choice).lower(): choice for choice in self.kind}
            return self._look_up(word, choices, " or ".join(choices))
        if self.kind is bool:
            return self._look_up(word, _TRUTH, "true or false")
        if self.kind in (int, float):
            return self._number(word, may_be_size)
        return text if self.kind is str else guess(value)

    def resolve(self, value: object, instance: Instance) -> object:
        """Work out a size for the shop, rounded down for an int, and within the limits."""
        if self.kind not in (int, float) or not isinstance(value, str):
            return value
        size, sizes = Fraction(1), {"n": instance.n_jobs, "m": instance.n_stages}
        for operator, factor in re.findall(r"([*/]?)([^*/]+)", value):
            size *= Fraction(sizes.get(factor, factor)) ** (-1 if operator == "/" else 1)
        size = size if self.minimum is None else max(size, Fraction(self.minimum))
        size = size if self.maximum is None else min(size, Fraction(self.maximum))
        return int(size) if self.kind is int else float(size)

    def show(self, value: object) -> str:
        """The value as a canonical spec writes it."""
        if isinstance(value, list | tuple):
            return f"[{', '.join(map(self.show, value))}]"
        if isinstance(value, bool) or value is None:
            return str(value).lower()
        if isinstance(value, float):
            return repr(value).removesuffix(".0")
        return as_text(value) if isinstance(value, str) and not self.names_heuristic else str(value)

    def _look_up(self, word: str, choices: Mapping[str, T], wanted: str) -> T:
        if word not in choices:
            raise InputError(f"{self.name} must be {wanted}, not {word!r}")
        return choices[word]

    def _number(self, word: str, may_be_size: bool) -> float | str:
        if may_be_size and _SIZE.fullmatch(word) and re.search("[nm]", word):
            if re.search(r"/0+(\.0+)?($|[*/])", word):
                raise InputError(f"{self.name}={word} divides by zero")
            return word
        try:
            number = float(word)
        except ValueError:
            number = math.nan
        if not math.isfinite(number) or (self.kind is int and number % 1):
            wanted = "a whole number" if self.kind is int else "a number"
            wanted += " or a size such as n/2" * may_be_size
            raise InputError(f"{self.name} must be {wanted}, not {word!r}")
        if self.minimum is not None and number < self.minimum:
            raise InputError(f"{self.name} must be at least {self.minimum}, not {word}")
        if self.maximum is not None and number > self.maximum:
            raise InputError(f"{self.name} must be at most {self.maximum:,}, not {word}")
        return int(word if word.isdecimal() else number) if self.kind is int else number


def parameter(
    default: object,
    *,
    minimum: float | None = None,
    maximum: float | None = None,
    always_shown: bool = False,
    names_heuristic: bool = False,
) -> Any:
    """A default with more to say, as in ``x: int = parameter("n/2", minimum=1)``.

    Parameters
    ----------
    default
        For a number, this may be a size in jobs ``n`` and stages ``m``.
    minimum, maximum
        A value outside them is refused; a size is moved to the nearer one.
    always_shown
        Keep the parameter in the canonical spelling even at its default.
    names_heuristic
        The value is a heuristic's spec, ``lpt``, ``spt`` or ``random``. It is checked at once.
    """
    return Parameter("", None, default, minimum, maximum, always_shown, names_heuristic)


def parameters_of(function: Callable[..., object], skipped: int = 1) -> dict[str, Parameter]:
    """The function's parameters. The first of a heuristic is the context, which is skipped."""
    found = {}
    for each in list(signature_of(function).parameters.values())[skipped:]:
        if each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD):
            continue
        given = each.default if isinstance(each.default, Parameter) else parameter(each.default)
        found[each.name.lower()] = attrs.evolve(
            given,
            name=each.name,
            kind=_kind(_evaluated(each.annotation, function), given.default),
            keyword_only=each.kind == each.KEYWORD_ONLY,
        )
    return found


def usage_of(name: str, parameters: Mapping[str, Parameter]) -> str:
    """The name with its parameters and their defaults."""
    shown = [
        each.name if each.default is REQUIRED else f"{each.name}={each.show(each.default)}"
        for each in parameters.values()
    ]
    return f"{name}({', '.join(shown)})" if shown else name


def values_by_key(
    spec: Spec,
    parameters: Mapping[str, Parameter],
    usage: str,
    more: Iterable[tuple[str, Value]] = (),
    other_keys: Iterable[str] = (),
) -> dict[str, Value]:
    """Each value of the spec, and of ``more``, under its parameter's name in lower case."""
    positional = [key for key, each in parameters.items() if not each.keyword_only]
    if len(spec.arguments) > len(positional):
        raise InputError(f"too many values; it takes {usage}")
    given, known = dict(zip(positional, spec.arguments, strict=False)), [*parameters, *other_keys]
    for key, value in (*spec.keywords.items(), *more):
        if key in given:
            raise InputError(f"{key} is given twice")
        if key not in known:
            raise unknown_name("parameter", key, known)
        given[key] = value
    return given


def _evaluated(annotation: object, function: Callable[..., object]) -> object:
    """One at a time, so that an annotation that fails does not cost the others."""
    if isinstance(annotation, str):
        with contextlib.suppress(Exception):
            holder = types.SimpleNamespace(__annotations__={"it": annotation})
            return typing.get_type_hints(holder, inspect.unwrap(function).__globals__)["it"]
    return annotation


def _kind(annotation: object, default: object) -> Kind:
    origin, arguments = typing.get_origin(annotation), typing.get_args(annotation)
    if origin is Literal:
        return arguments
    if origin in (typing.Union, types.UnionType):
        options = [option for option in arguments if option is not type(None)]
        return _kind(options[0], default) if len(options) == 1 else None
    if isinstance(annotation, type) and annotation in (int, float, bool, str):
        return annotation
    # An unannotated `weight=1` may well be given 0.5, so an int default settles nothing.
    return type(default) if type(default) in (float, bool, str) else None


def guess(value: Value) -> Guessed:
    """What a value of no declared kind most likely stands for."""
    if isinstance(value, list):
        return [guess(each) for each in value]
    if isinstance(value, Spec):
        return str(parse(str(value)))
    for number in (int, float):
        with contextlib.suppress(ValueError):
            return number(value)
    return {"true": True, "false": False, "none": None}.get(value.lower(), value)
