"""The factory's evaluator on hfs-numba. Only `scalar`, `lanes` and `scoring` import numba."""
