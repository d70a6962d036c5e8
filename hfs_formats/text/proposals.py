"""Every layout's reading of one shop's blocks, checked against all of its numbers."""

import itertools
from collections.abc import Iterator, Sequence
from typing import Any

import attrs
import numpy as np

from hfs_core import InputError
from hfs_core.limits import check_size
from hfs_formats.text.blocks import Block
from hfs_formats.text.checking import Misfit, checked
from hfs_formats.text.header import Header
from hfs_formats.text.layout import Layout
from hfs_formats.text.lines import Row
from hfs_formats.text.rows import Rows, Taken, Trace
from hfs_formats.text.vocabulary import SIZES, sizes_mentioned, sizes_named

_LISTS = {"machines": "machine counts", "due": "due times", "release": "release times"}
_LISTS |= {"weights": "weights", "machines at each stage": "machine counts"}
_MOST_IN_DOUBT = 5
BY_LABEL = "its label says so"


@attrs.define
class Proposal:
    """A reading, with the ``arguments`` of its shop, or the ``misfit`` that ended it."""

    layout: Layout
    trace: Trace
    rows: list[Row]
    unused: list[Block]
    arguments: dict[str, Any] = attrs.Factory(dict)
    misfit: Misfit | None = None


class Statements:
    """What a shop's blocks say by name or in words, wherever they stand."""

    def __init__(self, blocks: Sequence[Block]) -> None:
        self.tables = [each for each in blocks if not each.is_named_value]
        self.sizes: dict[str, Block] = {}
        self.lists: list[Block] = []
        self.unused: list[Block] = []
        named = [each for each in blocks if each.is_named_value]
        has_stages = any(each.meaning == "stages" for each in named)
        for block in named:
            meaning = block.meaning
            if meaning == "machines" and block.size == 1:
                # Beside the number of stages, it could count all machines or those of each stage.
                meaning = "" if has_stages else "stages"
            if meaning in SIZES[:2] and meaning not in self.sizes:
                self.sizes[meaning] = block
            else:
                (self.lists if meaning in _LISTS else self.unused).append(block)
        first = blocks.index(self.tables[0]) if self.tables else 0
        titles = [each.text for block in blocks[: first + 1] for each in block.above]
        self.mentioned = sizes_mentioned(". ".join(titles[-3:])) if titles else {}

    def size(self, what: str) -> int | None:
        if what not in self.sizes:
            return None
        value = checked(self.sizes[what].rows, f"number of {what}", 0, whole=1)
        return int(value[0, 0])

    def may_be_repeated(self, rows: list[Row]) -> bool:
        """Whether the rows may open with sizes, given those that are named."""
        top = [value for row in rows[:2] for value in row.values[:2].tolist()][:2]
        return all(self.size(what) in top for what in self.sizes)

    def _stands_alone(self, table: Block) -> bool:
        """Whether something says that the table has no line of sizes."""
        if self.sizes or table.is_assigned:
            return True
        values = [each.rows[0].values[0] for each in self.unused if each.size == 1]
        return len(values) > 1 and {len(table.rows), *table.widths}.issubset(values)

    def possible_sizes(self, tables: list[Block]) -> list[tuple[int, int]]:
        """The sizes by name. The shape of the times gives one that is not stated."""
        said = self.mentioned
        n = self.size("jobs") if "jobs" in self.sizes else said.get("jobs")
        m = (
            self.size("stages")
            if "stages" in self.sizes
            else said.get("stages", said.get("machines"))
        )
        if n is not None and m is not None:
            shapes = [(n, m)]
        elif len(tables) == len(tables[0].widths) == 1 and self._stands_alone(tables[0]):
            shape = len(tables[0].rows), len(tables[0].rows[0].values)
            shapes = [s for s in {shape, shape[::-1]} if n in (None, s[0]) and m in (None, s[1])]
        else:
            shapes = []
        try:
            for shape in shapes:
                check_size(*shape)
        except InputError as error:
            if self.sizes:
                raise Misfit(str(error), "value") from None
            return []
        return sorted(shapes)


