"""The evaluator, which sends each request to the lanes or to the scalar kernel."""

import functools
from typing import Any

import numpy as np

from hfs_core import ObjectiveKind, Schedule, Scores
from hfs_core.toolkit import Ints, as_jobs
from hfs_factory.compiled import layout
from hfs_factory.numpy_evaluator import FactoryEvaluator

_NO_RECORD, _NO_COMPLETION = np.zeros((0, 0, 0), np.int64), np.zeros((0, 0), np.int64)
_FEWEST_IN_LANES = 3


class NumbaFactoryEvaluator(FactoryEvaluator):
    """Compiled, for factories; under FIFO it decodes 16 candidates at once."""

    name, family, speed = "factory-numba", "numba", 100.0
    handles = FactoryEvaluator.handles

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        with self.run.off_clock():
            from hfs_factory.compiled import lanes, scalar, scoring
            from hfs_numba import kernels
        self._kernels, self._scoring = kernels, scoring
        self._lanes_kernel, self._scalar_kernel = lanes.score, scalar.score
        self._shop, self._calendars = layout.shop_arrays(self.instance)
        self._rules, self._goal = layout.rules_arrays(self.rules), layout.goal_arrays(self.costing)
        self._room = np.zeros((scalar.ROWS, max(self._shop.times.shape)), np.int64)
        self._entries: dict[Any, Any] = {}

    def score(self, sequences: Any) -> Scores:
        sequences = as_jobs(sequences, 2)
        return self._score(sequences, -1, len(sequences))

    def score_insertions(self, sequence: Any, job: int) -> Scores:
        sequence = as_jobs(sequence, 1)
        if not isinstance(job, int | np.integer) or not 0 <= job < self.instance.n_jobs:
            return super().score_insertions(sequence, job)
        return self._score(sequence[None], int(job), len(sequence) + 1)

    def schedule(self, sequence: Any) -> Schedule:
        sequence = as_jobs(sequence, 1)
        record = np.zeros((2, *self.instance.times.shape), np.int64)
        self._makespan(sequence, record)
        # Schedule refuses a sequence that is not a permutation.
        return Schedule(self.instance, record[0], record[1], sequence)

    @functools.cached_property
    def _lanes(self) -> layout.Lanes | None:
        if self._rules.kinds.any():
            return None
        typical = self._makespan(np.arange(self.instance.n_jobs), _NO_RECORD)
        room = self._kernels.aligned_zeros, self._kernels.LANES
        return layout.lane_arrays(self._shop, self._calendars, typical, *room)

    def _makespan(self, sequence: Ints, record: Ints) -> int:
        scores = np.zeros((3, 1), np.int64)
        self._scalar((sequence[None], -1, scores, self._room_for_completion(1)), record)
        return int(scores[0, 0])

    def _score(self, sequences: Ints, job: int, count: int) -> Scores:
        scores, completion = np.empty((3, count), np.int64), self._room_for_completion(count)
        request, outcome = (sequences, job, scores, completion), self._scoring.TOO_LATE
        if count >= _FEWEST_IN_LANES and sequences.size and self._lanes is not None:
            outcome = self._call(self._lanes_kernel, *request, self._lanes)
        if outcome == self._scoring.TOO_LATE:
            outcome = self._scalar(request, _NO_RECORD)
        if outcome == self._scoring.NOT_A_SEQUENCE:
            raise self.not_a_sequence()
        makespan, idle, cost = scores
        if self.costing.kind == ObjectiveKind.MAKESPAN:
            return Scores(makespan, idle)
        if self.costing.kind == ObjectiveKind.PYTHON:
            jobs = sequences if job < 0 else np.append(sequences, job)
            cost = self.costing.of(completion[np.arange(count)[:, None], jobs], jobs)
        self.costing.check_horizon(int(makespan.max(initial=0)))
        return Scores(makespan, idle, cost)

    def _room_for_completion(self, count: int) -> Ints:
        if self.costing.kind != ObjectiveKind.PYTHON:
            return _NO_COMPLETION
        return np.empty((count, self.instance.n_jobs), np.int64)

    def _scalar(self, request: tuple[Any, ...], record: Ints) -> int:
        return self._call(self._scalar_kernel, *request, self._rules, self.seed, self._room, record)

    def _call(self, kernel: Any, *arguments: Any) -> int:
        arguments = self._shop, self._goal, *arguments
        if kernel not in self._entries:
            with self.run.off_clock():
                self._entries[kernel] = self._kernels.ready(kernel, *arguments)
        return self._entries[kernel](*arguments)
