"""A compiled search for the plain shop. Each lane tries to swap two neighbours.

$ hfs generate --jobs 40 --stages 5 --machines 3 --out shops
$ PYTHONPATH=. hfs --plugins-dir . solve shops/*.txt -H swaps
"""

import numpy as np

import hfs_core as hfs


@hfs.heuristic(rule="refuses")
def swaps(context):
    """Swap neighbouring jobs for as long as that helps."""
    with context.off_clock():
        from _swap_kernel import descend

        from hfs_numba.kernels import LANES, keys_array, ready, stages_array

    stages = stages_array(context.instance)
    if stages is None:
        raise hfs.InputError("the lanes cannot decode this shop")
    sequence = np.arange(context.instance.n_jobs)
    arguments = stages, keys_array(stages), sequence, *np.zeros((2, LANES), np.int64)
    with context.off_clock():
        run = ready(descend, *arguments)
    run(*arguments)
    return sequence


@hfs.hookimpl
def hfs_heuristics():
    return [swaps]
