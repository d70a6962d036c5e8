"""A shop under its rules and its objective, as the lane kernel takes it."""

from typing import Any, NamedTuple

import numpy as np

from hfs_core import Costing, Instance, RuleKind, StageRules
from hfs_core.toolkit import Ints
from hfs_numba.layout import (
    LANES,
    MOST_MACHINES,
    PADDING,
    horizon,
    job_bits,
    keys_array,
    machines_in_use,
    stages_array,
    table_array,
)

# What the kernel is asked to do.
BATCH, INSERTIONS, MOVES, INSERT_JOBS, IMPROVE, TIMETABLE = range(6)
# The rows of `Lanes.by_job`. The last three are room.
TOTAL, FIRST_KEY, TARGET, WEIGHT, POSITION, COLUMN, LINE = range(7)

# With queues, keys are signed. This one is a machine that has had no job.
UNUSED = -(2**31)
# The lanes search a whole queue at every step, and the scalar decoder keeps a heap.
_MOST_QUEUED_JOBS = 1_024


class Lanes(NamedTuple):
    stages: Any
    keys: Any
    twin: Any  # like keys: under FIFO, two blocks are decoded together
    spare: Any  # under FIFO, what a block hands over to the next; else like keys, each key's time
    by_job: Ints
    objective: int


class Queues(NamedTuple):
    """What the lanes need for other rules than FIFO, and for skipped stages."""

    priorities: Any  # like stages
    ranks: Any  # like keys
    kinds: Ints
    arrival_weight: Ints
    skipped: Ints
    hashes: Any  # of each lane's sequence, for the random rule
    draws: Any
    program: Any  # of the rules with an index


def lane_shop(
    instance: Instance, rules: StageRules, costing: Costing | None
) -> tuple[Lanes, Queues | None] | None:
    """None if the lanes cannot decode the shop. Give no ``costing`` for the makespan."""
    stages, queues = None if any(rules.kinds) else stages_array(instance), None
    if stages is None:
        if (priorities := _whole_priorities(instance, rules)) is None:
            return None
        from hfs_numba.index_lanes import NO_PROGRAM, queue_program  # It imports numba.

        has_index = RuleKind.PYTHON in rules.kinds
        machines = machines_in_use(instance)
        stages = table_array(instance.times.T, machines, np.uint32)
        queues = Queues(
            table_array(priorities, machines, np.uint32),
            keys_array(stages),
            np.array(rules.kinds, np.int64),
            (rules.arrival_weight * np.equal(rules.kinds, RuleKind.LINEAR)).astype(np.int64),
            (instance.times == 0).sum(axis=0),
            np.zeros(LANES, np.uint64),
            np.zeros(LANES, np.uint32),
            queue_program(instance, rules) if has_index else NO_PROGRAM,
        )
    keys, by_job = keys_array(stages), np.zeros((7, instance.n_jobs), np.int64)
    if queues:
        keys.view(np.int32)[: PADDING * LANES] = UNUSED
    by_job[TOTAL], by_job[FIRST_KEY] = instance.times.sum(axis=1), np.arange(instance.n_jobs)
    if "release" in instance.features:
        by_job[FIRST_KEY] |= instance.release << job_bits(instance.n_jobs)
    if costing:
        # No machine idles while it could work, once all the jobs are released.
        costing.check_horizon(int(instance.release.max() + by_job[TOTAL].sum()))
        by_job[TARGET], by_job[WEIGHT] = costing.target, costing.weights
    objective = int(costing.kind) if costing else 0
    spare = keys_array(stages) if queues else np.empty(len(stages) * MOST_MACHINES, keys.dtype)
    return Lanes(
        stages, keys, keys if queues else keys_array(stages), spare, by_job, objective
    ), queues


def _whole_priorities(instance: Instance, rules: StageRules) -> Ints | None:
    """Small whole numbers that order every queue as the rules do, or None if keys cannot."""
    n, latest = instance.n_jobs, horizon(instance)
    limit = 2 ** (31 - job_bits(n)) - 1
    if n > _MOST_QUEUED_JOBS or max(machines_in_use(instance)) > MOST_MACHINES or latest >= limit:
        return None
    whole = np.zeros(rules.priority.shape, np.int64)
    for stage, kind in enumerate(rules.kinds):
        if kind != RuleKind.LINEAR:
            continue
        priority, weight = rules.priority[stage], float(rules.arrival_weight[stage])
        if not weight:
            whole[stage] = np.sort(priority).searchsorted(priority)
            continue
        # With the arrival added, only whole numbers are sure to compare as the floats do.
        if 2 * np.abs(priority).max() + abs(weight) * (latest + 1) >= limit:
            return None
        if weight % 1 or (priority % 1).any():
            return None
        whole[stage] = priority - priority.min()
    return whole
