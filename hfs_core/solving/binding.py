"""A spec bound to an installed heuristic, with every name and value checked."""

import contextlib
import functools
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import attrs

from hfs_core.decoding.machine_rules import EARLIEST_END, MachineRule
from hfs_core.decoding.rules import FIFO, Rule
from hfs_core.errors import InputError
from hfs_core.interfaces.heuristics import Heuristic, heuristic
from hfs_core.interfaces.parameters import REQUIRED, Parameter, values_by_key
from hfs_core.interfaces.spec import Spec, Value, as_text, parse
from hfs_core.loading.registry import plugins


@attrs.frozen
class Resolved:
    """A spec's canonical spelling, and the heuristics and rules that it names, nested ones too.

    ``rule`` and ``machine_rule`` are the outer one's own. It can be run again, like a spec.
    """

    name: str
    heuristics: tuple[Heuristic, ...]
    rules: tuple[str, ...]
    rule: Rule | tuple[Rule, ...] | None = None
    machine_rule: MachineRule | None = None


HeuristicLike: TypeAlias = str | Callable[..., Any] | Resolved
RuleLike: TypeAlias = str | Rule | Sequence[str | Rule]

_REVERSE = Parameter("reverse", bool, False)
_OF_THE_CORE = ("reverse", "rule", "machine_rule")


@attrs.frozen(slots=False)
class Binding:
    """A heuristic and its arguments. ``str()`` gives the canonical spelling."""

    heuristic: Heuristic
    values: dict[str, Any]
    rule: Rule | tuple[Rule, ...] | None
    reverse: bool
    nested: tuple["Binding", ...] = ()
    machine_rule: MachineRule | None = None

    def __str__(self) -> str:
        return self._spelling

    @property
    def culprit(self) -> str:
        """The heuristic and its plugin, for an error."""
        return plugins().describe("heuristics", self.heuristic)

    @functools.cached_property
    def _spelling(self) -> str:
        parts = []
        for each in self.heuristic.parameters.values():
            shown = each.show(self.values.get(each.name, each.default))
            if each.always_shown or shown != each.show(each.default):
                parts.append(f"{each.name}={shown}")
        if isinstance(self.rule, tuple):
            parts.append(f"rule=[{', '.join(rule.name for rule in self.rule)}]")
        elif self.rule and (self.rule != FIFO or self.heuristic.rule == "chooses"):
            parts.append(f"rule={self.rule.name}")
        if self.machine_rule not in (None, EARLIEST_END):
            parts.append(f"machine_rule={self.machine_rule.name}")
        if self.reverse:
            parts.append("reverse=true")
        return self.heuristic.name + (f"({', '.join(parts)})" if parts else "")


def bind(wanted: HeuristicLike | None, **more: Any) -> Binding:
    """Check a spec or a function, with further parameters given from Python.

    None stands for the installed heuristic with the highest preference.
    """
    chosen, spec = find_heuristic(wanted)
    try:
        if isinstance(wanted, str) and not (spec.arguments or spec.keywords or more):
            return _at_defaults(chosen)
        return _bind(chosen, spec, more)
    except InputError as error:
        raise InputError(f"{chosen.name}: {error}") from None


@functools.lru_cache(maxsize=256)
def _at_defaults(chosen: Heuristic) -> Binding:
    return _bind(chosen, Spec(chosen.name, [], {}), {})


def find_heuristic(wanted: HeuristicLike | None) -> tuple[Heuristic, Spec]:
    if wanted is None:
        wanted = plugins().default_heuristic()
    if isinstance(wanted, str):
        spec = parse(wanted)
        chosen = plugins().find("heuristics", spec.name)
    elif isinstance(wanted, Resolved):
        chosen, spec = wanted.heuristics[0], parse(wanted.name)
        rules = {"rule": wanted.rule, "machine_rule": wanted.machine_rule}
        spec.keywords.update({key: rule for key, rule in rules.items() if rule})  # type: ignore[misc]
    elif isinstance(wanted, functools.partial) and not wanted.args:
        chosen, spec = find_heuristic(wanted.func)
        given = wanted.keywords.items()
        spec.keywords.update({k.lower(): v for k, v in given if _fits_a_spec(chosen, k.lower(), v)})
        if rest := {key: value for key, value in given if key.lower() not in spec.keywords}:
            chosen = attrs.evolve(chosen, function=functools.partial(chosen.function, **rest))
    elif callable(wanted):
        chosen = wanted if isinstance(wanted, Heuristic) else heuristic(wanted)
        spec = Spec(chosen.name, [], {})
    else:
        raise InputError(f"a heuristic is a name or a function, not {wanted!r}")
    return chosen, spec


def _fits_a_spec(chosen: Heuristic, key: str, value: Any) -> bool:
    with contextlib.suppress(InputError, KeyError):
        if isinstance(value, int | float | str):
            return bool(chosen.parameters[key].convert(str(value)) == value)
    return key in _OF_THE_CORE and key not in chosen.parameters


def is_simple_order(name: str) -> bool:
    return name in ("lpt", "spt") or (name == "random" and name not in plugins().heuristics)


def find_rule(rule: Any) -> Rule | tuple[Rule, ...]:
    """A rule, or one for each stage after the first, from names or as they are."""
    if isinstance(rule, list | tuple) and not isinstance(rule, Spec):
        return tuple(map(_one_rule, rule))
    return _one_rule(rule)


def _one_rule(rule: Any) -> Rule:
    return rule if isinstance(rule, Rule) else plugins().make("rules", str(rule))


def find_machine_rule(rule: object) -> MachineRule | None:
    if rule is None or isinstance(rule, MachineRule):
        return rule
    return plugins().make("machine_rules", str(rule))


def _bind(chosen: Heuristic, spec: Spec, more: dict[str, Any]) -> Binding:
    known = {**chosen.parameters, "reverse": _REVERSE}
    added = [(key.lower(), value) for key, value in more.items()]
    given = values_by_key(spec, chosen.parameters, chosen.usage, added, _OF_THE_CORE)
    rule = find_rule(given.pop("rule")) if given.get("rule") is not None else None
    if chosen.rule == "refuses" and rule not in (None, FIFO):
        raise InputError("it orders the later stages itself, so it cannot honour a rule")
    # A heuristic that has its own parameter of this name keeps it.
    machine_rule = None if "machine_rule" in known else find_machine_rule(given.get("machine_rule"))
    if chosen.rule == "refuses" and machine_rule not in (None, EARLIEST_END):
        raise InputError("it chooses the machines itself, so it cannot honour a machine rule")
    values, nested = {}, []
    for key, each in known.items():
        if key in given:
            value = each.convert(_as_written(given[key]))
            if each.names_heuristic and value is not None:
                if not is_simple_order(value.lower()):
                    nested.append(inner := bind(value))
                    # A nested heuristic inherits the rule, so a plain FIFO must stay written.
                    value = _with_fifo(inner) if inner.rule == FIFO else str(inner)
                else:
                    value = value.lower()
            values[each.name] = value
        elif each.default is REQUIRED:
            raise InputError(f"it needs a value for {each.name}")
    reverse = bool(values.pop("reverse", False))
    return Binding(chosen, values, rule, reverse, tuple(nested), machine_rule)


def _with_fifo(inner: Binding) -> str:
    spec = parse(str(inner))
    return str(spec._replace(keywords={**spec.keywords, "rule": "fifo"}))


def _as_written(value: Any) -> Value:
    if isinstance(value, str | Spec):
        return value
    if isinstance(value, list | tuple):
        return [_as_written(each) for each in value]
    return value.name if isinstance(value, Heuristic) else as_text(str(value))
