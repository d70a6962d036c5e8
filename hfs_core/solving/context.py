"""What a heuristic is given."""

from __future__ import annotations

import functools
import traceback
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import Any, TypeVar

import attrs
import numpy as np

from hfs_core.decoding.evaluator import Evaluator, describe_features, why_not
from hfs_core.decoding.machine_rules import MachineRule
from hfs_core.decoding.rules import FIFO, Rule, RuleKind, StageRules
from hfs_core.decoding.run import Run
from hfs_core.errors import InputError, NoPlanError, PluginError, describe_failure
from hfs_core.loading.registry import plugins
from hfs_core.model.addition import title_of
from hfs_core.model.checking import check, summarise
from hfs_core.model.costing import Costing
from hfs_core.model.instance import Instance
from hfs_core.model.schedule import Schedule, as_permutation
from hfs_core.plans.plans import Plans
from hfs_core.solving.binding import Binding, HeuristicLike, RuleLike, bind, find_rule
from hfs_core.solving.fairness import kept_fair

T = TypeVar("T")
_COMMON = {"release", "objectives", "whole_plan"}


@attrs.frozen(eq=False, slots=False)
class Context:
    """The shop, an evaluator, a random generator, the deadline and the way to report progress.

    Attributes
    ----------
    rule, machine_rule
        Those that the user named, or None. The evaluator applies them.
    start
        A schedule to improve, for a heuristic marked ``search=True``.
    """

    instance: Instance
    seed: int = 0
    rule: Rule | tuple[Rule, ...] | None = None
    start: Schedule | None = None
    _run: Run = attrs.field(factory=Run)
    _evaluator_type: type[Evaluator] | str | None = None
    machine_rule: MachineRule | None = None

    @functools.cached_property
    def evaluator(self) -> Evaluator:
        """The evaluator that the user named, or the fastest that can run this shop and rule."""
        rules = StageRules.of(
            self.instance, FIFO if self.rule is None else self.rule, self.machine_rule
        )
        by_speed = sorted(self._candidates(), key=lambda each: -each.speed)
        may_compile = (
            RuleKind.PYTHON in rules.kinds or self.instance.needs_engine or rules.machine_rule
        )
        # To find out whether it can run a rule or a constraint, an evaluator may compile it.
        with self.off_clock() if may_compile else nullcontext():
            able = next((e for e in by_speed if not why_not(e, self.instance, rules)), None)
        if able:
            return able(self.instance, rules, self.seed, self._run)
        # The slowest that was made for such shops has the most telling reason.
        wanted = {"constraints", *self.instance.features} if self.instance.is_constrained else set()
        made_for_it = [e for e in by_speed if wanted.intersection(e.handles) - _COMMON]
        nearest = made_for_it[-1] if made_for_it else self._candidates()[0]
        reason = why_not(nearest, self.instance, rules)
        raise InputError(f"the {nearest.name} evaluator cannot run this: {reason}")

    @functools.cached_property
    def plans(self) -> Plans:
        """Makes whole plans, on which a search scores and makes moves of single operations."""
        return Plans(self.evaluator, plugins().plans.values())

    def _candidates(self) -> list[type[Evaluator]]:
        named, found = self._evaluator_type, plugins()
        if named is None:
            return [e for e in found.evaluators.values() if e not in found.failed_evaluators]
        return found.family(named) if isinstance(named, str) else [named]

    @functools.cached_property
    def rng(self) -> np.random.Generator:
        """A generator seeded with the run's seed."""
        with self.off_clock():
            new_generator = np.random.default_rng
        return new_generator(self.seed)

    @property
    def deadline(self) -> float | None:
        """When the time limit ends, on the clock of `time.perf_counter`, or None.

        For a limit in CPU time or in evaluations it is an estimate, which moves as the run goes.
        """
        return self._run.deadline

    @property
    def spent(self) -> float:
        """The share of the limit that is used, of any kind of limit; 0 if there is none."""
        return self._run.spent

    @property
    def evaluations_left(self) -> int | None:
        """How many candidates may still be scored, if the limit is one on evaluations."""
        return self._run.evaluations_left

    def count_evaluations(self, count: int) -> None:
        """Report candidates that you scored with your own code. The evaluator counts its own."""
        self._run.evaluations += int(count)

    def should_stop(self) -> bool:
        """Whether the time is up, or the user asked to stop. If so, return the best so far."""
        return self._run.should_stop()

    @functools.cached_property
    def costing(self) -> Costing:
        """The shop's objective, worked out into arrays, and the bound on it."""
        return Costing(self.instance)

    def progress(
        self, fraction: float, makespan_ticks: int | None = None, cost: Any = None
    ) -> None:
        """Report the share of the work done, and the best schedule's makespan and `Scores.cost`."""
        makespan = None if makespan_ticks is None else self.instance.to_units(makespan_ticks)
        if cost is None and "objectives" not in self.instance.features:
            cost = makespan_ticks
        if cost is not None:
            self._run.found(cost, self.instance)
            cost = self.costing.to_units(cost)
        self._run.report(fraction, makespan, cost)

    def steps(self, items: Sequence[T]) -> Iterator[T]:
        """Loop over the items with progress, ending early, after the first, if the run must."""
        return self._run.steps(items)

    def report_bound(self, ticks: int) -> None:
        """Report a proof that no schedule is shorter than this."""
        self._run.bound_ticks = max(self._run.bound_ticks, int(ticks))

    def report_cost_bound(self, cost: Any) -> None:
        """Report a proof that no schedule costs less than this, as `Scores.cost` counts."""
        if "objectives" not in self.instance.features:
            self.report_bound(cost)
        elif self._run.cost_bound is None or cost > self._run.cost_bound:
            self._run.cost_bound = cost

    def off_clock(self) -> AbstractContextManager[None]:
        """Wrap imports and compilation in this, to leave them out of the run's time."""
        return self._run.off_clock()

    def mirror(self) -> Context:
        """This context for the mirrored shop: see `Instance.has_mirror`."""
        shop, start = self.instance.mirror(), self.start.mirror() if self.start else None
        # A constraint's own evaluator cannot run a mirror that has lost the constraint.
        named = self._evaluator_type
        if (
            named
            and len(shop.additions) < len(self.instance.additions)
            and all(each.refusal(shop, StageRules.of(shop)) for each in self._candidates())
        ):
            named = self.evaluator.family or None
        return attrs.evolve(self, instance=shop, start=start, evaluator_type=named)

    def with_rule(self, rule: RuleLike) -> Context:
        """This context under another rule."""
        return attrs.evolve(self, rule=find_rule(rule))

    def solve(self, heuristic: HeuristicLike, time_limit: float | None = None) -> Schedule:
        """Run another heuristic on this shop, under this rule unless it names its own."""
        binding = bind(heuristic)
        inherits = binding.rule is None and binding.heuristic.rule != "refuses"
        inner = attrs.evolve(
            self,
            rule=self.rule if inherits else binding.rule,
            machine_rule=binding.machine_rule or self.machine_rule,
            start=None,
        )
        with self._run.part(time_limit):
            return run_checked(binding, inner)


