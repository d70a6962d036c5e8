"""An evaluator of your own, in NumPy, checked against the reference.

$ python flow_shop.py
"""

import numpy as np

import hfs_core as hfs
from hfs_core.testing import check_evaluator
from hfs_core.toolkit import as_jobs


class FlowShop(hfs.Evaluator):
    """For one machine at each stage, under FIFO."""

    name = "flow_shop"

    @classmethod
    def refusal(cls, instance, rules):
        if max(instance.machines) > 1 or not instance.times.all() or any(rules.kinds):
            return "it needs one machine a stage, no skipped stages, and FIFO"

    def score(self, sequences):
        times = self.instance.times[as_jobs(sequences, 2)]  # [candidate, position, stage]
        ends, last_ends = np.zeros(times.shape[:2], int), 0
        for time in times.transpose(2, 0, 1):
            done = time.cumsum(axis=1)
            ends = done + np.maximum.accumulate(ends + time - done, axis=1)
            last_ends += ends.max(axis=1, initial=0)
        return hfs.Scores(ends.max(axis=1, initial=0), last_ends - times.sum(axis=(1, 2)))


shop = hfs.Instance([[4, 3], [2, 6], [5, 1]])
check_evaluator(FlowShop, [shop])
print(hfs.solve(shop, "neh", evaluator=FlowShop).makespan)
