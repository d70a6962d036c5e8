"""A schedule laid out in stages, rows and bars: what the page and the pictures both show."""

from typing import NamedTuple
from unicodedata import east_asian_width

import numpy as np

from hfs_core import Schedule, printable
from hfs_gantt.critical_path import critical_path
from hfs_gantt.names import label_choices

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


class Row(NamedTuple):
    """A machine, or all the unused machines of a stage, and the indices of its bars."""

    stage: int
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
        The median length of a bar.
    span
        The length of the time axis: the makespan, unless that is 0.
    """

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.shop = schedule, schedule.instance
        self.jobs = [printable(name) for name in self.shop.jobs]
        self.labels = label_choices(self.jobs)
        self.span = schedule.makespan_ticks or self.shop.ticks_per_unit

        job, stage = np.nonzero(self.shop.times)
        order = np.lexsort((schedule.start[job, stage], schedule.machine[job, stage], stage))
        self.job, self.stage = job[order], stage[order]
        self.machine = schedule.machine[self.job, self.stage]
        self.start = schedule.start[self.job, self.stage]
        self.end = schedule.end[self.job, self.stage]

        durations = self.end - self.start
        self.typical_bar = float(np.median(durations)) if len(durations) else self.span

        bar_of = np.zeros_like(self.shop.times)
        bar_of[self.job, self.stage] = np.arange(len(self.job))
        self.critical = [int(bar_of[step]) for step in critical_path(schedule)]

        by_stage = [self._rows_of(stage) for stage in range(self.shop.n_stages)]
        self.row_height = _row_height(sum(map(len, by_stage)), len(by_stage))
        self.rows: list[Row] = []
        self.bands: list[Band] = []
        for rows, busy in zip(by_stage, schedule.utilisation(), strict=True):
            self._add_band(rows, busy)
        self.height = self.bands[-1].bottom
        self.middle = np.repeat(
            [row.middle for row in self.rows], [len(row.bars) for row in self.rows]
        )

    def _rows_of(self, stage: int) -> list[Row]:
        first, stop = np.searchsorted(self.stage, [stage, stage + 1]).tolist()
        used, offsets = np.unique(self.machine[first:stop], return_index=True)
        edges = [*(first + offsets).tolist(), stop]
        rows = {}
        for machine, begin, end in zip(used.tolist(), edges, edges[1:], strict=False):
            busy = int((self.end[begin:end] - self.start[begin:end]).sum()) / self.span
            rows[machine] = Row(stage, str(machine + 1), 0, busy, range(begin, end), "")
        unused = [machine for machine in range(self.shop.machines[stage]) if machine not in rows]
        if len(unused) > _MOST_UNUSED_ROWS:
            remark = f"{len(unused):,} machines are not used"
            return [*rows.values(), Row(stage, "", 0, 0, range(0), remark)]
        rows |= {each: Row(stage, str(each + 1), 0, 0, range(0), "Not used") for each in unused}
        return [rows[machine] for machine in sorted(rows)]

    def _add_band(self, rows: list[Row], busy: float) -> None:
        stage, first = len(self.bands), len(self.rows)
        top = self.bands[-1].bottom + _BAND_GAP if self.bands else 0
        filled = len(rows) * self.row_height
        name = printable(self.shop.stages[stage])
        extra_lines = min(_letters_wide(name) // _LETTERS_PER_LINE, _MOST_EXTRA_LINES)
        height = max(filled + 2 * _BAND_PADDING, _LEAST_BAND + extra_lines * _NAME_LINE)
        for index, row in enumerate(rows):
            middle = top + (height - filled) / 2 + (index + 0.5) * self.row_height
            self.rows.append(row._replace(middle=middle))
        is_bottleneck = busy > 0 and stage == self.shop.bottleneck
        self.bands.append(
            Band(name, top, top + height, busy, is_bottleneck, range(first, len(self.rows)))
        )


def _letters_wide(name: str) -> int:
    return sum(2 if east_asian_width(char) in "WF" else 1 for char in name)


def _row_height(rows: int, stages: int) -> int:
    """The greatest with which the chart fits on a page, if any does."""
    room = _PAGE_HEIGHT - stages * (2 * _BAND_PADDING + _BAND_GAP)
    return next((height for height in _ROW_HEIGHTS if rows * height <= room), _ROW_HEIGHTS[-1])
