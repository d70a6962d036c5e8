"""A schedule laid out in stages, rows and bars: what the page and the pictures both show."""

from functools import cached_property
from typing import NamedTuple
from unicodedata import east_asian_width

import numpy as np

from hfs_core import Resource, Schedule, Span, printable
from hfs_core.toolkit import Ints, format_length
from hfs_gantt.breaks import Closed, closed_times, downtime, pieces
from hfs_gantt.colouring import Colouring
from hfs_gantt.critical_path import critical_path
from hfs_gantt.lateness import MOST_DUE_LINES, due_times, earliness, outlined
from hfs_gantt.names import add_order_numbers, label_choices, load_labels
from hfs_gantt.palette import INK, MIXED, WHITE, Colour, mixed
from hfs_gantt.progress import FINISHED, FINISHED_FADE, status_numbers
from hfs_gantt.time_axis import Dates
from hfs_gantt.time_map import TimeMap, short_stretches

# Heights are in CSS pixels, measured downwards.
_BAND_PADDING, _BAND_GAP, _LEAST_BAND = 4, 4, 40
_ROW_HEIGHTS = (44, 38, 32, 26, 20)
# What landscape A4 leaves between the heading and the key.
_PAGE_HEIGHT = 500
# A band grows to hold a long name, on up to three lines.
_NAME_LINE, _LETTERS_PER_LINE, _MOST_EXTRA_LINES = 16, 22, 2
_MOST_UNUSED_ROWS = 3
# With more jobs, a picture's key has no room for their details.
MOST_DESCRIBED_JOBS = 80
# The share of a row's height that a bar takes. The rest is for the critical path's line.
BAR_SHARE = 0.74
# The same for a setup or another span, and for the line that joins the parts of a paused bar.
# A span inside its operation is as thin as that line, and lies under the label.
SPAN_SHARE, PAUSE_SHARE = 0.36, 0.12


class Row(NamedTuple):
    """A machine, or as -1 all the unused machines of a stage, and the indices of its bars.

    The row of a crew or a buffer has the stage -1 too.
    """

    stage: int
    machine: int
    label: str
    middle: float
    busy: float
    bars: range
    remark: str
    line: str = ""

    @property
    def title(self) -> str:
        return f"{self.label} · {self.line}" if self.line else self.label


class Band(NamedTuple):
    """A stage or a shared resource, and the indices of its rows."""

    name: str
    top: int
    bottom: int
    busy: float
    setups: float
    is_bottleneck: bool
    rows: range
    resource: Resource | None


