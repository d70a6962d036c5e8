"""A file as blocks: rows of numbers, each with the text that stands above or before them."""

import re
from collections.abc import Iterator
from typing import Any

import attrs
import numpy as np
from numpy.typing import NDArray

from hfs_core import InputError
from hfs_formats.text.lines import Close, Row, Text, pieces_of
from hfs_formats.text.vocabulary import is_known, meaning_of, sizes_named

_MOST_LINES = 2_100_000
SCALARS = ("jobs", "stages", "factories")
VECTORS = ("machines", "machines at each stage", "due", "release", "weights")
_NUMBERED = re.compile(r"([^\W\d]+)[-_ ]?\d+")
_GAP = re.compile(r"\s*[,;|\t]\s*|\s{2,}")


@attrs.define(eq=False)
class Block:
    """``label`` is the last line ``above`` the rows, or the name before the only row."""

    above: list[Text]
    rows: list[Row]
    label: str = ""
    meaning: str = ""

    @property
    def place(self) -> str:
        return place_of(self.rows[0].line, self.rows[-1].line)

    @property
    def size(self) -> int:
        return sum(len(row.values) for row in self.rows)

    @property
    def widths(self) -> set[int]:
        return {len(row.values) for row in self.rows}

    @property
    def is_named_value(self) -> bool:
        """One number or one list with its name, which a layout need not take in its turn."""
        if self.meaning in ("times", "setups", "factories"):
            return False
        if len(self.rows) == 1 and self.rows[0].label:
            return not sizes_named(self.label)
        is_wrapped = self.is_assigned and len(self.widths) > 1
        return bool(self.meaning) and (len(self.rows) == 1 or self.widths == {1} or is_wrapped)

    @property
    def is_assigned(self) -> bool:
        """Whether it is data for a program, as ``times = [`` is."""
        return self.rows[0].is_assigned or (bool(self.above) and "=" in self.above[-1].text[-4:])

    def headings(self) -> list[str]:
        """The line above, if it could name the columns."""
        if not self.above or self.meaning or self.above[-1].text.endswith((":", "=", "[")):
            return []
        text, width = self.above[-1].text.strip("| "), len(self.rows[0].values)
        if width == 1 or (sizes_named(text) and not any(map(str.isdigit, text))):
            return []
        numbered = [found[0] for found in re.finditer(r"[^\W\d]+ \d+|\S+", text)]
        for cells in _GAP.split(text), text.split(), numbered:
            fits = len(cells) in (width, width + bool(self.rows[0].label))
            if fits and not any(map(str.isdecimal, cells)):
                return cells
        return []


def place_of(first: int, last: int) -> str:
    return f"line {first}" if first == last else f"lines {first} to {last}"


def stem_of(label: str) -> str | None:
    """The ``row`` of ``row1``."""
    found = _NUMBERED.fullmatch(label)
    return found[1] if found else None


def are_names(headings: list[str], least: int = 2) -> bool:
    """Whether they read as names of stages, and not as the words of a title."""
    capitals = all(not each[:1].islower() and not is_known(each) for each in headings)
    return (capitals or all(map(stem_of, headings))) and len(set(headings)) == len(
        headings
    ) >= least


def counts_up(values: NDArray[Any]) -> bool:
    return len(values) > 1 and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def split(text: str, comments_label: bool = False) -> tuple[list[Block], list[Text]]:
    """The blocks, and the text below the last. A comment labels rows only if you say so."""
    if text.count("\n") > _MOST_LINES:
        raise InputError(f"the file has more lines than the limit of {_MOST_LINES:,}")
    blocks: list[Block] = []
    above: list[Text] = []
    rows: list[Row] = []
    for piece in pieces_of(text):
        if isinstance(piece, Row):
            if comments_label and not piece.label and meaning_of(piece.comment):
                above.append(Text(piece.line, piece.comment))
            if above or not rows or ((piece.label or rows[-1].label) and not _goes_on(rows, piece)):
                blocks.append(Block(above, rows := []))
                above = []
            rows.append(piece)
        elif isinstance(piece, Close):
            rows = []
        else:
            above.append(piece)
    return [each for block in blocks for each in _labelled(block)], above


def _goes_on(rows: list[Row], row: Row) -> bool:
    """Whether the row belongs to the table above it, where one of them has a label."""
    last = rows[-1]
    if not row.label:
        return len(row.values) == len(last.values) and meaning_of(last.label) == "times"
    stem = stem_of(row.label)
    if row.label == last.label or (stem and stem == stem_of(last.label)):
        return True
    if not last.label or len(row.values) != len(last.values) or len(row.values) == 1:
        return False
    if row.is_assigned and (stem or stem_of(last.label)):
        return False
    return not (_meaning_before(row) or _meaning_before(last))


def _meaning_before(row: Row) -> str:
    """In a table of the jobs A to F, the row D is no list of due times."""
    is_a_name = len(row.label) == 1 and len(row.values) > 1 and not row.is_assigned
    return "" if is_a_name else meaning_of(row.label)


def _labelled(block: Block) -> Iterator[Block]:
    """The block with its label, and apart from it the rows that the label cannot mean."""
    rows, first = block.rows, block.rows[0]
    if first.label and (len(rows) == 1 or not rows[1].label):
        block.label, block.meaning = first.label, _meaning_before(first)
    elif block.above:
        block.label = block.above[-1].text.rstrip(" \t:=[{(|")
        block.meaning = meaning_of(block.label)
    if first.label and len(rows) > 1 and {row.label for row in rows} == {first.label}:
        # Job 1, Job 2: the first number is part of the label.
        if counts_up(np.array([row.values[0] for row in rows])) and min(block.widths) > 1:
            block.rows = [_with_number_in_label(row) for row in rows]
    elif block.meaning in SCALARS and len(first.values) > 1:
        block.meaning = ""
    elif block.meaning in SCALARS or (
        block.meaning in VECTORS and len(block.widths) > 1 and not block.is_assigned
    ):
        yield attrs.evolve(block, rows=rows[:1])
        block = Block([], rows[1:])
    if block.rows:
        yield block


def _with_number_in_label(row: Row) -> Row:
    number, text = row.text.split(maxsplit=1)
    return row._replace(label=f"{row.label} {number}", values=row.values[1:], text=text)
