"""Checks that a plugin's own tests can run. Each raises AssertionError with the shop at fault."""

import contextlib
import json
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeAlias

import attrs
import numpy as np

from hfs_core.builtin.numpy_evaluator import NumpyEvaluator
from hfs_core.builtin.rules import hfs_rules
from hfs_core.decoding.evaluator import FRONT, Evaluator, why_not
from hfs_core.decoding.rules import FIFO, Rule, StageRules
from hfs_core.decoding.run import Run
from hfs_core.decoding.scores import NO_PLAN
from hfs_core.errors import HfsError, InputError, NoPlanError
from hfs_core.loading.registry import plugins
from hfs_core.model.addition import Addition
from hfs_core.model.arrays import Ints, Json
from hfs_core.model.checking import check
from hfs_core.model.constraint import Constraint
from hfs_core.model.costing import Costing
from hfs_core.model.instance import Instance
from hfs_core.model.objective import BUILT_IN, Objective, PlanObjective
from hfs_core.model.schedule import Schedule
from hfs_core.model.variant import Variant
from hfs_core.plans.engine_plan import EnginePlan
from hfs_core.plans.moves import OTHERS_MACHINE, Moves
from hfs_core.solving.binding import HeuristicLike, find_heuristic
from hfs_core.solving.solve import resolve, solve

__all__ = [
    "awkward_shops",
    "check_constraint",
    "check_evaluator",
    "check_heuristic",
    "check_objective",
    "check_rule",
    "check_variant",
]

ConstraintLike: TypeAlias = Constraint | str | Callable[[Instance], Constraint]
_TIME_LIMIT, _GRACE_SECONDS = 0.05, 2.0


def awkward_shops(dated: bool = False) -> list[Instance]:
    """Small shops of the kinds that break scheduling code, each named for its kind.

    If ``dated``, their jobs have release times, due times and weights.
    """
    rng = np.random.default_rng(2018)

    def times(jobs: int, stages: int) -> Ints:
        return rng.integers(1, 20, (jobs, stages))

    shops: dict[str, tuple[Any, Any]] = {
        "one job": (times(1, 3), [2, 1, 2]),
        "one stage": (times(6, 1), 2),
        "one operation": (times(1, 1), 1),
        "skipped stages": (times(8, 4) * (rng.random((8, 4)) < 0.6), [2, 1, 3, 2]),
        "an unused stage and an empty job": ([[0, 4, 2], [0, 0, 0], [0, 1, 7], [0, 3, 0]], 1),
        "no work": (times(3, 2) * 0, 1),
        "equal times": (np.full((7, 3), 5), [2, 3, 2]),
        "decimal times": (times(7, 3) / 8, [2, 1, 2]),
        "more machines than jobs": (times(4, 3), [6, 50, 2]),
        "large times": (10**9 - times(6, 3), [2, 1, 2]),
        "ordinary": (times(9, 4), [3, 2, 1, 2]),
    }
    plain = [Instance(*shop, name=name) for name, shop in shops.items()]
    return list(map(_with_dates, plain)) if dated else plain


def _with_dates(shop: Instance) -> Instance:
    draws, total = np.random.default_rng(0).integers(0, 4, (3, shop.n_jobs)), shop.times.sum(axis=1)
    release = draws[0] // 2 * total
    return attrs.evolve(shop, release=release, due=release + draws[1] * total, weights=draws[2])


