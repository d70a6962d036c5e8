"""An objective for hybrid flow shops."""

from typing import Any

from hfs_core import Jobs, Objective, hookimpl


def new_objective(completion: Any, jobs: Jobs) -> Any:
    """completion[candidate, job] in, one cost for each candidate out."""
    # jobs has release, due and weights, with one value for each column.
    return ((completion - jobs.release) ** 2 * jobs.weights).sum(axis=1)


@hookimpl
def hfs_objectives() -> list[Objective]:
    # If yours uses jobs.due, add needs_due=True.
    return [Objective("new_objective", new_objective, help="The sum of the squared flow times.")]
