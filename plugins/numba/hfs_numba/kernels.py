"""What a plugin needs for compiled code of its own. See docs/compiled.md.

Import this on first use, since it imports numba. If numba cannot work here, the import raises
`hfs_core.EvaluatorUnavailable`.
"""

from hfs_numba.availability import needing_numba

with needing_numba("be imported"):
    from hfs_numba.dealing import deal
    from hfs_numba.general import Shop, decode, shop_arrays
    from hfs_numba.general import batch as decode_batch
    from hfs_numba.jit import compiled, inlined, inner, pointer, ready
    from hfs_numba.lanes import advance, branch, finish, put
    from hfs_numba.layout import LANES, aligned_zeros, keys_array, stages_array

__all__ = [
    "LANES",
    "Shop",
    "advance",
    "aligned_zeros",
    "branch",
    "compiled",
    "deal",
    "decode",
    "decode_batch",
    "finish",
    "inlined",
    "inner",
    "keys_array",
    "pointer",
    "put",
    "ready",
    "shop_arrays",
    "stages_array",
]
