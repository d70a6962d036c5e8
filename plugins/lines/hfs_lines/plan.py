"""The plans of a shop with lines, on the lanes of hfs-numba."""

from typing import TYPE_CHECKING

import attrs

from hfs_core import Instance, Plan, plugins
from hfs_core.engine import Run
from hfs_lines.constraint import Lines

if TYPE_CHECKING:
    from hfs_numba import NumbaPlan


def _lines_and_base(instance: Instance) -> tuple[Lines, type["NumbaPlan"]] | None:
    """The shop's lines, and the class that would put the rest of the shop on the lanes."""
    found = [each for each in instance.constraints if isinstance(each, Lines)]
    if len(found) != 1 or not found[0].is_timed_as(Lines):
        return None
    rest = attrs.evolve(
        instance, constraints=[c for c in instance.constraints if c is not found[0]]
    )
    bases = (each for each in plugins().plans.values() if hasattr(each, "lane_stages"))
    return next(((found[0], each) for each in bases if not each.refusal(rest)), None)  # type: ignore[return-value]


class LinesPlan(Plan):
    """Compiled, for plain shops and factories with lines; times 16 moves of a job at once."""

    name, family, speed = "lines-numba", "numba", 120.0

    @classmethod
    def refusal(cls, instance: Instance) -> str | None:
        return None if _lines_and_base(instance) else "it knows only lines, beside a factory"

    def __init__(self, instance: Instance, run: Run) -> None:
        super().__init__(instance, run)
        with run.off_clock():
            from hfs_numba.kernels import serve_on_lanes

        found = _lines_and_base(instance)
        assert found is not None
        lines, base = found
        of_machine, fits, _ = lines.tables(instance)
        self.serve = serve_on_lanes(self, *base.lane_stages(instance), (of_machine, fits.T))
