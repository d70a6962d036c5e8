"""The layouts of plain shops as text. `hfs_formats.text` tries them, and those of plugins."""

from functools import partial
from typing import TYPE_CHECKING, Any

import attrs
import numpy as np

from hfs_core import InputError, Instance, Reader, hookimpl
from hfs_formats.text.layout import Layout
from hfs_formats.text.readers import reader_of_all_layouts

if TYPE_CHECKING:
    from hfs_formats.text.rows import Rows


def _with_machines(jobs_in: str, rows: "Rows") -> dict[str, Any]:
    n, m = rows.sizes()
    machines = rows.machines(m)
    times = rows.times(n, m, jobs_in)
    # The published files have stage rows after ``n m``, and job rows after ``n`` and ``m``.
    if jobs_in != {1: "columns", 2: "rows"}.get(rows.size_lines):
        if rows.size_lines:
            rows.give_way()
        could_be_counts = rows.could_be_machines(np.array(machines))
        if not could_be_counts or (rows.size_lines and rows.could_be_machines(times[-1])):
            rows.doubt("there is one row more than the times need; it could be machine counts")
    return {"times": times, "machines": machines}


def _flow_shop(jobs_in: str, rows: "Rows") -> dict[str, Any]:
    n, m = rows.sizes(more=4)
    is_labelled = bool(rows.caption or any(rows.labels[:1])) or not rows.size_lines
    times = rows.times(n, m, jobs_in)
    if rows.further_sizes:
        rows.give_way()
        rows.doubt("the line of sizes has further numbers, whose meaning is not known")
    if not rows.size_lines:
        return {"times": times}
    top = times[0] if jobs_in == "rows" else times[:, 0]
    with_a_row_more = n == m or (rows.size_lines == 2 and jobs_in == "rows")
    if with_a_row_more and not is_labelled and rows.could_be_machines(top):
        rows.doubt("these could be times, or the machine counts of a file that is truncated")
    elif jobs_in == "columns" and n == 2 * m and _are_stages(times.T[:, ::2]):
        rows.doubt("these could be times, or pairs of stage and time in a file that is truncated")
    if jobs_in == "columns" and n == m:
        rows.give_way()
    elif jobs_in == "columns" or (n == m > 1 and rows.size_lines == 1):
        rows.note_the_other_way()
    return {"times": times}


def _are_stages(routes: Any) -> bool:
    """Whether all rows name all stages in one order, from 0 or from 1."""
    first = routes[0].tolist()
    is_order = min(first) in (0, 1) and sorted(first) == [
        *range(int(min(first)), int(min(first)) + len(first))
    ]
    return is_order and bool((routes == routes[0]).all())


def _pairs(rows: "Rows") -> dict[str, Any]:
    n, m = rows.sizes()
    if (top := rows.upcoming) and (len(top) != 2 * m or not _are_stages(np.array([top[::2]]))):
        rows.decline("pairs of a stage and a time should follow")
    table = rows.table(n, 2 * m, "pairs")
    routes = table[:, ::2]
    if not _are_stages(routes):
        odd = int((routes != routes[0]).any(axis=1).argmax())
        rows.decline(f"the pairs must name the stages in order, 0 to {m - 1}", odd)
    if (np.diff(routes[0]) == 1).all():
        return {"times": table[:, 1::2]}
    if n == 1:
        rows.doubt("the pairs do not name the stages in order")
    names = [f"S{int(stage)}" for stage in routes[0] - routes[0].min() + 1]
    rows.note(f"all jobs pass the stages in the order {', '.join(names)}")
    return {"times": table[:, 1::2], "stages": names}


def _taillard(rows: "Rows") -> dict[str, Any]:
    if not rows.caption.lower().startswith("number of jobs"):
        rows.decline("the caption 'number of jobs' is missing")
    n, m = rows.sizes(lines=1, more=9)
    times = rows.times(n, m, "columns")
    rows.recognise()
    return {"times": times}


_JOB_ROWS, _STAGE_ROWS = "a row of times for each job", "a row of times for each stage"
LAYOUTS = (
    Layout("machines", f"n m; the machines; {_STAGE_ROWS}", partial(_with_machines, "columns")),
    Layout("machines", f"n; m; the machines; {_JOB_ROWS}", partial(_with_machines, "rows")),
    Layout("pairs", "n m; for each job, pairs of stage and time", _pairs),
    Layout("flow-shop", f"n m; {_JOB_ROWS}", partial(_flow_shop, "rows")),
    Layout("flow-shop", f"n m; {_STAGE_ROWS}", partial(_flow_shop, "columns")),
    Layout("taillard", f"Taillard's caption; n m seed bounds; {_STAGE_ROWS}", _taillard),
)


def instance_text(instance: Instance) -> str:
    """``n m``, the machine counts, and a row for each stage. Names are not kept."""
    if instance.features or instance.additions or instance.has_due or (instance.weights != 1).any():
        raise InputError("benchmark text holds a plain shop only; write this one as .json")
    if instance.ticks_per_unit != 1:
        raise InputError("benchmark text holds whole numbers only; write this shop as .json")
    rows = [(instance.n_jobs, instance.n_stages), instance.machines, *instance.times.T.tolist()]
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


@hookimpl
def hfs_readers() -> list[Reader]:
    reader = reader_of_all_layouts("benchmark", LAYOUTS, "Text with no column headings.")
    return [attrs.evolve(reader, instance_text={".txt": instance_text})]
