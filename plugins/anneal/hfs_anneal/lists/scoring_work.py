"""What an evaluator's `score` costs, in the nominal seconds of a `Budget`."""

from typing import NamedTuple

from hfs_core import Instance

# The NumPy evaluator, for each operation. It decodes the lists of a plain shop together, and
# those of a shop with constraints one by one, in Python.
_ONE_BY_ONE, _FOR_A_BATCH, _IN_A_BATCH = 3e-6, 5e-6, 1e-7
_FOR_A_LIST = 1e-4
# Making a list, and working out an objective, for each job.
_PER_JOB, _PER_JOB_OF_AN_OBJECTIVE = 4e-9, 2e-8
_STEP = 1.5e-4


class ScoringWork(NamedTuple):
    """A step of the search costs ``per_step``, and ``per_list`` more for each list in its batch."""

    per_step: float
    per_list: float

    def of(self, lists: int) -> float:
        return self.per_step + lists * self.per_list


def scoring_work(instance: Instance, speed: float) -> ScoringWork:
    """On an evaluator that is ``speed`` times as fast as NumPy's."""
    operations, speed = instance.times.size, max(speed, 1.0)
    per_job = _PER_JOB + _PER_JOB_OF_AN_OBJECTIVE * ("objectives" in instance.features)
    if instance.is_constrained:
        per_batch, per_list = 0.0, _FOR_A_LIST + _ONE_BY_ONE * operations
    else:
        per_batch, per_list = _FOR_A_BATCH * operations, _IN_A_BATCH * operations
    return ScoringWork(_STEP + per_batch / speed, per_job * instance.n_jobs + per_list / speed)
