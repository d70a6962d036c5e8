"""Pictures under other objectives and variants, and on a date axis."""

import itertools
from xml.etree import ElementTree

import attrs
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

import hfs_core
import hfs_gantt
from hfs_core import InputError, Instance
from hfs_gantt import palette
from hfs_gantt.chart import Chart
from hfs_gantt.critical_path import critical_path
from tests.plugins import planned
from tests.plugins.gantt import shops, week

pytestmark = pytest.mark.filterwarnings("error")
FILLS = [colour.fill for colour in palette.JOB_COLOURS]


@pytest.fixture
def texts(tmp_path):
    def written(result):
        hfs_core.write(result, path := tmp_path / "plan.svg")
        return [node.text for node in ElementTree.parse(path).iterfind(".//{*}text")]

    return written


def painted(result, **options):
    """Gives the colour at a time in a row: in its middle, or a share of its height above that."""
    chart, figure = Chart(result.schedule), Figure(figsize=(12, 4), layout="constrained")
    ax, canvas = hfs_gantt.draw(result, figure.subplots(), **options), FigureCanvasAgg(figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())[::-1]

    def colour(time, row, above=0):
        x, y = ax.transData.transform((time, chart.rows[row].middle - above * chart.row_height))
        return to_hex(pixels[int(y), int(x)] / 255)

    return colour


def test_the_manuals_objective_and_variant(extras, texts):
    found = texts(planned.on_time_with_a_buffer())
    assert found[found.index("On time") :][:3] == ["On time", "5", "not proven optimal"]
    assert {"1 of 2", "3 late", "due 8", "ends 11"} <= set(found)
    assert not [text for text in found if "optimum" in text or "Critical" in text]


@pytest.mark.parametrize(
    ("bound", "quality"),
    [(0, "not proven optimal"), (3000, "at most 10% above the optimum"), (3300, "proven optimal")],
)
def test_the_quality_is_of_the_cost(texts, bound, quality):
    found = texts(attrs.evolve(planned.friday(), lower_bound=bound))
    assert found[found.index("Tardiness") :][:3] == ["Tardiness", "55:00 h", quality]


def test_a_critical_path_begins_at_a_release_and_is_absent_where_it_is_not_known():
    shop = Instance([[2, 2], [3, 4]], release=[0, 5])
    assert critical_path(shops.as_listed(shop).schedule) == [(1, 0), (1, 1)]
    assert critical_path(shops.as_listed(shop.replace(objective="flow_time")).schedule) == []
    assert critical_path(planned.cleaning().schedule) == []


def test_a_strangers_spans_and_machine_names(texts):
    result = planned.cleaning()
    assert {"Left oven", "Right oven", "Wash down", "Blocked", "Paused", "60%"} <= set(
        texts(result)
    )
    colour = painted(result)
    wash, blocked = palette.span_fills(["wash_down", "blocked"])
    assert [colour(time, 0) for time in (5, 45, 65)] == [FILLS[0], wash, FILLS[2]]
    assert [colour(time, 1) for time in (25, 67, 75)] == [FILLS[1], FILLS[1], blocked]
    # A pause and a span are thinner than a bar.
    assert [colour(time, 1, 0.3) == FILLS[1] for time in (15, 25, 35)] == [True, False, True]


def test_a_dated_sheet_speaks_of_days_and_of_the_late_order(texts):
    found = texts(planned.friday())
    assert {"Fri 8 Jan", "Mon 11 Jan", "08:00", "Small booth", "Setup", "Closed"} <= set(found)
    assert {"55:00 h late", "due Fri 8 Jan 24:00", "ends Mon 11 Jan 07:00"} <= set(found)
    assert [text for text in found if text.startswith(("Sat", "Sun"))] == ["Sat", "Sun"]
    assert "Setups take 0:50 h in all." in found
    assert any("64:00 closed hours" in text for text in found)


def test_breaks_setups_and_families_are_painted_at_their_times():
    colour = painted(planned.friday(), colour_by="family")
    black, white = "#1b1b1d", "#ffffff"
    assert [colour(time, 0, 0.3) for time in (30, 100, 200)] == [black, white, black]
    assert colour(285, 2) == palette.span_fills(["setup"])[0]
    assert colour(3500, 0) == colour(3500, 1, 0.3) == palette.CLOSED
    assert colour(3500, 1) == black


