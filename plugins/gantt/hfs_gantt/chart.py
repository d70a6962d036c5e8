"""A schedule laid out in stages, rows and bars: what the page and the pictures both show."""

from functools import cached_property, partial
from typing import NamedTuple
from unicodedata import east_asian_width

import numpy as np

from hfs_core import Schedule, Span, Variant, printable
from hfs_core.toolkit import Ints
from hfs_gantt.breaks import Closed, closed_times, pieces
from hfs_gantt.colouring import Colouring
from hfs_gantt.critical_path import critical_path
from hfs_gantt.lateness import MOST_DUE_LINES, due_times, outlined
from hfs_gantt.names import add_order_numbers, label_choices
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
# The share of a row's height that a bar takes. The rest is for the critical path's line.
BAR_SHARE = 0.74
# The same for a setup or another span, and for the line that joins the parts of a paused bar.
SPAN_SHARE, PAUSE_SHARE = 0.36, 0.12


class Row(NamedTuple):
    """A machine, or as -1 all the unused machines of a stage, and the indices of its bars."""

    stage: int
    machine: int
    label: str
    middle: float
    busy: float
    bars: range
    remark: str


class Band(NamedTuple):
    """A stage, and the indices of its rows."""

    name: str
    top: int
    bottom: int
    busy: float
    setups: float
    is_bottleneck: bool
    rows: range


