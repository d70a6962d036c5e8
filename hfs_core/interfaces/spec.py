"""The grammar of ``name(value, key=value)``. It is parsed, never evaluated."""

import re
from typing import NamedTuple, TypeAlias

from hfs_core.errors import InputError

_TOKEN = re.compile(r"""\s*("[^"]*"|'[^']*'|[()\[\],=]|[^()\[\],="']+|.)""", re.DOTALL)
_DEEPEST = 20

Value: TypeAlias = "str | Spec | list[Value]"


class Spec(NamedTuple):
    """A call as it was written. Plain values are text, in their own letter case."""

    name: str
    arguments: list[Value]
    keywords: dict[str, Value]

    def __str__(self) -> str:
        parts = [*map(as_text, self.arguments)]
        parts += [f"{key}={as_text(value)}" for key, value in self.keywords.items()]
        return f"{self.name}({', '.join(parts)})" if parts else self.name


def as_text(value: Value) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(as_text, value))}]"
    if isinstance(value, str) and (not value or re.search(r"""[()\[\],="']|^\s|\s$""", value)):
        return f"'{value}'" if '"' in value else f'"{value}"'
    return str(value)


def parse(text: str) -> Spec:
    """Read ``name`` or ``name(value, key=value)``."""
    if text.isidentifier():
        return Spec(text.lower(), [], {})
    tokens = [token.strip() for token in _TOKEN.findall(text.strip())][::-1]
    try:
        value = _value(tokens, 0)
        if tokens:
            raise ValueError(f"unexpected {tokens[-1]!r}")
        if isinstance(value, list):
            raise ValueError("it must start with a name")
    except ValueError as reason:
        raise InputError(
            f"cannot read {text[:200]!r}: {reason}. Write name or name(value, key=value)."
        ) from None
    return value if isinstance(value, Spec) else Spec(value.lower(), [], {})


def _value(tokens: list[str], depth: int) -> Value:
    if depth > _DEEPEST:
        raise ValueError("it is nested too deeply")
    if not tokens:
        raise ValueError("it ends too early")
    token = tokens.pop()
    if token == "[":
        values, keywords = _arguments(tokens, "]", depth)
        if keywords:
            raise ValueError("a list takes no keys")
        return values
    if token in set("()],=\"'"):
        raise ValueError(f"unexpected {token!r}")
    if token[0] in "\"'":
        return token[1:-1]
    if tokens[-1:] == ["("]:
        tokens.pop()
        return Spec(token.lower(), *_arguments(tokens, ")", depth))
    return token


def _arguments(tokens: list[str], closer: str, depth: int) -> tuple[list[Value], dict[str, Value]]:
    values: list[Value] = []
    keywords: dict[str, Value] = {}
    while tokens[-1:] != [closer]:
        if tokens[-2:-1] == ["="]:
            key, _ = tokens.pop().lower(), tokens.pop()
            if key in keywords:
                raise ValueError(f"{key} is given twice")
            keywords[key] = _value(tokens, depth + 1)
        elif keywords:
            raise ValueError("a value without a key follows one with a key")
        else:
            values.append(_value(tokens, depth + 1))
        if tokens[-1:] == [","]:
            tokens.pop()
        elif tokens[-1:] != [closer]:
            raise ValueError(f"expected ',' or {closer!r}")
    tokens.pop()
    return values, keywords
