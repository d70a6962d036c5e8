"""One worker's search: rounds of list and stage annealing, and last ones from the best plan."""

from collections.abc import Iterator

import numpy as np

from hfs_anneal.budget import Budget
from hfs_anneal.plain.end_annealing import EndAnnealing, has_clear_bottleneck
from hfs_anneal.plain.list_annealing import GreedyListAnnealing, ListAnnealing, is_flow_shop
from hfs_anneal.plain.stage_annealing import FEW_JOBS, StageAnnealing
from hfs_core import Instance, Schedule
from hfs_core.toolkit import Ints

Annealing = ListAnnealing | StageAnnealing | EndAnnealing

# Each direction is tried for this share of the list annealing.
_TRIAL_SHARE = 0.2
# Past this many sweeps times the square of the jobs, more rounds gain more than longer ones.
_SWEEPS = 3.0
# With a clear bottleneck, rounds that begin with its two ends get a share of the budget. It is
# smaller for a short list, in which the two ends run into each other.
_ENDS_SHARE, _ENDS_SHARE_IF_SHORT, _SHORT_JOBS_A_STAGE = 0.7, 0.4, 3
_ENDS_ROUND_WORK, _OPENINGS_SHARE = 0.06, 0.6
# In a flow shop, a good list is most of the way to a good schedule.
_FLOW_LIST_SHARE, _FLOW_HEAT = 0.75, 0.8
# With time for several rounds, the last share goes to short, cool ones from the best schedule.
_REHEATING_SHARE, _REHEATS_A_ROUND, _FEWEST_ROUNDS = 0.4, 6, 3
# Cool rounds take turns with two heats, as the better one differs from shop to shop.
_HEATS_IF_CLEAR, _HEATS_IF_BALANCED = (0.12, 0.25), (0.25, 0.35)