def test_a_replanned_sheet_shows_the_time_now_and_what_changed(texts):
    found = set(texts(week.tuesday()))
    assert {"Now: Tue 5 Jan 09:00", "4 finished", "2 running", "2 new", "Downtime"} <= found
    assert {"Weighted tardiness", "Stühle · Müller GmbH", "1043", "We"} <= found
    colour = painted(week.tuesday())
    finished, running = (colour(time, 0, -0.3) for time in (60, 1560))
    assert (finished, running) == (palette.mixed(FILLS[0], "#ffffff", 0.62), FILLS[3])


@pytest.mark.parametrize(
    ("objective", "headline", "costs"),
    [
        ("earliness_tardiness", ["Weighted earliness tardiness", "13"], None),
        ("makespan,tardiness", ["Makespan", "10"], "makespan 10; then weighted tardiness 10"),
        (
            "sum(max_tardiness=3, makespan=1)",
            ["Weighted sum", "25"],
            "3 × max tardiness 5 + makespan 10",
        ),
    ],
)
def test_every_cost_is_named(texts, objective, headline, costs):
    found = texts(week.windows(objective))
    assert found[found.index(headline[0]) :][:2] == headline
    assert [text for text in found if "Costs" in text] == [f"Costs: {costs}."] * bool(costs)
    assert {"3 early", "due 7 – 9", "5 late"} <= set(found)


def test_a_delay_is_on_purpose_only_if_the_objective_asks_for_it(texts):
    reasons = "Its time went to: 6 work, 3 waiting for S1, 1 waiting on purpose."
    assert any(text.startswith(reasons) for text in texts(week.windows()))
    assert not any("purpose" in text for text in texts(week.windows("tardiness")))


def test_a_setup_inside_its_operation_keeps_clear_of_the_label(tmp_path):
    (path := tmp_path / "routing.csv").write_text("Job,Stage,Time,Setup\nA,Cut,10,30\nA,Pack,5,0\n")
    colour = painted(shops.as_listed(hfs_core.read(path)))
    setup = palette.span_fills(["setup"])[0]
    assert [colour(10, 0), colour(10, 0, -0.31), colour(35, 0, -0.31)] == [
        FILLS[0],
        setup,
        FILLS[0],
    ]


def test_downtime_has_stripes_a_night_has_none_and_overtime_is_open():
    colour, friday, saturday = painted(week.monday()), 4 * 1440, 5 * 1440
    assert len({colour(friday + time, 0, 0.42) for time in range(130, 200, 3)}) > 1
    assert {colour(saturday + time, 0, 0.42) for time in (45, 50, 55)} == {palette.CLOSED}
    assert colour(saturday + 50, 1, 0.44) == palette.BOTTLENECK_BAND


def test_colouring_by_what_is_not_there():
    with pytest.raises(InputError, match="no families"):
        hfs_gantt.draw(shops.workshop(), colour_by="family")
    with pytest.raises(InputError, match="'job' or 'family', not 'size'"):
        hfs_gantt.draw(shops.workshop(), colour_by="size")


def test_names_of_machines_and_families_stay_text(texts):
    found = texts(planned.with_names(shops.MARKUP))
    # As a machine, on two pieces of a bar, among the late jobs and in the key.
    assert [found.count(name) for name in shops.MARKUP] == [5] * len(shops.MARKUP)


@pytest.mark.parametrize("times", [0, 0.001, 7, 3000, 10**5, 10**7, 10**10])
def test_the_axis_has_a_few_marks_for_a_plan_of_any_length(times):
    shop = Instance([[times]], clock="h:mm", start="2027-01-04 06:10:30")
    ax = hfs_gantt.draw(shops.as_listed(shop), Figure(figsize=(10, 3)).subplots())
    ax.figure.draw_without_rendering()
    for labels in ax.get_xticklabels(), ax.get_xticklabels(minor=True):
        boxes = [label.get_window_extent() for label in labels]
        assert not any(a.overlaps(b) for a, b in itertools.pairwise(boxes))
    assert 2 <= len(ax.get_xticklabels(which="both")) < 40
