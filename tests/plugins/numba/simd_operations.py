"""One function that uses every operation of `hfs_numba.simd`, and the same in NumPy."""

import numpy as np

from hfs_numba import simd
from hfs_numba.kernels import LANES, compiled, inner, pointer, ready

ROWS = 24


def random_operands(seed):
    """Two vectors with ties and extremes, a number, and cells of bytes, words and int64."""
    rng = np.random.default_rng(seed)
    pool = [-(2**31), 2**31 - 1, -1, 0, 1, 33, *rng.integers(-(2**31), 2**31, 3)]
    x, y = rng.choice(pool, (2, LANES)).astype(np.int32)
    cells = rng.integers(-(2**31), 2**31, 64)
    return x, y, int(rng.choice(pool)), cells.astype(np.uint8), cells.astype(np.int16), cells


def by_simd(*operands):
    out = np.zeros((ROWS, LANES), np.int64)
    arguments = *operands, 7 * np.arange(128, dtype=np.int32), np.zeros(LANES, np.int32), out
    ready(_operate, *arguments)(*arguments)
    return out


@inner
def _both(first, second):
    return first & second, ~first


@compiled
def _operate(xs, ys, number, octets, words, longs, table, spare, out):
    x, y = simd.load(xs, 0), simd.load(pointer(ys), 0)
    both, neither = _both(x < y, y >= number)
    total = simd.splat(number)
    for step in range(3):
        total += x * step
        total ^= y
    rows = (
        x + y - number,
        number - x * y,
        (x & y) | (number ^ ~x),
        -x,
        x << y,
        x >> y,
        (1 << x) + (y >> 3),
        simd.minimum(x, y) + simd.maximum(number, y),
        simd.where(both, x, 7),
        simd.where(neither ^ (x == y), 1, y),
        simd.where((x <= y) | (0 > x), x, y),  # noqa: SIM300
        simd.where((x != number) & (x > y), 1, 0),
        total,
        simd.lane_numbers() + x[3] + y[number & 15],
        simd.load(octets, 5),
        simd.load(words, 3),
        simd.load(longs, 48),
        simd.gather(octets, x & 63) + simd.gather(pointer(words), y & 63),
        simd.gather(longs, x & 63) ^ simd.gather_among(table, 3, 70, (x & 63) + (y & 6)),
        simd.pick(xs, 2, y & 7),
    )
    for row in range(len(rows)):
        simd.store(out, row * LANES, rows[row])
    simd.scatter(out, 20 * LANES + (x & 15), y)
    simd.store(spare, 0, y & 7)
    simd.reorder(spare, 8, spare, 0)
    simd.store(out[21], 0, simd.load(spare, 0))
    simd.store(out[22], 0, number)
    out[23, 0], out[23, 1] = simd.any(x == number), simd.all(x >= simd.minimum(y, number))
    out[23, 2], out[23, 3] = simd.any(x != x), simd.all(x == x)


def by_numpy(x, y, number, octets, words, longs):
    total = np.full(LANES, number, np.int32)
    for step in range(3):
        total = (total + x * step) ^ y
    scattered = np.zeros(LANES, int)
    for index, value in zip(x & 15, y, strict=True):
        scattered[index] = value
    places = y & 7
    truths = (x == number).any(), (x >= np.minimum(y, number)).all(), False, True
    return np.array(
        [
            x + y - number,
            number - x * y,
            (x & y) | (number ^ ~x),
            -x,
            x << (y & 31),
            x >> (y & 31),
            (1 << (x & 31)) + (y >> 3),
            np.minimum(x, y) + np.maximum(number, y),
            np.where((x < y) & (y >= number), x, 7),
            np.where(x > y, 1, y),
            np.where((x <= y) | (x < 0), x, y),
            (x != number) & (x > y),
            total,
            np.arange(LANES, dtype=np.int32) + x[3] + y[number & 15],
            octets[5:21],
            words[3:19],
            longs[48:],
            octets[x & 63].astype(int) + words[y & 63],
            longs[x & 63] ^ 7 * (3 + (x & 63) + (y & 6)),
            x[2 + places],
            scattered,
            [*places[:8], *places[8 + places[:8]]],
            [number] * LANES,
            [*truths, *[0] * 12],
        ]
    )