@kept_fair
def run_checked(binding: Binding, context: Context) -> Schedule:
    """Run a heuristic, and return its answer as a schedule that the validator has passed."""
    shop = context.instance
    if binding.heuristic.needs_due:
        shop.require_due(f"the heuristic {binding.heuristic.name}")
    if binding.reverse and not shop.has_mirror:
        raise InputError(
            "reverse=true would solve another problem: a shop with "
            f"{describe_features(shop, shop.features)} has no mirror"
        )
    inner = context.mirror() if binding.reverse else context
    evaluator = inner.evaluator
    try:
        answer = binding.heuristic(inner, **binding.values)
    except InputError as error:
        kind = NoPlanError if isinstance(error, NoPlanError) else InputError
        raise kind(f"{binding.culprit}: {error}") from error
    except PluginError:
        raise
    except (Exception, SystemExit) as error:
        inside = evaluator_at_fault(error)
        where = f" in {plugins().describe('evaluators', inside)}" if inside else ""
        raise PluginError(f"{binding.culprit} failed{where}: {describe_failure(error)}") from error
    decoder = None if isinstance(answer, Schedule) else evaluator
    if decoder is not None:
        answer = _decoded(answer, decoder, binding)
    with context.off_clock():
        violations = check(inner.instance, answer)
    if violations:
        if decoder is None:
            _blame_features(binding, inner.instance, answer, violations)
        culprit = _builder(binding, decoder, shop)
        raise PluginError(f"{culprit} gave an infeasible schedule: {summarise(violations)}")
    if binding.reverse:
        answer = answer.mirror()
        with context.off_clock():
            violations = check(context.instance, answer)
        if violations:
            culprit = _builder(binding, decoder, shop)
            raise PluginError(f"the mirror of {culprit} is infeasible: {summarise(violations)}")
    if answer.instance is context.instance:
        return answer
    return attrs.evolve(answer, instance=context.instance)


def _builder(binding: Binding, decoder: Evaluator | None, shop: Instance) -> str:
    """Who built a schedule: the evaluator that decoded a sequence, or else the heuristic."""
    if decoder is None:
        return binding.culprit
    name = plugins().describe("evaluators", type(decoder))
    if shop.all_constraints:
        return f"{name}, with the {' and the '.join(map(title_of, shop.additions))},"
    if shop.variant and shop.variant.name not in decoder.handles:
        return f"{name}, with the decoding of the variant {shop.variant.name},"
    return name


def _blame_features(binding: Binding, shop: Instance, answer: Schedule, faults: list[str]) -> None:
    """A schedule that suits the plain shop comes from a heuristic that knows no other."""
    features = shop.features - {"objectives", "whole_plan"}
    plain = attrs.evolve(shop, release=None, variant=None, constraints=())
    if features and binding.heuristic.objectives != "any" and not check(plain, answer):
        best_first = sorted(plugins().heuristics.values(), key=lambda each: -each.preference)
        able = [each.name for each in best_first if each.objectives == "any"]
        raise PluginError(
            f"{binding.culprit} does not handle "
            f"{describe_features(shop, features)} ({faults[0]}). These do: {', '.join(able[:5])}"
        )


def evaluator_at_fault(error: BaseException) -> type[Evaluator] | None:
    """The user may never have chosen the evaluator, so it is named if the error came from it."""
    for frame, _ in traceback.walk_tb(error.__traceback__):
        if isinstance(owner := frame.f_locals.get("self"), Evaluator):
            return type(owner)
    return None


def _decoded(answer: Any, evaluator: Evaluator, binding: Binding) -> Schedule:
    try:
        sequence = as_permutation(answer, evaluator.instance.n_jobs)
    except ValueError as error:
        raise PluginError(f"{binding.culprit} gave a wrong answer: {error}") from None
    try:
        return evaluator.schedule(sequence)
    except (PluginError, NoPlanError):
        raise
    except Exception as error:
        name = plugins().describe("evaluators", type(evaluator))
        raise PluginError(f"{name} failed: {describe_failure(error)}") from error
