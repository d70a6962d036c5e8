"""The axis on which nights and weekends take less room."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hfs_gantt.breaks import pieces
from hfs_gantt.chart import Chart
from hfs_gantt.time_map import TimeMap, short_stretches
from tests.plugins import planned
from tests.plugins.gantt import shops

DAY = 1440
spans = st.lists(st.tuples(st.integers(0, 90), st.integers(1, 10)), min_size=1, max_size=8).map(
    lambda pairs: np.array([(start, start + length) for start, length in pairs])
)


def test_a_weekend_is_folded_and_the_work_keeps_its_scale():
    """Nine working hours. The fold has one share of 2%, and two more for each closed day."""
    axis = Chart(planned.friday().schedule).axis
    assert [each[:2] for each in axis.short] == [(480, 3 * DAY)]
    assert axis.place(480) == 480
    assert axis.length == pytest.approx(540 * (1 + 5 * 0.02))


def test_without_breaks_nothing_is_folded():
    assert Chart(shops.random_shop(2, 2, release=[0, 10_000]).schedule).axis.short == []


@pytest.mark.parametrize(("night_jobs", "room"), [(1, [0.3 * 960]), (16, [])])
def test_a_night_with_one_machine_open_is_smaller_unless_much_happens(night_jobs, room):
    edges = [*range(0, 480, 60), *range(480, DAY + 1, 960 // night_jobs)]
    work, closed = np.column_stack([edges[:-1], edges[1:]]), np.array([(480, DAY)] * 3)
    assert [each.room for each in short_stretches(DAY, work, closed, 4, 120)] == room


@given(work=spans, closed=spans)
def test_the_map_keeps_the_order_of_times_and_folds_no_work(work, closed):
    axis, times = TimeMap(100, short_stretches(100, work, closed, 1, 3)), np.arange(-5, 106)
    assert (np.diff(axis.place(times)) > 0).all()
    assert axis.time(axis.place(times)) == pytest.approx(times)
    assert not any(axis.fold_at(time + 0.5) for start, end in work for time in range(start, end))


def test_pauses_cut_bars_into_pieces():
    pauses = np.array([(0, 2, 4), (0, 6, 7), (2, 0, 1)])
    found = np.column_stack(pieces(np.array([0, 9, 0]), np.array([9, 12, 5]), pauses)).tolist()
    assert found == [[0, 0, 2], [0, 4, 6], [0, 7, 9], [1, 9, 12], [2, 1, 5]]
