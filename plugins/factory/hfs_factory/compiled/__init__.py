"""A factory's faster paths on hfs-numba. Only `lanes` and `scoring` import numba."""
