r"""A further layout of benchmark text: the times, and then a row of release times.

$ printf '3 2\n4 3\n2 6\n5 1\n0 0 9\n' > late.txt
$ hfs --plugins-dir . inspect late.txt
"""

from hfs_core import hookimpl
from hfs_core.toolkit import Layout, layout_reader


def propose(rows):
    n, m = rows.sizes()
    return {"times": rows.times(n, m), "release": rows.table(1, n, "release")[0]}


@hookimpl
def hfs_readers():
    return [layout_reader("late", [Layout("late", "n m; job rows; releases", propose)])]