def proposals(
    said: Statements, layouts: Sequence[Layout], is_chosen: bool, jobs_in: str | None
) -> list[Proposal]:
    """Those that fit leave equally few numbers unused. A block with no label must be used."""
    made: list[Proposal] = []
    least = None
    for left_out in sorted(_choices(said.tables), key=_size):
        if least is not None and _size(left_out) > least:
            break
        gone = set(left_out)
        if not (tables := [each for each in said.tables if each not in gone]):
            continue
        rows = [row for each in tables for row in each.rows]
        heights = (len(each.rows) for each in tables)
        starts = dict(zip(itertools.accumulate(heights, initial=0), tables, strict=False))
        header = Header.of(rows, tables[0].label)
        opened = [x for x in layouts if not x.heading or x.opens_with(tables[0].label)]
        new: list[Proposal] = []
        for stated, is_swapped in (
            *((each, False) for each in (None, *said.possible_sizes(tables))),
            (None, True),
        ):
            if not stated and not said.may_be_repeated(rows):
                continue
            if is_swapped and not (jobs_in or said.mentioned or _may_be_swapped(new)):
                continue
            for layout in opened:
                trace = Trace(stated, is_swapped, is_sure=bool(layout.heading))
                proposal = Proposal(layout, trace, rows, [*said.unused, *left_out])
                _run(proposal, Rows(rows, starts, header, trace, is_chosen), said)
                new.append(proposal)
        made += new
        if any(each.misfit is None and jobs_in in (None, each.trace.jobs_in) for each in new):
            least = _size(left_out)
    return made


def _size(blocks: Sequence[Block]) -> int:
    return sum(each.size for each in blocks)


def _choices(tables: list[Block]) -> Iterator[tuple[Block, ...]]:
    """Which of the labelled blocks to leave out."""
    free = [each for each in tables if each.label and each.meaning != "times"]
    if free and free[0] is tables[0] and (free[0].size <= 2 or sizes_named(free[0].label)):
        del free[0]
    yield ()
    head, tail = free[:_MOST_IN_DOUBT], free[_MOST_IN_DOUBT:]
    for count in range(0 if tail else 1, len(head) + 1):
        yield from ((*some, *tail) for some in itertools.combinations(head, count))


def _may_be_swapped(straight: list[Proposal]) -> bool:
    sizes = [each.trace.sizes for each in straight if each.misfit is None]
    return not sizes or any(each and each[0] < each[1] for each in sizes)


def _run(proposal: Proposal, rows: Rows, said: Statements) -> None:
    trace = proposal.trace
    try:
        proposal.arguments = {**proposal.layout.propose(rows), **trace.names}
        if trace.at < len(proposal.rows):
            line = proposal.rows[trace.at].line
            raise Misfit(f"line {line}: more lines than the sizes call for")
        if proposal.unused and not any(each.meaning == "times" for each in said.tables):
            used = sum(len(row.values) for row in proposal.rows)
            if larger := [x for x in proposal.unused if x.size > used and not x.meaning]:
                raise Misfit(f"most numbers would not be used ({larger[0].place})")
        if said.sizes or said.lists:
            _add_named_values(proposal, said)
    except Misfit as misfit:
        proposal.misfit = misfit.with_traceback(None)


def _add_named_values(proposal: Proposal, said: Statements) -> None:
    times, arguments = proposal.arguments["times"], proposal.arguments
    sizes = {"jobs": len(times), "stages": len(times[0])}
    for what, block in said.sizes.items():
        if said.size(what) != sizes[what]:
            raise Misfit(f"{block.place} states {said.size(what)} {what}, not {sizes[what]}")
        proposal.trace.taken.append(Taken(block.rows, what, BY_LABEL))
        proposal.trace.is_order_known = True
    for block in said.lists:
        key, role = block.meaning.split(" ")[0], _LISTS[block.meaning]
        what = "stages" if key == "machines" else "jobs"
        if key in arguments:
            raise Misfit(f"{block.place}: the {role} are given twice")
        whole = block.size * (key == "machines")
        values = np.concatenate([checked([row], role, 0, whole)[0] for row in block.rows])
        if block.size == 1 and key != "machines" and sizes[what] > 1:
            proposal.unused.append(block)
            continue
        if block.size not in (1, sizes[what]):
            reason = f"{block.place} has {block.size} {role} for {sizes[what]} {what}"
            raise Misfit(reason, "row")
        values = values.astype(int) if key == "machines" else values
        arguments[key] = values.tolist() * (sizes[what] // block.size)
        proposal.trace.taken.append(Taken(block.rows, key, BY_LABEL))
