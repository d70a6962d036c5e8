"""What the plugins give, and what went wrong with those that give less than they meant to."""

import difflib
import functools
import os
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import click
import pluggy

import hfs_core.hookspecs as hookspecs
from hfs_core.decoding.evaluator import Evaluator
from hfs_core.decoding.machine_rules import MachineRule
from hfs_core.decoding.rules import Rule
from hfs_core.errors import (
    InputError,
    MissingDependency,
    PluginError,
    describe_failure,
    notice,
    unknown_name,
)
from hfs_core.interfaces.formats import InstanceSet, Reader, Writer
from hfs_core.interfaces.heuristics import Heuristic
from hfs_core.interfaces.makers import made_for
from hfs_core.interfaces.parameters import guess
from hfs_core.interfaces.spec import parse
from hfs_core.loading import discovery
from hfs_core.loading.discovery import CORE, Candidate, normalised
from hfs_core.loading.objective_text import read_objective
from hfs_core.model import installed
from hfs_core.model.addition import blaming
from hfs_core.model.arrays import Json
from hfs_core.model.constraint import Constraint
from hfs_core.model.objective import Objective
from hfs_core.model.variant import Variant
from hfs_core.plans.plan import Plan

T = TypeVar("T")
_KINDS: dict[str, type] = {
    "heuristics": Heuristic,
    "rules": Rule,
    "machine_rules": MachineRule,
    "objectives": Objective,
    "constraints": Constraint,
    "variants": Variant,
    "evaluators": Evaluator,
    "plans": Plan,
    "readers": Reader,
    "instance_sets": InstanceSet,
    "writers": Writer,
    "commands": click.Command,
}
_HOOKS = [f"hfs_{kind}" for kind in _KINDS]
_CORE_COMMANDS = ("solve", "compare", "check", "list", "new-plugin")


class Problem(NamedTuple):
    """Something that did not load. ``provider`` is the distribution, or the loose file."""

    provider: str
    reason: str


