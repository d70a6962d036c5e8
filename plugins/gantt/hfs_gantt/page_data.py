"""What the page's script knows of a chart."""

import datetime
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from hfs_core import printable
from hfs_core.limits import NO_DUE
from hfs_core.toolkit import waiting_times
from hfs_gantt import captions, palette
from hfs_gantt.chart import BAR_SHARE, PAUSE_SHARE, SPAN_SHARE, Chart, level_boxes
from hfs_gantt.lateness import MOST_KEPT_FLAGS
from hfs_gantt.progress import STATUSES
from hfs_gantt.time_axis import DAY_STEPS, MONTHS, WEEKDAYS, round_steps

_ROWS_PER_BLOCK = 12

Json = Mapping[str, "JsonValue"]
JsonValue = str | float | Sequence["JsonValue"] | Json | None


class Block(NamedTuple):
    """Some rows of a band. A block is drawn only while in sight, and printed on one page."""

    band: int
    rows: range
    top: float
    bottom: float


def blocks_of(chart: Chart) -> Iterator[Block]:
    for index, band in enumerate(chart.bands):
        top: float = band.top
        for first in range(0, len(band.rows), _ROWS_PER_BLOCK):
            rows = band.rows[first : first + _ROWS_PER_BLOCK]
            is_last = rows.stop == band.rows.stop
            bottom = band.bottom if is_last else chart.rows[rows[-1]].middle + chart.row_height / 2
            yield Block(index, rows, top, bottom)
            top = bottom


def data_of(chart: Chart, blocks: list[Block]) -> Json:
    """What the script needs. Ranges are ``[first, stop]``, and times are in ticks."""
    return {
        "labels": chart.labels,
        "headings": [printable(heading) for heading in chart.shop.detail_headings],
        "details": chart.details,
        "sequence": chart.sequence,
        "stages": [printable(name) for name in chart.shop.stages],
        "colours": [colour._asdict() for colour in palette.JOB_COLOURS],
        "blocks": [
            {"rows": [each.rows.start, each.rows.stop], "top": each.top, "bottom": each.bottom}
            for each in blocks
        ],
        "rows": [
            {
                "stage": row.stage,
                "machine": row.label,
                "name": _machine_name(chart, row.stage, row.machine),
                "line": row.line,
                "middle": row.middle,
                "bars": [row.bars.start, row.bars.stop],
                "remark": row.remark,
            }
            for row in chart.rows
        ],
        "job": chart.job.tolist(),
        "start": chart.start.tolist(),
        "end": chart.end.tolist(),
        "waits": waiting_times(chart.schedule).tolist(),
        "critical": chart.critical,
        "rowHeight": chart.row_height,
        "barHeight": round(chart.row_height * BAR_SHARE),
        "typicalBar": chart.typical_bar,
        "span": chart.span,
        "makespan": chart.schedule.makespan_ticks,
        "steps": round_steps(chart.shop),
        "ticksPerUnit": chart.shop.ticks_per_unit,
        "clock": chart.shop.clock,
        "namesMachines": chart.names_machines,
        "dates": _dates(chart),
        **_breaks_and_spans(chart),
        **_loads_and_resources(chart),
        **_families(chart),
        **_due_times(chart),
        "past": _past(chart),
    }


def _machine_name(chart: Chart, stage: int, machine: int) -> str:
    return printable(chart.shop.machine_names[stage][machine]) if machine >= 0 else ""


def _past(chart: Chart) -> Json | None:
    if (past := chart.schedule.past) is None:
        return None
    return {
        "now": past.now,
        "statuses": [status._asdict() for status in STATUSES],
        "statusOfBar": chart.status.tolist(),
        "status": chart.statuses.tolist(),
        "oldStart": past.old_start.tolist(),
        "oldMachine": past.old_machine.tolist(),
        "machines": [[printable(name) for name in names] for names in chart.shop.machine_names],
        "pinned": np.argwhere(past.pinned).tolist(),
        "overdue": np.argwhere(past.overdue).tolist(),
    }


def _dates(chart: Chart) -> Json | None:
    if chart.dates is None:
        return None
    since_1970 = chart.dates.at(0) - datetime.datetime(1970, 1, 1)
    return {
        "start": since_1970 / datetime.timedelta(milliseconds=1),
        "day": chart.dates.day,
        "dayLength": chart.day_length,
        "sinceMonday": chart.dates.since_monday,
        "steps": DAY_STEPS,
        "weekdays": WEEKDAYS,
        "months": MONTHS,
    }


def _breaks_and_spans(chart: Chart) -> Json:
    # Most machines share their hours with others.
    calendars = {closed: index for index, closed in enumerate(dict.fromkeys(chart.closed))}
    kinds = zip(chart.kinds, palette.span_fills(chart.kinds), strict=True)
    return {
        "calendars": list(calendars),
        "calendarOfRow": [calendars[closed] for closed in chart.closed],
        "downtime": chart.downtime,
        "corners": {"times": chart.axis.times.tolist(), "places": chart.axis.places.tolist()},
        "short": [(each.start, each.end, each.is_fold) for each in chart.axis.short],
        "pauses": chart.pauses.tolist(),
        "spans": chart.spans.tolist(),
        "kinds": [{"name": captions.in_words(kind), "fill": fill} for kind, fill in kinds],
        "spanHeight": round(chart.row_height * SPAN_SHARE),
        "pauseHeight": round(chart.row_height * PAUSE_SHARE),
    }


def _loads_and_resources(chart: Chart) -> Json:
    return {
        "loads": [(bar, jobs, chart.labels_of(bar)) for bar, jobs in chart.loads.items()],
        "loadColour": palette.LOAD._asdict(),
        "mixed": palette.MIXED,
        "levelFills": [palette.IN_USE, palette.FULL],
        "resources": [
            {
                "row": band.rows.start,
                "name": band.name,
                "size": int(band.resource.size),
                "levels": level_boxes(band),
                "uses": [list(map(int, use[1:])) for use in band.resource.uses],
            }
            for band in chart.bands
            if band.resource
        ],
    }


def _families(chart: Chart) -> Json:
    colouring = chart.colouring
    bars = colouring.family[chart.job, chart.stage].tolist() if colouring.families else []
    for bar, jobs in chart.loads.items() if bars else ():
        if np.ptp(colouring.family[jobs, chart.stage[bar]]):
            bars[bar] = palette.MIXED
    return {
        "families": colouring.families,
        "familyColours": [colour._asdict() for colour in colouring.family_colours],
        "byFamily": colouring.by_family,
        "familyOfBar": bars,
        "familyOfJob": colouring.first_family.tolist() if bars else [],
        "noFamily": palette.NO_FAMILY._asdict(),
    }


def _due_times(chart: Chart) -> Json:
    shop = chart.shop
    with_window = np.flatnonzero(shop.due_from < shop.due).tolist()
    return {
        "release": shop.release.tolist() if shop.release.any() else [],
        "due": [None if due == NO_DUE else due for due in shop.due.tolist() if shop.has_due],
        "dueFrom": {str(job): int(shop.due_from[job]) for job in with_window},
        "early": [each._asdict() for each in captions.early_jobs(chart)],
        "dues": chart.dues,
        "mostKeptFlags": MOST_KEPT_FLAGS,
        "outlined": chart.is_outlined.nonzero()[0].tolist(),
        "hasDueLines": chart.has_due_lines,
        "late": [each._asdict() for each in captions.late_jobs(chart)],
    }
