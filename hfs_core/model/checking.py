"""The validator. It states the problem's constraints, and shares no code with any decoder."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any

import attrs
import numpy as np

from hfs_core.errors import InputError
from hfs_core.limits import MAX_TOTAL_TICKS, NO_DUE
from hfs_core.model.addition import Addition, blaming
from hfs_core.model.arrays import Ints
from hfs_core.model.instance import Instance
from hfs_core.model.past import Cells, Past
from hfs_core.model.placement import NEVER
from hfs_core.model.schedule import Schedule, Timetable
from hfs_core.model.ticks import decimals_of, exact
from hfs_core.model.variant import Variant

_TOO_LATE = "start too late: a start is past the limit on times"


def check(instance: Instance, schedule: Schedule | Timetable) -> list[str]:
    """Every way in which the schedule breaks the shop's constraints: none if it is feasible.

    In a replanned schedule, the work that has started is a fact, and breaks no rule.
    """
    if isinstance(schedule, Timetable):
        return _check_timetable(instance, schedule)[0]
    other = schedule.instance
    same = other is instance or np.array_equal(other.times, instance.times)
    if other.machines != instance.machines or not same:
        return ["another shop: the schedule's times or machines are not this shop's"]
    if np.count_nonzero(schedule.start > MAX_TOTAL_TICKS):
        return [_TOO_LATE]
    if not (instance.additions or schedule.past) and _is_plainly_feasible(instance, schedule):
        return []
    placed, start, machine = instance.times > 0, schedule.start, schedule.machine
    past = schedule.past or Past.of(instance)
    return _check_shop(instance, placed, machine, start, None, instance.ticks_per_unit, past)


def _is_plainly_feasible(shop: Instance, schedule: Schedule) -> bool:
    """A quick yes for most schedules of a plain shop. After a no, the full check says why."""
    start, machine = schedule.start, schedule.machine
    end = start + shop.times
    return not (
        np.count_nonzero(machine.view(np.uint64) >= np.array(shop.machines, np.uint64))
        or np.count_nonzero(start[:, 0] < shop.release)
        or np.count_nonzero(start[:, 1:] < end[:, :-1])
    ) and _machines_take_turns(machine, start, end)


def feasible_schedule(instance: Instance, timetable: Timetable) -> Schedule:
    """The timetable as a schedule, or an error with its first violations."""
    start, end, machine, scale = _feasible_arrays(instance, timetable)
    finer = scale // instance.ticks_per_unit
    # Durations are whole ticks, so rounding every start down keeps a plain schedule feasible.
    start = (start // finer).astype(np.int64)
    index = {name: job for job, name in enumerate(instance.jobs)}
    complete = sorted(timetable.sequence) == sorted(instance.jobs)
    sequence = [index[name] for name in timetable.sequence] if complete else None
    past = _past_in(instance, timetable, start, end // finer, machine, instance.ticks_per_unit)
    schedule = Schedule(instance, start, machine, sequence, past)
    if instance.additions and (violations := check(instance, schedule)):
        raise InputError(
            f"with its starts rounded to the shop's own times: {summarise(violations)}"
        )
    return schedule


def as_written(instance: Instance, timetable: Timetable) -> Schedule:
    """As `feasible_schedule`, but with no start rounded: its shop may have finer ticks."""
    start, end, machine, scale = _feasible_arrays(instance, timetable)
    past = _past_in(instance, timetable, start, end, machine, scale)
    return Schedule(_in_finer_ticks(instance, scale), start.astype(np.int64), machine, past=past)


def marked_cells(shop: Instance, timetable: Timetable, word: str) -> Cells:
    """The shop's operations that the timetable marks with this word."""
    cells = np.zeros(shop.times.shape, bool)
    if marked := timetable.marked.get(word):
        jobs, stages = ({name: k for k, name in enumerate(of)} for of in (shop.jobs, shop.stages))
        for job, stage in marked:
            if job in jobs and stage in stages:
                cells[jobs[job], stages[stage]] = True
    return cells & (shop.times > 0)


