"""Plans under constraints, worked out on paper, for the tests of what a plan shows."""

import attrs

from hfs_core import Constraint, Instance, Resource, Schedule, Span, plugins
from tests.plugins.gantt.shops import result_of


def by_hand(times, machines, start, machine, *, stages=None, jobs=None, **constraints):
    """Every job is due at 0, so each is late by its whole time in the shop."""
    rules = [plugins().constraints[name].from_data(data) for name, data in constraints.items()]
    shop = Instance(times, machines, jobs=jobs, stages=stages, due=0, constraints=rules)
    return Schedule(shop, start, machine)


def bakery(jobs=("Rye", "Spelt", "Bun", "Roll"), crew="Bakers", line="North"):
    """One baker mixes. One dough can wait before the oven, which takes two.

    Mix 1 (North)   Rye 0-10                  Bun 20-30    Roll 30-40, and blocks until 60
    Mix 2 (South)              Spelt 10-20
    Buffer                     Rye 10-20                   Bun 30-60
    Oven                                      Rye + Spelt 20-60         Bun + Roll 60-100
    """
    return result_of(
        by_hand(
            [[10, 40], [10, 30], [10, 40], [10, 40]],
            [2, 1],
            [[0, 20], [10, 20], [20, 60], [30, 60]],
            [[0, 0], [1, 0], [0, 0], [0, 0]],
            stages=["Mix", "Oven"],
            jobs=jobs,
            crews={"crews": [{"name": crew, "size": 1, "machines": [[0, 0], [0, 1]]}]},
            buffers={"before": [None, 1]},
            batches={"stages": [None, 2]},
            lines={"of": [[line, "South"], [None]]},
        )
    )


@attrs.frozen
class Crane(Constraint):
    """A stranger's constraint that only shows things: a lift of 5 before each operation."""

    name = "crane"

    def spans(self, schedule):
        for job, (start,) in enumerate(schedule.setup_start.tolist()):
            yield Span("lift", job, 0, 0, start - 5, start)

    def shared_resources(self, schedule):
        yield Resource("Crane", 2, list(self.spans(schedule)))

    def wait_reasons(self, schedule):
        return [span._replace(kind="waiting for the crane") for span in self.spans(schedule)]

    def machine_lines(self, instance):
        return [["Yard"]]


def with_a_crane():
    """A is lifted 0-5 and runs 5-15. B is lifted 15-20 and runs 20-40."""
    shop = Instance([[10], [20]], jobs=["A", "B"], due=0, constraints=[Crane()])
    return result_of(Schedule(shop, [[5], [20]], [[0], [0]]))
