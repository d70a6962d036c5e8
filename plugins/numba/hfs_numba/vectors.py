"""The lane kernel's inner loops, written as portable LLVM vector code.

A stage's machines are a sorted buffer of keys. For each arriving key, the buffer's minimum leaves:
its time is when the first machine is free, and it is also the next job to reach the following
stage, ties already broken. The new key enters through a chain of min and max. Nothing branches.

It all happens in place. With ``c`` machines and ``q`` keys served, rows ``q - c`` to ``q`` are the
buffer, the rows before it have left, and the rows after it are still to arrive.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from hfs_numba import layout
from hfs_numba.jit import call, cpu_features
from hfs_numba.layout import LANES, PADDING, TABLE_BITS, Lookup

_MACHINES_IN_REGISTERS = 5
_I1, _I32, _I64 = ir.IntType(1), ir.IntType(32), ir.IntType(64)

Timer = Callable[[Any, Any], Any]
"""From an arriving key and the first free machine's, the key of the operation's end."""


class _Lanes:
    """Emits vector instructions on the rows of a keys array."""

    def __init__(self, context: Any, builder: Any, keys_type: Any, keys: Any) -> None:
        self.builder = builder
        self.key = context.get_value_type(keys_type.dtype)
        self.vector = ir.VectorType(self.key, LANES)
        data = context.make_array(keys_type)(context, builder, keys).data
        self._rows = builder.gep(builder.bitcast(data, self.vector.as_pointer()), [_I64(PADDING)])

    def load(self, row: Any, offset: int = 0) -> Any:
        return self.builder.load(self._address(row, offset), align=4)

    def store(self, value: Any, row: Any, offset: int = 0) -> None:
        self.builder.store(value, self._address(row, offset), align=4)

    def constant(self, value: int) -> Any:
        return self.vector([value] * LANES)

    def splat(self, scalar: Any) -> Any:
        kind = ir.VectorType(scalar.type, LANES)
        one = self.builder.insert_element(kind(ir.Undefined), scalar, _I32(0))
        return self.builder.shuffle_vector(one, one, ir.VectorType(_I32, LANES)(None))

    def min(self, a: Any, b: Any) -> Any:
        return self.builder.select(self.builder.icmp_unsigned("<", a, b), a, b)

    def max(self, a: Any, b: Any) -> Any:
        return self.builder.select(self.builder.icmp_unsigned(">", a, b), a, b)

    def _address(self, row: Any, offset: int) -> Any:
        return self.builder.gep(self._rows, [self.builder.add(row, _I64(offset))])


def _by_gather(lanes: _Lanes, stage: Any) -> Timer:
    b = lanes.builder
    bits = b.load(b.gep(stage, [_I64(layout.BITS)]))
    job_mask = lanes.splat(b.sub(b.shl(lanes.key(1), bits), lanes.key(1)))
    entries = b.gep(stage, [_I64(layout.ENTRIES)])

    def end(key: Any, free: Any) -> Any:
        jobs, entry = b.and_(key, job_mask), lanes.vector(ir.Undefined)
        # Plain loads: LLVM makes them a gather instruction where that is the faster way.
        for lane in map(_I32, range(LANES)):
            job = b.zext(b.extract_element(jobs, lane), _I64)
            entry = b.insert_element(entry, b.load(b.gep(entries, [job])), lane)
        return b.add(b.and_(lanes.max(key, free), b.not_(job_mask)), entry)

    return end


def _by_permute(column: int, width: int, permutes: int) -> Callable[[_Lanes, Any], Timer]:
    """Keep the stage's times in registers, ``width`` bits each, and index them with AVX-512."""
    cells = ir.VectorType(ir.IntType(width), 512 // width)
    name = f"llvm.x86.avx512.vpermi2var.{'qi' if width == 8 else 'hi'}.512"

    def prepare(lanes: _Lanes, stage: Any) -> Timer:
        b = lanes.builder
        table = b.bitcast(b.gep(stage, [_I64(column)]), cells.as_pointer())
        registers = [b.load(b.gep(table, [_I64(i)]), align=4) for i in range(2 * permutes)]

        def end(key: Any, free: Any) -> Any:
            # A permute reads only the low bits of an index, so the key itself will do as one.
            found = [
                b.bitcast(call(b, name, cells, low, b.bitcast(key, cells), high), lanes.vector)
                for low, high in zip(registers[::2], registers[1::2], strict=True)
            ]
            job_bit = 2 * cells.count
            while len(found) > 1:
                upper = b.icmp_unsigned(
                    "!=", b.and_(key, lanes.constant(job_bit)), lanes.constant(0)
                )
                found = [
                    b.select(upper, y, x) for x, y in zip(found[::2], found[1::2], strict=True)
                ]
                job_bit *= 2
            time = b.shl(b.and_(found[0], lanes.constant(2**width - 1)), lanes.constant(TABLE_BITS))
            job_mask = lanes.constant(2**TABLE_BITS - 1)
            start = b.xor(key, b.and_(b.xor(lanes.max(key, free), key), b.not_(job_mask)))
            return b.add(start, time)

        return end

    return prepare


def _lookups(context: Any, lanes: _Lanes) -> dict[Lookup, Callable[[_Lanes, Any], Timer]]:
    """The ways other than gather that the target CPU has."""
    features = cpu_features(context)
    if lanes.key.width != 32 or "+avx512bw" not in features:
        return {}
    ways = dict.fromkeys(list(Lookup)[1:], _by_permute(layout.WORD_TABLE, 16, 4))
    if "+avx512vbmi" in features:
        ways[Lookup.BYTES] = _by_permute(layout.BYTE_TABLE, 8, 2)
        ways[Lookup.FEW_BYTES] = _by_permute(layout.BYTE_TABLE, 8, 1)
    return ways


def _buffer_in_registers(lanes: _Lanes, end: Timer, first: Any, last: Any, machines: int) -> None:
    b = lanes.builder
    slots = [cgutils.alloca_once_value(b, lanes.load(first, i - machines)) for i in range(machines)]
    with cgutils.for_range(b, last, start=first) as loop:
        leaving, *rest = [b.load(slot) for slot in slots]
        new = end(lanes.load(loop.index), leaving)
        lanes.store(leaving, loop.index, -machines)
        raised = [new, *(lanes.max(key, new) for key in rest)]
        for slot, value in zip(slots, [*map(lanes.min, rest, raised), raised[-1]], strict=True):
            b.store(value, slot)
    for i, slot in enumerate(slots):
        lanes.store(b.load(slot), last, i - machines)


def _buffer_in_memory(lanes: _Lanes, end: Timer, first: Any, last: Any, machines: Any) -> None:
    b = lanes.builder
    with cgutils.for_range(b, last, start=first) as loop:
        leaving = b.sub(loop.index, machines)
        new = end(lanes.load(loop.index), lanes.load(leaving))
        raised = cgutils.alloca_once_value(b, new)
        with cgutils.for_range(b, loop.index, start=b.add(leaving, _I64(1))) as chain:
            key = lanes.load(chain.index)
            lanes.store(lanes.min(key, b.load(raised)), chain.index)
            b.store(lanes.max(key, new), raised)
        lanes.store(b.load(raised), loop.index)


def _switch(builder: Any, value: Any, cases: dict[Any, Any], default: Any, emit: Any) -> None:
    """Emit ``emit(cases.get(value, default))``, with one copy of the code for each outcome."""
    outcomes = dict.fromkeys([*cases.values(), default])
    blocks = {outcome: builder.append_basic_block() for outcome in outcomes}
    after = builder.append_basic_block()
    switch = builder.switch(value, blocks[default])
    for case, outcome in cases.items():
        switch.add_case(value.type(int(case)), blocks[outcome])
    for outcome, block in blocks.items():
        builder.position_at_end(block)
        emit(outcome)
        builder.branch(after)
    builder.position_at_end(after)


@intrinsic
def serve(_typing: Any, keys: Any, stages: Any, stage: Any, first: Any, last: Any) -> Any:
    """Let rows ``first`` to ``last`` arrive at the stage."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        keys, stages, stage, first, last = arguments
        lanes = _Lanes(context, builder, signature.args[0], keys)
        array = context.make_array(signature.args[1])(context, builder, stages)
        row = cgutils.get_item_pointer(context, builder, signature.args[1], array, [stage, _I64(0)])
        machines = builder.zext(builder.load(builder.gep(row, [_I64(layout.MACHINES)])), _I64)

        def with_lookup(prepare: Any) -> None:
            def with_buffer(count: int) -> None:
                if count:
                    _buffer_in_registers(lanes, end, first, last, count)
                else:
                    _buffer_in_memory(lanes, end, first, last, machines)

            end = prepare(lanes, row)
            counts = {count: count for count in range(1, _MACHINES_IN_REGISTERS + 1)}
            _switch(builder, machines, counts, 0, with_buffer)

        lookup = builder.load(builder.gep(row, [_I64(layout.LOOKUP)]))
        _switch(builder, lookup, _lookups(context, lanes), _by_gather, with_lookup)

    return types.void(keys, stages, types.int64, types.int64, types.int64), generate


@intrinsic
def set_row(_typing: Any, keys: Any, row: Any, job: Any) -> Any:
    """Put one job in every lane of the row."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        lanes = _Lanes(context, builder, signature.args[0], arguments[0])
        lanes.store(lanes.splat(builder.trunc(arguments[2], lanes.key)), arguments[1])

    return types.void(keys, types.int64, types.int64), generate


@intrinsic
def copy_row(_typing: Any, keys: Any, source: Any, row: Any) -> Any:
    """Take the row from another keys array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        target, source = (_Lanes(context, builder, signature.args[0], a) for a in arguments[:2])
        target.store(source.load(arguments[2]), arguments[2])

    return types.void(keys, keys, types.int64), generate


@intrinsic
def add_ends(_typing: Any, keys: Any, row: Any, bits: Any, totals: Any) -> Any:
    """Add each lane's end time in the row to ``totals[lane]``, an int64 array."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        lanes = _Lanes(context, builder, signature.args[0], arguments[0])
        wide = ir.VectorType(_I64, LANES)
        bits = lanes.splat(builder.trunc(arguments[2], lanes.key))
        ends = builder.zext(builder.lshr(lanes.load(arguments[1]), bits), wide)
        data = context.make_array(signature.args[3])(context, builder, arguments[3]).data
        totals = builder.bitcast(data, wide.as_pointer())
        builder.store(builder.add(builder.load(totals, align=8), ends), totals, align=8)

    return types.void(keys, types.int64, types.int64, totals), generate
