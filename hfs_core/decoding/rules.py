"""Rules: how a stage after the first picks the next job from its queue."""

import enum
import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, cast

import attrs
import numpy as np

from hfs_core.decoding.rule_state import Copies
from hfs_core.errors import InputError, PluginError, describe_failure
from hfs_core.limits import NO_DUE
from hfs_core.model.arrays import Ints
from hfs_core.model.instance import Instance
from hfs_core.model.names import valid_name


@attrs.frozen
class Queue:
    """The jobs that wait at a stage, earliest arrival first, with their arrivals in ticks."""

    instance: Instance
    stage: int
    jobs: Ints
    arrivals: Ints

    @property
    def times(self) -> Ints:
        """The waiting jobs' times at this stage, in ticks."""
        return self.instance.times[self.jobs, self.stage]

    @property
    def release(self) -> Ints:
        return self.instance.release[self.jobs]

    @property
    def due(self) -> Ints:
        return self.instance.due[self.jobs]

    @property
    def weights(self) -> Any:
        return self.instance.weights[self.jobs]


class Waiting(NamedTuple):
    """One job of a queue, for a rule's ``index``. All are floats, and times are in ticks.

    ``time`` is at this stage, and ``mean_time`` is its mean over the queue. ``work_left`` includes
    this stage. ``due`` is infinite for a job that has none.
    """

    clock: float
    arrival: float
    time: float
    work_left: float
    release: float
    due: float
    weight: float
    mean_time: float


@attrs.frozen
class _LowestIndex:
    """A rule's ``index`` as a ``pick``, for the decoders that do not compile it."""

    index: Callable[[Waiting], float]

    def __call__(self, queue: Queue, clock: int) -> int:
        if len(jobs := queue.jobs) == 1:
            return jobs[0]
        left, times = queue.instance.times[jobs, queue.stage :].sum(axis=1), queue.times
        due, mean = np.where(queue.due == NO_DUE, np.inf, queue.due), times.sum() / len(jobs)
        columns = clock, queue.arrivals, times, left, queue.release, due, queue.weights, mean
        # As in compiled code, a division by 0 is no error, and "not a number" goes last.
        with np.errstate(all="ignore"):
            rows = np.array(np.broadcast_arrays(*columns), np.float64).T
            indices = [float(self.index(Waiting(*row))) for row in rows]
        return jobs[np.fmin(indices, math.inf).argmin()]


@attrs.frozen
class Rule:
    """A dispatching rule. Give ``priority``, ``index`` or ``pick``; with none, it is FIFO.

    Attributes
    ----------
    priority, arrival_weight
        The job with the lowest ``priority(instance)[job, stage] + arrival_weight * arrival`` goes
        first; ties go to the earlier arrival. Both are in ticks. This form runs compiled.
    index
        ``index(job)`` gives a number for a `Waiting` job, and the lowest goes first. An evaluator
        may compile it, so keep to arithmetic, ``if``, ``min``, ``max`` and ``math``.
    pick
        ``pick(queue, clock)`` returns one of ``queue.jobs``. This form runs at Python's speed.
        It may keep state: each decoding calls a new copy of it.
    needs_due
        A shop in which no job has a due time is refused.
    """

    name: str = attrs.field(converter=valid_name)
    priority: Callable[[Instance], Any] | None = None
    arrival_weight: float = attrs.field(default=0.0, converter=float)
    pick: Callable[[Queue, int], int] | None = attrs.field(default=None, kw_only=True)
    index: Callable[[Waiting], float] | None = attrs.field(default=None, kw_only=True)
    help: str = attrs.field(default="", kw_only=True)
    needs_due: bool = attrs.field(default=False, kw_only=True)
    maker: Callable[..., "Rule"] | None = attrs.field(default=None, kw_only=True, repr=False)

    def __attrs_post_init__(self) -> None:
        if self.index and (self.pick is None or isinstance(self.pick, _LowestIndex)):
            object.__setattr__(self, "pick", _LowestIndex(self.index))
        elif self.index:
            raise InputError(f"rule {self.name}: give index or pick, not both")
        if self.pick and (self.priority or self.arrival_weight):
            other = "index" if self.index else "pick"
            raise InputError(f"rule {self.name}: give priority or {other}, not both")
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

    @classmethod
    def of(cls, instance: Instance, rule: Rule | Sequence[Rule] = FIFO) -> "StageRules":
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
        return cls(rules, tuple(map(_kind, rules)), priority, weights)

    def fresh(self) -> "StageRules":
        """These rules for one decoding: what a ``pick`` remembers there, no other decoding sees."""
        if RuleKind.PYTHON not in self.kinds:
            return self
        originals, copies = self._copies
        new = {id(rule): _with(rule, copy) for rule, copy in zip(originals, copies(), strict=True)}
        return attrs.evolve(self, rules=tuple(new.get(id(rule), rule) for rule in self.rules))

    @functools.cached_property
    def _copies(self) -> tuple[list[Rule], Copies[Callable[..., float] | None]]:
        rules = list({id(rule): rule for rule in self.rules if rule.pick}.values())
        # They are copied together, since two rules may have one state.
        return rules, Copies(*(rule.index or rule.pick for rule in rules))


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