class Chart:
    """Bars are numbered by stage, machine and start; their times are in ticks.

    Attributes
    ----------
    job, stage, machine, start, end, middle
        Arrays with a value for each bar; ``middle`` is that of its row.
    critical
        The bars of the critical path, in time order.
    labels
        For each job, the texts that may stand on its bars, longest first.
    typical_bar
        The median length of a bar on the axis.
    span
        The end of the time axis: the makespan, unless that is 0 or a span ends later.
    pauses
        Rows of bar, start and end.
    piece_bar, piece_start, piece_end
        What the pauses leave of the bars.
    spans, kinds
        The variant's other spans, as rows of kind, job, row, start and end; and the kinds' names.
    closed
        For each row, when its machine is closed.
    late
        Each job's tardiness.
    dates
        None if the axis shows plain times.
    """

    def __init__(self, schedule: Schedule, colour_by: str | None = None) -> None:
        self.schedule, self.shop = schedule, schedule.instance
        self.jobs = [printable(name) for name in self.shop.jobs]
        self.labels = label_choices(self.jobs)
        if self.shop.start:
            add_order_numbers(self.labels)
        self.colouring = Colouring(self.shop, colour_by)
        spans = [span for span in schedule.spans() if span.end > span.start]
        last = max([schedule.makespan_ticks, *(int(span.end) for span in spans)])
        self.span = last or self.shop.ticks_per_unit
        self.dates = Dates(self.shop) if self.shop.to_date(self.shop.to_units(self.span)) else None
        self.late = np.maximum(schedule.completion - self.shop.due, 0)
        self.dues = due_times(self.shop.due, self.late, self.span)
        self.has_due_lines = len(self.dues) <= MOST_DUE_LINES
        variant = self.shop.variant
        self.names_machines = bool(variant and variant.machine_names(self.shop))

        # Where machines differ, jobs need not enter in the order in which they were planned.
        by_start = Schedule(self.shop, schedule.start, schedule.machine) if variant else schedule
        self.sequence: list[int] = by_start.sequence.tolist()

        job, stage = np.nonzero(self.shop.times)
        order = np.lexsort((schedule.start[job, stage], schedule.machine[job, stage], stage))
        self.job, self.stage = job[order], stage[order]
        self.machine = schedule.machine[self.job, self.stage]
        self.start = schedule.start[self.job, self.stage]
        self.end = schedule.end[self.job, self.stage]

        work = variant.busy(schedule)[0] if variant else self.shop.times
        self.work = work[self.job, self.stage]
        self.is_outlined = outlined(schedule, self.late)[self.job, self.stage]
        self.colour = self.colouring.of_bars(self.job, self.stage)

        bar_of = np.full_like(self.shop.times, -1)
        bar_of[self.job, self.stage] = np.arange(len(self.job))
        self.critical = [int(bar_of[step]) for step in critical_path(schedule)]

        finish = max(schedule.makespan_ticks, 1)
        self._open = (variant or Variant()).open_times(self.shop, finish)
        self.busy = int(self.work.sum()) / max(sum(map(sum, self._open)), 1)
        self.bottleneck = schedule.bottleneck
        by_stage = [self._rows_of(stage) for stage in range(self.shop.n_stages)]
        self.row_height = _row_height(sum(map(len, by_stage)), len(by_stage))
        self.rows: list[Row] = []
        self.bands: list[Band] = []
        shares = schedule.utilisation(), schedule.utilisation(setups=True)
        for rows, busy, setups in zip(by_stage, *shares, strict=True):
            self._add_band(rows, busy, setups)
        self.height = self.bands[-1].bottom
        self.middle = np.repeat(
            [row.middle for row in self.rows], [len(row.bars) for row in self.rows]
        )
        self._place_spans(spans, bar_of)
        machines = ((row.stage, row.machine) for row in self.rows)
        self.closed: list[Closed] = closed_times(self.shop, machines, self.span)
        self.axis = self._time_map()
        lengths = self.axis.place(self.piece_end) - self.axis.place(self.piece_start)
        self.typical_bar = float(np.median(lengths)) if len(lengths) else self.span

    def moment(self, ticks: int) -> str:
        return self.dates.text(ticks) if self.dates else self.length(ticks)

    def length(self, ticks: int) -> str:
        """Beside dates, 14:30 alone would be read as a time of day."""
        return self.shop.format_time(self.shop.to_units(ticks)) + (" h" if self.dates else "")

    @property
    def names(self) -> list[str]:
        """Every text of the user's, so that fonts can be chosen."""
        names = [*self.jobs, *(band.name for band in self.bands), *(row.label for row in self.rows)]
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

    def _place_spans(self, spans: list[Span], bar_of: Ints) -> None:
        row_of = {(row.stage, row.machine): index for index, row in enumerate(self.rows)}
        kinds: dict[str, int] = {}
        pauses, others = [], []
        for kind, job, stage, machine, start, end in spans:
            bar = bar_of[job, stage]
            if kind == "pause" and bar >= 0 and self.start[bar] <= start and end <= self.end[bar]:
                pauses.append((bar, start, end))
            elif (stage, machine) in row_of:
                number = kinds.setdefault(printable(str(kind)), len(kinds))
                others.append((number, job, row_of[stage, machine], start, end))
        self.kinds = list(kinds)
        self.pauses = np.array(sorted(pauses), np.int64).reshape(-1, 3)
        self.spans = np.array(others, np.int64).reshape(-1, 5)
        self.piece_bar, self.piece_start, self.piece_end = pieces(self.start, self.end, self.pauses)

    def _time_map(self) -> TimeMap:
        used = [each for row, each in zip(self.rows, self.closed, strict=True) if row.bars]
        if not any(used) and not len(self.pauses):
            return TimeMap(self.span, [])
        closed = np.array([span for each in used for span in each], np.int64).reshape(-1, 2)
        work = np.vstack([np.column_stack([self.piece_start, self.piece_end]), self.spans[:, 3:]])
        # A lunch break keeps its true length.
        least = self.dates.day // 12 if self.dates else int(np.median(self.work))
        return TimeMap(self.span, short_stretches(self.span, work, closed, len(used), least))

    def _machine_label(self, stage: int, machine: int) -> str:
        if self.names_machines:
            return printable(self.shop.machine_names[stage][machine])
        return str(machine + 1)

    def _rows_of(self, stage: int) -> list[Row]:
        first, stop = np.searchsorted(self.stage, [stage, stage + 1]).tolist()
        used, offsets = np.unique(self.machine[first:stop], return_index=True)
        edges = [*(first + offsets).tolist(), stop]
        rows, label = {}, partial(self._machine_label, stage)
        for machine, begin, end in zip(used.tolist(), edges, edges[1:], strict=False):
            busy = int(self.work[begin:end].sum()) / max(self._open[stage][machine], 1)
            rows[machine] = Row(stage, machine, label(machine), 0, busy, range(begin, end), "")
        unused = [machine for machine in range(self.shop.machines[stage]) if machine not in rows]
        if len(unused) > _MOST_UNUSED_ROWS:
            remark = f"{len(unused):,} machines are not used"
            return [*rows.values(), Row(stage, -1, "", 0, 0, range(0), remark)]
        rows |= {each: Row(stage, each, label(each), 0, 0, range(0), "Not used") for each in unused}
        return [rows[machine] for machine in sorted(rows)]

    def _add_band(self, rows: list[Row], busy: float, setups: float) -> None:
        stage, first = len(self.bands), len(self.rows)
        top = self.bands[-1].bottom + _BAND_GAP if self.bands else 0
        filled = len(rows) * self.row_height
        name = printable(self.shop.stages[stage])
        extra_lines = min(letters_wide(name) // _LETTERS_PER_LINE, _MOST_EXTRA_LINES)
        height = max(filled + 2 * _BAND_PADDING, _LEAST_BAND + extra_lines * _NAME_LINE)
        for index, row in enumerate(rows):
            middle = top + (height - filled) / 2 + (index + 0.5) * self.row_height
            self.rows.append(row._replace(middle=middle))
        is_bottleneck = busy > 0 and stage == self.bottleneck
        self.bands.append(
            Band(name, top, top + height, busy, setups, is_bottleneck, range(first, len(self.rows)))
        )


def letters_wide(name: str) -> int:
    return sum(2 if east_asian_width(char) in "WF" else 1 for char in name)


def _row_height(rows: int, stages: int) -> int:
    """The greatest with which the chart fits on a page, if any does."""
    room = _PAGE_HEIGHT - stages * (2 * _BAND_PADDING + _BAND_GAP)
    return next((height for height in _ROW_HEIGHTS if rows * height <= room), _ROW_HEIGHTS[-1])
