"""The constraint ``batches``."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import NamedTuple, Self

import attrs
import numpy as np

from hfs_core import (
    Constraint,
    Costing,
    InputError,
    Instance,
    ObjectiveKind,
    Placement,
    Schedule,
    Span,
)
from hfs_core.limits import MAX_MACHINES
from hfs_core.toolkit import Ints, Json, as_number, as_tuples, one_each

_KEYS = "capacity", "sizes"


class Oven(NamedTuple):
    """A stage whose machines take loads. ``sizes`` has one for each job."""

    capacity: Decimal
    sizes: list[Decimal]

    def in_whole_numbers(self) -> tuple[int, Ints]:
        decimals = max(
            -int(each.normalize().as_tuple().exponent) for each in {self.capacity, *self.sizes}
        )
        scale = 10 ** max(decimals, 0)
        if self.capacity * scale >= 2**61:
            raise InputError(
                f"batches: the capacity {self.capacity} is too large; use a larger unit"
            )
        sizes = [int(min(each, 2 * self.capacity) * scale) for each in self.sizes]
        return int(self.capacity * scale), np.array(sizes, np.int64)


class BatchTables(NamedTuple):
    capacity: Ints  # [stage]
    size: Ints  # [stage, job]
    filled: Ints  # [stage, job]: the size of the job's load, up to and with the job


@attrs.frozen
class Batches(Constraint):
    """Several jobs may share a load of a machine. The load takes the longest of their times.

    An entry of ``stages`` is ``{"capacity": 10, "sizes": [4, 6]}``, or only the capacity, or None.
    The sizes are 1 by default. One entry stands for every stage.

    The jobs of a load start and end together, and their sizes add up to at most the capacity. If
    the stage has setups, the jobs are of one family, and the load has one setup. In a result, each
    job of a load has its own operation.

    When a sequence is decoded, a job joins the machine's last load if its own gain is larger than
    the delay of the others in the load. Where jobs are placed whole, it may delay only a load of
    the jobs right before it.
    """

    name = "batches"
    decimals = 0
    stages: Json = attrs.field(converter=as_tuples, hash=False)

    @classmethod
    def from_data(cls, data: Mapping[str, Json]) -> Self:
        return super().from_data({"stages": dict(data)} if "capacity" in data else data)

    @classmethod
    def example(cls, instance: Instance, rng: "np.random.Generator") -> Self:
        stages: list[Json] = [None] * instance.n_stages
        for stage in instance.bottleneck, *rng.integers(instance.n_stages, size=rng.integers(2)):
            stages[stage] = {"capacity": 10, "sizes": rng.integers(2, 7, instance.n_jobs).tolist()}
        return cls(stages)

    def ovens(self, instance: Instance) -> dict[int, Oven]:
        """By stage."""
        found = {}
        for stage, entry in enumerate(
            one_each(self.stages, instance.n_stages, "stage", 'batches, "stages"')
        ):
            place = f"batches, stage {instance.stages[stage]}"
            if entry is None:
                continue
            data = entry if isinstance(entry, dict) else {"capacity": entry}
            if unknown := sorted(set(data) - set(_KEYS)):
                raise InputError(
                    f"{place}: unknown key {unknown[0]!r}; the keys are capacity and sizes"
                )
            given = 1 if data.get("sizes") is None else data["sizes"]
            sizes = [
                1 if each is None else each
                for each in one_each(given, instance.n_jobs, "job", f'{place}, "sizes"')
            ]
            numbers = {repr(each): each for each in sizes}
            known = {key: as_number(each, f'{place}, "sizes"') for key, each in numbers.items()}
            capacity = as_number(data.get("capacity"), f'{place}, "capacity"')
            found[stage] = Oven(capacity, [known[repr(each)] for each in sizes])
        return found

    def check(self, instance: Instance) -> None:
        for stage, oven in self.ovens(instance).items():
            capacity, sizes = oven.in_whole_numbers()
            for job in np.flatnonzero((sizes > capacity) & (instance.times[:, stage] > 0))[:1]:
                raise InputError(
                    f"no plan keeps to the constraint batches: {instance.jobs[job]} has the size "
                    f"{oven.sizes[job]}, but a load at {instance.stages[stage]} "
                    f"holds {oven.capacity}"
                )

    def stages_with_loads(self, instance: Instance) -> list[int]:
        return list(self.ovens(instance))

    def tables(self, instance: Instance) -> BatchTables:
        capacity, size = (
            np.zeros(instance.n_stages, np.int64),
            np.zeros_like(instance.times.T, order="C"),
        )
        for stage, oven in self.ovens(instance).items():
            capacity[stage], size[stage] = oven.in_whole_numbers()
        return BatchTables(capacity, size, np.zeros_like(size))

    @staticmethod
    def may_join(tables: BatchTables, op: Placement) -> bool:
        size = tables.filled[op.stage, op.previous_job] + tables.size[op.stage, op.job]
        return size <= tables.capacity[op.stage]

    @staticmethod
    def remember(tables: BatchTables, op: Placement) -> None:
        before = tables.filled[op.stage, op.previous_job] if op.joins else 0
        tables.filled[op.stage, op.job] = before + tables.size[op.stage, op.job]

    def treats_machines_alike(self, instance: Instance, stage: int) -> bool:
        return True

    def lower_bound(self, instance: Instance) -> int | None:
        """That of a plain shop, in which an oven is as many machines as a load can hold jobs."""
        if instance.objective.kind == ObjectiveKind.PYTHON:
            return None
        machines = list(instance.machines)
        for stage, oven in self.ovens(instance).items():
            capacity, sizes = oven.in_whole_numbers()
            smallest_first = np.sort(sizes[instance.times[:, stage] > 0]).astype(object)
            machines[stage] *= max(int((smallest_first.cumsum() <= capacity).sum()), 1)
        if max(machines := np.minimum(machines, instance.n_jobs).tolist()) > MAX_MACHINES:
            return None
        return Costing(
            attrs.evolve(instance, machines=machines, variant=None, constraints=())
        ).bound

    def wait_reasons(self, schedule: Schedule) -> Iterator[Span]:
        """The machine is free, but the last job of the load has not come."""
        for (leader, stage), jobs in schedule.loads().items():
            machine, free = (
                t.item(leader, stage) for t in (schedule.machine, schedule.machine_free)
            )
            if free < (full := int(schedule.arrival[jobs, stage].max())):
                for job in jobs:
                    yield Span("waiting for its load to fill", job, stage, machine, free, full)

    def violations(self, schedule: Schedule) -> Iterator[str]:
        shop = schedule.instance
        for stage, oven in self.ovens(shop).items():
            loads: dict[tuple[int, int], list[int]] = {}
            for job in np.flatnonzero(schedule.machine[:, stage] >= 0).tolist():
                key = schedule.start.item(job, stage), schedule.machine.item(job, stage)
                loads.setdefault(key, []).append(job)
            for (start, machine), jobs in sorted(loads.items()):
                if (size := sum(oven.sizes[job] for job in jobs)) > oven.capacity:
                    yield (
                        f"load too large: {', '.join(shop.jobs[job] for job in jobs[:10])} "
                        f"start on {shop.machine_names[stage][machine]} "
                        f"at {shop.format_tick(start)} with the size {size}, "
                        f"but it holds {oven.capacity}"
                    )
