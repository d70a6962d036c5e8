"""The rows of one shop, as a layout takes them."""

from typing import Any, NamedTuple, NoReturn

import attrs
import numpy as np
from numpy.typing import NDArray

from hfs_core.limits import MAX_MACHINES
from hfs_core.wording import counted
from hfs_formats.text.blocks import Block, are_names, counts_up, stem_of
from hfs_formats.text.checking import Misfit, checked
from hfs_formats.text.header import Header
from hfs_formats.text.lines import Row
from hfs_formats.text.vocabulary import meaning_of, rows_named

# A row of times that are all this small could as well be machine counts.
_USUAL_MACHINES = 10
_NO_TIMES = ("due", "release", "weights", "setups", "jobs")
_ROLES = {"machine counts": "machines", "due times": "due", "number of factories": "factories"}


class Taken(NamedTuple):
    rows: list[Row]
    role: str
    reason: str


@attrs.define
class Trace:
    """What one layout made of the rows, as far as it came.

    It is told the sizes that are ``stated`` by name, or that the stages' number comes first.
    """

    stated: tuple[int, int] | None
    is_swapped: bool
    at: int = 0
    sizes: tuple[int, int] | None = None
    size_lines: int = 0
    further_sizes: list[float] = attrs.Factory(list)
    is_order_known: bool = False
    has_times: bool = False
    is_sure: bool = False
    gives_way: bool = False
    has_another_way: bool = False
    jobs_in: str = "rows"
    taken: list[Taken] = attrs.Factory(list)
    names: dict[str, list[str]] = attrs.Factory(dict)
    doubts: list[str] = attrs.Factory(list)
    notes: list[str] = attrs.Factory(list)