def check_heuristic(heuristic: HeuristicLike, **parameters: Any) -> None:
    """Feasible on awkward shops, repeatable, the same on the reference evaluator, harmless to its
    input, and done soon after a time limit. Takes what `hfs_core.solve` takes.

    ``shops=[...]`` gives shops in place of the awkward ones, such as some with constraints.
    """
    own = find_heuristic(heuristic)[0].parameters
    shops = () if "shops" in own else list(parameters.pop("shops", ()))
    uses = resolve(heuristic, **parameters)
    dated = "objective" in parameters.keys() - own.keys()
    dated |= any(each.needs_due for each in uses.heuristics)
    dated |= any(each.needs_due for each in plugins().rules.values() if each.name in uses.rules)
    for shop in shops or awkward_shops(dated):
        with _about(shop):
            before = attrs.evolve(shop)
            first = solve(shop, heuristic, 1, **parameters).schedule
            _require(shop == before, "it changed the instance")
            again = solve(shop, heuristic, 1, **parameters).schedule
            _require(first == again, "the same seed gave two schedules; draw from context.rng")
            # A search may rightly do less on an evaluator that is slow for such a shop.
            if not (uses.heuristics[0].search and shop.is_constrained):
                reference = solve(shop, heuristic, 1, None, NumpyEvaluator, **parameters).schedule
                _require(first == reference, "its schedule differs on the reference evaluator")
    if shops:
        return
    large = Instance(np.random.default_rng(0).integers(1, 100, (300, 8)), 3, name="300 jobs")
    large = _with_dates(large) if dated else large
    with _about(large):
        # CPU time, so that a busy machine fails nobody; sleeping counts once it is very long.
        result = solve(large, heuristic, 1, _TIME_LIMIT, **parameters)
        late = max(result.cpu_seconds, result.seconds / 3)
        _require(
            late < _TIME_LIMIT + _GRACE_SECONDS,
            f"it took {result.seconds:.1f} s under a limit of {_TIME_LIMIT} s; "
            "ask context.should_stop() in long loops",
        )


def check_rule(rule: Rule | str) -> None:
    """Feasible and repeatable on awkward shops, and the same on every evaluator that takes it."""
    rule = rule if isinstance(rule, Rule) else plugins().make("rules", rule)
    for shop in awkward_shops(rule.needs_due):
        with _about(shop):
            _compare_all(shop, rule)


def check_objective(objective: Objective | str, constraints: Iterable[ConstraintLike] = ()) -> None:
    """A finite cost for each candidate, whatever else is in the batch, and on every evaluator.

    A `PlanObjective` must also compile. Alone, and beside every installed constraint, its scores
    must be its schedules' costs, and what it says of its bound and of the machines must be true.
    ``constraints`` hold the data that it needs, as `check_constraint` takes them: ``["power"]``.
    """
    for shop in awkward_shops(dated=True):
        with _about(shop):
            for each in constraints:
                shop = shop.with_constraints(_constraint_for(shop, each))
            shop = shop.replace(objective=objective)
            if shop.objective.sees_whole_plan:
                _check_whole_plans(shop)
                _require_compiled(shop)
            evaluator, batch = NumpyEvaluator(shop), _sequences(shop)
            alone = [evaluator.score([sequence]).cost[0] for sequence in batch]
            same = np.allclose(evaluator.score(batch).cost, alone)
            _require(same, "a candidate's cost depends on the others; add up over axis=1")
            _compare_all(shop, FIFO)
        if shop.objective.sees_whole_plan and shop.name == "skipped stages":
            for other in plugins().constraints.values():
                try:
                    beside = shop.with_constraints(_constraint_for(shop, other))
                except (TypeError, InputError):  # it has no example, or the shop has it already
                    continue
                with _about(shop, f" beside {other.name}"):
                    _check_whole_plans(beside)


