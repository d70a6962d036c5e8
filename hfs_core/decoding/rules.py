"""Rules: how a stage after the first picks the next job from its queue."""

import enum
import functools
from collections.abc import Callable, Sequence
from typing import Any, cast

import attrs
import numpy as np

from hfs_core.decoding.machine_rules import EARLIEST_END, MachineRule
from hfs_core.decoding.queues import FACTS, OF_THE_MACHINE, LowestIndex, Queue, Waiting
from hfs_core.decoding.rule_state import Copies
from hfs_core.errors import InputError, PluginError, describe_failure
from hfs_core.formulas.formula import Formula
from hfs_core.formulas.text import parse_formula
from hfs_core.formulas.tracing import traced
from hfs_core.model.instance import Instance
from hfs_core.model.names import valid_name


def _as_index(index: Callable[[Waiting], float] | str | None) -> Callable[[Waiting], float] | None:
    return parse_formula(index, FACTS) if isinstance(index, str) else index


@attrs.frozen
class Rule:
    """A dispatching rule. Give ``priority``, ``index`` or ``pick``; with none, it is FIFO.

    hfs calls an index with unknown numbers, and follows each of its ``if``s. That gives a formula,
    which hfs-numba runs with no compiling. This works for arithmetic, ``min``, ``max``, ``abs``,
    rounding, ``sqrt``, the logarithms, ``exp``, ``tanh``, ``sin`` and ``cos``, and for helper
    functions made of those. Text has the same names, and ``a if condition else b``. ``1 / 0``,
    ``log(0)`` and ``exp(1000)`` are infinite, and no errors. A value that is not a number goes
    last.

    Each decoding gets a copy of a function's object, closure, defaults and globals, and of those of
    your functions that it calls. It gets the same one of these: a list that is only appended to, as
    a log; a cached function; an array above 1 MB; an open file; an object of a library other than
    NumPy; an attribute of a class or a module; a global that a method uses.

    Attributes
    ----------
    priority, arrival_weight
        The job with the lowest ``priority(instance)[job, stage] + arrival_weight * arrival`` goes
        first; ties go to the earlier arrival. Both are in ticks. This form runs compiled.
    index
        ``index(job)`` gives a number for a `Waiting` job, and the lowest goes first. It runs
        compiled if it keeps to arithmetic, ``if``, ``min``, ``max`` and ``math``. It may be a
        formula as text, such as ``"time / weight"``.
    pick
        ``pick(queue, clock)`` returns one of ``queue.jobs``. This form runs at Python's speed.
        It may keep state: each decoding calls a new copy of it.
    needs_due
        A shop in which no job has a due time is refused.
    sees_machine
        A machine asks for a job, and gets the one that is chosen. An index that is a formula, and
        reads what is on the machine, needs no such mark.
    """

    name: str = attrs.field(converter=valid_name)
    priority: Callable[[Instance], Any] | None = None
    arrival_weight: float = attrs.field(default=0.0, converter=float)
    pick: Callable[[Queue, int], int] | None = attrs.field(default=None, kw_only=True)
    index: Callable[[Waiting], float] | None = attrs.field(
        default=None, kw_only=True, converter=_as_index
    )
    help: str = attrs.field(default="", kw_only=True)
    needs_due: bool = attrs.field(default=False, kw_only=True)
    sees_machine: bool = attrs.field(default=False, kw_only=True)
    maker: Callable[..., "Rule"] | None = attrs.field(default=None, kw_only=True, repr=False)

    def __attrs_post_init__(self) -> None:
        if self.index and (self.pick is None or isinstance(self.pick, LowestIndex)):
            object.__setattr__(self, "pick", LowestIndex(self.index))
        elif self.index:
            raise InputError(f"rule {self.name}: give index or pick, not both")
        if self.pick and (self.priority or self.arrival_weight):
            other = "index" if self.index else "pick"
            raise InputError(f"rule {self.name}: give priority or {other}, not both")
        if self.sees_machine and not self.pick:
            raise InputError(f"rule {self.name}: only an index or a pick can see the machine")
        if not np.isfinite(self.arrival_weight):
            raise InputError(f"rule {self.name}: arrival_weight must be finite")

    def ask(self, queue: Queue, clock: int) -> int:
        """For a decoder: the place in the queue of the job that ``pick`` picks."""
        assert self.pick is not None
        waiting = queue.jobs.tolist()
        try:
            job = self.pick(queue, clock)
        except Exception as error:
            raise PluginError(f"rule {self.name} failed: {describe_failure(error)}") from error
        if not isinstance(job, int | np.integer) or job not in waiting:
            raise PluginError(f"rule {self.name} picked {job!r}, which is not one of queue.jobs")
        return int(waiting.index(job))


FIFO = Rule("fifo", help="Earliest arrival at the stage.")
RANDOM = Rule("random", help="Uniformly at random, from the run's seed.")


