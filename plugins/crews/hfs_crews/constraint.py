"""The constraint ``crews``."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple, Self

import attrs
import numpy as np

from hfs_core import Constraint, InputError, Instance, Placement, Resource, Schedule, Span
from hfs_core.toolkit import (
    Ints,
    Json,
    add_use,
    as_number,
    as_tuples,
    first_room,
    last_excess,
    new_usage,
)

_WORK, _SETUP, _BOTH = range(3)
_DURING = "work", "setup", "both"
_KEYS = "name", "size", "machines", "during"


class Crew(NamedTuple):
    name: str
    size: int
    machines: tuple[tuple[int, int], ...]  # each a stage and a machine, from 0
    during: str


class CrewTables(NamedTuple):
    of_machine: Ints  # [stage, machine]: its crews, and then -1
    size: Ints
    during: Ints
    usage: Ints


@attrs.frozen
class Crews(Constraint):
    """A machine needs a member of each of its crews, during its work, its setups or both.

    Each of ``crews`` is ``{"name": ..., "size": 2, "machines": [[stage, machine], ...]}``, with
    ``"during"`` if that is not ``"work"``. One number stands for one crew on all machines.
    """

    name = "crews"
    decimals = 0
    crews: Json = attrs.field(converter=as_tuples, hash=False)

    @classmethod
    def from_data(cls, data: Mapping[str, Json]) -> Self:
        return super().from_data({"crews": data["size"]} if set(data) == {"size"} else data)

    @classmethod
    def example(cls, instance: Instance, rng: np.random.Generator) -> Self:
        machines, crews = np.array(_all_machines(instance)), []
        for name, during in ("Operators", "work"), ("Setters", str(rng.choice(["setup", "both"]))):
            own = rng.permutation(machines)[: (len(machines) + 1) // 2]
            size = int(rng.integers(1, len(own) // 2 + 2))
            crews.append(
                {"name": name, "size": size, "machines": sorted(own.tolist()), "during": during}
            )
        return cls(crews)

    def each_crew(self, instance: Instance) -> list[Crew]:
        if not isinstance(self.crews, tuple):
            size = int(as_number(self.crews, 'crews, "crews"', whole=True))
            return [Crew("Crew", size, _all_machines(instance), "work")]
        return [_read_crew(each, number, instance) for number, each in enumerate(self.crews, 1)]

    def check(self, instance: Instance) -> None:
        crews = self.each_crew(instance)
        idle = {
            each: crew
            for crew in crews
            if not crew.size and crew.during != "setup"
            for each in crew.machines
        }
        for stage in sorted({stage for stage, _ in idle}):
            runs = instance.machine_times(stage) > 0
            staffed = [(stage, machine) not in idle for machine in range(len(runs))]
            for job in np.flatnonzero(runs.any(axis=0) & ~runs[staffed].any(axis=0))[:1]:
                crew = idle[stage, int(runs[:, job].argmax())]
                raise InputError(
                    f"no plan keeps to the constraint crews: {instance.jobs[job]} at "
                    f"{instance.stages[stage]} needs the crew {crew.name}, which has no member"
                )

    def tables(self, instance: Instance) -> CrewTables:
        crews = self.each_crew(instance)
        of_machine = np.full((instance.n_stages, max(instance.machines), len(crews) + 1), -1)
        for number, crew in enumerate(crews):
            for machine in crew.machines:
                of_machine[machine][of_machine[machine].argmin()] = number
        size, during = (
            np.array([(c.size, _DURING.index(c.during)) for c in crews], np.int64).reshape(-1, 2).T
        )
        stages = max((len({stage for stage, _ in each.machines}) for each in crews), default=0)
        return CrewTables(of_machine, size, during, new_usage(len(crews), stages * instance.n_jobs))

    @staticmethod
    def earliest_setup(tables: CrewTables, op: Placement) -> int:
        return _first_member(tables, op, True)

    @staticmethod
    def earliest_start(tables: CrewTables, op: Placement) -> int:
        return _first_member(tables, op, False)

    @staticmethod
    def remember(tables: CrewTables, op: Placement) -> None:
        _hold(tables, op, 1)

    @staticmethod
    def forget(tables: CrewTables, op: Placement) -> None:
        _hold(tables, op, -1)

    def treats_machines_alike(self, instance: Instance, stage: int) -> bool:
        counts = [sum(s == stage for s, _ in each.machines) for each in self.each_crew(instance)]
        return set(counts) <= {0, instance.machines[stage]}

    def uses(self, schedule: Schedule, crew: Crew) -> list[Span]:
        """When the crew's members are held, in order of start. A load holds one."""
        setup_end, found = schedule.setup_start.copy(), []
        for kind, job, stage, _, _, end in schedule.spans():
            if kind == "setup":
                setup_end[job, stage] = max(setup_end[job, stage], end)
        since = schedule.start if crew.during == "work" else schedule.setup_start
        until = setup_end if crew.during == "setup" else schedule.end
        for stage, machine in crew.machines:
            there = (schedule.machine[:, stage] == machine) & schedule.leads[:, stage]
            for job in np.flatnonzero(there & (since[:, stage] < until[:, stage])).tolist():
                times = since.item(job, stage), until.item(job, stage)
                found.append(Span(crew.during, job, stage, machine, *times))
        return sorted(found, key=lambda each: each.start)

    def shared_resources(self, schedule: Schedule) -> Iterator[Resource]:
        for crew in self.each_crew(schedule.instance):
            yield Resource(crew.name, crew.size, self.uses(schedule, crew))

    def wait_reasons(self, schedule: Schedule) -> Iterator[Span]:
        """The machine and its job are ready, but no member is free for as long as they need."""
        ready = np.maximum(schedule.arrival, schedule.machine_free)
        for crew in self.shared_resources(schedule):
            full, words = crew.full(), f"waiting for an operator ({crew.name})"
            for _, job, stage, machine, start, end in crew.uses:
                since = ready.item(job, stage)
                first, stop = (
                    full[:, 1].searchsorted(since, "right"),
                    full[:, 0].searchsorted(start),
                )
                for begin, until in full[first:stop].tolist():
                    begin = max(begin - (end - start), since)
                    yield Span(words, -1, stage, machine, begin, min(until, start))

    def violations(self, schedule: Schedule) -> Iterator[str]:
        shop = schedule.instance
        for crew in self.each_crew(shop):
            held: list[Span] = []
            for use in self.uses(schedule, crew):
                held = [each for each in held if each.end > use.start]
                if len(held) >= crew.size:
                    others = ", ".join(shop.jobs[each.job] for each in held[:5])
                    yield (
                        f"crew too small: {shop.jobs[use.job]} on "
                        f"{shop.machine_names[use.stage][use.machine]} needs a member of "
                        f"{crew.name} at {shop.format_tick(use.start)}, but it has {crew.size}"
                        + (f", busy with {others}" if held else "")
                    )
                held.append(use)


