"""The evaluator, which sends each request to the lane kernel or to the scalar decoder."""

import functools
import operator
import weakref
from collections.abc import Callable
from contextlib import nullcontext
from typing import Any

import numpy as np

from hfs_core import (
    Evaluator,
    InputError,
    Instance,
    ObjectiveKind,
    Schedule,
    Scores,
    StageRules,
)
from hfs_core.toolkit import Ints, as_jobs
from hfs_numba.availability import needing_numba
from hfs_numba.engine import rule_refusal
from hfs_numba.lane_shops import (
    BATCH,
    IMPROVE,
    INSERT_JOBS,
    INSERTIONS,
    MOVES,
    TIMETABLE,
    lane_shop,
)
from hfs_numba.trial import QueueTrial

_NO_RECORD, _NO_JOBS = np.empty((0, 0, 0), np.int64), np.empty(0, np.int64)
# The kernel returns after about this many operations, which take a millisecond or a few.
_OPERATIONS_A_CALL, _FASTER_IF_PLAIN = 2_000_000, 4
# By the keys' size, and whether there are no queues. `ready` would look for edits every time.
_entry_points: dict[tuple[int, bool], Callable[..., bool]] = {}


class _Last:
    """Experiments run many heuristics on one shop, and a small run is shorter than its setting up.

    The kernel keeps nothing in its arrays between calls, and holds the GIL, so all can share them.
    """

    plain: tuple[Callable[[], Instance | None], Callable[..., bool] | None] = lambda: None, None


@functools.cache
def _kernels() -> Any:
    with needing_numba("be imported"):
        from hfs_numba import general, jit, lane_scores

    return general, lane_scores, jit


