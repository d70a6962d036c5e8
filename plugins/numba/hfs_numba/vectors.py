"""The lane kernel's inner loops, written as portable LLVM vector code.

A stage's machines are a sorted buffer of keys. For each arriving key, the buffer's minimum leaves:
its time is when the first machine is free, and it is also the next job to reach the following
stage, ties already broken. The new key enters through a chain of min and max. Nothing branches.

It all happens in place. With ``c`` machines and ``q`` keys served, rows ``q - c`` to ``q`` are the
buffer, the rows before it have left, and the rows after it are still to arrive.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from hfs_numba import layout
from hfs_numba.layout import LANES
from hfs_numba.lookups import Timer, with_timers
from hfs_numba.rows import I64, Rows, switch_on

_MACHINES_IN_REGISTERS = 5


def _buffers_in_registers(
    blocks: list[Rows], ends: list[Timer], first: Any, last: Any, machines: int
) -> None:
    b = blocks[0].builder
    buffers = [
        [cgutils.alloca_once_value(b, lanes.load(first, i - machines)) for i in range(machines)]
        for lanes in blocks
    ]
    with cgutils.for_range(b, last, start=first) as loop:
        for lanes, end, slots in zip(blocks, ends, buffers, strict=True):
            leaving, *rest = [b.load(slot) for slot in slots]
            new = end(loop.index, lanes.load(loop.index), leaving)
            lanes.store(leaving, loop.index, -machines)
            raised = [new, *(lanes.max(key, new) for key in rest)]
            for slot, value in zip(slots, [*map(lanes.min, rest, raised), raised[-1]], strict=True):
                b.store(value, slot)
    for lanes, slots in zip(blocks, buffers, strict=True):
        for i, slot in enumerate(slots):
            lanes.store(b.load(slot), last, i - machines)


def _buffer_in_memory(lanes: Rows, end: Timer, first: Any, last: Any, machines: Any) -> None:
    b = lanes.builder
    with cgutils.for_range(b, last, start=first) as loop:
        leaving = b.sub(loop.index, machines)
        new = end(loop.index, lanes.load(loop.index), lanes.load(leaving))
        raised = cgutils.alloca_once_value(b, new)
        with cgutils.for_range(b, loop.index, start=b.add(leaving, I64(1))) as chain:
            key = lanes.load(chain.index)
            lanes.store(lanes.min(key, b.load(raised)), chain.index)
            b.store(lanes.max(key, new), raised)
        lanes.store(b.load(raised), loop.index)


@intrinsic
def serve(_typing: Any, keys: Any, stages: Any, stage: Any, first: Any, last: Any) -> Any:
    """Let rows ``first`` to ``last`` arrive at the stage.

    ``keys`` is a tuple of one or two arrays. Each step waits for the one before it, and in that
    time a CPU can do the step of a second array.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        keys, stages, stage, first, last = arguments
        kind = signature.args[0].dtype
        blocks = [
            Rows(context, builder, kind, each) for each in cgutils.unpack_tuple(builder, keys)
        ]
        row = _row_of(context, builder, signature.args[1], stages, stage)
        machines = builder.zext(builder.load(builder.gep(row, [I64(layout.MACHINES)])), I64)

        def with_lookup(ends: list[Timer]) -> None:
            def with_buffer(count: int) -> None:
                if count:
                    _buffers_in_registers(blocks, ends, first, last, count)
                else:
                    for lanes, end in zip(blocks, ends, strict=True):
                        _buffer_in_memory(lanes, end, first, last, machines)

            counts = {count: count for count in range(1, _MACHINES_IN_REGISTERS + 1)}
            switch_on(builder, machines, counts, 0, with_buffer)

        with_timers(context, blocks, row, first, last, with_lookup)

    return types.void(keys, stages, types.int64, types.int64, types.int64), generate


@intrinsic
def look_up(_typing: Any, keys: Any, table: Any, stage: Any, length: Any, entries: Any) -> Any:
    """Write ``value << bits | job`` of each key's job to the same place of ``entries``."""

    def generate(context: Any, b: Any, signature: Any, arguments: Any) -> None:
        keys, table, stage, length, entries = arguments
        lanes, target = (Rows(context, b, signature.args[0], each) for each in (keys, entries))
        row = _row_of(context, b, signature.args[1], table, stage)
        bits = b.load(b.gep(row, [I64(layout.BITS)]))
        job_mask = lanes.splat(b.sub(b.shl(lanes.key(1), bits), lanes.key(1)))

        def with_lookup(ends: list[Timer]) -> None:
            with cgutils.for_range(b, length) as loop:
                jobs = b.and_(lanes.load(loop.index), job_mask)
                target.store(ends[0](loop.index, jobs, lanes.constant(0)), loop.index)

        with_timers(context, [lanes], row, I64(0), length, with_lookup)

    return types.void(keys, table, types.int64, types.int64, keys), generate


def _row_of(context: Any, builder: Any, kind: Any, table: Any, stage: Any) -> Any:
    array = context.make_array(kind)(context, builder, table)
    return cgutils.get_item_pointer(context, builder, kind, array, [stage, I64(0)])


@intrinsic
def set_row(_typing: Any, keys: Any, row: Any, job: Any) -> Any:
    """Put one job in every lane of the row."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        lanes = Rows(context, builder, signature.args[0], arguments[0])
        lanes.store(lanes.splat(builder.trunc(arguments[2], lanes.key)), arguments[1])

    return types.void(keys, types.int64, types.int64), generate


@intrinsic
def copy_row(_typing: Any, keys: Any, source: Any, row: Any) -> Any:
    """Take the row from another keys array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        target, source = (Rows(context, builder, signature.args[0], a) for a in arguments[:2])
        target.store(source.load(arguments[2]), arguments[2])

    return types.void(keys, keys, types.int64), generate


@intrinsic
def add_ends(_typing: Any, keys: Any, row: Any, bits: Any, totals: Any) -> Any:
    """Add each lane's end time in the row to ``totals[lane]``, an int64 array or pointer."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        lanes = Rows(context, builder, signature.args[0], arguments[0])
        wide = ir.VectorType(I64, LANES)
        bits = lanes.splat(builder.trunc(arguments[2], lanes.key))
        ends = builder.zext(builder.lshr(lanes.load(arguments[1]), bits), wide)
        data = arguments[3]
        if isinstance(signature.args[3], types.Array):
            data = context.make_array(signature.args[3])(context, builder, data).data
        totals = builder.bitcast(data, wide.as_pointer())
        builder.store(builder.add(builder.load(totals, align=8), ends), totals, align=8)

    return types.void(keys, types.int64, types.int64, totals), generate
