"""Counting what any evaluator scores, so that no heuristic and no evaluator has to."""

import functools
from collections.abc import Callable
from typing import Any

import numpy as np

_LENGTHS: dict[str, Callable[[Any], int]] = {
    "score": lambda sequences: len(sequences[0]),
    "score_insertions": lambda sequence: len(sequence) + 1,
    "score_moves": len,
}


def count_scores(evaluator_type: type) -> None:
    for name, length in _LENGTHS.items():
        method = getattr(evaluator_type, name)
        # The defaults only call `score`.
        if not hasattr(method, "counts") and method.__module__ != "hfs_core.decoding.evaluator":
            setattr(evaluator_type, name, _counted(method, length))


def _counted(method: Callable[..., Any], length: Callable[[Any], int]) -> Callable[..., Any]:
    @functools.wraps(method)
    def counted(self: Any, *arguments: Any, **keywords: Any) -> Any:
        # Only the outermost call counts, as one method may call another.
        run, is_inner = self.run, self.run.is_scoring
        run.is_scoring = True
        try:
            scores = method(self, *arguments, **keywords)
        finally:
            run.is_scoring = is_inner and run.is_scoring
        if not is_inner and len(cost := getattr(scores, "cost", ())):
            run.evaluations += len(cost)
            if arguments and length(arguments[0]) == self.instance.n_jobs:
                run.found(cost[np.asarray(cost).argmin()], self.instance, self)
        return scores

    counted.counts = True  # type: ignore[attr-defined]
    return counted
