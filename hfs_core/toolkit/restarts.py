"""Random-queue restarts."""

from hfs_core.decoding.rules import RANDOM
from hfs_core.model.arrays import Ints
from hfs_core.model.schedule import Schedule
from hfs_core.solving.context import Context


def random_restarts(context: Context, sequence: Ints, restarts: int) -> Schedule:
    """The sequence's schedule, unless one of its random-queue schedules is strictly better."""
    best, batch = context.evaluator, sequence[None]
    if restarts and not context.instance.ignores_rules:
        lowest = best.score(batch).rank(0)
        random_queues = context.with_rule(RANDOM).evaluator
        for _ in range(restarts):
            if context.should_stop():
                break
            evaluator = random_queues.reseeded(int(context.rng.integers(2**63)))
            if (found := evaluator.score(batch).rank(0)) < lowest:
                best, lowest = evaluator, found
    return best.schedule(sequence)
