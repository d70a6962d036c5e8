import hfs_core as hfs
from hfs_core.testing import check_heuristic
from hfs_core.toolkit import best_of


@hfs.heuristic(source="An example")
def shuffles(context, rounds: int = hfs.parameter("n/2", minimum=1)):
    """The best of some batches of random sequences."""
    best = range(context.instance.n_jobs)
    for _ in context.steps(range(rounds)):
        batch = [context.rng.permutation(best) for _ in range(15)]
        best = best_of(context.evaluator, [best, *batch])
    return best


check_heuristic(shuffles)
print(hfs.solve(hfs.read(), shuffles, rounds=50, rule="spt").makespan)
