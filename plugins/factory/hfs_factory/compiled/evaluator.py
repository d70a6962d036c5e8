"""The evaluator, which sends each request to the lanes or to the compiled engine."""

import functools
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from hfs_core import Instance, ObjectiveKind, RuleKind, Scores, StageRules
from hfs_core.engine import EngineDecoder, EngineEvaluator
from hfs_core.toolkit import Ints, as_jobs
from hfs_factory.compiled import layout
from hfs_factory.numpy_evaluator import feature_refusal

_NO_CELLS = np.zeros((0, 0), np.int64)
_FEWEST_IN_LANES = 3
_ENGINE_COST = 5  # of an operation, in those of a plain shop


class NumbaFactoryEvaluator(EngineEvaluator):
    """Compiled, for factories; it decodes 16 candidates at once."""

    name, family, speed = "factory-numba", "numba", 100.0
    handles = ("release", "objectives", "constraints")

    @classmethod
    def refusal(cls, instance: Instance, rules: StageRules) -> str | None:
        from hfs_numba import rule_refusal

        return feature_refusal(instance) or rule_refusal(instance, rules)

    def new_decoder(self) -> EngineDecoder:
        from hfs_numba.kernels import CompiledDecoder

        return CompiledDecoder(self.instance, self.rules)

    def score(self, sequences: ArrayLike) -> Scores:
        sequences = as_jobs(sequences, 2)
        return self._on_lanes(sequences, -1, len(sequences)) or super().score(sequences)

    def score_insertions(self, sequence: ArrayLike, job: int) -> Scores:
        sequence, scores = as_jobs(sequence, 1), None
        if isinstance(job, int | np.integer) and 0 <= job < self.instance.n_jobs:
            scores = self._on_lanes(sequence[None], int(job), len(sequence) + 1)
        return scores or super().score_insertions(sequence, job)

    @functools.cached_property
    def _lanes(self) -> Callable[[Ints, int, Ints, Ints], bool] | None:
        if RuleKind.RANDOM in self.rules.kinds:
            return None
        in_turn = np.arange(self.instance.n_jobs)[None]
        typical = int(self.decoder.score(in_turn, self.seed)[0].max())
        with self.run.off_clock():
            from hfs_factory.compiled import lanes
            from hfs_numba.kernels import LANES, aligned_zeros, queue_program, ready

        shop, calendars = layout.shop_arrays(self.instance)
        if (arrays := layout.lane_arrays(shop, calendars, typical, aligned_zeros, LANES)) is None:
            return None
        queues, kinds = None, np.array(self.rules.kinds, np.int64)
        if kinds.any():
            if not (program := queue_program(self.instance, self.rules)):
                return None
            times = np.pad(self.instance.times.T, ((0, 0), (0, len(layout.SPARE_CELLS))))
            rows = len(arrays.keys)
            queues = layout.Queues(
                program,
                kinds,
                np.array(self.rules.sees_machine, np.int64),
                times.astype(np.int32, order="C"),
                aligned_zeros((rows, LANES), np.int32),
                aligned_zeros((rows, 2, LANES), np.int32),
            )
        fixed = shop, layout.goal_arrays(self.costing), arrays, queues
        with self.run.off_clock():
            kernel = ready(lanes.score, *fixed, _NO_CELLS, 0, _NO_CELLS, _NO_CELLS)
        return functools.partial(kernel, *fixed)

    def _is_on_trial(self, cells: int, job: int) -> bool:
        """Whether the engine should do this work under a rule, to save compiling the lanes."""
        from hfs_numba import QueueTrial

        if not any(self.rules.kinds) or "_lanes" in vars(self):
            return False
        work = _ENGINE_COST * self.instance.n_stages
        QueueTrial.operations_left -= work * cells
        # An insertion is most often one of a whole NEH.
        return QueueTrial.operations_left > (job >= 0) * work * self.instance.n_jobs**3 // 3

    def _on_lanes(self, sequences: Ints, job: int, count: int) -> Scores | None:
        """None for what the lanes cannot score. The engine says what is wrong with a request."""
        if count < _FEWEST_IN_LANES or not sequences.size:
            return None
        if self._is_on_trial(count * sequences.shape[1], job) or self._lanes is None:
            return None
        costing, scores, completion = self.costing, np.empty((3, count), np.int64), _NO_CELLS
        if costing.kind == ObjectiveKind.PYTHON:
            completion = np.empty((count, self.instance.n_jobs), np.int64)
        if not self._lanes(sequences, job, scores, completion):
            return None
        makespan, idle, cost = scores
        if costing.kind == ObjectiveKind.MAKESPAN:
            return Scores(makespan, idle)
        if costing.kind == ObjectiveKind.PYTHON:
            jobs = sequences if job < 0 else np.append(sequences, job)
            cost = costing.of(completion[np.arange(count)[:, None], jobs], jobs)
        costing.check_horizon(int(makespan.max(initial=0)))
        return Scores(makespan, idle, cost)