class Search:
    """To use one: `compile`, off the clock; `begin`; and `advance` until it is done."""

    def __init__(self, shop: Instance, mirror: Instance, rng: np.random.Generator) -> None:
        self._shop, self._rng = shop, rng
        self.is_flow_shop = is_flow_shop(shop)
        kind = GreedyListAnnealing if self.is_flow_shop else ListAnnealing
        self.lists = kind(shop, rng), kind(mirror, rng)
        self.stages = StageAnnealing(shop, rng)
        clear = has_clear_bottleneck(shop)
        self.ends = [EndAnnealing(each, rng) for each in (shop, mirror) if clear]

    def compile(self) -> None:
        parts: list[Annealing] = [*self.lists, self.stages, *self.ends]
        for annealing in parts:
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
    def score(self) -> tuple[int]:
        return (self.best_makespan,)

    @property
    def makespan(self) -> int:
        return self.best_makespan

    @property
    def finished(self) -> bool:
        return self.best_makespan <= self._shop.lower_bound_ticks

    def advance(self) -> bool:
        """Work for a moment, and say whether there is more to do."""
        return self.budget.work_a_moment(self._slices, lambda: self.finished)

    def best_starts(self) -> Ints:
        """``starts[stage, job]`` of the best schedule so far. It may break off a round."""
        for mirrored, annealing in enumerate(self.lists):
            if annealing.makespan < self.stages.best_makespan:
                self.stages.load(annealing.starts(), bool(mirrored))
        return self.stages.best_starts

    def _rounds(self, sequences: tuple[Ints, Ints]) -> Iterator[None]:
        has_time = self._round_count(1.0, self._list_round_work) >= _FEWEST_ROUNDS
        reheats = has_time and self._shop.n_jobs > FEW_JOBS and not self.is_flow_shop
        until = 1 - _REHEATING_SHARE * reheats
        is_short = self._shop.n_jobs < _SHORT_JOBS_A_STAGE * self._shop.n_stages
        of_ends = (_ENDS_SHARE_IF_SHORT if is_short else _ENDS_SHARE) * bool(self.ends)
        yield from self._list_rounds(sequences, until * (1 - of_ends))
        if self.ends:
            yield from self._end_rounds(sequences[0], until * (1 - of_ends), until)
        if reheats:
            yield from self._reheating_rounds(until)

    @property
    def _list_round_work(self) -> float:
        return _SWEEPS * self._shop.n_jobs**2 * self.stages.step_work

    def _round_count(self, share: float, round_work: float) -> int:
        return max(1, round(float(share * self.budget.work / round_work) ** 0.8))

    def _reheating_rounds(self, began: float) -> Iterator[None]:
        rounds = _REHEATS_A_ROUND * self._round_count(1 - began, self._list_round_work)
        heats = _HEATS_IF_CLEAR if self.ends else _HEATS_IF_BALANCED
        for number in range(rounds):
            self.stages.load(self.best_starts(), heat=heats[number % 2])
            until = began + (1 - began) * (number + 1) / rounds
            yield from self.budget.anneal(self.stages, until)

    def _list_rounds(self, sequences: tuple[Ints, Ints], until: float) -> Iterator[None]:
        rounds = self._round_count(until, self._list_round_work)
        # The shorter the list, the more of the gain comes from annealing it.
        list_share = float(np.clip(15 / self._shop.n_jobs, 0.2, 0.6))
        if self.is_flow_shop:
            list_share, rounds = _FLOW_LIST_SHARE, round(rounds**0.5)
        for number in range(rounds):
            anew = number and self._shop.n_jobs <= FEW_JOBS
            if anew and number % 2:
                yield from self._from_random_lists(until * (number + 1) / rounds)
                continue
            # One direction is often much easier than the other.
            for trial, (annealing, sequence) in enumerate(zip(self.lists, sequences, strict=True)):
                annealing.restart(self._rng.permutation(sequence) if anew else sequence)
                tried = list_share * _TRIAL_SHARE * (trial + 1)
                yield from self.budget.anneal(annealing, until * (number + tried) / rounds)
            mirrored = self.lists[1].makespan < self.lists[0].makespan
            better = self.lists[mirrored]
            yield from self.budget.anneal(better, until * (number + list_share) / rounds)
            # The first round keeps to the start if no list has beaten it.
            if number or better.makespan < self.stages.best_makespan:
                self.stages.load(better.starts(), mirrored, _FLOW_HEAT if self.is_flow_shop else 1)
            yield from self.budget.anneal(self.stages, until * (number + 1) / rounds)

    def _from_random_lists(self, until: float) -> Iterator[None]:
        """The best schedule of a few jobs can lie far from every good list."""
        halfway = (self.budget.spent + until) / 2
        for mirrored, end in (False, halfway), (True, until):
            sequence = self._rng.permutation(self._shop.n_jobs)
            self.stages.load(self.lists[mirrored].starts(sequence), mirrored)
            yield from self.budget.anneal(self.stages, end)

    def _end_rounds(self, sequence: Ints, began: float, last: float) -> Iterator[None]:
        rounds = self._round_count(last - began, _ENDS_ROUND_WORK)
        share = (last - began) / rounds
        for number in range(rounds):
            # Both ends want the short jobs, so they take turns to choose first.
            kept, until = 0, began + share * number
            for mirrored in (0, 1) if number % 2 else (1, 0):
                end, way = self.ends[mirrored], -1 if mirrored else 1
                if end.is_needed:
                    end.restart(sequence[::way], kept)
                    until += share * _OPENINGS_SHARE / 2
                    yield from self.budget.anneal(end, until)
                    sequence, kept = end.best[::way], end.length
            self.stages.load(self._from_both_ends(sequence), heat=_HEATS_IF_CLEAR[number // 2 % 2])
            yield from self.budget.anneal(self.stages, began + share * (number + 1))

    def _from_both_ends(self, sequence: Ints) -> Ints:
        """Keys that order each stage: forwards before the bottleneck, and backwards after it."""
        stage, later = self._shop.bottleneck, sequence[len(sequence) // 2 :]
        forwards = self.lists[0].starts(sequence)
        tails = self.lists[1].starts(sequence[::-1])[::-1] + self._shop.times.T
        backwards = forwards.max() + 1 + tails.max() - tails
        forwards[stage, later] = backwards[stage, later]
        return np.concatenate((forwards[: stage + 1], backwards[stage + 1 :]))
