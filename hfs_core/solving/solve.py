"""`solve`: the one way in which every heuristic is run."""

import contextlib
import math
import numbers
from collections.abc import Callable
from typing import Any

import attrs

from hfs_core.decoding.evaluator import Evaluator
from hfs_core.decoding.machine_rules import MachineRule
from hfs_core.decoding.rules import FIFO
from hfs_core.decoding.run import Clock, Progress, Run
from hfs_core.errors import EvaluatorUnavailable, InputError, PluginError, notice
from hfs_core.loading.registry import plugins
from hfs_core.model.addition import title_of
from hfs_core.model.checking import check, summarise
from hfs_core.model.costing import Costing
from hfs_core.model.instance import Instance
from hfs_core.model.objective import Objective
from hfs_core.model.result import Improvement, Result
from hfs_core.model.schedule import Schedule
from hfs_core.solving.binding import (
    Binding,
    HeuristicLike,
    Resolved,
    RuleLike,
    bind,
    find_heuristic,
    find_machine_rule,
    find_rule,
)
from hfs_core.solving.context import Context, evaluator_at_fault, run_checked
from hfs_core.solving.time_limit import TimeLimit

_said_to_be_slow: set[str] = set()


def solve(
    instance: Instance,
    heuristic: HeuristicLike | None = None,
    seed: int = 0,
    time_limit: float | str | None = None,
    evaluator: str | type[Evaluator] | None = None,
    *,
    start: Schedule | None = None,
    progress: Callable[[Progress], Any] | None = None,
    objective: Objective | str | None = None,
    **parameters: Any,
) -> Result:
    """Run a heuristic on a shop, and check its schedule.

    Parameters
    ----------
    heuristic
        A spec such as ``"mch(x=4, rule=spt)"``, or a function of a `Context`. By default, the
        installed heuristic with the highest preference.
    seed
        The same seed gives the same schedule, unless a time limit ends the run.
    time_limit
        Seconds, or text such as ``"5*n*m ms"``, ``"2 s cpu"`` or ``"1e5 evaluations"``. Imports,
        compilation and the check of the schedule are free.
    evaluator
        A class, or a name, which stands for its whole `Evaluator.family`.
        By default, the fastest that can run the shop and the rule.
    start
        A schedule for a search to improve.
    progress
        Called with a `Progress` as the run goes. A true return value stops the run.
    objective
        What to minimise, in place of the shop's own. A heuristic with a parameter of this name gets
        the value itself.
    parameters
        Further parameters of the heuristic. ``rule`` also takes a `Rule` that was never installed.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"solve takes an Instance, not a {type(instance).__name__}; see read()")
    check_settings(seed, time_limit, evaluator)
    if objective is not None and "objective" in find_heuristic(heuristic)[0].parameters:
        parameters["objective"] = objective
    elif objective is not None:
        instance = instance.replace(objective=objective)
    binding = bind(heuristic, **parameters)
    if start is not None:
        _check_start(instance, start, binding)
        start = attrs.evolve(start, instance=instance)
    if instance.ignores_rules and binding.rule not in (None, FIFO):
        notice(
            f"the rule has no effect in the {' and the '.join(map(title_of, instance.additions))}"
        )
    clock: Clock = "wall"
    if isinstance(time_limit, str):
        limit = TimeLimit.parse(time_limit)
        time_limit, clock = limit.of(instance), limit.clock
    while True:
        run = Run(time_limit, progress, clock, instance)
        context = Context(
            instance, int(seed), binding.rule, start, run, evaluator, binding.machine_rule
        )
        try:
            with run.catching_interrupt():
                costing = context.costing
                if instance.objective.sees_whole_plan:
                    with run.off_clock():
                        costing.check_data()
                has_rule = binding.rule or binding.machine_rule
                if has_rule and evaluator is None and context.evaluator.speed <= 1:
                    _say_what_is_slow(context.evaluator)
                schedule = run_checked(binding, context)
                seconds, cpu_seconds, evaluations = run.seconds, run.cpu_seconds, run.evaluations
            break
        except EvaluatorUnavailable as error:
            _give_up_evaluator(error, named=evaluator is not None)
    cost = schedule.cost_ticks if "objectives" in instance.features else schedule.makespan_ticks
    bound = _best_bound(costing, run, schedule, cost, binding)
    steps = [each for each in run.improvements if each[2] >= cost]
    if not steps or steps[-1][2] != cost:
        steps.append((cpu_seconds if clock == "cpu" else seconds, evaluations, cost))
    if run.best_scorer and run.best_cost != cost:
        _doubt(run.best_scorer, schedule.sequence)
    spent_its_time = binding.heuristic.search and run.cut_short == "time limit"
    return Result(
        schedule=schedule,
        heuristic=str(binding),
        evaluator=context.evaluator.family or context.evaluator.name,
        seed=int(seed),
        lower_bound=None if bound is None else costing.to_units(bound),
        seconds=seconds,
        cpu_seconds=cpu_seconds,
        cut_short=None if spent_its_time else run.cut_short,
        evaluations=evaluations,
        improvements=tuple(Improvement(t, count, costing.to_units(c)) for t, count, c in steps),
    )


def _say_what_is_slow(evaluator: Evaluator) -> None:
    if (chooser := evaluator.rules.machine_rule) and chooser.name not in _said_to_be_slow:
        _said_to_be_slow.add(chooser.name)
        notice(f"the machine rule {chooser.name} runs in Python here, which is far slower")
    for rule in evaluator.rules.rules:
        if rule.pick and rule.name not in _said_to_be_slow:
            _said_to_be_slow.add(rule.name)
            advice = "" if rule.index else "; one that gives priority= or index= can be compiled"
            notice(f"the rule {rule.name} runs in Python here, which is far slower{advice}")


def _doubt(evaluator: Evaluator, sequence: Any) -> None:
    """The best score was not the schedule's cost. That may be the evaluator's fault."""
    with contextlib.suppress(Exception):
        built, units = evaluator.schedule(sequence).cost, evaluator.costing.to_units
        picks = sorted({rule.name for rule in evaluator.rules.rules if rule.pick})
        if picks and len({built, *(evaluator.schedule(sequence).cost for _ in range(3))}) > 1:
            return notice(
                f"the rule {picks[0]} gives different schedules for one sequence, which misleads "
                "the heuristic. Keep its state and its random generator in its object or closure"
            )
        for scores in (
            evaluator.score([sequence]),
            evaluator.score_insertions(sequence[:-1], sequence[-1]),
        ):
            if not math.isclose(scored := units(scores.cost[-1]), built, rel_tol=1e-11):
                return notice(
                    f"{plugins().describe('evaluators', type(evaluator))} scores a sequence as "
                    f"{scored}, but builds a schedule of {built} from it. This misleads the "
                    "heuristic: its scores and its schedule must follow the same rules"
                )


def _best_bound(costing: Costing, run: Run, schedule: Schedule, cost: Any, binding: Binding) -> Any:
    """The highest bound on the cost. One that the schedule itself refutes is a plugin's fault."""
    shop, bound = costing.instance, costing.bound
    other_objective = "objectives" in shop.features
    if shop.additions and bound is not None and bound > cost:
        culprits = (each for each in shop.additions if (each.lower_bound(shop) or 0) > cost)
        culprit = title_of(next(culprits, shop.additions[0]))
        raise PluginError(f"{culprit} gave a lower bound above a real cost")
    if shop.variant and not shop.variant.never_shorter:
        # The heuristic's proof may be about the plain shop, or about its mirror.
        return bound
    proved = run.cost_bound if other_objective else run.bound_ticks
    if run.bound_ticks > schedule.makespan_ticks or (proved is not None and proved > cost):
        what = "cost" if other_objective else "makespan"
        raise PluginError(f"{binding.culprit} reported a lower bound above its own {what}")
    return max({bound, proved} - {None}, default=None)  # type: ignore[type-var]