class NumbaEvaluator(Evaluator):
    """Compiled; it decodes 16 candidates at once."""

    name = "numba"
    speed = 200.0
    handles = ("release", "objectives")

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        with nullcontext() if _kernels.cache_info().currsize else self.run.off_clock():
            self._general, self._lane_scores, self._jit = _kernels()
        self._costing = self.costing if "objectives" in self.instance.features else None
        self._built_in = not self._costing or self._costing.kind != ObjectiveKind.PYTHON
        self._plain = not (any(self.rules.kinds) or self.instance.has_skips)
        # Kernels are made ready on first use, and reseeded twins share them.
        self._ready: dict[str, Any] = {}

    @classmethod
    def refusal(cls, instance: Instance, rules: StageRules) -> str | None:
        return rule_refusal(instance, rules)

    def score(self, sequences: Any) -> Scores:
        sequences = as_jobs(sequences, 2)
        count, length = sequences.shape
        # With queues, one sequence is decoded faster alone.
        if length and count > (not self._plain) and self._lanes:
            out = self._room(count, self.instance.n_jobs)
            if not self._lanes(self.seed, BATCH, count, sequences.ravel(), _NO_JOBS, out):
                raise self._not_a_permutation()
            if self._built_in:
                return self._scores(out, count)
            completion = np.take_along_axis(out[3 * count :].reshape(count, -1), sequences, 1)
            return Scores(*self._scores(out, count), self.costing.of(completion, sequences))
        if "lanes" not in self._ready:
            QueueTrial.operations_left -= sequences.size * self.instance.n_stages
            vars(self).pop("_lanes", None)
        scores = np.empty((2, count), np.int64)
        shop = self._shop
        if self._costing:
            shop = shop._replace(completion=np.empty((count, length), np.int64))
        if not self._decode(shop, sequences, self.seed, scores, _NO_RECORD):
            raise self._not_a_permutation()
        cost = self._costing.of(shop.completion, sequences) if self._costing else None
        return Scores(scores[0], scores[1], cost)

    def score_insertions(self, sequence: Any, job: int) -> Scores:
        if self._lanes and isinstance(job, (np.integer, int)) and 0 <= job < 2**62:
            sequence = as_jobs(sequence, 1)
            count = len(sequence) + 1
            out = self._room(count, count)
            if self._lanes(self.seed, INSERTIONS, operator.index(job), sequence, _NO_JOBS, out):
                if self._built_in:
                    return self._scores(out, count)
                return self._own_scores(out, count, np.concatenate((sequence, (int(job),))))
        # The default also names what is wrong with a request that the kernel turned down.
        return super().score_insertions(sequence, job)

    def score_moves(self, sequence: Any, jobs: Any, predecessors: Any) -> Scores:
        sequence, request = as_jobs(sequence, 1), (as_jobs(jobs, 1), as_jobs(predecessors, 1))
        count = len(request[0])
        if count and count == len(request[1]) and self._lanes:
            out = self._room(count, len(sequence))
            if self._lanes(self.seed, MOVES, count, sequence, np.concatenate(request), out):
                if self._built_in:
                    return self._scores(out, count)
                return self._own_scores(out, count, sequence)
        return super().score_moves(sequence, jobs, predecessors)

    def insert_jobs(self, sequence: Ints, first: int) -> int:
        if self._built_in and self._lanes and _can_change(sequence) and 0 <= first < len(sequence):
            # Inserting the jobs up to position k takes about k³ / 3 operations at each stage.
            operations = _OPERATIONS_A_CALL * (_FASTER_IF_PLAIN if self._plain else 1)
            reach = (first**3 + 3 * operations / self.instance.n_stages) ** (1 / 3)
            part = sequence[: max(int(reach), first + 1)]
            out, length = np.empty(3 * len(part) + 4, np.int64), len(part)
            if not self._lanes(self.seed, INSERT_JOBS, int(first), part, _NO_JOBS, out):
                raise self._not_a_permutation()
            self._count((length - first) * (length + first + 1) // 2, length, out[-2])
            return length
        return super().insert_jobs(sequence, first)

    def improve(self, sequence: Ints, jobs: Ints) -> tuple[Any, int]:
        jobs, length = as_jobs(jobs, 1), len(sequence)
        if self._built_in and self._lanes and _can_change(sequence) and length and len(jobs):
            out = np.zeros(3 * length + 4, np.int64)
            tries = max(1, _OPERATIONS_A_CALL // (length**2 * self.instance.n_stages))
            tries, counted = 1 if self.run.clock == "evaluations" else tries, 0
            while self._lanes(self.seed, IMPROVE, tries, sequence, jobs, out):
                tried, failures, cost, makespan = out[-4:].tolist()
                self._count((tried - counted) * length, length, cost)
                counted = tried
                if failures >= len(jobs) or self.run.should_stop():
                    return cost, makespan
        return super().improve(sequence, jobs)

    def schedule(self, sequence: Any) -> Schedule:
        sequence, shape = as_jobs(sequence, 1), self.instance.times.shape
        # Schedule refuses a sequence that is not a permutation.
        if self._plain and len(sequence) == shape[0] and self._lanes:
            out = np.zeros((2, *shape), np.int64)
            self._lanes(self.seed, TIMETABLE, 0, sequence, _NO_JOBS, out.ravel())
            return Schedule(self.instance, out[0], out[1], sequence)
        record = np.zeros((2, *shape[::-1]), np.int64)
        self._decode(self._shop, sequence[None], self.seed, np.empty((2, 1), np.int64), record)
        return Schedule(self.instance, record[0].T, record[1].T, sequence)

    @functools.cached_property
    def _shop(self) -> Any:
        with self.run.off_clock():  # An index needs a kernel of its own.
            return self._general.shop_arrays(self.instance, self.rules)

    @functools.cached_property
    def _lanes(self) -> Any:
        """The lane kernel with the shop filled in, or None if it cannot decode the shop."""
        if "lanes" not in self._ready:
            neh_operations = self.instance.n_jobs**2 * self.instance.times.size // 3
            if not self._plain and neh_operations < QueueTrial.operations_left:
                return None
            shop, kernel = _Last.plain
            if not (self._plain and shop() is self.instance):
                kernel = self._new_lanes()
                if self._plain:
                    _Last.plain = weakref.ref(self.instance), kernel
            self._ready["lanes"] = kernel
        return self._ready["lanes"]

    def _new_lanes(self) -> Callable[..., bool] | None:
        if not (shop := lane_shop(self.instance, self.rules, self._costing)):
            return None
        if (kind := (shop[0].keys.itemsize, shop[1] is None)) not in _entry_points:
            with self.run.off_clock():
                request = 0, BATCH, 0, _NO_JOBS, _NO_JOBS, _NO_JOBS
                _entry_points[kind] = self._jit.ready(self._lane_scores.run, *shop, *request)
        return functools.partial(_entry_points[kind], *shop)

    def _decode(self, *arguments: Any) -> bool:
        if "scalar" not in self._ready:
            with self.run.off_clock():
                self._ready["scalar"] = self._jit.ready(self._general.batch, *arguments)
        return self._ready["scalar"](*arguments)

    def _count(self, evaluations: int, length: int, lowest: int) -> None:
        """The core counts what the three methods that score return. A whole pass counts itself."""
        self.run.evaluations += evaluations
        if length == self.instance.n_jobs:
            self.run.found(lowest, self.instance, self)

    def _room(self, count: int, width: int) -> Ints:
        return np.empty(count * (3 if self._built_in else 3 + width), np.int64)

    def _scores(self, out: Ints, count: int) -> Scores:
        cost = out[2 * count :] if self._costing else None
        return Scores(out[:count], out[count : 2 * count], cost)

    def _own_scores(self, out: Ints, count: int, jobs: Ints) -> Scores:
        """Under a plugin's objective. The columns are the jobs, in the shop's order."""
        cost = self.costing.of(out[3 * count :].reshape(count, -1), np.sort(jobs))
        return Scores(out[:count], out[count : 2 * count], cost)

    def _not_a_permutation(self) -> InputError:
        return InputError(
            "the sequence is not a permutation of jobs: "
            f"one is repeated, or is not in 0..{self.instance.n_jobs - 1}"
        )


def _can_change(sequence: Any) -> bool:
    """Whether the kernel, which checks no types, may write to it."""
    is_array = isinstance(sequence, np.ndarray) and sequence.ndim == 1
    return is_array and sequence.dtype == np.int64 and sequence.flags.carray
