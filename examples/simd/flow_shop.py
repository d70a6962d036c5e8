"""Score 16 sequences of a flow shop at once, with hfs_numba.simd.

An integer can stand for a vector, but a variable must keep one type. ``+ - * & | ^ ~ << >>`` work
lane by lane, and ``x[lane]`` is one value. A comparison gives a mask, for where, any and all.

$ python flow_shop.py
"""

import numpy as np

import hfs_core as hfs
from hfs_numba import simd
from hfs_numba.kernels import LANES, compiled, ready


@compiled
def last_ends(times, jobs, ends):  # times[job, stage], jobs[position, lane], ends[stage, lane]
    stages = times.shape[1]
    for position in range(len(jobs)):
        job, end = simd.load(jobs[position], 0), simd.splat(0)
        for stage in range(stages):
            start = simd.maximum(end, simd.load(ends[stage], 0))
            end = start + simd.gather(times, job * stages + stage)
            simd.store(ends[stage], 0, end)


rng = np.random.default_rng(0)
times = rng.integers(1, 100, (10, 4))
sequences = np.array([rng.permutation(10) for _ in range(LANES)])
ends = np.zeros((4, LANES), np.int32)
arguments = times, sequences.T.copy(), ends
ready(last_ends, *arguments)(*arguments)

expected = hfs.plugins().evaluators["numpy"](hfs.Instance(times)).score(sequences)
assert (ends[-1] == expected.makespan).all()
