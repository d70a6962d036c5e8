"""People's reports as tables. Only what is impossible is refused."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from hfs_core import NEVER, InputError, Instance, Report, notice
from hfs_core.limits import MAX_TOTAL_TICKS
from hfs_core.model.past import Cells, Moment
from hfs_core.timing.floor import NONE
from hfs_core.toolkit import Ints
from hfs_core.wording import listed
from hfs_replan.moments import moment_in_units
from hfs_replan.old_plan import GoneRow, OldPlan

_FIELDS = "start", "end", "expected end", "machine"


class Reported(NamedTuple):
    """Tables ``[job, stage]`` in ticks, with `NEVER` for no report."""

    start: Ints
    end: Ints
    expected_end: Ints
    machine: Ints  # -1 if it is not known
    gone: list[GoneRow]

    @property
    def cells(self) -> Cells:
        return (self.start < NEVER) | (self.end < NEVER) | (self.expected_end < NEVER)


def named(shop: Instance, cells: Cells) -> str:
    """Such as ``A at Saw, B at Oven and 3 more``."""
    return listed(
        [f"{shop.jobs[j]} at {shop.stages[s]}" for j, s in np.argwhere(cells).tolist()], 8
    )


def read_reports(old: OldPlan, reports: Iterable[Report], now: int) -> Reported:
    """Of two reports on one thing, the later one counts."""
    shop, jobs = old.shop, {name: job for job, name in enumerate(old.shop.jobs)}
    tables = np.full((4, *shop.times.shape), NEVER)
    gone, unknown = {row[:2]: row for row in old.gone}, dict[str, None]()
    has_left, reported_gone, rounded = {row.job for row in old.gone}, [], False
    for (name, stage), values in _merged(shop, reports).items():
        rounded |= any(each != round(each) for each in values[:3])
        start, end, _, machine = ticks = list(map(round, values))
        if name in jobs and shop.times[jobs[name], stage]:
            tables[:, jobs[name], stage] = ticks
        elif name in jobs:
            raise InputError(f"{name} is reported at {shop.stages[stage]}, but skips that stage")
        elif (row := gone.get((name, stage))) and min(start, end) < NEVER:
            times = min(start, end), end if end < NEVER else now
            used = machine if machine < NEVER else row.machine
            reported_gone.append(GoneRow(name, stage, used, *times))
        elif name not in has_left:
            unknown[name] = None
    if unknown:
        notice(f"the progress of {listed(list(unknown))} is left out: no such job is in the shop")
    if rounded:
        notice(f"reported times are rounded to steps of {shop.format_ticks(1)}, as the shop's are")
    machine = np.where(tables[3] < NEVER, tables[3], old.machine)
    found = Reported(tables[0], tables[1], tables[2], machine, reported_gone)
    _add_typed_ends(found, old, now)
    _refuse_impossible(shop, found, now)
    return found


def _merged(shop: Instance, reports: Iterable[Report]) -> dict[tuple[str, int], list[float]]:
    found: dict[tuple[str, int], list[float]] = {}
    stages, corrected = {name: stage for stage, name in enumerate(shop.stages)}, []
    for report in (Report(*each) for each in reports):
        try:
            if (stage := stages.get(report.stage)) is None:
                raise InputError("the shop has no such stage")
            times = report.start, report.end, report.expected_end
            values = [*(_ticks(shop, t) for t in times), _machine(shop, stage, report.machine)]
        except InputError as error:
            raise InputError(f"the report on {report.job} at {report.stage}: {error}") from None
        known = found.setdefault((str(report.job), stage), values)
        for at, value in enumerate(values):
            if value < NEVER:
                if known[at] not in (value, NEVER) and _FIELDS[at] != "expected end":
                    corrected.append(f"the {_FIELDS[at]} of {report.job} at {report.stage}")
                known[at] = value
    if corrected:
        notice(
            f"two reports differ on {listed(corrected)}; the order book counts before the plan, "
            "and a lower row before a higher one"
        )
    return found


def _ticks(shop: Instance, moment: Moment | None) -> float:
    if moment is None:
        return NEVER
    if abs(ticks := moment_in_units(shop, moment) * shop.ticks_per_unit) > MAX_TOTAL_TICKS:
        raise InputError(f"the time {moment!s:.40} is too large")
    return round(float(ticks), 4)


def _machine(shop: Instance, stage: int, given: int | str | None) -> int:
    names = shop.machine_names[stage]
    if given is None:
        return NEVER
    if given in names:
        return names.index(given)
    if not isinstance(given, str) and 1 <= given <= len(names):
        return int(given) - 1
    raise InputError(f"the stage has no such machine; it has {listed(list(names))}")


def _add_typed_ends(found: Reported, old: OldPlan, now: int) -> None:
    """An end that a person typed over is a report, if the work can have started."""
    shop, typed = old.shop, old.marked("typed end")
    if not typed.any():
        return
    typed &= (old.end != old.end_today) | old.marked("finished") | old.marked("running")
    is_over, has_begun = old.end <= now, (old.start < now) | (found.start < NEVER)
    has_other = (found.end < NEVER) & (found.end != old.end)
    for job, stage in np.argwhere(typed & (has_other | ~(is_over | has_begun)))[:1]:
        why = "it also has an Actual end" if has_other[job, stage] else "it has not started"
        raise InputError(
            f"the End of {shop.jobs[job]} at {shop.stages[stage]} was changed to "
            f"{shop.format_tick(old.end[job, stage])}, but {why}. Empty that End. Type what "
            "happened under Actual start and Actual end, and a new time in the order book"
        )
    np.copyto(found.end, old.end, where=typed & is_over)
    np.copyto(found.expected_end, old.end, where=typed & ~is_over)
    if typed.any():
        notice(f"an End that was typed over counts as a report: {named(shop, typed)}")


def _refuse_impossible(shop: Instance, found: Reported, now: int) -> None:
    def refuse(cells: Cells, what: str, times: Ints, why: str) -> None:
        for job, stage in np.argwhere(cells & (times < NEVER))[:1]:
            raise InputError(
                f"{shop.jobs[job]} at {shop.stages[stage]} is reported to {what} at "
                f"{shop.format_tick(times[job, stage])}, {why}"
            )

    start, end, expected = found[:3]
    if not found.cells.any():
        return
    later = f"which is after now ({shop.format_tick(now)})"
    refuse(start > now, "have started", start, later)
    refuse(end > now, "have ended", end, f"{later}; type a forecast under Expected end")
    refuse((end < start) & (start < NEVER), "have ended", end, "before its start")
    refuse((expected < start) & (start < NEVER), "end", expected, "before its start")
    begun, ended = (
        np.maximum.accumulate(np.where(each < NEVER, each, -NEVER), axis=1) for each in (start, end)
    )
    refuse(start < begun, "have started", start, "before it started an earlier stage")
    refuse(end < np.maximum(begun, ended), "have ended", end, "before an earlier stage did")
    for job, stage in np.argwhere(found.cells & (found.machine == NONE)).tolist():
        if len(able := np.flatnonzero(shop.machine_times(stage)[:, job])) > 1:
            raise InputError(
                f"the report on {shop.jobs[job]} at {shop.stages[stage]} needs a machine, "
                "since the plan has none of today's for it"
            )
        found.machine[job, stage] = able[0]
