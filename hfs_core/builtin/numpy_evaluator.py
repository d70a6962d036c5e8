"""The evaluator that needs only NumPy: all candidates take each step together."""

import functools
from typing import Any

import numpy as np

from hfs_core.decoding import draws
from hfs_core.decoding.decoder import decode
from hfs_core.decoding.engine_decoder import EngineDecoder
from hfs_core.decoding.evaluator import Evaluator, as_jobs
from hfs_core.decoding.rules import RuleKind
from hfs_core.decoding.scores import Scores
from hfs_core.hookspecs import hookimpl
from hfs_core.model.arrays import Ints
from hfs_core.model.schedule import check_partial_sequences
from hfs_core.plans.engine_plan import EnginePlan
from hfs_core.plans.plan import Plan

_NEVER = 2**62
# A NumPy call costs about as much as a whole step of the plain decoder, and a batched queue is
# searched in full at every step. So a batch pays only with enough candidates and short queues.
_FEWEST_FOR_FIFO, _FEWEST_FOR_QUEUES, _LONGEST_QUEUE = 4, 16, 500


class NumpyEvaluator(Evaluator):
    """Batched NumPy; runs every shop, rule, objective and constraint."""

    name = "numpy"
    speed = 1.0
    handles = ("release", "objectives", "whole_plan", "variants", "constraints", "machine_rules")

    def score(self, sequences: Any) -> Scores:
        sequences = as_jobs(sequences, 2)
        check_partial_sequences(sequences, self.instance.n_jobs)
        if self._batch_pays(*sequences.shape):
            return self.scores_of(*self._decode_together(sequences))
        if self._engine:
            completion, last_ends, weighed = self._engine.score(sequences, self.seed)
            return self.scores_of(completion, sequences, last_ends, weighed)
        completion, last_ends = np.zeros_like(sequences), np.zeros(len(sequences), np.int64)
        for row, sequence in enumerate(sequences):
            decoded = decode(self.instance, self.rules, sequence, self.seed)
            completion[row], last_ends[row] = decoded.completion[sequence], decoded.last_ends
        return self.scores_of(completion, sequences, last_ends)

    @functools.cached_property
    def _engine(self) -> EngineDecoder | None:
        shop = self.instance
        needs_it = shop.needs_engine or self.rules.machine_rule
        if not needs_it or (shop.variant and shop.variant.decodes_itself):
            return None
        return EngineDecoder(shop, self.rules)

    def _batch_pays(self, candidates: int, length: int) -> bool:
        kinds = set(self.rules.kinds)
        if self.instance.needs_engine or self.rules.machine_rule:
            return False
        if RuleKind.PYTHON in kinds or not length or self.instance.is_constrained:
            return False
        if kinds == {RuleKind.FIFO}:
            return candidates >= _FEWEST_FOR_FIFO
        return candidates >= _FEWEST_FOR_QUEUES and length <= _LONGEST_QUEUE

    def _decode_together(self, sequences: Ints) -> tuple[Ints, Ints, Ints]:
        candidates, length = sequences.shape
        rows = np.arange(candidates)[:, None]
        jobs, arrival = sequences, self.instance.release[sequences]
        last_ends = np.zeros(candidates, np.int64)
        for stage, kind in enumerate(self.rules.kinds):
            if stage:
                order = self._arrival_order(arrival, jobs)
                jobs, arrival = jobs[rows, order], arrival[rows, order]
            times = self.instance.times[:, stage][jobs]
            # Each column holds the times when the machines are free, sorted, above a sentinel.
            free = np.zeros((min(self.instance.machines[stage], length) + 1, candidates), np.int64)
            free[-1] = _NEVER
            if kind == RuleKind.FIFO:
                ends = _serve_in_order(free, arrival * (times > 0), times)
            elif kind == RuleKind.LINEAR:
                priority = self.rules.priority[stage][jobs]
                priority = priority + self.rules.arrival_weight[stage] * arrival
                ends = _serve_by_priority(free, arrival, times, priority)
            else:
                keys = draws.sequence_keys(sequences, self.seed)
                ends = _serve_queue(free, arrival, times, draws.stage_draws(keys, stage, length))
            arrival = np.where(times > 0, ends, arrival)
            last_ends += free[:-1].sum(axis=0)
        return arrival, jobs, last_ends

    def _arrival_order(self, arrival: Ints, jobs: Ints) -> Any:
        # Stable sorts keep the jobs that have not started yet in the sequence's order.
        ties = jobs * (arrival > 0)
        if int(arrival.max()) * self.instance.n_jobs < _NEVER:
            return np.argsort(arrival * self.instance.n_jobs + ties, axis=1, kind="stable")
        return np.lexsort((ties, arrival), axis=1)


def _serve_in_order(free: Ints, arrival: Ints, times: Ints) -> Ints:
    """A job with no time and no arrival leaves the machines as they are."""
    ends = arrival.T.copy()
    earliest, lower, upper = free[0], free[:-1], free[1:]
    for end, time in zip(ends, times.T.copy(), strict=True):
        np.maximum(end, earliest, out=end)
        end += time
        lower[...] = np.minimum(upper, np.maximum(lower, end))
    return ends.T


def _serve_by_priority(free: Ints, arrival: Ints, times: Ints, priority: Any) -> Ints:
    rows = np.arange(len(times))[:, None]
    order = np.argsort(priority, axis=1, kind="stable")
    ends = np.empty_like(times)
    ends[rows, order] = _serve_queue(free, arrival[rows, order], times[rows, order], None)
    return ends


def _serve_queue(free: Ints, arrival: Ints, times: Ints, draw: Ints | None) -> Ints:
    """Serve the leftmost job that has arrived or, given draws, a random one."""
    rows = np.arange(len(times))
    pending = np.where(times > 0, arrival, _NEVER)
    ends = np.zeros_like(times)
    for step in range(times.shape[1]):
        clock = np.maximum(free[0], pending.min(axis=1))
        waiting = pending <= clock[:, None]
        if draw is not None:
            counts = waiting.cumsum(axis=1, dtype=np.int16)
            waiting = counts > (draw[:, step] * counts[:, -1] >> 32).astype(np.int16)[:, None]
        chosen = waiting.argmax(axis=1)
        serving = clock < _NEVER
        end = np.where(serving, clock + times[rows, chosen], free[0])
        ends[rows, chosen] += end * serving
        pending[rows, chosen] = _NEVER
        free[:-1] = np.minimum(free[1:], np.maximum(free[:-1], end))
    return ends


@hookimpl
def hfs_evaluators() -> list[type[Evaluator]]:
    return [NumpyEvaluator]


@hookimpl
def hfs_plans() -> list[type[Plan]]:
    return [EnginePlan]
