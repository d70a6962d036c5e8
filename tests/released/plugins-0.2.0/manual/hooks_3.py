import hfs_core as hfs
from hfs_core.testing import check_rule


def highest_response_ratio(job):
    return (job.arrival - job.clock) / job.time


rule = hfs.Rule("hrr", index=highest_response_ratio, help="Longest wait for its length.")
check_rule(rule)
print(hfs.solve(hfs.read(), "neh", rule=rule).makespan)
