"""What every evaluator can do, with defaults for all but `Evaluator.score`."""

import abc
import copy
import functools
import itertools
from collections.abc import Collection
from typing import Any, ClassVar, Self

import numpy as np

from hfs_core.decoding.counting import count_scores
from hfs_core.decoding.decoder import decode
from hfs_core.decoding.rules import StageRules
from hfs_core.decoding.run import Run
from hfs_core.decoding.scores import Scores, costed, with_failures
from hfs_core.errors import InputError
from hfs_core.model.addition import title_of
from hfs_core.model.arrays import Floats, Ints
from hfs_core.model.costing import Costing
from hfs_core.model.instance import Instance
from hfs_core.model.schedule import Schedule, as_permutation, check_partial_sequences

FRONT = -1
"""The predecessor in a move that puts its job first."""

# Candidates are built in slices of about this many cells, to bound the memory.
_SLICE_CELLS = 500_000
_INT64 = np.dtype(np.int64)


class Evaluator(abc.ABC):
    """Scores sequences of one shop under its rules. A subclass needs `name` and `score`.

    Sequences hold job indices, each at most once, and may be partial.

    It must follow the manual's decoding exactly. It gets only plain shops, unless its `handles`
    lists more. For every objective on completion times, return `scores_of`. Compiled code can read
    ``self.costing``. ``self.rules`` holds each stage's rule as arrays; to call a ``pick``, take
    ``self.rules.fresh()`` for each sequence.

    To do a whole pass of the toolkit in one call, also give `insert_jobs` and `improve`. If it
    cannot run on this machine, raise `EvaluatorUnavailable`.
    """

    name: ClassVar[str]
    speed: ClassVar[float] = 0.0
    """Roughly how many times as fast as the NumPy evaluator; the fastest that can run is picked."""
    family: ClassVar[str] = ""
    """Another evaluator's name, to which this one answers too. It loads only with that one."""
    handles: ClassVar[Collection[str]] = ()
    """What it decodes beyond the plain shop: ``"release"``, ``"objectives"``, a variant's name,
    ``"variants"`` for all, or ``"constraints"`` for whatever `Instance.all_constraints` holds; its
    `refusal` then says which. ``"whole_plan"`` is for a `PlanObjective`, and for several
    objectives at once. It is never given a shop with anything else, nor a machine rule unless it
    has ``"machine_rules"``."""

    def __init_subclass__(cls, **keywords: Any) -> None:
        super().__init_subclass__(**keywords)
        # A `score` of its own knows nothing of what the parent's could do.
        if "score" in vars(cls) and "handles" not in vars(cls):
            cls.handles = ()
        elif {"score_insertions", "score_moves", "schedule"} & {*vars(cls)} and (
            "handles" not in vars(cls)
        ):
            cls.handles = [each for each in cls.handles if each != "whole_plan"]
        # Nor may the parent's whole passes go round a `score_insertions` of its own.
        if "score_insertions" in vars(cls):
            for name in {"insert_jobs", "improve"} - set(vars(cls)):
                setattr(cls, name, getattr(Evaluator, name))
        count_scores(cls)

    def __init__(
        self,
        instance: Instance,
        rules: StageRules | None = None,
        seed: int = 0,
        run: Run | None = None,
    ) -> None:
        if lacking := _lacking(type(self), instance) - {"release", "objectives"}:
            raise InputError(
                f"the evaluator {getattr(self, 'name', type(self).__name__)} does not handle "
                f"{describe_features(instance, lacking)}; hfs.evaluator(shop) gives one that does"
            )
        if rules and rules.machine_rule and "machine_rules" not in self.handles:
            raise InputError(f"the evaluator {type(self).__name__} does not handle machine rules")
        self.instance = instance
        self.rules = rules or StageRules.of(instance)
        self.seed = seed
        self.run = run or Run()

    @classmethod
    def refusal(cls, instance: Instance, rules: StageRules) -> str | None:
        """Why this evaluator cannot run the shop under the rules, or None if it can."""
        return None

    @functools.cached_property
    def costing(self) -> Costing:
        return Costing(self.instance)

    def scores_of(
        self, completion: Ints, jobs: Ints, last_ends: Ints, weighed: Floats | None = None
    ) -> Scores:
        """For a subclass: the scores of decoded candidates, under any objective.

        ``completion[candidate, column]`` belongs to ``jobs``, which is one row for all candidates
        or a row for each. ``last_ends`` is each candidate's sum of the machines' last ends.
        Only the engine gives ``weighed``.
        """
        idle = last_ends - self.instance.times.sum(axis=1)[jobs].sum(axis=-1)
        return with_failures(costed(self.costing, completion, jobs, idle, weighed), last_ends)

    @abc.abstractmethod
    def score(self, sequences: Any) -> Scores:
        """Score a batch of equal-length sequences, ``sequences[candidate, position]``."""

    def score_insertions(self, sequence: Any, job: int) -> Scores:
        """Score the job at each of the ``len(sequence) + 1`` positions."""
        extended = np.append(as_jobs(sequence, 1), as_jobs([job], 1))
        targets = np.arange(len(extended))
        return self._score_shifts(extended, np.full_like(targets, targets[-1]), targets)

    def score_moves(self, sequence: Any, jobs: Any, predecessors: Any) -> Scores:
        """Score each move: its job, put straight after its predecessor, or first for -1."""
        sequence = as_jobs(sequence, 1)
        return self._score_shifts(sequence, *self._positions(sequence, jobs, predecessors))

    def insert_jobs(self, sequence: Ints, first: int) -> int:
        """Move the job at ``first`` to its best position among those before it, in place.

        An evaluator may go on with the next jobs for some milliseconds. Returns where it stopped.
        """
        _shift(sequence, first, self.score_insertions(sequence[:first], sequence[first]).best())
        return first + 1

    def improve(self, sequence: Ints, jobs: Ints) -> tuple[Any, int]:
        """`toolkit.insertion_search`, in place. Returns the cost and the makespan."""
        if not np.isin(jobs, sequence).all():
            raise InputError("the jobs to move must be jobs of the sequence")
        failures = 0
        for job in itertools.cycle(jobs):
            source = int((sequence == job).argmax())
            scores = self.score_insertions(np.delete(sequence, source), job)
            best, failures = scores.best(), failures + 1
            if scores.rank(best) < scores.rank(source):
                _shift(sequence, source, best)
                failures = 1
            if failures >= len(jobs) or self.run.should_stop():
                break
        else:
            scores, best = self.score(sequence[None]), 0
        return scores.cost[best].item(), int(scores.makespan[best])

    def schedule(self, sequence: Any) -> Schedule:
        """The schedule that a sequence of all the jobs decodes to."""
        sequence = as_permutation(sequence, self.instance.n_jobs)
        start, machine, _, _ = decode(self.instance, self.rules, sequence, self.seed)
        return Schedule(self.instance, start, machine, sequence)

    def reseeded(self, seed: int) -> Self:
        """The same evaluator with other draws for the random rule."""
        twin = copy.copy(self)
        twin.seed = seed
        return twin

    def _positions(self, sequence: Ints, jobs: Any, predecessors: Any) -> tuple[Ints, Ints]:
        """Where each move's job stands, and where it will stand."""
        jobs, predecessors = as_jobs(jobs, 1), as_jobs(predecessors, 1)
        if (
            len(jobs) != len(predecessors)
            or (jobs == predecessors).any()
            or not np.isin(jobs, sequence).all()
            or not np.isin(predecessors, np.append(sequence, FRONT)).all()
        ):
            raise InputError("a move needs a job of the sequence, and another one or -1 before it")
        check_partial_sequences(sequence[None], self.instance.n_jobs)
        position = np.full(self.instance.n_jobs + 1, -1)  # the last is FRONT's
        position[sequence] = np.arange(len(sequence))
        source, after = position[jobs], position[predecessors]
        return source, after + (after < source)

    def _score_shifts(self, sequence: Ints, sources: Ints, targets: Ints) -> Scores:
        places = np.arange(len(sequence))
        rows = max(1, _SLICE_CELLS // max(1, len(sequence)))
        parts = []
        for first in range(0, max(1, len(sources)), rows):
            source, target = (
                sources[first : first + rows, None],
                targets[first : first + rows, None],
            )
            rest = places - (places > target)
            taken = np.where(places == target, source, rest + (rest >= source))
            parts.append(self.score(sequence[taken]))
        return Scores.joined(parts)


def _shift(sequence: Ints, source: int, target: int) -> None:
    job = sequence[source]
    if target < source:
        sequence[target + 1 : source + 1] = sequence[target:source]
    else:
        sequence[source:target] = sequence[source + 1 : target + 1]
    sequence[target] = job


def why_not(evaluator: type[Evaluator], instance: Instance, rules: StageRules) -> str | None:
    """Why the evaluator cannot be given this shop under these rules, or None."""
    variant = instance.variant
    if "whole_plan" in instance.features and variant and variant.decodes_itself:
        return (
            f"the variant {variant.name} has its own decode, "
            f"so the objective {instance.objective.name} cannot see its plans"
        )
    if lacking := _lacking(evaluator, instance):
        return f"it does not handle {describe_features(instance, lacking)}"
    if rules.machine_rule and instance.variant and instance.variant.decodes_itself:
        return f"the variant {instance.variant.name} chooses the machines in its own decode"
    if rules.machine_rule and "machine_rules" not in evaluator.handles:
        return "it does not handle machine rules"
    return evaluator.refusal(instance, rules)


def _lacking(evaluator: type[Evaluator], instance: Instance) -> frozenset[str]:
    if not (lacking := instance.features.difference(evaluator.handles)):
        return lacking
    if variant := instance.variant:
        by_engine = "constraints" in evaluator.handles and not variant.decodes_itself
        if by_engine or "variants" in evaluator.handles:
            lacking -= {variant.name}
    if "constraints" in evaluator.handles:
        lacking -= {title_of(each) for each in instance.constraints}
    return lacking


def describe_features(instance: Instance, features: Collection[str]) -> str:
    words = {"release": "release times", "objectives": f"the objective {instance.objective.name}"}
    words |= {title_of(each): f"the {title_of(each)}" for each in instance.constraints}
    words["whole_plan"] = words["objectives"]
    named = (words.get(each, f"the variant {each}") for each in sorted(features))
    return " or ".join(dict.fromkeys(named))


def as_jobs(values: Any, dimensions: int) -> Ints:
    """Job indices as a contiguous int64 array of 1 (a sequence) or 2 (a batch) dimensions."""
    if type(values) is np.ndarray and values.dtype is _INT64 and values.ndim == dimensions:
        return np.ascontiguousarray(values)
    jobs = np.asarray(values)
    if jobs.ndim != dimensions or (jobs.dtype.kind not in "iu" and jobs.size):
        wanted = (
            "a list of job indices" if dimensions == 1 else "a list of sequences of job indices"
        )
        raise InputError(f"expected {wanted}, not {jobs.dtype} of shape {jobs.shape}")
    return np.ascontiguousarray(jobs, dtype=np.int64)
