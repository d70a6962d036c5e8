"""A variant that is only a name for some constraints."""

import heapq
import itertools
from collections.abc import Iterable, Sequence
from typing import Self

import attrs
import numpy as np

from hfs_core.decoding.decoder import decode
from hfs_core.decoding.rules import StageRules
from hfs_core.model.addition import Span
from hfs_core.model.arrays import Ints
from hfs_core.model.instance import Instance
from hfs_core.model.schedule import Schedule, ends_of
from hfs_core.model.variant import Variant


class VariantOfConstraints(Variant):
    """A subclass gives `as_constraints`, and they answer everything else."""

    def decode(
        self, instance: Instance, sequence: Ints, rules: StageRules, seed: int
    ) -> tuple[Ints, Ints]:
        return decode(self._spelled_out(instance), rules, np.asarray(sequence), seed)[:2]

    def ends(self, instance: Instance, start: Ints, machine: Ints) -> Ints:
        return ends_of(self._spelled_out(instance), start, machine)

    @property
    def never_shorter(self) -> bool:
        return True

    def check(self, instance: Instance) -> None:
        for each in self.as_constraints():
            each.check(instance)

    def violations(self, schedule: Schedule) -> Iterable[str]:
        return itertools.chain(*(each.violations(schedule) for each in self.as_constraints()))

    def spans(self, schedule: Schedule) -> Iterable[Span]:
        return [span for each in self.as_constraints() for span in each.spans(schedule)]

    def busy(self, schedule: Schedule) -> tuple[Ints, Ints]:
        found = [each.busy(schedule) for each in self.as_constraints()]
        found.append((schedule.end - schedule.start, 0 * schedule.start))
        work, setup = np.swapaxes(found, 0, 1)
        return work.min(axis=0), setup.sum(axis=0)

    def lower_bound(self, instance: Instance) -> int | None:
        bounds = (each.lower_bound(instance) for each in self.as_constraints())
        return max((each for each in bounds if each is not None), default=None)

    def mirror(self, instance: Instance) -> Self | None:
        is_its_own = all(each.mirror(instance) == each for each in self.as_constraints())
        return self if is_its_own and self.as_constraints() else None

    def families(self, instance: Instance, stage: int) -> Sequence[str | None] | None:
        return next(
            filter(None, (c.families(instance, stage) for c in self.as_constraints())), None
        )

    def lags(self, instance: Instance) -> Ints:
        return np.max([0 * instance.times, *(c.lags(instance) for c in self.as_constraints())], 0)

    def closed(
        self, instance: Instance, stage: int, machine: int, begin: int, end: int
    ) -> Iterable[tuple[int, int]]:
        where = instance, stage, machine, begin, end
        return heapq.merge(*(each.closed(*where) for each in self.as_constraints()))

    def downtime(self, instance: Instance, stage: int, machine: int) -> Iterable[tuple[int, int]]:
        rules = self.as_constraints()
        return [span for each in rules for span in each.downtime(instance, stage, machine)]

    def open_times(self, instance: Instance, end: int) -> list[list[int]]:
        closing = [each for each in self.as_constraints() if each.overrides("closed")]
        if len(closing) == 1:
            return closing[0].open_times(instance, end)
        return super().open_times(instance, end)

    def _spelled_out(self, instance: Instance) -> Instance:
        if instance.variant is self and not self.decodes_itself:
            return instance
        return attrs.evolve(instance, variant=None, constraints=self.as_constraints())
