"""Looking up the time of each lane's job, in the fastest way that the CPU has."""

from collections.abc import Callable, Iterable
from typing import Any

from llvmlite import ir
from numba.core import cgutils

from hfs_numba import layout
from hfs_numba.jit import call, cpu_features
from hfs_numba.layout import LANES, ROWS_AT_ONCE, TABLE_BITS, TABLE_JOBS, Lookup
from hfs_numba.rows import I8, I32, I64, Rows, switch_on

Timer = Callable[[Any, Any, Any], Any]
"""From a row's number, its key and the first free machine's key, the key of the operation's end."""

_Way = Callable[[Rows, Any, Any, Any], Timer]


def with_timers(
    context: Any,
    blocks: list[Rows],
    stage: Any,
    first: Any,
    last: Any,
    emit: Callable[[list[Timer]], None],
) -> None:
    """Emit the code for each way to time rows ``first`` to ``last``; the stage chooses one."""
    b = blocks[0].builder
    lookup, ways = b.load(b.gep(stage, [I64(layout.LOOKUP)])), _ways(context, blocks[0])
    switch_on(
        b, lookup, ways, _by_gather, lambda way: emit([way(e, stage, first, last) for e in blocks])
    )


def _ways(context: Any, lanes: Rows) -> dict[Lookup, _Way]:
    """The ways other than gather that the target CPU has."""
    features = cpu_features(context)
    if lanes.key.width != 32 or "+avx2" not in features:
        return {}
    if "+avx512bw" not in features:
        return dict.fromkeys([Lookup.BYTES, Lookup.FEW_BYTES], _by_shuffle)
    ways = dict.fromkeys(list(Lookup)[1:], _by_permute(layout.WORD_TABLE, 16, 4))
    if "+avx512vbmi" in features:
        ways[Lookup.BYTES] = _by_permute(layout.BYTE_TABLE, 8, 2)
        ways[Lookup.FEW_BYTES] = _by_permute(layout.BYTE_TABLE, 8, 1)
    return ways


def _by_gather(lanes: Rows, stage: Any, _first: Any, _last: Any) -> Timer:
    b = lanes.builder
    bits = b.load(b.gep(stage, [I64(layout.BITS)]))
    job_mask = lanes.splat(b.sub(b.shl(lanes.key(1), bits), lanes.key(1)))
    entries = b.gep(stage, [I64(layout.ENTRIES)])

    def end(_row: Any, key: Any, free: Any) -> Any:
        jobs, entry = b.and_(key, job_mask), lanes.vector(ir.Undefined)
        # Plain loads: LLVM makes them a gather instruction where that is the faster way.
        for lane in map(I32, range(LANES)):
            job = b.zext(b.extract_element(jobs, lane), I64)
            entry = b.insert_element(entry, b.load(b.gep(entries, [job])), lane)
        return b.add(b.and_(lanes.max(key, free), b.not_(job_mask)), entry)

    return end


def _by_permute(column: int, width: int, permutes: int) -> _Way:
    """Keep the stage's times in registers, ``width`` bits each, and index them with AVX-512."""
    cells = ir.VectorType(ir.IntType(width), 512 // width)
    name = f"llvm.x86.avx512.vpermi2var.{'qi' if width == 8 else 'hi'}.512"

    def prepare(lanes: Rows, stage: Any, _first: Any, _last: Any) -> Timer:
        b = lanes.builder
        table = b.bitcast(b.gep(stage, [I64(column)]), cells.as_pointer())
        registers = [b.load(b.gep(table, [I64(i)]), align=4) for i in range(2 * permutes)]

        def end(_row: Any, key: Any, free: Any) -> Any:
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


def _by_shuffle(lanes: Rows, stage: Any, first: Any, last: Any) -> Timer:
    """With AVX2, look up all the rows' times beforehand, as bytes, two rows to a register.

    Packing mixes the lanes up, within each half of a register. Unpacking puts them back.
    """
    b, one_row, two_rows = lanes.builder, ir.VectorType(I8, LANES), ir.VectorType(I8, 2 * LANES)
    words, half = ir.VectorType(ir.IntType(16), LANES), LANES // 2
    entries = cgutils.alloca_once(b, words, size=TABLE_JOBS + ROWS_AT_ONCE)
    table = b.bitcast(b.gep(stage, [I64(layout.BYTE_TABLE)]), one_row.as_pointer())
    jobs = b.zext(b.load(b.gep(stage, [I64(layout.JOBS)])), I64)

    def taken(low: Any, high: Any, places: Iterable[int]) -> Any:
        listed = list(places)
        return b.shuffle_vector(low, high, ir.VectorType(I32, len(listed))(listed))

    def packed(row: Any, offset: int) -> Any:
        jobs = b.and_(lanes.load(row, offset), lanes.constant(2**TABLE_BITS - 1))
        halves = (taken(jobs, jobs, range(at, at + half)) for at in (0, half))
        return call(b, "llvm.x86.avx2.packusdw", words, *halves)

    def each(value: int) -> Any:
        return two_rows([value] * two_rows.count)

    def shuffled(part: Any, places: Any) -> Any:
        """One of 16 bytes by the low four bits of each place, or 0 if its top bit is set."""
        return call(
            b, "llvm.x86.avx2.pshuf.b", two_rows, taken(part, part, range(2 * LANES)), places
        )

    def among(wanted: ir.Value, first_job: int, count: int) -> ir.Value:
        """The times, for those of the wanted jobs that are among so many from this one on."""
        if count == 2 * LANES:
            parts = (b.gep(table, [I64(first_job // LANES + i)]) for i in (0, 1))
            low, high = (b.load(part, align=4) for part in parts)
            places = b.add(b.and_(wanted, each(31)), each(128 - 16))
            return b.or_(shuffled(low, places), shuffled(high, b.xor(places, each(-128))))
        count //= 2
        times = cgutils.alloca_once_value(b, among(wanted, first_job, count))
        with b.if_then(b.icmp_unsigned(">", jobs, I64(first_job + count))):
            later = among(wanted, first_job + count, count)
            moved = b.shl(b.bitcast(wanted, words), words([8 - count.bit_length()] * LANES))
            is_later = b.icmp_signed("<", b.bitcast(moved, two_rows), each(0))
            b.store(b.select(is_later, later, b.load(times)), times)
        return b.load(times)

    with cgutils.for_range_slice(b, first, last, I64(ROWS_AT_ONCE)) as (row, _):
        wanted = call(b, "llvm.x86.avx2.packuswb", two_rows, packed(row, 0), packed(row, 1))
        times = among(wanted, 0, TABLE_JOBS)
        for second in 0, 1:
            own = (at + second * half + k for at in (0, LANES) for k in range(half))
            pairs = taken(wanted, times, (p + k for p in own for k in (0, two_rows.count)))
            at = b.gep(entries, [b.add(row, I64(second))])
            b.store(b.bitcast(pairs, words), at, align=1)

    def end(row: Any, key: Any, free: Any) -> Any:
        mixed = b.load(b.gep(entries, [row]), align=1)
        places = (at + k for at in (0, 8, 4, 12) for k in range(4))
        entry = taken(mixed, words(None), (each for p in places for each in (p, LANES)))
        start = b.and_(lanes.max(key, free), lanes.constant(-(2**TABLE_BITS)))
        return b.add(start, b.bitcast(entry, lanes.vector))

    return end
