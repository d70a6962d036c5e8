"""Where each shop of a file begins."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

import attrs

from hfs_formats.text.blocks import Block
from hfs_formats.text.deciding import Decision, Wanted, decide
from hfs_formats.text.lines import Row
from hfs_formats.text.vocabulary import SIZES, words_of

_INSTANCE = re.compile(r"instance\s+(\S+)", re.I)
_MOST_SIZES = 6


class Piece(NamedTuple):
    """The blocks of one shop."""

    blocks: list[Block]

    @property
    def name(self) -> str:
        """The word after ``instance``."""
        found = [_INSTANCE.fullmatch(each.text) for each in self.blocks[0].above[-5:]]
        return next((each[1] for each in found[::-1] if each), "")

    @property
    def title(self) -> str:
        return self.name or self.blocks[0].label


def cut_at_titles(blocks: list[Block], wanted: Wanted) -> list[Piece]:
    """A shop begins as the first one does, or with a title above sizes that fit."""
    if len(blocks) < 2:
        return [Piece(blocks)]
    named = [at for at, each in enumerate(blocks) if each.meaning in SIZES and each.size == 1]
    if named:
        starts = [at for at in named if blocks[at].meaning == blocks[named[0]].meaning]
        return _cut(blocks, [_with_preamble(blocks, at, named[0]) for at in starts[1:]])
    first = next((at for at, each in enumerate(blocks) if not each.is_named_value), 0)
    heads = [at for at in range(first + 1, len(blocks)) if _may_open_a_shop(blocks[at : at + 2])]
    starts = [first]
    for at, end in itertools.pairwise([*heads, len(blocks)]):
        # Small times under a caption look like sizes, but the shop before them has no times yet.
        has_times = at - starts[-1] > 2 or sum(len(x.rows) for x in blocks[starts[-1] : at]) > 2
        if _is_titled_alike(blocks[at], blocks[first]) or (
            has_times and _is_a_shop(blocks[at:end], wanted)
        ):
            starts.append(at)
    return _cut(blocks, [_with_preamble(blocks, at, first) for at in starts[1:]])


def _is_a_shop(blocks: list[Block], wanted: Wanted) -> bool:
    if sum(len(each.rows) for each in blocks) < 3:
        return False
    return _is_sound(decide(blocks, wanted))


def _is_sound(decision: Decision) -> bool:
    return decision.fits and not (decision.reading and decision.reading.trace.doubts)


def _cut(blocks: list[Block], starts: list[int]) -> list[Piece]:
    ends = sorted({0, *starts, len(blocks)})
    return [Piece(blocks[start:end]) for start, end in itertools.pairwise(ends)]


def _with_preamble(blocks: list[Block], at: int, first: int) -> int:
    """What stands before the first shop's sizes, such as a seed, opens the others too."""
    while first and at and blocks[at - 1].label == blocks[first - 1].label:
        at, first = at - 1, first - 1
    return at


def _may_open_a_shop(blocks: list[Block]) -> bool:
    rows = [row for each in blocks for row in each.rows[:3]]
    return not (blocks[0].meaning or rows[0].label) and _opens_with_sizes(rows)


def _opens_with_sizes(rows: list[Row]) -> bool:
    """Whether the row after the sizes is as long as they make likely."""
    lines = 2 if len(rows[0].values) == 1 else 1
    sizes = [value for row in rows[:lines] for value in row.values[: _MOST_SIZES + 1].tolist()]
    if len(rows) <= lines or not 2 <= len(sizes) <= (2 if lines == 2 else _MOST_SIZES):
        return False
    n, m = sizes[:2]
    return min(n, m) >= 1 and len(rows[lines].values) in (1, n, m, n + 1, m + 1, 2 * m)


def _is_titled_alike(block: Block, first: Block) -> bool:
    def opening(each: Block) -> list[str]:
        return ["instance"] if Piece([each]).name else words_of(each.label)[:1]

    same_width = len(block.rows[0].values) == len(first.rows[0].values)
    return same_width and bool(block.label) and opening(block) == opening(first)


def cut_by_sizes(piece: Piece, wanted: Wanted) -> list[Piece]:
    """Shops that follow each other with nothing between them. All must fit, in one layout."""
    # Rows that are all equally long are rather one table, unless they are as short as sizes.
    if len(piece.blocks) != 1 or (len(widths := piece.blocks[0].widths) == 1 and max(widths) > 2):
        return [piece]
    (block,), pieces, at, names = piece.blocks, [], 0, set()
    while at < len(block.rows):
        for end in _possible_ends(block.rows, at):
            part = (
                Block([], block.rows[at:end]) if at else attrs.evolve(block, rows=block.rows[:end])
            )
            if (decision := decide([part], wanted)).reading and _is_sound(decision):
                break
        else:
            return [piece]
        names.add((decision.reading.layout.name, len(block.rows[at].values)))
        pieces.append(Piece([part]))
        at = end
    return pieces if len(names) == 1 else [piece]


def _possible_ends(rows: list[Row], at: int) -> Iterator[int]:
    if not _opens_with_sizes(rows[at : at + 3]):
        return
    lines = 2 if len(rows[at].values) == 1 else 1
    sizes = [int(value) for row in rows[at : at + lines] for value in row.values[:2]]
    for end in sorted({at + lines + size + extra for size in sizes for extra in (0, 1)}):
        if end == len(rows) or (end < len(rows) and len(rows[end].values) == len(rows[at].values)):
            yield end
