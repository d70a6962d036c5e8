"""The compiled evaluator of the no-wait shop."""

from typing import Any

import numpy as np

from hfs_core import InputError, Instance, Scores, StageRules
from hfs_core.engine import EngineDecoder, EngineEvaluator
from hfs_core.toolkit import as_jobs
from hfs_nowait.constraint import NoWaitConstraint


class NoWaitEvaluator(EngineEvaluator):
    """Compiled; decodes 16 candidates of a no-wait shop at once."""

    name = "numba_no_wait"
    family = "numba"
    speed = 2000.0
    handles = ("release", "objectives", "constraints")

    @classmethod
    def refusal(cls, instance: Instance, rules: StageRules) -> str | None:
        if [each.is_timed_as(NoWaitConstraint) for each in instance.all_constraints] != [True]:
            return "it decodes only shops whose one constraint is no_wait"
        if instance.release.max() + instance.times.sum() >= 2**31:
            return "the times add up to more than 32 bits hold"
        return None

    def __init__(self, *arguments: Any, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        with self.run.off_clock():
            from hfs_nowait.kernel import decode
            from hfs_numba.kernels import LANES, aligned_zeros, ready

        def vectors(count: int) -> Any:
            return aligned_zeros((count, LANES), np.int32)

        shop, self._lanes = self.instance, LANES
        first_machine = np.cumsum([0, *np.minimum(shop.machines, shop.n_jobs)])
        times = np.ascontiguousarray(shop.times.T, np.int32)
        self._shop = times, shop.release.astype(np.int32), first_machine
        counts = shop.n_jobs, shop.n_stages, first_machine[-1]
        self._room = np.empty(shop.n_jobs, np.int64), *map(vectors, counts)
        with self.run.off_clock():
            self._decode = ready(decode, *self._arguments(np.zeros((0, 0), np.int64)))

    def new_decoder(self) -> EngineDecoder:
        from hfs_numba.kernels import CompiledDecoder

        return CompiledDecoder(self.instance, self.rules)

    def score(self, sequences: Any) -> Scores:
        *_, sequences, completion, scores = arguments = self._arguments(as_jobs(sequences, 2))
        count, length = sequences.shape
        if length > self.instance.n_jobs or not self._decode(*arguments):
            raise InputError(
                "the sequence is not a permutation of jobs: one is repeated or unknown"
            )
        cost = None
        if "objectives" in self.instance.features:
            cost = self.costing.of(completion[:, :count].T.astype(np.int64, order="C"), sequences)
        return Scores(scores[0, :count], scores[1, :count], cost)

    def _arguments(self, sequences: Any) -> tuple[Any, ...]:
        width = len(sequences) + self._lanes  # the kernel fills whole vectors
        completion = np.empty((sequences.shape[1], width), np.int32)
        return self._shop, self._room, sequences, completion, np.empty((2, width), np.int64)