class Registry:
    """Everything that the plugins give, by name. Get it from `plugins`."""

    heuristics: dict[str, Heuristic]
    rules: dict[str, Rule]
    machine_rules: dict[str, MachineRule]
    objectives: dict[str, Objective]
    constraints: dict[str, type[Constraint]]
    variants: dict[str, type[Variant]]
    evaluators: dict[str, type[Evaluator]]
    plans: dict[str, type[Plan]]
    readers: dict[str, Reader]
    instance_sets: dict[str, InstanceSet]
    writers: dict[str, Writer]
    commands: dict[str, click.Command]

    def __init__(self, directories: Iterable[str | Path], disabled: Iterable[str]) -> None:
        self.directories = tuple(dict.fromkeys(Path(each).resolve() for each in directories))
        self.disabled = tuple(sorted({normalised(name) for name in disabled if name.strip()}))
        self.problems: list[Problem] = []
        self.unavailable: list[Problem] = []
        self.failed_evaluators: set[type[Evaluator]] = set()
        self.versions: dict[str, str] = {}
        self._providers = {("commands", name): CORE for name in _CORE_COMMANDS}
        self._made: dict[tuple[str, str], Rule | MachineRule | Objective] = {}
        self._plugins: list[Candidate] = []
        self._manager = pluggy.PluginManager("hfs")
        self._manager.add_hookspecs(hookspecs)
        for candidate in self._candidates():
            self._register(candidate)
        for kind in _KINDS:
            setattr(self, kind, self._collect(kind))
        known = {"", *self.evaluators}
        self.evaluators = {name: e for name, e in self.evaluators.items() if e.family in known}
        self.plans = {name: each for name, each in self.plans.items() if each.family in known}

    def family(self, name: str) -> list[type[Evaluator]]:
        """The evaluator of this name, and then those that answer to its name too."""
        head = self.find("evaluators", name)
        return [head, *(each for each in self.evaluators.values() if each.family == head.name)]

    def gather(self, hook: str, wanted: type[T]) -> list[T]:
        """What the plugins give through a hook that is a plugin's own, and not the core's.

        They mark it ``@hookimpl(optionalhook=True)``. One that fails is left out, with a notice.
        """

        def checked(items: object) -> list[T]:
            if not isinstance(items, list) or not all(isinstance(e, wanted) for e in items):
                raise TypeError(f"it must return a list of {wanted.__name__}")
            return items

        known = len(self.problems)
        found = [item for _, _, item in self._answers(hook, checked)]
        for each in self.problems[known:]:
            notice(f"{each.provider}: {each.reason}")
        return found

    def provider(self, kind: str, name: str) -> str:
        """The distribution or file that gives, say, ``("heuristics", "dispatch")``."""
        return self._providers[kind, name.partition("(")[0]]

    def find(self, kind: str, name: str) -> Any:
        """Look a name up in any letter case, or raise an error with the nearest match."""
        known = getattr(self, kind)
        if name.lower() in known:
            return known[name.lower()]
        raise self.unknown(kind, name.lower(), known)

    def make(self, kind: str, text: str) -> Any:
        """The rule or objective of a spec, such as ``atc`` or ``atc(k=3)``."""
        if "(" not in text:
            return self.find(kind, text)
        spec = parse(text)
        item = made_for(self.find(kind, spec.name), spec)
        # One spelling gives one object, so that it equals itself, and is compiled only once.
        return self._made.setdefault((kind, item.name), item)

    def unknown(self, kind: str, name: str, known: Iterable[str]) -> InputError:
        """The error for a name that no plugin gives, with the likely reason."""
        noun = kind[:-1].replace("_", " ")
        error = unknown_name(noun, name, known)
        for problems, verb in (
            (self.problems, "did not load"),
            (self.unavailable, "cannot run here"),
        ):
            for each in problems:
                if name and normalised(name) in normalised(each.provider):
                    return InputError(f"{error} {each.provider} {verb}: {each.reason}")
        off = f" These are switched off: {', '.join(self.disabled)}." if self.disabled else ""
        return InputError(
            f"{error} Other {noun}s come from plugins, and hfs list shows those that you have.{off}"
            " The README of hfs names the rest; in a clone, `pip install . plugins/*` adds all."
        )

    def default_heuristic(self) -> Heuristic:
        """The one with the highest preference."""
        return max(self.heuristics.values(), key=lambda each: each.preference)

    def gives(self, kind: str, item: Any) -> bool:
        """Whether the item is an installed one, or was made from one by `make`."""
        return item is getattr(self, kind).get(item.name, self._made.get((kind, item.name)))

    def describe(self, kind: str, item: Any) -> str:
        """Such as ``heuristic dispatch (from hfs-core)``, to name a culprit."""
        installed = self.gives(kind, item)
        origin = f" (from {self.provider(kind, item.name)})" if installed else ""
        return f"{kind[:-1]} {item.name}{origin}"

    def _candidates(self) -> Iterable[Candidate]:
        yield from discovery.built_in()
        found = discovery.installed()
        found += [each for folder in self.directories for each in discovery.loose(folder)]
        unused = set(self.disabled)
        for candidate in found:
            names = {normalised(candidate.name), normalised(candidate.provider)}
            unused -= names
            if names.isdisjoint(self.disabled):
                yield candidate
        for name in sorted(unused):
            notice(f"there is no plugin {name!r} to switch off")

    def _register(self, candidate: Candidate) -> None:
        def report(reason: str) -> None:
            self.problems.append(Problem(candidate.provider, reason))

        for other in self._plugins:
            if other.name == candidate.name:
                report(f"the plugin name {candidate.name!r} is also used by {other.provider}")
        try:
            module = candidate.load()
            # Registered by number, so that a repeated name drops nothing.
            self._manager.register(module, str(len(self._plugins)))
        except MissingDependency as error:
            return self._lacks(candidate, error)
        except PluginError as error:
            return report(str(error))
        except (Exception, SystemExit) as error:
            return report(describe_failure(error))
        self._plugins.append(candidate)
        self.versions[candidate.provider] = candidate.version
        hooks = [hook.name for hook in self._manager.get_hookcallers(module) or []]
        unmarked = [name for name in _HOOKS if hasattr(module, name) and name not in hooks]
        for name in unmarked:
            report(f"{name} lacks the @hookimpl decorator")
        for name in set(hooks) - set(_HOOKS):
            impls = getattr(self._manager.hook, name).get_hookimpls()
            if not all(impl.optionalhook for impl in impls if impl.plugin is module):
                nearest = difflib.get_close_matches(name, _HOOKS, n=1, cutoff=0)[0]
                report(f"unknown hook {name}; did you mean {nearest}?")
        if not hooks and not unmarked:
            report("it implements no hook; add @hookimpl def hfs_heuristics(): return [...]")

    def _lacks(self, plugin: Candidate, error: MissingDependency) -> None:
        if (problem := Problem(plugin.provider, str(error))) not in self.unavailable:
            self.unavailable.append(problem)

    def _answers(
        self, hook: str, checked: Callable[[object], list[T]]
    ) -> Iterator[tuple[bool, Candidate, T]]:
        """One implementation at a time, so that a failure costs only its own plugin."""
        caller = getattr(self._manager.hook, hook, None)
        for impl in caller.get_hookimpls() if caller else ():
            plugin = self._plugins[int(impl.plugin_name)]
            try:
                yield from [(bool(impl.trylast), plugin, item) for item in checked(impl.function())]
            except MissingDependency as error:
                self._lacks(plugin, error)
            except (Exception, SystemExit) as error:
                problem = Problem(plugin.provider, f"{hook}: {describe_failure(error)}")
                self.problems += [problem] * (problem not in self.problems)

    def _collect(self, kind: str) -> dict[str, Any]:
        given = self._answers(f"hfs_{kind}", functools.partial(_checked_items, kind))
        found = {}
        for gives_way, plugin, item in sorted(given, key=lambda each: _claim(*each)):
            name = item.name.lower()
            if owner := self._providers.get((kind, name)):
                reason = f"the {kind[:-1]} name {name!r} is already taken by {owner}"
                (self.unavailable if gives_way else self.problems).append(
                    Problem(plugin.provider, reason)
                )
            else:
                found[name], self._providers[kind, name] = item, plugin.provider
        return found