def _check_whole_plans(shop: Instance) -> None:
    """On the engine in Python."""
    evaluator, batch = NumpyEvaluator(shop), _sequences(shop)[:3]
    partial = batch[:1, : (shop.n_jobs + 1) // 2]
    before, scores = evaluator.score(partial).rank(0), evaluator.score(batch)
    remembers = "its cost depends on the plans before; write to neither the plan nor the tables"
    _require(np.allclose(evaluator.score(partial).rank(0), before), remembers)
    for row in np.flatnonzero(scores.makespan < NO_PLAN).tolist():
        schedule = evaluator.schedule(batch[row])
        scored, costs = scores.rank(row)[:-1], schedule.goal_costs
        _require(np.allclose(scored, costs), f"a plan scores {scored}, but its cost is {costs}")
        for part in shop.objective.parts:
            if isinstance(part, PlanObjective):
                _check_claims(part, schedule)


def _check_claims(objective: PlanObjective, schedule: Schedule) -> None:
    shop, alike = schedule.instance, objective.treats_machines_alike
    costing = Costing(shop, objective)
    (cost,) = costing.of_schedule(schedule)
    _require(costing.bound is None or costing.bound <= cost, f"its bound is above the cost {cost}")
    for stage, count in enumerate(shop.machines):
        if alike and alike(shop, stage) and not shop.is_constrained:
            machine = schedule.machine.copy()
            machine[:, stage] = (machine[:, stage] + 1) % count
            other = costing.of_schedule(attrs.evolve(schedule, machine=machine))
            _require(np.allclose(other, cost), f"the machines of stage {stage + 1} are not alike")


def _require_compiled(shop: Instance) -> None:
    for kind in plugins().plans.values():
        if issubclass(kind, EnginePlan):
            _require(not (reason := kind.refusal(shop)), str(reason))


def check_constraint(constraint: ConstraintLike) -> None:
    """Alone, and beside every installed constraint, the validator accepts its plans. It compiles,
    its data is saved whole, its bound and its mirror are true, and it refuses some plain schedule.

    A class or a bare name gets its data from `Constraint.example`. A function gets each shop.
    """
    refuses = delays = False
    for plain in [*awkward_shops(), *awkward_shops(dated=True)]:
        with _about(plain):
            shop = plain.with_constraints(own := _constraint_for(plain, constraint))
            read = type(own).from_data(_as_saved(own))
            _check_addition(shop, plain.with_constraints(read))
            _check_moves(shop)
            _require_compiled(shop)
            for sequence in _sequences(shop)[:3]:
                ours, free = (NumpyEvaluator(each).schedule(sequence) for each in (shop, plain))
                delays |= ours.makespan_ticks > free.makespan_ticks
                refuses |= bool(check(shop, free))
    _require(refuses or not delays, "it delays work, but accepts every plain schedule")
    for other in plugins().constraints.values():
        for plain in awkward_shops(dated=True)[3::7] if other.name != own.name else ():
            try:
                shop = plain.with_constraints(_constraint_for(plain, other))
                shop = shop.with_constraints(_constraint_for(shop, constraint))
            except (TypeError, InputError):  # it has no example, or the two contradict each other
                continue
            with _about(plain, f" beside {other.name}"), contextlib.suppress(NoPlanError):
                _check_moves(shop)


def _constraint_for(shop: Instance, given: ConstraintLike) -> Constraint:
    if isinstance(given, str):
        if "(" in given:
            return shop.replace(constraints=given).constraints[0]
        given = plugins().find("constraints", given)
    if isinstance(given, Constraint):
        return given
    example = getattr(given, "example", None)
    return example(shop, np.random.default_rng(0)) if example else given(shop)


def _check_moves(shop: Instance) -> None:
    """On the engine in Python, since each set of constraints would take seconds to compile."""
    rng, evaluator, plan = np.random.default_rng(0), NumpyEvaluator(shop), EnginePlan(shop, Run())
    for sequence in _sequences(shop)[:2]:
        plan.take_schedule(schedule := evaluator.schedule(sequence))
        _require_feasible(shop, schedule, "it decoded an infeasible schedule")
        for move in rng.integers((3, shop.n_jobs, shop.n_jobs, shop.n_stages), size=(3, 4)):
            with contextlib.suppress(NoPlanError):
                plan.apply(Moves(*move)._replace(machine=OTHERS_MACHINE))
            _require_feasible(shop, plan.schedule(), "a move gave an infeasible plan")
        schedule.shared_resources(), schedule.wait_reasons(), schedule.machine_lines()
        alike = plan.arrays.pooled * (np.array(shop.machines) - 1 - 2 * schedule.machine)
        reversed_machines = attrs.evolve(schedule, machine=schedule.machine + alike)
        _require_feasible(shop, reversed_machines, "it does not treat the machines alike")


def check_variant(variant: Variant | str | Callable[[Instance], Instance]) -> None:
    """Its decoding is feasible and repeatable, its data is saved whole, its bound and its mirror
    are true, and every evaluator that takes it agrees. For a variant whose data depends on the
    shop, give a function that returns the shop with the variant.
    """
    for plain in [*awkward_shops(), *awkward_shops(dated=True)]:
        with _about(plain):
            shop = variant(plain) if callable(variant) else plain.replace(variant=variant)
            assert shop.variant is not None, "the shop has no variant"
            read = type(shop.variant).from_data(_as_saved(shop.variant))
            _check_addition(shop, shop.replace(variant=read))


def _as_saved(addition: Addition) -> dict[str, Json]:
    return json.loads(json.dumps(addition.to_data(), default=np.ndarray.tolist))


def _check_addition(shop: Instance, read: Instance) -> None:
    """``read`` is the same shop, from its saved data."""
    for each in BUILT_IN if shop.has_due else BUILT_IN[:2]:
        aimed = shop.replace(objective=each)
        lowest = NumpyEvaluator(aimed).score(_sequences(shop)[:5]).cost.min()
        _require((Costing(aimed).bound or 0) <= lowest, f"its {each.name} bound is too high")
    for sequence in _sequences(shop)[:5]:
        schedule, again = (NumpyEvaluator(s).schedule(sequence) for s in (shop, read))
        _require_feasible(shop, schedule, "it decoded an infeasible schedule")
        _require(np.array_equal(schedule.start, again.start), "its saved data decodes otherwise")
        if shop.has_mirror:
            _require(not check(shop.mirror(), schedule.mirror()), "its mirror is wrong")
    _compare_all(shop, FIFO)


def _require_feasible(shop: Instance, schedule: Schedule, fault: str) -> None:
    faults = check(shop, schedule)
    _require(not faults, f"{fault}: {faults[:1]}")


def check_evaluator(evaluator: type[Evaluator] | str, shops: Iterable[Instance] = ()) -> None:
    """Agrees with the reference evaluator on each awkward shop, built-in rule and objective that
    it takes. One for a variant needs ``shops`` of that variant.
    """
    kind = plugins().find("evaluators", evaluator) if isinstance(evaluator, str) else evaluator
    accepted = 0
    for given in shops or [*awkward_shops(), *awkward_shops(dated=True)]:
        cases = [(given, rule) for rule in hfs_rules()]
        cases += [(given.replace(objective=each), FIFO) for each in BUILT_IN[1:] if given.has_due]
        for shop, rule in cases:
            with _about(shop, f" under {rule.name} and {shop.objective.name}"):
                rules = StageRules.of(shop, rule)
                if not why_not(kind, shop, rules):
                    accepted += 1
                    _compare(kind(shop, rules, 1), NumpyEvaluator(shop, rules, 1))
    _require(accepted > 0, "it refuses every shop and rule")


def _sequences(shop: Instance) -> Ints:
    return np.random.default_rng(0).random((20, shop.n_jobs)).argsort(axis=1)


def _compare_all(shop: Instance, rule: Rule) -> None:
    rules = StageRules.of(shop, rule)
    for evaluator in plugins().evaluators.values():
        if not why_not(evaluator, shop, rules):
            # The rule is worked out twice, so one that is not repeatable disagrees.
            _compare(evaluator(shop, rules, 1), NumpyEvaluator(shop, StageRules.of(shop, rule), 1))


def _compare(evaluator: Evaluator, reference: Evaluator) -> None:
    shop, batch = reference.instance, _sequences(reference.instance)
    sequence = batch[0]
    moves = np.array(
        [(job, other) for job in sequence for other in (FRONT, *sequence) if job != other]
    )
    requests: list[tuple[str, tuple[Any, ...]]] = [
        ("score", (batch,)),
        ("score", (batch[:3, : (shop.n_jobs + 1) // 2],)),
        ("score_insertions", (sequence[:-1], sequence[-1])),
        ("score_moves", (sequence, moves[:, 0], moves[:, 1])),
    ]
    for method, arguments in requests:
        copies = [np.copy(argument)[()] for argument in arguments]
        scores = getattr(evaluator, method)(*copies)
        _require(all(map(np.array_equal, copies, arguments)), f"{method} changed its input")
        wanted = getattr(reference, method)(*arguments)
        for name, ours, theirs in zip(("makespan", "idle time"), scores, wanted, strict=True):
            _require(
                np.array_equal(ours, theirs),
                f"{evaluator.name}.{method} gave the {name}s {ours}; the reference gives {theirs}",
            )
        # Floats may round otherwise in another batch.
        same: Any = np.allclose if shop.objective not in BUILT_IN else np.array_equal
        _require(
            same(getattr(scores, "cost", scores[0]), wanted.cost),
            f"{evaluator.name}.{method} gave other costs",
        )
    schedule = evaluator.schedule(sequence)
    _require(not check(shop, schedule), f"{evaluator.name} decoded an infeasible schedule")
    _require(schedule == reference.schedule(sequence), f"{evaluator.name} decoded another schedule")


def _require(holds: bool, fault: str) -> None:
    if not holds:
        raise AssertionError(fault)


@contextlib.contextmanager
def _about(shop: Instance, detail: str = "") -> Iterator[None]:
    try:
        yield
    except (AssertionError, HfsError) as error:
        raise AssertionError(f"on the shop {shop.name!r}{detail}: {error}") from error
