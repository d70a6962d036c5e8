import io

import matplotlib
import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

import hfs_gantt
from hfs_core import InputError, Instance
from hfs_gantt.palette import BAND, BOTTLENECK_BAND, CRITICAL, CROWD, JOB_COLOURS
from tests.plugins.gantt.shops import as_listed, awkward_names, random_shop, workshop

pytestmark = pytest.mark.filterwarnings("error")


def drawn(what, size=(10, 5)):
    return hfs_gantt.draw(what, Figure(figsize=size, layout="constrained").subplots())


def colours_down(ax, time):
    """The colours that the rendered axes show at a time, from the top, once for each stretch."""
    canvas = FigureCanvasAgg(ax.figure)
    canvas.draw()
    x = int(ax.transData.transform((time, 0))[0])
    column = np.asarray(canvas.buffer_rgba())[::-1][int(ax.bbox.y0) : int(ax.bbox.y1), x, :3][::-1]
    names = {CRITICAL: "critical", CROWD: "crowd"}
    names |= {colour.fill: job for job, colour in enumerate(JOB_COLOURS)}
    known = {tuple(round(255 * part) for part in to_rgb(key)): name for key, name in names.items()}
    seen = [known.get(tuple(pixel)) for pixel in column.tolist()]
    return [b for a, b in zip([None, *seen], seen, strict=False) if b is not None and a != b]


def test_each_job_is_painted_in_its_colour_at_its_times():
    ax = drawn(workshop())
    desk, etagere, stool = range(3)
    assert colours_down(ax, 2) == [desk, "critical", etagere]
    assert colours_down(ax, 22) == [stool, etagere, desk, "critical"]
    assert colours_down(ax, 61) == [desk, "critical", stool]
    assert colours_down(ax, 71) == [etagere, "critical", desk]
    assert colours_down(ax, 99) == [etagere, "critical"]


def test_the_bottleneck_is_tinted():
    tints = [patch.get_facecolor()[:3] for patch in drawn(workshop()).patches]
    assert tints == [to_rgb(BAND), to_rgb(BOTTLENECK_BAND), to_rgb(BAND)]


def test_hairlines_merge_until_the_axes_are_zoomed():
    ax = drawn(as_listed(Instance([[1]] * 2000)).schedule)
    assert colours_down(ax, 1001.1) == ["crowd", "critical"]
    ax.set_xlim(1000, 1004)
    assert colours_down(ax, 1001.1) == [1001 % len(JOB_COLOURS), "critical"]


@pytest.mark.parametrize(
    ("time", "clock", "marks"),
    [
        (0.73, None, {"0", "0.1", "0.3", "0.73"}),
        (298, "h:mm", {"0:00", "0:30", "1:00", "4:58"}),
        (7261, "h:mm:ss", {"0:00:00", "0:30:00", "1:00:00", "2:01:01"}),
    ],
)
def test_the_axis_has_round_times_and_the_makespan_in_the_shops_own_form(time, clock, marks):
    ax = drawn(as_listed(Instance([[time]], clock=clock)))
    ax.figure.draw_without_rendering()
    assert marks <= {label.get_text() for label in ax.get_xticklabels()}
    assert ax.get_xlim() == pytest.approx((0, time), rel=0.01)


def test_without_axes_it_opens_a_pyplot_figure():
    from matplotlib import pyplot

    ax = hfs_gantt.draw(workshop())
    assert pyplot.gcf() is ax.figure
    pyplot.close(ax.figure)


def test_a_layout_engine_leaves_room_for_the_names():
    ax = drawn(random_shop(3, 2, stages=["A rather long stage name", "B"]), size=(5, 3))
    canvas = FigureCanvasAgg(ax.figure)
    canvas.draw()
    pixels = np.asarray(canvas.buffer_rgba())
    assert (pixels[:, [0, -1]] == 255).all()
    assert ax.bbox.x0 > 150


def test_saving_the_callers_figure_reads_no_name_as_mathtext_and_does_not_warn():
    ax = drawn(awkward_names(), size=(30, 5))
    file = io.StringIO()
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        ax.figure.savefig(file, format="svg")
    assert ">$5 $bench</text>" in file.getvalue()
    assert ">$x$</text>" in file.getvalue()


def test_anything_else_is_refused_plainly():
    with pytest.raises(InputError, match="a Result or a Schedule, not Instance"):
        hfs_gantt.draw(Instance([[1]]))