def _checked_items(kind: str, items: Any) -> list[Any]:
    wanted = _KINDS[kind]
    if not isinstance(items, Iterable):
        raise TypeError(f"it must return a list, not {type(items).__name__}")
    items = list(items)
    for item in items:
        if kind in ("constraints", "variants", "evaluators", "plans"):
            fits = isinstance(item, type) and issubclass(item, wanted) and hasattr(item, "name")
        else:
            fits = isinstance(item, wanted)
        if not fits:
            advice = "; mark it with @heuristic" if kind == "heuristics" else ""
            label = getattr(item, "__name__", item)
            raise TypeError(f"{label!r} is not a named {wanted.__name__}{advice}")
    return items


def _claim(gives_way: bool, plugin: Candidate, item: Any) -> int:
    """A contested name goes to the core, then to the distribution that is called after it.

    A hook marked ``trylast`` gives way to all, so that a new plugin takes no name from an old one.
    """
    if gives_way:
        return 3
    if plugin.provider == CORE:
        return 0
    return 1 if normalised(plugin.provider) == normalised(f"hfs-{item.name}") else 2


_current: Registry | None = None


def load_plugins(directories: Iterable[str | Path] = (), disabled: Iterable[str] = ()) -> Registry:
    """Discover the plugins anew, for the whole process.

    Parameters
    ----------
    directories
        Folders whose ``.py`` files are plugins too.
    disabled
        Plugins or distributions to leave out, beside those in ``HFS_DISABLE``.
    """
    global _current
    directories = [directories] if isinstance(directories, str | Path) else directories
    disabled = [disabled] if isinstance(disabled, str) else disabled
    _current = Registry(directories, [*disabled, *os.environ.get("HFS_DISABLE", "").split(",")])
    return _current


def plugins() -> Registry:
    """What the plugins give. The first call discovers them.

    It has the dictionaries ``heuristics``, ``rules``, ``machine_rules``, ``objectives``,
    ``constraints``, ``variants``, ``evaluators``, ``plans``, ``readers``, ``writers``,
    ``instance_sets`` and ``commands``, and the list ``problems``. ``gather(name, type)`` calls a
    hook of your own.
    """
    return _current or load_plugins()


def make_variant(name: str, data: dict[str, Json]) -> Variant:
    """The installed variant of this name, from its JSON data."""
    kind: type[Variant] = plugins().find("variants", name)
    with blaming(kind):
        return kind.from_data(data)


def make_constraint(name: str, data: dict[str, Json]) -> Constraint | Variant:
    """The installed constraint of this name, from its JSON data; or else such a variant."""
    found = plugins()
    if name.lower() in found.variants and name.lower() not in found.constraints:
        return make_variant(name, data)
    kind: type[Constraint] = found.find("constraints", name)
    with blaming(kind):
        return kind.from_data(data)


def _name_and_data(text: str, noun: str) -> tuple[str, dict[str, Json]]:
    spec = parse(text)
    if spec.arguments:
        raise InputError(f"give each value of a {noun} its key, as in {spec.name}(key=value)")
    values = spec.keywords.items()
    return spec.name, {key: _with_nulls(guess(value), noun) for key, value in values}


def _with_nulls(value: Json, noun: str) -> Json:
    """A constraint's data is written as in JSON, where ``null`` means no limit."""
    if isinstance(value, list):
        return [_with_nulls(each, noun) for each in value]
    return None if (noun, value) == ("constraint", "null") else value


installed.by_name["objective"] = lambda text: read_objective(
    text, functools.partial(plugins().make, "objectives"), plugins().objectives
)
installed.by_name["variant"] = lambda text: make_variant(*_name_and_data(text, "variant"))
installed.by_name["constraint"] = lambda text: make_constraint(*_name_and_data(text, "constraint"))
