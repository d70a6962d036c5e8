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
    one_each,
)

_WORK, _SETUP, _BOTH = range(3)
_DURING = "work", "setup", "both"
_KEYS = "name", "size", "machines", "during"


class Crew(NamedTuple):
    name: str
    size: int
    machines: dict[tuple[int, int], str]  # for a stage and a machine, from 0: during what


class CrewTables(NamedTuple):
    of_machine: Ints  # [stage, machine]: its crews, and then -1
    during: Ints  # [stage, machine]: of each of those
    size: Ints
    usage: Ints


@attrs.frozen
class Crews(Constraint):
    """A machine needs a member of each of its crews, during its work, its setups or both.

    Each of ``crews`` is ``{"name": ..., "size": 2, "machines": [[stage, machine], ...]}``, with
    ``"during"`` if that is not ``"work"``: one word, or one for each of its machines. One number
    stands for one crew on all machines.

    ``during`` may also be ``"setup"`` or ``"both"``. Stages and machines count from 0. The member
    is held through pauses. At most ``size`` members are in use at once, and a machine may be in
    several crews. An operation takes the first time at which a member is free for long enough.
    """

    name = "crews"
    decimals = 0
    crews: Json = attrs.field(converter=as_tuples, hash=False)

    @classmethod
    def from_data(cls, data: Mapping[str, Json]) -> Self:
        return super().from_data({"crews": data["size"]} if set(data) == {"size"} else data)

    @classmethod
    def example(cls, instance: Instance, rng: "np.random.Generator") -> Self:
        machines, crews = np.array(_all_machines(instance)), []
        for name, during in ("Operators", "work"), ("Setters", str(rng.choice(["setup", "both"]))):
            own = rng.permutation(machines)[: (len(machines) + 1) // 2]
            size = int(rng.integers(1 + len(own) // 3, 2 + len(own) * 2 // 3))
            crews.append(
                {"name": name, "size": size, "machines": sorted(own.tolist()), "during": during}
            )
        return cls(crews)

    def each_crew(self, instance: Instance) -> list[Crew]:
        if not isinstance(self.crews, tuple):
            size = int(as_number(self.crews, 'crews, "crews"', whole=True))
            return [Crew("Crew", size, dict.fromkeys(_all_machines(instance), "work"))]
        return [_read_crew(each, number, instance) for number, each in enumerate(self.crews, 1)]

    def check(self, instance: Instance) -> None:
        crews = self.each_crew(instance)
        idle = {
            each: crew
            for crew in crews
            for each, during in crew.machines.items()
            if not crew.size and during != "setup"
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
        during, size = np.zeros_like(of_machine), np.array([each.size for each in crews], np.int64)
        for number, crew in enumerate(crews):
            for machine, way in crew.machines.items():
                slot = of_machine[machine].argmin()
                of_machine[machine][slot], during[machine][slot] = number, _DURING.index(way)
        stages = max((len({stage for stage, _ in each.machines}) for each in crews), default=0)
        return CrewTables(of_machine, during, size, new_usage(len(crews), stages * instance.n_jobs))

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
        machines, crews = range(instance.machines[stage]), self.each_crew(instance)
        return all(len({each.machines.get((stage, k)) for k in machines}) == 1 for each in crews)

    def uses(self, schedule: Schedule, crew: Crew) -> list[Span]:
        """When the crew's members are held, in order of start. A load holds one."""
        found = []
        for (stage, machine), during in crew.machines.items():
            since = schedule.start if during == "work" else schedule.setup_start
            until = schedule.setup_end if during == "setup" else schedule.end
            there = (schedule.machine[:, stage] == machine) & schedule.leads[:, stage]
            for job in np.flatnonzero(there & (since[:, stage] < until[:, stage])).tolist():
                times = since.item(job, stage), until.item(job, stage)
                found.append(Span(during, job, stage, machine, *times))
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
        crew = tables.of_machine[op.stage, op.machine, slot]
        during, most = tables.during[op.stage, op.machine, slot], tables.size[crew] - 1
        slot += 1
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
        since, until = _held(tables.during[op.stage, op.machine, slot], op)
        add_use(tables.usage[tables.of_machine[op.stage, op.machine, slot]], since, until, members)
        slot += 1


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
    ways = one_each(during, len(machines), "machine", f'{place}, "during"')
    for each in ways if machines else [during]:
        if each not in _DURING:
            raise InputError(f'{place}: "during" is work, setup or both, not {each!r:.40}')
    return Crew(name, size, {k: str(ways[machines.index(k)]) for k in known if k in machines})