def _held(during: int, op: Placement) -> tuple[int, int]:
    """A load needs one member, which its first job holds."""
    since = op.start if during == _WORK else op.setup_start
    return since, since if op.joins else op.start if during == _SETUP else op.end


def _first_member(tables: CrewTables, op: Placement, for_setup: bool) -> int:
    """When the crews that come for the setup, or else those for the work, have a member; or 0."""
    earliest, slot = 0, 0
    while tables.of_machine[op.stage, op.machine, slot] >= 0:
        crew, slot = tables.of_machine[op.stage, op.machine, slot], slot + 1
        during, most = tables.during[crew], tables.size[crew] - 1
        if (during != _WORK) == for_setup:
            since, until = _held(during, op)
            busy_until = last_excess(tables.usage[crew], since, until, most)
            if busy_until > since:
                # Pauses can only add to this length.
                length = op.setup * (during != _WORK) + op.time * (during != _SETUP)
                earliest = max(earliest, first_room(tables.usage[crew], busy_until, length, most))
    return earliest


def _hold(tables: CrewTables, op: Placement, members: int) -> None:
    slot = 0
    while tables.of_machine[op.stage, op.machine, slot] >= 0:
        crew, slot = tables.of_machine[op.stage, op.machine, slot], slot + 1
        since, until = _held(tables.during[crew], op)
        add_use(tables.usage[crew], since, until, members)


def _all_machines(shop: Instance) -> tuple[tuple[int, int], ...]:
    return tuple((s, k) for s, count in enumerate(shop.machines) for k in range(count))


def _read_crew(data: Json, number: int, shop: Instance) -> Crew:
    if not isinstance(data, dict):
        raise InputError(
            f'crews, crew {number} must be an object, such as {{"size": 2, "machines": ...}}'
        )
    name = str(data.get("name") or f"Crew {number}")
    place, during = f"crews, crew {name}", data.get("during") or "work"
    if unknown := sorted(set(data) - set(_KEYS)):
        raise InputError(f"{place}: unknown key {unknown[0]!r}; the keys are {', '.join(_KEYS)}")
    if during not in _DURING:
        raise InputError(f'{place}: "during" is work, setup or both, not {during!r:.40}')
    if not isinstance(machines := data.get("machines"), tuple):
        raise InputError(f'{place} needs "machines": a list of [stage, machine], counted from 0')
    known = _all_machines(shop)
    for each in machines:
        if each not in known:
            shown = list(each) if isinstance(each, tuple) else each
            raise InputError(
                f"{place}: the shop has no [stage, machine] {shown!r:.40}, counted from 0"
            )
    size = int(as_number(data.get("size"), f'{place}, "size"', whole=True))
    return Crew(name, size, tuple(each for each in known if each in machines), during)
