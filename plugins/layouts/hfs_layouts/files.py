"""Which files have one of these layouts, and where each shop in them begins."""

import itertools
import re
from collections.abc import Iterator

from hfs_core import InputError, Instance, Source, notice
from hfs_core.limits import MAX_JOBS, MAX_STAGES
from hfs_layouts import shapes
from hfs_layouts.lines import Line, lines_of

# The core claims 50 for text that opens with one or two numbers, and hfs-tables 30 for most text.
_ABOVE_THE_CORE, _ABOVE_TABLES = 51, 31
_LONGEST_PREAMBLE = 200
_PAIR_HEADINGS = re.compile(r"(\S+ )?((machine|mach|stage)\d* (dur\w*|time\d*) ){2,}")


def claim(source: Source) -> float:
    if source.text is None and b"\0" in source.data[:4096]:
        return 0
    lines = lines_of(source)
    if (first := next(lines, None)) is None:
        return 0
    if first.is_numeric and len(first.words) in (2, 5):
        n, m = first.numbers()[:2]
        if not (1 <= n <= MAX_JOBS and 1 <= m <= MAX_STAGES):
            return 0
        rows = list(itertools.islice(lines, max(2 * n + 2, m + 1)))
        if len(first.words) == 5:
            return _ABOVE_TABLES * _is_taillard(first, rows)
        return _ABOVE_THE_CORE * _is_unknown_to_the_core(rows, n, m)
    head = [first, *itertools.islice(lines, _LONGEST_PREAMBLE if len(first.words) < 99 else 0)]
    return _ABOVE_TABLES * (_heads_pairs(first) or any(_named_starts(head)))


def _is_unknown_to_the_core(rows: list[Line], n: int, m: int) -> bool:
    if words := [row.words[0].lower() for row in rows if not row.is_numeric]:
        return words == ["reldue"]
    if len(rows) == n and shapes.are_pairs(rows, m):
        # Where only the last row may be short, the file is more likely cut off.
        return any(len(row.words) < 2 * m for row in rows[:-1])
    return bool(shapes.directions(rows, n, m)) and not (n == 2 * m and shapes.are_pairs(rows, m))


def _is_taillard(first: Line, rows: list[Line]) -> bool:
    """Sizes, a seed and two bounds. With five jobs, only the large seed tells it from times."""
    n, m, seed, *_ = first.numbers()
    if not rows or not all(row.is_numeric and len(row.words) == n for row in rows[:m]):
        return False
    return n != 5 or (len(rows) >= m and seed > 100 * max(rows[0].numbers()))


def _heads_pairs(line: Line) -> bool:
    return bool(_PAIR_HEADINGS.fullmatch(" ".join(line.words[:999]).lower() + " "))


def _named_starts(lines: list[Line]) -> Iterator[tuple[str, int]]:
    """OR-Library's ``instance NAME``, with the place of the sizes that follow a description."""
    for at, line in enumerate(lines):
        if len(line.words) == 2 and line.words[0].lower() == "instance":
            after = range(at + 1, min(at + 5, len(lines) - 1))
            top = next((each for each in after if lines[each].is_numeric), None)
            if top and len(lines[top].words) == 2:
                yield line.words[1], top


def _blocks(source: Source) -> list[tuple[str, list[Line]]]:
    """The name, if any, and the lines of each shop."""
    lines = list(lines_of(source))
    if not lines:
        raise InputError("the file has only comments")
    if starts := list(_named_starts(lines)):
        return [(name, _until_a_rule(lines, top)) for name, top in starts]
    if not (lines[0].is_numeric and len(lines[0].words) == 5):
        return [("", lines)]
    blocks, at = [], 0
    while at < len(lines):
        end = at + 1 + shapes.sizes(lines[at])[1]
        blocks.append(("", lines[at:end]))
        at = end
    return blocks


def _until_a_rule(lines: list[Line], top: int) -> list[Line]:
    rest = (lines[at] for at in range(top, len(lines)))
    return list(itertools.takewhile(lambda line: line.words[0][0] not in "+iI", rest))


def _shop(
    block: tuple[str, list[Line]], layout: str | None = None, jobs_in: str | None = None
) -> Instance:
    name, lines = block
    if layout not in (None, "flow-shop", "pairs"):
        raise InputError(f"--layout takes flow-shop or pairs, not {layout!r}")
    if jobs_in not in (None, "rows", "columns"):
        raise InputError(f"--jobs-in takes rows or columns, not {jobs_in!r}")
    if _heads_pairs(lines[0]):
        return shapes.shop_under_headings(lines)
    return shapes.shop_after_sizes(lines, layout, jobs_in).replace(name=name)


def read(source: Source, instance: int | str | None = None, **options: str) -> Instance:
    blocks = _blocks(source)
    if instance is None and len(blocks) > 1:
        notice(
            f"the file holds {len(blocks)} instances; this is the first. --instance K picks another"
        )
    known = {name: block for block, (name, _) in enumerate(blocks) if name}
    known |= {str(block + 1): block for block in range(len(blocks))} | {"None": 0}
    if str(instance) not in known:
        raise InputError(f"there is no instance {instance}: the file holds {len(blocks)}, from 1")
    return _shop(blocks[known[str(instance)]], **options)


def read_all(source: Source, **options: str) -> list[Instance]:
    if "instance" in options:
        return [read(source, **options)]
    return [_shop(block, **options) for block in _blocks(source)]
