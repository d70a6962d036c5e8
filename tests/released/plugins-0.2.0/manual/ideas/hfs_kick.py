import hfs_core as hfs
from hfs_core.toolkit import insertion_search


@hfs.heuristic(search=True)
def kick(context, size: int = 3):
    """Local search by insertion, with a small shuffle at each local optimum."""
    evaluator, rng = context.evaluator, context.rng
    best, best_score = insertion_search(evaluator, context.solve("neh").sequence)
    while context.deadline and not context.should_stop():
        trial, places = best.copy(), rng.permutation(len(best))[:size]
        trial[places] = rng.permutation(trial[places])
        trial, score = insertion_search(evaluator, trial)
        if score <= best_score:
            best, best_score = trial, score
    return best


@hfs.hookimpl
def hfs_heuristics():
    return [kick]