class RuleKind(enum.IntEnum):
    """Tells an evaluator which form a stage's rule has."""

    FIFO = 0
    LINEAR = 1
    RANDOM = 2
    PYTHON = 3


@attrs.frozen(eq=False, slots=False)
class StageRules:
    """The rule of every stage of one shop, worked out into arrays for evaluators.

    The first stage is FIFO, and takes the jobs in the sequence's order.
    """

    rules: tuple[Rule, ...]
    kinds: tuple[RuleKind, ...]
    priority: Any  # float64 [stage, job]
    arrival_weight: Any  # float64 [stage]
    machine_rule: MachineRule | None = None  # None for the earliest end

    @classmethod
    def of(
        cls,
        instance: Instance,
        rule: Rule | Sequence[Rule] = FIFO,
        machine_rule: MachineRule | None = None,
    ) -> "StageRules":
        if rule is FIFO and machine_rule is None:
            zeros, count = np.zeros(instance.times.shape[::-1]), instance.n_stages
            return cls((FIFO,) * count, (RuleKind.FIFO,) * count, zeros, np.zeros(count))
        later = [rule] * (instance.n_stages - 1) if isinstance(rule, Rule) else list(rule)
        if len(later) != instance.n_stages - 1:
            raise InputError(
                f"a list of rules needs one for each stage after the first: "
                f"{instance.n_stages - 1} for this shop, not {len(later)}"
            )
        rules = (FIFO, *later)
        priority = np.zeros((instance.n_stages, instance.n_jobs))
        tables: dict[int, Any] = {}
        for stage, each in enumerate(rules):
            if each.needs_due:
                instance.require_due(f"the rule {each.name}")
            if each.priority is not None:
                if id(each) not in tables:
                    tables[id(each)] = _priorities(each.name, each.priority, instance)
                priority[stage] = tables[id(each)][:, stage]
        weights = np.array([each.arrival_weight for each in rules])
        own = None if machine_rule is EARLIEST_END else machine_rule
        if own:
            own.table(instance)  # A shop that lacks the rule's data is refused at once.
        return cls(rules, tuple(map(_kind, rules)), priority, weights, own)

    @functools.cached_property
    def formulas(self) -> tuple[Formula | None, ...]:
        """Each stage's index, if it is a formula. A later change to its globals does not count."""
        indices = {id(each.index): each.index for each in self.rules if each.index}
        found = {key: traced(index, Waiting.of, FACTS) for key, index in indices.items()}
        return tuple(found.get(id(each.index)) for each in self.rules)

    @functools.cached_property
    def sees_machine(self) -> tuple[bool, ...]:
        """For each stage, whether a machine asks its rule for a job."""
        return tuple(
            rule.sees_machine or bool(formula and formula.facts.intersection(OF_THE_MACHINE))
            for rule, formula in zip(self.rules, self.formulas, strict=True)
        )

    def fresh(self) -> "StageRules":
        """These rules for one decoding: what a ``pick`` remembers there, no other decoding sees."""
        if RuleKind.PYTHON not in self.kinds:
            return self
        originals, copies = self._copies
        new = {id(rule): _with(rule, copy) for rule, copy in zip(originals, copies(), strict=True)}
        return attrs.evolve(self, rules=tuple(new.get(id(rule), rule) for rule in self.rules))

    @functools.cached_property
    def _copies(self) -> tuple[list[Rule], Copies[Callable[..., float] | None]]:
        rules = list({id(rule): rule for rule in self.rules if _may_keep_state(rule)}.values())
        # They are copied together, since two rules may have one state.
        return rules, Copies(*(rule.index or rule.pick for rule in rules))


def _may_keep_state(rule: Rule) -> bool:
    return bool(rule.pick) and not isinstance(rule.index, Formula)


def _with(rule: Rule, function: Callable[..., float] | None) -> Rule:
    if rule.index:
        return attrs.evolve(rule, index=function)
    return attrs.evolve(rule, pick=cast(Callable[[Queue, int], int], function))


def _kind(rule: Rule) -> RuleKind:
    if rule.pick:
        return RuleKind.PYTHON
    if rule.priority or rule.arrival_weight < 0:
        return RuleKind.LINEAR
    return RuleKind.RANDOM if rule == RANDOM else RuleKind.FIFO


def _priorities(name: str, priority: Callable[[Instance], Any], instance: Instance) -> Any:
    try:
        [unused] = Copies(priority)()
        table = np.asarray(unused(instance), dtype=np.float64)
    except Exception as error:
        raise PluginError(f"rule {name} failed: {describe_failure(error)}") from error
    if table.shape not in (instance.times.shape, (instance.n_jobs, 1)):
        raise PluginError(
            f"rule {name} must give priority[job, stage] of shape {instance.times.shape}, "
            f"not {table.shape}"
        )
    table = np.where(instance.times > 0, table, 0.0)
    if np.isnan(table).any():
        raise PluginError(f"rule {name} gave a priority that is not a number")
    return table