def _give_up_evaluator(error: EvaluatorUnavailable, named: bool) -> None:
    """Leave it out for the rest of the process, or raise if no other may take its place."""
    failed, found = evaluator_at_fault(error), plugins()
    if failed is None:
        raise error
    fault = f"{found.describe('evaluators', failed)} cannot run here: {error}"
    if named or failed in found.failed_evaluators or failed not in found.evaluators.values():
        raise EvaluatorUnavailable(fault) from error
    found.failed_evaluators.add(failed)
    notice(f"{fault}; a slower evaluator takes its place")


def evaluator(
    instance: Instance,
    rule: RuleLike | None = None,
    seed: int = 0,
    name: str | None = None,
    machine_rule: MachineRule | str | None = None,
) -> Evaluator:
    """The fastest evaluator that can run the shop under the rule, to score outside a heuristic.

    ``seed`` is for the random rule. ``name`` picks an evaluator's family, such as ``"numpy"``.
    """
    if not isinstance(instance, Instance):
        raise InputError(f"evaluator takes an Instance, not a {type(instance).__name__}")
    check_settings(seed, None, name)
    found = None if rule is None else find_rule(rule)
    choosing = find_machine_rule(machine_rule)
    while True:
        try:
            chosen = Context(instance, int(seed), found, None, Run(), name, choosing).evaluator
            chosen.score([[0]])  # It may find out only now that it cannot run here.
            return chosen
        except EvaluatorUnavailable as error:
            _give_up_evaluator(error, named=name is not None)


