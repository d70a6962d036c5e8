"""Random-queue restarts."""

from hfs_core.decoding.rules import RANDOM
from hfs_core.model.arrays import Ints
from hfs_core.model.schedule import Schedule
from hfs_core.solving.context import Context


def random_restarts(context: Context, sequence: Ints, restarts: int) -> Schedule:
    """The sequence's schedule, unless one of its random-queue schedules is strictly shorter."""
    best, batch = context.evaluator, sequence[None]
    if restarts:
        lowest = best.score(batch).makespan[0]
        random_queues = context.with_rule(RANDOM).evaluator
        for _ in range(restarts):
            if context.should_stop():
                break
            evaluator = random_queues.reseeded(int(context.rng.integers(2**63)))
            if (makespan := evaluator.score(batch).makespan[0]) < lowest:
                best, lowest = evaluator, makespan
    return best.schedule(sequence)
