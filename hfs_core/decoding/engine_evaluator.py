"""An evaluator on the engine."""

import functools
from collections.abc import Collection
from typing import ClassVar

from numpy.typing import ArrayLike

from hfs_core.decoding.engine_decoder import EngineDecoder
from hfs_core.decoding.evaluator import Evaluator, as_jobs
from hfs_core.decoding.rules import StageRules
from hfs_core.decoding.run import Run
from hfs_core.decoding.scores import Scores
from hfs_core.errors import InputError
from hfs_core.model.instance import Instance
from hfs_core.model.schedule import Schedule, as_permutation, check_partial_sequences


class EngineEvaluator(Evaluator):
    """Plain Python; runs every set of constraints, one candidate at a time."""

    name, family, speed = "engine", "numpy", 0.1
    handles: ClassVar[Collection[str]] = ("release", "objectives", "whole_plan", "constraints")

    def __init__(
        self,
        instance: Instance,
        rules: StageRules | None = None,
        seed: int = 0,
        run: Run | None = None,
    ) -> None:
        super().__init__(instance, rules, seed, run)
        # A subclass that is made directly may know only some constraints.
        with self.run.off_clock():
            if reason := self.refusal(instance, self.rules):
                raise InputError(f"the {self.name} evaluator cannot run this: {reason}")

    def new_decoder(self) -> EngineDecoder:
        return EngineDecoder(self.instance, self.rules)

    @functools.cached_property
    def decoder(self) -> EngineDecoder:
        with self.run.off_clock():
            return self.new_decoder()

    def score(self, sequences: ArrayLike) -> Scores:
        sequences = as_jobs(sequences, 2)
        check_partial_sequences(sequences, self.instance.n_jobs)
        completion, last_ends, weighed = self.decoder.score(sequences, self.seed)
        return self.scores_of(completion, sequences, last_ends, weighed)

    def schedule(self, sequence: ArrayLike) -> Schedule:
        sequence = as_permutation(sequence, self.instance.n_jobs)
        return Schedule(self.instance, *self.decoder.decode(sequence, self.seed), sequence)
