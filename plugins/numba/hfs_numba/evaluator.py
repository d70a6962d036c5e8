"""The evaluator, which sends each request to the lane kernel or to the general decoder."""

import functools
import operator
from typing import Any

import numpy as np

from hfs_core import Evaluator, InputError, Instance, RuleKind, Schedule, Scores, StageRules
from hfs_core.toolkit import as_jobs
from hfs_numba.availability import needing_numba
from hfs_numba.layout import LANES, keys_array, stages_array

_NO_RECORD = np.empty((0, 0, 0), np.int64)


@functools.cache
def _kernels() -> Any:
    with needing_numba("be imported"):
        from hfs_numba import general, jit, lane_scores

    return general, lane_scores, jit


class NumbaEvaluator(Evaluator):
    """Compiled; under FIFO it decodes 16 candidates at once."""

    name = "numba"
    speed = 200.0

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        with self.run.off_clock():
            self._general, self._lanes, self._jit = _kernels()
        self._shop = self._general.shop_arrays(self.instance, self.rules)
        fifo = set(self.rules.kinds) == {RuleKind.FIFO}
        self._stages = stages_array(self.instance) if fifo else None
        if self._stages is not None:
            self._keys, self._prefix = keys_array(self._stages), keys_array(self._stages)
            self._checks = self._shop.totals, np.empty(self.instance.n_jobs, np.int64)
        self._entries: dict[Any, Any] = {}

    @classmethod
    def refusal(cls, instance: Instance, rules: StageRules) -> str | None:
        if RuleKind.PYTHON in rules.kinds:
            return f"the rule {rules.rules[rules.kinds.index(RuleKind.PYTHON)].name} is Python code"
        return None

    def score(self, sequences: Any) -> Scores:
        sequences = as_jobs(sequences, 2)
        count, length = sequences.shape
        scores = _room_for(count)
        if self._stages is None or not length:
            valid = self._call(
                self._general.batch, self._shop, sequences, self.seed, scores, _NO_RECORD
            )
        else:
            valid = self._call(
                self._lanes.batch, self._stages, self._keys, *self._checks, sequences, scores
            )
        if not valid:
            raise InputError(
                "the sequence is not a permutation of jobs: "
                f"one is repeated, or is not in 0..{self.instance.n_jobs - 1}"
            )
        return Scores(scores[0, :count], scores[1, :count])

    def score_insertions(self, sequence: Any, job: int) -> Scores:
        if self._stages is not None and isinstance(job, int | np.integer):
            sequence = as_jobs(sequence, 1)
            count = len(sequence) + 1
            scores = _room_for(count)
            arrays = self._stages, self._keys, self._prefix, *self._checks
            if self._call(self._lanes.insertions, *arrays, sequence, operator.index(job), scores):
                return Scores(scores[0, :count], scores[1, :count])
        # The default also names what is wrong with a request that the kernel turned down.
        return super().score_insertions(sequence, job)

    def score_moves(self, sequence: Any, jobs: Any, predecessors: Any) -> Scores:
        if self._stages is not None:
            request = as_jobs(sequence, 1), as_jobs(jobs, 1), as_jobs(predecessors, 1)
            count = len(request[1])
            scores = _room_for(count)
            if self._call(
                self._lanes.moves, self._stages, self._keys, *self._checks, *request, scores
            ):
                return Scores(scores[0, :count], scores[1, :count])
        return super().score_moves(sequence, jobs, predecessors)

    def schedule(self, sequence: Any) -> Schedule:
        sequence = as_jobs(sequence, 1)
        record = np.zeros((2, *self._shop.times.shape), np.int64)
        self._call(self._general.batch, self._shop, sequence[None], self.seed, _room_for(1), record)
        # Schedule refuses a sequence that is not a permutation.
        return Schedule(self.instance, record[0].T, record[1].T, sequence)

    def _call(self, kernel: Any, *arguments: Any) -> bool:
        entry = self._entries.get(kernel)
        if entry is None:
            with self.run.off_clock():
                entry = self._entries[kernel] = self._jit.ready(kernel, *arguments)
        return entry(*arguments)


def _room_for(count: int) -> Any:
    """Rows for makespans, idle times and the kernel's own use, with room for a whole last block."""
    return np.empty((3, count + LANES), np.int64)
