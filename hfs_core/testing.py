"""Checks that a plugin's own tests can run. Each raises AssertionError with the shop at fault."""

import contextlib
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np

from hfs_core.builtin.numpy_evaluator import NumpyEvaluator
from hfs_core.builtin.rules import hfs_rules
from hfs_core.decoding.evaluator import FRONT, Evaluator
from hfs_core.decoding.rules import Rule, StageRules
from hfs_core.errors import HfsError
from hfs_core.loading.registry import plugins
from hfs_core.model.checking import check
from hfs_core.model.instance import Instance
from hfs_core.solving.binding import HeuristicLike, find_rule
from hfs_core.solving.solve import solve

__all__ = ["awkward_shops", "check_evaluator", "check_heuristic", "check_rule"]

_TIME_LIMIT, _GRACE_SECONDS = 0.05, 2.0


def awkward_shops() -> list[Instance]:
    """Small shops of the kinds that break scheduling code, each named for its kind."""
    rng = np.random.default_rng(2018)

    def times(jobs: int, stages: int) -> Any:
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
    return [Instance(*shop, name=name) for name, shop in shops.items()]


def check_heuristic(heuristic: HeuristicLike, **parameters: Any) -> None:
    """Feasible on awkward shops, repeatable, the same on the reference evaluator, harmless to its
    input, and done soon after a time limit. Takes what `hfs_core.solve` takes.
    """
    for shop in awkward_shops():
        with _about(shop):
            before = attrs.evolve(shop)
            first = solve(shop, heuristic, 1, **parameters).schedule
            _require(shop == before, "it changed the instance")
            again = solve(shop, heuristic, 1, **parameters).schedule
            _require(first == again, "the same seed gave two schedules; draw from context.rng")
            reference = solve(shop, heuristic, 1, None, NumpyEvaluator, **parameters).schedule
            _require(first == reference, "its schedule differs on the reference evaluator")
    large = Instance(np.random.default_rng(0).integers(1, 100, (300, 8)), 3, name="300 jobs")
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
    for shop in awkward_shops():
        with _about(shop):
            rules = StageRules.of(shop, find_rule(rule))
            for evaluator in plugins().evaluators.values():
                if not evaluator.refusal(shop, rules):
                    # The rule is worked out twice, so one that is not repeatable disagrees.
                    reference = NumpyEvaluator(shop, StageRules.of(shop, find_rule(rule)), 1)
                    _compare(evaluator(shop, rules, 1), reference)


def check_evaluator(evaluator: type[Evaluator] | str) -> None:
    """Agrees with the reference evaluator on each awkward shop and built-in rule that it takes."""
    kind = plugins().find("evaluators", evaluator) if isinstance(evaluator, str) else evaluator
    accepted = 0
    for shop in awkward_shops():
        for rule in hfs_rules():
            with _about(shop, f" under {rule.name}"):
                rules = StageRules.of(shop, rule)
                if not kind.refusal(shop, rules):
                    accepted += 1
                    _compare(kind(shop, rules, 1), NumpyEvaluator(shop, rules, 1))
    _require(accepted > 0, "it refuses every shop and rule")


def _compare(evaluator: Evaluator, reference: Evaluator) -> None:
    shop, rng = reference.instance, np.random.default_rng(0)
    batch = np.array([rng.permutation(shop.n_jobs) for _ in range(20)])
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
