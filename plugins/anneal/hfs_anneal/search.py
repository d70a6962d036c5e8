"""One worker's search: rounds of list annealing, each followed by stage annealing."""

from collections.abc import Iterator

import numpy as np

from hfs_anneal.budget import Budget
from hfs_anneal.list_annealing import ListAnnealing
from hfs_anneal.stage_annealing import StageAnnealing
from hfs_core import Instance, Schedule
from hfs_core.toolkit import Ints

# Each direction is tried for this share of the list annealing.
_TRIAL_SHARE = 0.2
# Past this many sweeps times the square of the jobs, more rounds gain more than longer ones.
_SWEEPS = 3.0


class Search:
    """To use one: `compile`, off the clock; `begin`; and `advance` until it is done."""

    def __init__(self, shop: Instance, mirror: Instance, rng: np.random.Generator) -> None:
        self._shop = shop
        self.lists = ListAnnealing(shop, rng), ListAnnealing(mirror, rng)
        self.stages = StageAnnealing(shop, rng)

    def compile(self) -> None:
        for annealing in (*self.lists, self.stages):
            annealing.compile()

    def begin(self, start: Schedule, sequences: tuple[Ints, Ints], budget: Budget) -> None:
        """``sequences`` are the first job lists for the shop and for its mirror."""
        self.budget = budget
        self.stages.load(start.start.T)
        self._slices = self._rounds(sequences)

    @property
    def best_makespan(self) -> int:
        return int(min(self.stages.best_makespan, *(each.makespan for each in self.lists)))

    @property
    def score(self) -> tuple[int, int]:
        """The best cost and its makespan, which are the same here."""
        return self.best_makespan, self.best_makespan

    @property
    def finished(self) -> bool:
        return self.best_makespan <= self._shop.lower_bound_ticks

    def advance(self) -> bool:
        """Work for a moment, and say whether there is more to do."""
        return self.budget.work_a_moment(self._slices, lambda: self.finished)

    def best_starts(self) -> Ints:
        """``starts[stage, job]`` of the best schedule so far. This ends the search."""
        for mirrored, annealing in enumerate(self.lists):
            if annealing.makespan < self.stages.best_makespan:
                self.stages.load(annealing.starts(), bool(mirrored))
        return self.stages.best_starts

    def _rounds(self, sequences: tuple[Ints, Ints]) -> Iterator[None]:
        round_work = _SWEEPS * self._shop.n_jobs**2 * self.stages.step_work
        rounds = max(1, round((self.budget.work / round_work) ** 0.8))
        # The shorter the list, the more of the gain comes from annealing it.
        list_share = float(np.clip(15 / self._shop.n_jobs, 0.2, 0.6))
        for number in range(rounds):
            # One direction is often much easier than the other.
            for trial, (annealing, sequence) in enumerate(zip(self.lists, sequences, strict=True)):
                annealing.restart(sequence)
                tried = list_share * _TRIAL_SHARE * (trial + 1)
                yield from self._phase(annealing, (number + tried) / rounds)
            mirrored = self.lists[1].makespan < self.lists[0].makespan
            better = self.lists[mirrored]
            yield from self._phase(better, (number + list_share) / rounds)
            # The first round keeps to the start if no list has beaten it.
            if number or better.makespan < self.stages.best_makespan:
                self.stages.load(better.starts(), mirrored)
            yield from self._phase(self.stages, (number + 1) / rounds)

    def _phase(self, annealing: ListAnnealing | StageAnnealing, until: float) -> Iterator[None]:
        for part in self.budget.phase(until, annealing.step_work):
            annealing.run(part)
            yield
