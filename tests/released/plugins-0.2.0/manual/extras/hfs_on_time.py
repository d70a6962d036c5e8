from hfs_core import Objective, hookimpl


def on_time(completion, jobs):
    return (abs(completion - jobs.due) * jobs.weights).sum(axis=1)


@hookimpl
def hfs_objectives():
    return [Objective("on_time", on_time, needs_due=True, help="Earliness plus tardiness.")]