class Chart:
    """Bars are numbered by stage, machine and start; their times are in ticks.

    Attributes
    ----------
    job, stage, machine, start, end, status, middle
        Arrays with a value for each bar; ``middle`` is that of its row.
    loads
        The jobs of each bar that has several. ``job`` holds the first of them.
    bottleneck
        The band of that stage.
    critical
        The bars of the critical path, in time order.
    labels
        For each job, the texts that may stand on its bars, longest first.
    typical_bar
        The median length of a bar on the axis.
    span
        The end of the time axis: the makespan, unless that is 0, or a span or ``now`` is later.
    now
        When the schedule was replanned, or None.
    pauses
        Rows of bar, start and end.
    piece_bar, piece_start, piece_end
        What the pauses leave of the bars.
    spans, kinds
        The other spans, as rows of kind, job, row, start, end and whether it lies inside its
        operation; and the kinds' names.
    closed, downtime
        For each row, when its machine is closed, and the part of that which does not repeat.
    late, early
        Each job's tardiness and earliness.
    dates
        None if the axis shows plain times.
    """

    def __init__(self, schedule: Schedule, colour_by: str | None = None) -> None:
        self.schedule, self.shop = schedule, schedule.instance
        self.jobs = [printable(name) for name in self.shop.jobs]
        self.labels = label_choices(self.jobs)
        self.details = [[*map(printable, row.values())] for row in self.shop.details.values()]
        if self.shop.start:
            add_order_numbers(self.labels)
        self.colouring = Colouring(self.shop, colour_by)
        spans = [span for span in schedule.spans() if span.end > span.start]
        self.now = schedule.past.now if schedule.past else None
        last = max([schedule.makespan_ticks, self.now or 0, *(int(span.end) for span in spans)])
        self.span = last or self.shop.ticks_per_unit
        self.dates = Dates(self.shop) if self.shop.to_date(self.shop.to_units(self.span)) else None
        self.late = np.maximum(schedule.completion - self.shop.due, 0)
        self.early = earliness(schedule)
        self.dues = due_times(self.shop.due, self.late, self.span)
        self.has_due_lines = len(self.dues) <= MOST_DUE_LINES
        self._lines = schedule.machine_lines()
        self.names_machines = self.shop.has_machine_names

        # Where machines differ, jobs need not enter in the order in which they were planned.
        is_plain = not self.shop.additions
        by_start = schedule if is_plain else Schedule(self.shop, schedule.start, schedule.machine)
        self.sequence: list[int] = by_start.sequence.tolist()

        job, stage = np.nonzero(self.shop.times * schedule.leads)
        order = np.lexsort((schedule.start[job, stage], schedule.machine[job, stage], stage))
        self.job, self.stage = job[order], stage[order]
        self.machine = schedule.machine[self.job, self.stage]
        self.start = schedule.start[self.job, self.stage]
        self.end = schedule.end[self.job, self.stage]

        self.work = schedule.busy()[0][self.job, self.stage]
        is_outlined = outlined(schedule, self.late)
        self.is_outlined = is_outlined[self.job, self.stage]
        self.colour = self.colouring.of_bars(self.job, self.stage).copy()
        self.statuses = status_numbers(schedule)
        self.status = self.statuses[self.job, self.stage]

        bar_of = np.full_like(self.shop.times, -1)
        bar_of[self.job, self.stage] = np.arange(len(self.job))
        self.loads = {int(bar_of[cell]): jobs for cell, jobs in schedule.loads().items()}
        for bar, jobs in self.loads.items():
            cells = np.array(jobs), self.stage[bar]
            bar_of[cells], self.is_outlined[bar] = bar, is_outlined[cells].any()
            self.status[bar] = self.statuses[cells].max()
            if np.ptp(self.colouring.of_bars(*cells)):
                self.colour[bar] = MIXED
        self.critical = [int(bar_of[step]) for step in critical_path(schedule)]

        self._open = schedule.open_times()
        self.busy = int(self.work.sum()) / max(sum(map(sum, self._open)), 1)
        self.rows: list[Row] = []
        self.bands: list[Band] = []
        self._lay_out()
        self.height = self.bands[-1].bottom
        self.has_wide_titles = self.names_machines or any(row.line for row in self.rows)
        self.middle = np.repeat(
            [row.middle for row in self.rows], [len(row.bars) for row in self.rows]
        )
        self._place_spans(spans, bar_of)
        machines = ((row.stage, row.machine) for row in self.rows)
        self.closed: list[Closed] = closed_times(self.shop, machines, self.span)
        self.downtime = [
            downtime(self.shop, row.stage, row.machine, closed)
            for row, closed in zip(self.rows, self.closed, strict=True)
        ]
        self.axis = self._time_map()
        lengths = self.axis.place(self.piece_end) - self.axis.place(self.piece_start)
        self.typical_bar = float(np.median(lengths)) if len(lengths) else self.span

    def moment(self, ticks: int) -> str:
        return self.dates.text(ticks) if self.dates else self.length(ticks)

    def length(self, ticks: int) -> str:
        """Beside dates, 14:30 alone would be read as a time of day."""
        return format_length(self.shop, self.shop.to_units(ticks)) + (" h" if self.dates else "")

    def colour_of(self, number: int, status: int = 0) -> Colour:
        """Of a bar on white paper, from its ``colour`` and its ``status``."""
        own = self.colouring.colour(number)
        if status != FINISHED:
            return own
        return own._replace(fill=mixed(own.fill, WHITE, FINISHED_FADE), ink=INK)

    def fills(self, bars: Ints) -> tuple[list[Colour], Ints]:
        """The colours that the bars have, and each bar's index in them."""
        looks = np.column_stack([self.colour[bars], self.status[bars]])
        keys = (looks[:, 0] - MIXED) * (looks[:, 1].max(initial=0) + 1) + looks[:, 1]
        _, first, which = np.unique(keys, return_index=True, return_inverse=True)
        return [self.colour_of(*each) for each in looks[first].tolist()], which

    def labels_of(self, bar: int) -> list[str]:
        """The texts that may stand on a bar, longest first."""
        if bar in self.loads:
            return load_labels([self.labels[job] for job in self.loads[bar]])
        return self.labels[self.job[bar]]

    @property
    def names(self) -> list[str]:
        """Every text of the user's, so that fonts can be chosen."""
        names = [*self.jobs, *(band.name for band in self.bands), *(row.title for row in self.rows)]
        names += {text for row in self.details[:MOST_DESCRIBED_JOBS] for text in row}
        return names + self.kinds + self.colouring.families

    @cached_property
    def day_length(self) -> float:
        """The room on the axis of a day on which there is work."""
        assert self.dates is not None
        times = np.concatenate([[0], self.piece_start, self.piece_end - 1])
        if not self.axis.short:
            return self.dates.day
        days = len(np.unique((times + self.dates.since_monday) // self.dates.day))
        return min(self.axis.length / days, self.dates.day)

    def _has_started(self, bar: int) -> bool:
        return bool(self.status[bar] >= FINISHED)

    def _place_spans(self, spans: list[Span], bar_of: Ints) -> None:
        row_of = {(row.stage, row.machine): index for index, row in enumerate(self.rows)}
        kinds: dict[str, int] = {}
        pauses, others = [], []
        for kind, job, stage, machine, start, end in spans:
            bar = bar_of[job, stage]
            is_inside = bar >= 0 and self.start[bar] <= start and end <= self.end[bar]
            if kind == "pause" and is_inside:
                # Reported work may have begun or ended in closed hours, and so did not pause.
                if not self._has_started(bar) or self.start[bar] < start < end < self.end[bar]:
                    pauses.append((bar, start, end))
            elif (stage, machine) in row_of:
                number = kinds.setdefault(printable(str(kind)), len(kinds))
                others.append((number, job, row_of[stage, machine], start, end, is_inside))
        self.kinds = list(kinds)
        self.pauses = np.array(sorted(set(pauses)), np.int64).reshape(-1, 3)
        self.spans = np.array(others, np.int64).reshape(-1, 6)
        self.piece_bar, self.piece_start, self.piece_end = pieces(self.start, self.end, self.pauses)

    def _time_map(self) -> TimeMap:
        used = [each for row, each in zip(self.rows, self.closed, strict=True) if row.bars]
        if not any(used) and not len(self.pauses):
            return TimeMap(self.span, [])
        closed = np.array([span for each in used for span in each], np.int64).reshape(-1, 2)
        beside = self.spans[self.spans[:, 5] == 0, 3:5]
        work = np.vstack([np.column_stack([self.piece_start, self.piece_end]), beside])
        # A lunch break keeps its true length.
        least = self.dates.day // 12 if self.dates else int(np.median(self.work))
        day = self.dates.day if self.dates else None
        return TimeMap(self.span, short_stretches(self.span, work, closed, len(used), least, day))

    def _row(self, stage: int, machine: int, bars: range) -> Row:
        name = self.shop.machine_names[stage][machine] if self.names_machines else str(machine + 1)
        line = printable(self._lines[stage][machine] or "") if self._lines else ""
        busy = int(self.work[bars.start : bars.stop].sum()) / max(self._open[stage][machine], 1)
        return Row(stage, machine, printable(name), 0, busy, bars, "" if bars else "Not used", line)

    def _rows_of(self, stage: int) -> list[Row]:
        first, stop = np.searchsorted(self.stage, [stage, stage + 1]).tolist()
        used, offsets = np.unique(self.machine[first:stop], return_index=True)
        edges = [*(first + offsets).tolist(), stop]
        spans = zip(used.tolist(), edges, edges[1:], strict=False)
        rows = {machine: self._row(stage, machine, range(*bars)) for machine, *bars in spans}
        unused = [machine for machine in range(self.shop.machines[stage]) if machine not in rows]
        if len(unused) > _MOST_UNUSED_ROWS:
            remark = f"{len(unused):,} machines are not used"
            return [*rows.values(), Row(stage, -1, "", 0, 0, range(0), remark)]
        rows |= {each: self._row(stage, each, range(0)) for each in unused}
        return [rows[machine] for machine in sorted(rows)]

    def _lay_out(self) -> None:
        schedule, stages = self.schedule, range(self.shop.n_stages)
        by_stage, shared = [self._rows_of(stage) for stage in stages], schedule.shared_resources()
        count = sum(map(len, by_stage)) + len(shared)
        self.row_height = _row_height(count, len(stages) + len(shared))
        busy, setups = schedule.utilisation(), schedule.utilisation(setups=True)
        bottleneck = schedule.bottleneck
        for stage in (*stages, None):
            for each in shared:
                if (each.before if each.before in stages else None) == stage:
                    row = Row(-1, -1, "", 0, 0, range(0), "" if each.uses else "Not used")
                    self._add_band(each.name, [row], resource=each)
            if stage is not None:
                name, is_it = self.shop.stages[stage], stage == bottleneck
                self._add_band(name, by_stage[stage], busy[stage], setups[stage], is_it)
                if is_it:
                    self.bottleneck = self.bands[-1]

    def _add_band(
        self,
        name: str,
        rows: list[Row],
        busy: float = 0,
        setups: float = 0,
        is_bottleneck: bool = False,
        resource: Resource | None = None,
    ) -> None:
        name, own = printable(name), range(len(self.rows), len(self.rows) + len(rows))
        top = self.bands[-1].bottom + _BAND_GAP if self.bands else 0
        filled = len(rows) * self.row_height
        extra_lines = min(letters_wide(name) // _LETTERS_PER_LINE, _MOST_EXTRA_LINES)
        height = max(filled + 2 * _BAND_PADDING, _LEAST_BAND + extra_lines * _NAME_LINE)
        for index, row in enumerate(rows):
            middle = top + (height - filled) / 2 + (index + 0.5) * self.row_height
            self.rows.append(row._replace(middle=middle))
        is_bottleneck &= busy > 0
        self.bands.append(Band(name, top, top + height, busy, setups, is_bottleneck, own, resource))


def level_boxes(band: Band) -> list[tuple[int, int, float, float, bool]]:
    """Start, end, top, bottom and whether it is full: the more is in use, the higher the box."""
    if band.resource is None:
        return []
    size, bottom = max(band.resource.size, 1), band.bottom - _BAND_PADDING
    room = bottom - band.top - _BAND_PADDING
    return [
        (start, end, bottom - max(room * min(used / size, 1), 1), bottom, used >= size)
        for start, end, used in band.resource.levels().tolist()
        if used
    ]


def letters_wide(name: str) -> int:
    return sum(2 if east_asian_width(char) in "WF" else 1 for char in name)


def _row_height(rows: int, stages: int) -> int:
    """The greatest with which the chart fits on a page, if any does."""
    room = _PAGE_HEIGHT - stages * (2 * _BAND_PADDING + _BAND_GAP)
    return next((height for height in _ROW_HEIGHTS if rows * height <= room), _ROW_HEIGHTS[-1])