class Rows:
    """The rows of numbers of one shop, without titles and comments. Take them in order.

    A method that does not find what you ask for ends your layout's proposal. So does a row that
    you leave over.

    Attributes
    ----------
    is_chosen
        Whether the user named this layout, so that it need not give way to a likelier one.
    """

    def __init__(
        self,
        rows: list[Row],
        blocks: dict[int, Block],
        header: Header | None,
        trace: Trace,
        is_chosen: bool,
    ) -> None:
        self._rows, self._blocks, self._trace, self.is_chosen = rows, blocks, trace, is_chosen
        self._header, self._first = header, 0

    @property
    def size_lines(self) -> int:
        """On how many lines the sizes stood; 0 if the file gives them by name."""
        return self._trace.size_lines

    @property
    def further_sizes(self) -> list[float]:
        """The numbers after the sizes, on their line."""
        return self._trace.further_sizes

    @property
    def widths(self) -> list[int]:
        """How many numbers each of the rows that are left has."""
        return [len(row.values) for row in self._rows[self._trace.at :]]

    @property
    def upcoming(self) -> list[float]:
        """The numbers of the next row, if there is one, without taking it."""
        rows = self._rows[self._trace.at : self._trace.at + 1]
        return rows[0].values.tolist() if rows else []

    @property
    def caption(self) -> str:
        """The line of text above the next row, if there is one."""
        block = self._blocks.get(self._trace.at)
        return block.above[-1].text if block and block.above else ""

    @property
    def labels(self) -> list[str]:
        """The text before each of the rows that are left."""
        return [row.label for row in self._rows[self._trace.at :]]

    def decline(self, reason: str, row: int = 0) -> NoReturn:
        """End the proposal, because of this row of those that you took last."""
        self._trace.at = min(self._first + row, len(self._rows) - 1)
        raise Misfit(f"line {self._rows[self._trace.at].line}: {reason}")

    def doubt(self, reason: str) -> None:
        """Have the user asked before this reading is used."""
        if not self.is_chosen:
            self._trace.doubts.append(f"line {self._rows[self._first].line}: {reason}")

    def note(self, text: str) -> None:
        """A notice, if this reading is used."""
        self._trace.notes.append(text)

    def note_the_other_way(self) -> None:
        """If this reading is used, a notice says that ``--jobs-in`` turns the table."""
        self._trace.has_another_way = True

    def give_way(self) -> None:
        """In a file of bare numbers, use this reading only if no other is left."""
        self._trace.gives_way = True

    def recognise(self) -> None:
        """The file has this layout's own keyword. No other layout is preferred to it."""
        self._trace.is_sure = True

    def sizes(self, lines: int | None = None, more: int = 0) -> tuple[int, int]:
        """The numbers of jobs and stages, on one line or two, or wherever the file names them.

        With ``lines`` they must stand on so many lines, jobs first. Up to ``more`` further
        numbers on their line, such as a seed, are passed over.
        """
        trace = self._trace
        if trace.stated:
            trace.sizes, trace.is_order_known = trace.stated, True
            return trace.stated
        if not (header := self._header) or len(header.further) > more:
            raise Misfit("the numbers of jobs and stages are missing")
        trace.size_lines, trace.is_order_known = len(header.rows), header.is_order_known
        if lines not in (None, trace.size_lines):
            raise Misfit(
                f"line {header.rows[0].line}: the sizes should be on {counted(lines or 0, 'line')}"
            )
        if trace.is_swapped and (header.is_order_known or lines):
            raise Misfit(f"line {header.rows[0].line}: the number of jobs comes first")
        n, m, reason = header.read(trace.is_swapped)
        trace.sizes, trace.at, trace.further_sizes = (n, m), len(header.rows), header.further
        trace.taken.append(Taken(header.rows, "sizes", reason))
        return n, m

    def table(self, height: int, width: int, role: str, least: int | None = 0) -> NDArray[Any]:
        """So many rows of so many numbers, none below ``least``. ``role`` is such as ``setups``."""
        rows = self._next(height, width, role)
        values = self._checked(rows, role, least)
        self._trace.taken.append(Taken(rows, role, f"{counted(height, 'row')} of {width}"))
        return values

    def uneven(self, height: int, role: str) -> list[NDArray[Any]]:
        """So many rows, of any lengths."""
        rows = self._next(height, None, role)
        self._trace.taken.append(Taken(rows, role, "a row for each job"))
        return [row.values if row.is_plain else self._checked([row], role, 0)[0] for row in rows]

    def machines(self, m: int) -> list[int]:
        """A row with the number of machines of each stage."""
        has_label = meaning_of(self.caption).startswith("machines")
        rows = self._next(1, m, "machine counts")
        counts: list[int] = self._checked(rows, "machine counts", 0, m)[0].astype(int).tolist()
        self._trace.taken.append(Taken(rows, "machines", "a count for each stage"))
        if wrong := [count for count in counts if not 1 <= count <= MAX_MACHINES]:
            raise Misfit(
                f"line {rows[0].line}: stage S{counts.index(wrong[0]) + 1} has {wrong[0]} machines;"
                f" it needs from 1 to the limit of {MAX_MACHINES:,}",
                "value",
            )
        if self._trace.stated and m > 2 and counts_up(rows[0].values) and not has_label:
            self.doubt("this row could number the stages, or count their machines")
        return counts

    def times(self, n: int, m: int, jobs_in: str = "rows") -> NDArray[Any]:
        """``times[job][stage]``, from a row for each job or for each stage.

        The rows may have names or running numbers before them.
        """
        height, width, down, across = (n, m, "job", "stage")
        if jobs_in == "columns":
            height, width, down, across = (m, n, "stage", "job")
        self._trace.jobs_in, block = jobs_in, self._blocks.get(self._trace.at)
        head = self._rows[self._trace.at : self._trace.at + height]
        is_numbered = (
            bool(head)
            and len(head[0].values) == width + 1
            and counts_up(np.array([row.values[0] for row in head]))
        )
        rows = self._next(height, width + is_numbered, "times")
        if rows[0].label and rows_named(rows[0].label) not in ("", f"{down}s"):
            self.decline(f"{rows[0].label} is no {down}")
        table = self._checked(rows, "times", 0)[:, is_numbered:]
        labels = [row.label for row in rows]
        if all(labels) and len(set(labels)) == height > 1 and not rows[0].is_assigned:
            self._trace.names[f"{down}s"] = labels
        elif is_numbered and down == "job":
            self._trace.names["jobs"] = [row.text.split(maxsplit=1)[0] for row in rows]
        if block and (headings := block.headings()[-width:]):
            if other := [each for each in headings if meaning_of(each) in _NO_TIMES and each[1:]]:
                self.decline(f"the column {other[0]} holds no times")
            if all(map(stem_of, headings)) and rows_named(headings[0]) == f"{down}s":
                self.decline(f"{headings[0]} is no {across}")
            if len(headings) == width and are_names(headings):
                self._trace.names[f"{across}s"] = headings
        self._trace.gives_way |= is_numbered and height == 2
        reason = f"a row for each {down}" + ", after its number" * is_numbered
        self._trace.taken.append(Taken(rows, "times", reason))
        return table if jobs_in == "rows" else table.T

    @staticmethod
    def could_be_machines(row: NDArray[Any]) -> bool:
        """Whether these numbers would be usual as machine counts."""
        values = row.tolist()
        low, high = min(values), max(values)
        is_usual = high <= _USUAL_MACHINES or (len(values) > 2 and low == high <= MAX_MACHINES)
        return low > 0 and is_usual and row.dtype.kind == "i"

    def _next(self, height: int, width: int | None, role: str) -> list[Row]:
        self._first = first = self._trace.at
        rows = self._rows[first : first + height]
        if rows:
            self._check_labels(rows, role)
        for done, row in enumerate(rows):
            if width is not None and len(row.values) != width:
                self._trace.at = first + done
                self._refuse_width(rows, done, height, width, role)
        self._trace.at = first + len(rows)
        self._trace.has_times |= bool(rows) and role in ("times", "pairs")
        if len(rows) < height:
            last = f"at line {self._rows[-1].line}, " if self._rows else ""
            which = f"row {len(rows) + 1} of {height} of " * (height > 1)
            raise Misfit(f"it ends {last}before {which}the {role}", "end")
        return rows

    def _refuse_width(
        self, rows: list[Row], done: int, height: int, width: int, role: str
    ) -> NoReturn:
        row, kind = rows[done], "shape"
        others = sum(len(each.values) == width for each in rows)
        self._trace.has_times |= done > 0 and role in ("times", "pairs")
        if row is self._rows[-1] and len(row.values) < width and done:
            raise Misfit(f"line {row.line} has {len(row.values)} of {width} {role}", "end")
        if others == height - 1 > 0 and (len(self._rows) - self._first) % height == 0:
            # One row is wrong, so the others count for this layout.
            kind, self._trace.at = "row", self._first + others
        raise Misfit(f"line {row.line}: expected {width} {role}, found {len(row.values)}", kind)

    def _check_labels(self, rows: list[Row], role: str) -> None:
        """Labels are evidence: numbers under ``Load`` are no machine counts."""
        first, wanted = self._first, _ROLES.get(role, "times" if role == "pairs" else role)
        block = self._blocks.get(first)
        if len(self._blocks) > 1:
            starts = sum(first + at in self._blocks for at in range(1, len(rows)))
            if 0 < starts < len(rows) - 1 or (starts and not block):
                self.decline(f"text stands between the rows of the {role}")
        if self._trace.is_sure:
            return
        meaning = block.meaning.split(" ")[0] if block else ""
        if block and meaning not in ("", wanted):
            self.decline(f"the numbers of {block.label} are no {role}")
        is_whole_block = block and block.label and len(block.rows) <= len(rows)
        # Beside named sizes, nothing but a label tells a rare layout from a common one.
        needs_label = is_whole_block or (self._trace.stated and wanted != "machines")
        if needs_label and wanted not in ("times", meaning):
            self.decline(f"nothing says that these are the {role}")

    def _checked(
        self, rows: list[Row], role: str, least: int | None, whole: int = 0
    ) -> NDArray[Any]:
        try:
            return checked(rows, role, least, whole)
        except Misfit:
            self._trace.has_times = True
            raise