def _past_in(
    shop: Instance, timetable: Timetable, start: Ints, end: Ints, machine: Ints, scale: int
) -> Past | None:
    """What a replanned timetable marks as started. Times count ``scale`` to a unit."""
    finished, running, overdue, pinned = (
        marked_cells(shop, timetable, word) for word in ("finished", "running", "overdue", "pinned")
    )
    started = finished | running
    if timetable.now is None and not started.any() and not timetable.left_with:
        return None
    start, end, machine = (
        each.clip(-MAX_TOTAL_TICKS, MAX_TOTAL_TICKS).astype(np.int64)
        for each in (start, end, machine)
    )
    now = int(np.where(finished, end, start).max(where=started, initial=0))
    never, stages = np.full_like(start, NEVER), {name: k for k, name in enumerate(shop.stages)}
    return Past(
        now=now if timetable.now is None else int(_number(timetable.now) * scale),
        start=start * started,
        end=end * started,
        machine=np.where(started, machine, -1),
        running=running,
        actual_start=never,
        actual_end=never,
        expected_end=never,
        overdue=overdue & ~started,
        pinned=pinned,
        old_start=start,
        old_machine=machine,
        left_with={
            (stages[stage], number - 1): family
            for (stage, number), family in timetable.left_with.items()
            if stage in stages
        },
    )


def _feasible_arrays(instance: Instance, timetable: Timetable) -> tuple[Ints, Ints, Ints, int]:
    violations, start, end, machine, scale = _check_timetable(instance, timetable)
    if violations:
        raise InputError(f"the schedule is not feasible: {summarise(violations)}")
    return start, end, machine.astype(np.int64), scale


