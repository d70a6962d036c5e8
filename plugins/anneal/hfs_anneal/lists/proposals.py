"""Batches of neighbours of one job list, made with a few NumPy calls.

Every move exchanges two blocks: ``front, X, middle, Y, back`` becomes ``front, Y, middle, X,
back``. Four *cuts* say where X and Y begin and end. A shift has no middle, and a swap has blocks
of one job.
"""

import numpy as np

from hfs_core.toolkit import Ints

_DRAWN_AHEAD = 4096
_SWAPS, _SINGLE_JOBS, _MEAN_BLOCK = 0.25, 0.5, 4.0
_REMEMBERED = 16


def exchanged(sequence: Ints, cuts: Ints) -> Ints:
    """The sequence after each move, from ``cuts[4, move]``."""
    a, b, c, d = cuts
    count, length = len(a), len(sequence)
    sizes, offsets = np.zeros((2, 5, count), np.int64)
    sizes[:] = a, d - c, c - b, b - a, length - d
    offsets[1:4] = c - a, sizes[3] - sizes[1], b - d
    places = np.repeat(offsets.T.ravel(), sizes.T.ravel()).reshape(count, length)
    places += np.arange(length)
    return sequence.take(places, mode="wrap")


class RandomMoves:
    """Swaps, shifts and block shifts. Near places are likelier than far ones."""

    def __init__(self, length: int, rng: np.random.Generator) -> None:
        self._length, self._rng = length, rng
        self._cuts = np.zeros((4, 0), np.int64)

    def draw(self, count: int) -> Ints:
        if count > self._cuts.shape[1]:
            self._cuts = self._new_cuts(max(count, _DRAWN_AHEAD))
        cuts, self._cuts = self._cuts[:, :count], self._cuts[:, count:]
        return cuts

    def _new_cuts(self, count: int) -> Ints:
        kind, forward, place, *reach = self._rng.random((5, count))
        span = 2 + (reach[0] * reach[1] * (self._length - 1)).astype(np.int64)
        first = (place * (self._length - span + 1)).astype(np.int64)
        stop = first + span
        block = np.minimum(1 + self._rng.geometric(1 / (_MEAN_BLOCK - 1), count), span - 1)
        block[kind < _SWAPS + _SINGLE_JOBS] = 1
        border = np.where(forward < 0.5, first + block, stop - block)
        swap = kind < _SWAPS
        return np.array(
            [first, np.where(swap, first + 1, border), np.where(swap, stop - 1, border), stop]
        )


class RememberedMoves:
    """Block shifts that put jobs behind jobs that they have followed before.

    Where the cost depends on who follows whom, as with setups or no waiting, a random block shift
    almost never fits at all three of its joints. These fit at two. The list counts as a ring, which
    one more job closes.
    """

    def __init__(self, sequence: Ints, rng: np.random.Generator) -> None:
        self._rng, self._size = rng, len(sequence) + 1
        self._followers = rng.integers(0, self._size, (self._size, _REMEMBERED))
        self._ring = np.full(self._size + 1, len(sequence))
        self._place, self._follower = np.zeros((2, self._size), np.int64)
        self._places, self._turn = np.arange(self._size), np.zeros(self._size, np.int64)
        self.visit(sequence)

    def visit(self, sequence: Ints) -> None:
        """The search has moved to this sequence."""
        self._ring[1:-1] = sequence
        before, after = self._ring[:-1], self._ring[1:]
        self._place[after] = self._places
        new = self._follower[before] != after
        jobs, followers = before[new], after[new]
        self._turn[jobs] += 1
        self._follower[jobs] = self._followers[jobs, self._turn[jobs] % _REMEMBERED] = followers

    def draw(self, count: int) -> Ints:
        """At most ``count`` moves."""
        draws = self._rng.integers(0, self._size * _REMEMBERED**2, 3 * count)
        rest, slot = np.divmod(draws, _REMEMBERED)
        a, other_slot = np.divmod(rest, _REMEMBERED)
        b = self._place[self._followers[self._ring[a], slot]]
        c = self._place[self._followers[self._ring[b], other_slot]]
        # Only cuts that lie in this order round the ring give the two joints.
        in_order = (a < b).astype(np.int8) + (b < c) + (c < a) == 2
        in_order &= (a != b) & (b != c) & (c != a)
        return np.sort(np.array([a, b, c])[:, in_order][:, :count], axis=0)[[0, 1, 1, 2]]