def resolve(heuristic: HeuristicLike | None = None, **parameters: Any) -> Resolved:
    """Check a spec without running it. Takes what `solve` takes.

    `solve` takes the result in place of a spec, as it takes a ``functools.partial``.
    """
    bindings = [bind(heuristic, **parameters)]
    for binding in bindings:
        bindings += binding.nested
    rules = [b.rule if isinstance(b.rule, tuple) else (b.rule,) for b in bindings]
    return Resolved(
        str(bindings[0]),
        tuple(binding.heuristic for binding in bindings),
        tuple(sorted({rule.name.partition("(")[0] for group in rules for rule in group if rule})),
        bindings[0].rule,
        bindings[0].machine_rule,
    )


def check_settings(seed: Any, time_limit: Any, evaluator: Any) -> None:
    """Refuse a wrong seed, time limit or evaluator."""
    if not isinstance(seed, numbers.Integral) or not 0 <= int(seed) < 2**63:
        raise InputError(f"the seed must be a whole number from 0 to 2**63 - 1, not {seed!r}")
    if isinstance(time_limit, str):
        TimeLimit.parse(time_limit)
    elif time_limit is not None and not (isinstance(time_limit, numbers.Real) and time_limit >= 0):  # type: ignore[operator]
        raise InputError(f"the time limit must be 0 or more seconds, not {time_limit!r}")
    if isinstance(evaluator, str):
        plugins().find("evaluators", evaluator)


def _check_start(instance: Instance, start: Any, binding: Binding) -> None:
    if not isinstance(start, Schedule):
        raise InputError('start takes a Schedule; name a heuristic in the spec: "name(start=...)"')
    if not binding.heuristic.search:
        able = [name for name, each in plugins().heuristics.items() if each.search]
        advice = f"these can: {', '.join(able)}" if able else "no installed heuristic can"
        raise InputError(f"{binding.heuristic.name} cannot improve a given schedule; {advice}")
    if binding.values.get("start") is not None:
        raise InputError("there are two starts, a schedule and start= in the heuristic; give one")
    if violations := check(instance, start):
        raise InputError(f"the start is not feasible: {summarise(violations)}")
