from itertools import pairwise

import attrs
import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from hfs_core import Instance, Schedule
from hfs_gantt.critical_path import critical_path
from tests.plugins.gantt.shops import result_of, workshop


@st.composite
def schedules(draw, most_idle):
    """Any order on any machines, with many ties and skipped stages."""
    shape = draw(st.integers(1, 6)), draw(st.integers(1, 4))
    times, machine, idle = (
        draw(arrays(np.int64, shape, elements=st.integers(0, most), fill=st.nothing()))
        for most in (3, 1, most_idle)
    )
    start, arrival = np.zeros(shape, int), [0] * shape[0]
    for stage in range(shape[1]):
        free = [0, 0]
        for job in draw(st.permutations(range(shape[0]))):
            if times[job, stage]:
                at = machine[job, stage]
                start[job, stage] = max(arrival[job], free[at]) + idle[job, stage]
                arrival[job] = free[at] = start[job, stage] + times[job, stage]
    return result_of(Schedule(Instance(times, 2), start, machine)).schedule


def follows(schedule, before, after):
    same_machine = before[1] == after[1] and schedule.machine[before] == schedule.machine[after]
    return schedule.end[before] == schedule.start[after] and (before[0] == after[0] or same_machine)


def test_the_workshop():
    assert critical_path(workshop().schedule) == [(0, 0), (0, 1), (1, 1), (1, 2)]


@given(schedules(most_idle=0))
def test_without_needless_idle_time_it_adds_up_to_the_makespan(schedule):
    lengths = [schedule.instance.times[step] for step in critical_path(schedule)]
    assert all(lengths)
    assert sum(lengths) == schedule.makespan


@given(schedules(most_idle=0))
def test_a_delay_to_any_of_its_operations_delays_the_finish(schedule):
    """The key's promise, checked with the core's own retiming."""
    for step in critical_path(schedule):
        times = schedule.instance.times.copy()
        times[step] += 1
        slower = attrs.evolve(schedule.instance, times=times)
        retimed = Schedule(slower, schedule.start, schedule.machine).left_shifted()
        assert retimed.makespan == schedule.makespan + 1


@given(schedules(most_idle=1))
def test_it_reaches_as_far_back_as_any_unbroken_chain(schedule):
    steps = [tuple(step) for step in np.argwhere(schedule.instance.times).tolist()]
    reached = {step for step in steps if schedule.end[step] == schedule.makespan}
    for _ in steps:
        reached |= {a for a in steps for b in reached if follows(schedule, a, b)}
    path = critical_path(schedule)
    assert bool(path) == bool(steps)
    if path:
        assert all(follows(schedule, *pair) for pair in pairwise(path))
        assert schedule.end[path[-1]] == schedule.makespan
        assert schedule.start[path[0]] == min(schedule.start[step] for step in reached)


def test_a_tie_that_leads_to_a_late_start_is_passed_over():
    """J2's last operation follows both its own first, from 0, and J1's, which began late."""
    schedule = Schedule(Instance([[0, 1], [3, 1]]), [[0, 2], [0, 3]], [[0, 0], [0, 0]])
    assert critical_path(schedule) == [(1, 0), (1, 1)]