def _in_finer_ticks(shop: Instance, scale: int) -> Instance:
    if (finer := scale // shop.ticks_per_unit) == 1:
        return shop
    times, release = (each.astype(object) * finer for each in (shop.times, shop.release))
    due, due_from = (
        [None if each == NO_DUE else each * finer for each in dates.tolist()]
        for dates in (shop.due, shop.due_from)
    )
    return attrs.evolve(
        shop, times=times, release=release, due=due, due_from=due_from, ticks_per_unit=scale
    )


def summarise(violations: list[str]) -> str:
    more = f"; and {len(violations) - 3} more" if len(violations) > 3 else ""
    return "; ".join(violations[:3]) + more


def _check_timetable(
    instance: Instance, timetable: Timetable
) -> tuple[list[str], Ints, Ints, Ints, int]:
    jobs = {name: job for job, name in enumerate(instance.jobs)}
    stages = {name: stage for stage, name in enumerate(instance.stages)}
    written = {time for row in timetable.operations for time in (row.start, row.end)}
    numbers = {time: _number(time) for time in written}
    # A person may have typed finer times than the shop's own.
    finest = max(map(decimals_of, numbers.values()), default=0)
    scale = max(instance.ticks_per_unit, 10**finest)
    ticks = {time: int(number * scale) for time, number in numbers.items()}
    start, end, machine = (np.zeros(instance.times.shape, dtype=object) for _ in range(3))
    placed = np.zeros(instance.times.shape, dtype=bool)
    found = []
    for row in timetable.operations:
        cell = jobs.get(row.job, -1), stages.get(row.stage, -1)
        if cell[0] < 0:
            found.append(f"unknown job: {row.job!r} is not in the shop")
        elif cell[1] < 0:
            found.append(f"unknown stage: {row.stage!r} is not in the shop")
        elif placed[cell]:
            found.append(f"repeated operation: {row.job} is at {row.stage} more than once")
        elif instance.times[cell] == 0:
            if ticks[row.start] != ticks[row.end]:
                found.append(f"extra operation: {row.job} skips {row.stage}")
        else:
            placed[cell] = True
            start[cell], end[cell], machine[cell] = (
                ticks[row.start],
                ticks[row.end],
                row.machine - 1,
            )
    for job, stage in np.argwhere((instance.times > 0) & ~placed):
        found.append(f"missing operation: {instance.jobs[job]} at {instance.stages[stage]}")
    past = _past_in(instance, timetable, start, end, machine, scale)
    if past:
        is_ahead = past.started & (np.where(past.running, past.start, past.end) > past.now)
        found += [
            f"not yet: {instance.jobs[job]} at {instance.stages[stage]} is marked as finished or "
            "running, but its times are after the plan's now"
            for job, stage in np.argwhere(is_ahead)
        ]
    found += _check_shop(instance, placed, machine, start, end, scale, past)
    no_work = instance.release[~instance.times.any(axis=1)].max(initial=0)
    last_end = Decimal(int(no_work)) / instance.ticks_per_unit
    last_end = max([last_end, *(numbers[row.end] for row in timetable.operations)])
    if timetable.makespan is not None and _number(timetable.makespan) != last_end:
        found.append(
            f"wrong makespan: {instance.format_time(timetable.makespan)} is stated, "
            f"but the last end is {instance.format_time(last_end)}"
        )
    return list(dict.fromkeys(found)), start, end, machine, scale


def _number(time: Any) -> Decimal:
    try:
        return exact(time)
    except ValueError as reason:
        raise InputError(f"the schedule's time {str(time)[:40]} {reason}") from None


def _check_shop(
    instance: Instance,
    placed: Any,
    machine: Any,
    start: Any,
    end: Any,
    scale: int,
    past: Past | None,
) -> list[str]:
    """``end`` is what a file says, or None. Times count ``scale`` to a unit."""
    finer = scale // instance.ticks_per_unit
    needed, more = instance.times.astype(start.dtype) * finer, list[str]()
    if instance.is_constrained:
        whole = (start >= 0) & (machine >= 0) & (machine < np.array(instance.machines)) & placed
        if start.max() > MAX_TOTAL_TICKS:
            return [_TOO_LATE]
        # A constraint is asked only about a schedule that has every operation on a machine.
        if (whole | (instance.times == 0)).all():
            shop = _in_finer_ticks(instance, scale)
            schedule = Schedule(shop, start.astype(np.int64), machine.astype(np.int64), past=past)
            needed = schedule.end - schedule.start
            more = [line for each in shop.additions for line in _violations(each, schedule)]
        elif end is not None and _changes_durations(instance):
            needed = end - start
    if past:
        needed = np.where(past.started, (past.end - past.start).clip(0), needed)
    end = start + needed if end is None else end
    return _check_placed(instance, placed, machine, start, end, needed, scale, past) + more


def _violations(rule: Addition, schedule: Schedule) -> list[str]:
    """Without those of the past, which are the ones that remain whatever the rest does."""
    past, parts = schedule.past, rule.as_constraints() if isinstance(rule, Variant) else [rule]
    holds = any(each.overrides(name) for each in parts for name in ("latest_start", "leave"))
    with blaming(rule):
        found = list(map(str, rule.violations(_excused(schedule) if holds else schedule)))
        if not (found and past and past.started.any()):
            return found
        later = _much_later(schedule, past)
        of_the_past = set(map(str, rule.violations(_excused(later) if holds else later)))
    return [line for line in found if line not in of_the_past]


def _excused(schedule: Schedule) -> Schedule:
    """An overdue operation does not wait here, since the one before it lasts until it starts."""
    if (past := schedule.past) is None or not past.overdue.any():
        return schedule
    following = schedule.instance.next_stage
    waits = (following >= 0) & np.take_along_axis(past.overdue, following, axis=1)
    end = np.where(waits, np.take_along_axis(schedule.start, following, axis=1), past.end)
    return attrs.evolve(schedule, past=attrs.evolve(past, end=end))


def _much_later(schedule: Schedule, past: Past) -> Schedule:
    """The work that has not started runs after the plan's end, one operation after the other."""
    lengths = (schedule.end - schedule.start + schedule.instance.lags) * ~past.started
    start = schedule.makespan_ticks + 1 + lengths.cumsum().reshape(lengths.shape) - lengths
    return attrs.evolve(schedule, start=np.where(past.started, schedule.start, start))


def _changes_durations(instance: Instance) -> bool:
    asked = (
        each.overrides(name)
        for each in instance.all_constraints
        for name in ("times", "end", "stages_with_loads")
    )
    return bool(instance.variant and instance.variant.overrides("ends")) or any(asked)


def _check_placed(
    instance: Instance,
    placed: Any,
    machine: Any,
    start: Any,
    end: Any,
    needed: Any,
    scale: int,
    past: Past | None,
) -> list[str]:
    def show(ticks: Any) -> str:
        return instance.format_moment(Decimal(int(ticks)) / scale)

    def length(ticks: Any) -> str:
        return instance.format_time(Decimal(int(ticks)) / scale)

    def elsewhere(job: int, stage: int) -> str:
        if instance.start or instance.has_machine_names:
            return f"is on none of its machines: {', '.join(instance.machine_names[stage]):.200}"
        return f"is on machine {machine[job, stage] + 1}, but the stage has {counts[stage]}"

    release = instance.release.astype(start.dtype) * (scale // instance.ticks_per_unit)
    ready = np.zeros_like(end)
    ready[:, 1:] = np.maximum.accumulate(end, axis=1)[:, :-1]
    counts = np.array(instance.machines)
    is_open = ~past.started if past else np.ones_like(placed)
    waits_for_open = np.maximum.accumulate(is_open & placed, axis=1)
    faults: list[tuple[str, Any, Callable[[int, int], str]]] = [
        ("negative start", start < 0, lambda j, s: f"starts at {show(start[j, s])}"),
        ("unknown machine", (machine < 0) | (machine >= counts), elsewhere),
        (
            "wrong duration",
            end - start != needed,
            lambda j, s: (
                f"lasts {length(end[j, s] - start[j, s])}, but needs {length(needed[j, s])}"
            ),
        ),
        (
            "before release",
            (start >= 0) & (start < release[:, None]) & is_open.all(axis=1, keepdims=True),
            lambda j, s: f"starts at {show(start[j, s])}, before its release at {show(release[j])}",
        ),
        (
            "stage out of order",
            (start < ready) & (ready > 0) & waits_for_open,
            lambda j, s: (
                f"starts at {show(start[j, s])}, "
                f"before its earlier stages end at {show(ready[j, s])}"
            ),
        ),
    ]
    if past:
        is_moved = past.started & ((start != past.start) | (machine != past.machine))
        now = f"it is now {show(past.now)}"
        faults += [
            ("the past is changed", is_moved, lambda j, s: f"started at {show(past.start[j, s])}"),
            (
                "too late to start",
                is_open & (start < past.now),
                lambda j, s: f"has not started and is planned for {show(start[j, s])}, but {now}",
            ),
        ]
    found = [
        f"{kind}: {instance.jobs[job]} at {instance.stages[stage]} {detail(job, stage)}"
        for kind, wrong, detail in faults
        if np.count_nonzero(wrong & placed)
        for job, stage in np.argwhere(wrong & placed)
    ]
    tables = (each * placed for each in (machine, start, end))
    if not found and end.dtype != object and _machines_take_turns(*tables):
        return []
    for first, second, stage in _overlaps(placed, machine, start, end):
        if stage in instance.stages_with_loads and start[first, stage] == start[second, stage]:
            continue
        if not (is_open[first, stage] or is_open[second, stage]):
            continue
        spans = " and ".join(
            f"{instance.jobs[job]} ({show(start[job, stage])} to {show(end[job, stage])})"
            for job in (first, second)
        )
        place = f"{instance.stages[stage]} machine {machine[first, stage] + 1}"
        number = machine[first, stage]
        if instance.has_machine_names and 0 <= number < counts[stage]:
            place = instance.machine_names[stage][number]
        found.append(f"overlap: {spans} on {place}")
    return found


def _machines_take_turns(machine: Ints, start: Ints, end: Ints) -> bool:
    """The quick test: a stage's machines laid end to end on one axis, with no two spans meeting."""
    offset = machine * (2 * MAX_TOTAL_TICKS + 1)
    starts, ends = offset + start, offset + end
    starts.sort(axis=0)
    ends.sort(axis=0)
    return not np.count_nonzero(starts[1:] < ends[:-1])


def _overlaps(placed: Any, machine: Any, start: Any, end: Any) -> list[tuple[int, int, int]]:
    """Each operation that starts while its machine is busy, after the one that holds it."""
    job, stage = np.nonzero(placed)
    order = np.lexsort((end[placed] > start[placed], start[placed], machine[placed], stage))
    job, stage = job[order], stage[order]
    machine, start, end = machine[job, stage], start[job, stage], end[job, stage]
    same = (stage[1:] == stage[:-1]) & (machine[1:] == machine[:-1])
    clashes, holder = [], 0
    for row in range(1, len(job)):
        if same[row - 1] and start[row] < end[holder]:
            clashes.append((job[holder], job[row], stage[row]))
        if not same[row - 1] or end[row] > end[holder]:
            holder = row
    return clashes
