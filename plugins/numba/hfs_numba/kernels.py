"""What a plugin needs for compiled code of its own. See docs/compiled.md.

Import this on first use, since it imports numba. If numba cannot work here, the import raises
`hfs_core.EvaluatorUnavailable`.
"""

from hfs_numba.availability import needing_numba

with needing_numba("be imported"):
    from hfs_numba.compiled_engine import CompiledDecoder
    from hfs_numba.dealing import deal
    from hfs_numba.general import Shop, decode, shop_arrays
    from hfs_numba.general import batch as decode_batch
    from hfs_numba.index_lanes import open_queue, queue_program, take_from_queue
    from hfs_numba.jit import compiled, inlined, inner, pointer, ready
    from hfs_numba.lanes import advance, branch, finish, put
    from hfs_numba.layout import LANES, aligned_zeros, keys_array, stages_array
    from hfs_numba.plan_lanes.serving import serve_on_lanes
    from hfs_numba.plans import (
        CompiledPlan,
        apply_move,
        compiled_plan,
        is_compiled,
        score_moves,
        score_sequences,
    )
    from hfs_numba.programs import Program

__all__ = [
    "LANES",
    "CompiledDecoder",
    "CompiledPlan",
    "Program",
    "Shop",
    "advance",
    "aligned_zeros",
    "apply_move",
    "branch",
    "compiled",
    "compiled_plan",
    "deal",
    "decode",
    "decode_batch",
    "finish",
    "inlined",
    "inner",
    "is_compiled",
    "keys_array",
    "open_queue",
    "pointer",
    "put",
    "queue_program",
    "ready",
    "score_moves",
    "score_sequences",
    "serve_on_lanes",
    "shop_arrays",
    "stages_array",
    "take_from_queue",
]
