"""A formula from text such as ``max(due - clock, 0) / time``. It is parsed, never evaluated."""

import ast
import math
import operator
from collections.abc import Callable, Collection

from hfs_core.errors import InputError, unknown_name
from hfs_core.formulas.arithmetic import FUNCTIONS, OF_MATH, Real, Value, apply
from hfs_core.formulas.formula import Formula, Recording

_SIGNS: dict[type, Callable[..., Value]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.FloorDiv: operator.floordiv,
    ast.Mod: operator.mod,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: lambda left, right: apply("equal", left, right),
    ast.NotEq: lambda left, right: 1 - apply("equal", left, right),
}
_CALLS = {name: FUNCTIONS[getattr(math, name)] for name in OF_MATH}
_CALLS |= {each.__name__: FUNCTIONS[each] for each in (abs, min, max)}


def parse_formula(text: str, facts: Collection[str]) -> Formula:
    """The text is in Python's own syntax, and its names are the ``facts``."""
    recording = Recording()

    def value(node: ast.expr) -> Value:
        match node:
            case ast.Constant(int(number) | float(number)):
                return Real(number)
            case ast.Name("inf"):
                return Real(math.inf)
            case ast.Name(name):
                if name not in facts:
                    raise unknown_name("name", name, facts)
                return recording.fact(name)
            case ast.BinOp(left, sign, right) | ast.Compare(left, [sign], [right]) if (
                type(sign) in _SIGNS
            ):
                return _SIGNS[type(sign)](value(left), value(right))
            case ast.UnaryOp(prefix, operand) if type(prefix) in _SIGNS:
                return _SIGNS[type(prefix)](value(operand))
            case ast.IfExp(condition, chosen, other):
                return apply("where", value(condition), value(chosen), value(other))
            case ast.Call(ast.Name(name), arguments, []):
                if name not in _CALLS:
                    raise unknown_name("function", name, _CALLS)
                takes_several = name in ("min", "max")
                if not arguments or (len(arguments) > 1) != takes_several:
                    wanted = "two values or more" if takes_several else "one value"
                    raise InputError(f"{name} takes {wanted}")
                return _CALLS[name](*map(value, arguments))
        advice = "; write ** for a power" if "^" in ast.unparse(node) else ""
        raise InputError(f"{ast.unparse(node)[:80]} is not arithmetic{advice}")

    try:
        return recording.formula(value(ast.parse(text.strip(), mode="eval").body))
    except (RecursionError, MemoryError):
        reason = "it is nested too deeply"
    except (SyntaxError, ValueError, OverflowError) as error:
        reason = getattr(error, "msg", str(error))
    raise InputError(f"cannot read the formula {text[:200]!r}: {reason}")
