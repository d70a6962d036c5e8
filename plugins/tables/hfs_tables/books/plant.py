"""The stages and their machines, from the table of times and the tables of machines and stages."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import attrs

from hfs_core import InputError, Instance
from hfs_tables import vocabulary
from hfs_tables.books.amounts import Amounts
from hfs_tables.books.columns import Column, Names, key_of
from hfs_tables.books.parts import Part
from hfs_tables.books.rounding import Floats
from hfs_tables.cells import Cell, brief, is_blank, listed, text_of
from hfs_tables.interpreting.machines import Count, counts_anew, machine_counts
from hfs_tables.interpreting.names import filled_down
from hfs_tables.interpreting.routing import KnownMachines, Routing
from hfs_tables.labels import Label, heading_of, label_of, plain, word_set
from hfs_tables.numerals import is_skip
from hfs_tables.options import Options
from hfs_tables.roles import Role

_YES, _NO = word_set(vocabulary.YES), word_set(vocabulary.NO)

# A cell, with its column for messages.
Source = tuple[Column, Cell]


@attrs.define(eq=False)
class Machine:
    """``place`` is its column of the times. ``open``, ``closed`` and ``extra`` are spans.

    ``rows`` gives its row in each table that describes it, by the table's ``id``.
    """

    name: str
    place: int | None
    speed: float | None = None
    shift: Source | None = None
    open: list[list[float]] = attrs.field(factory=list)
    closed: list[list[float]] = attrs.field(factory=list)
    extra: list[list[float]] = attrs.field(factory=list)
    rows: dict[int, int] = attrs.field(factory=dict)


class Setups(NamedTuple):
    """The families' ``names``, each order's ``family``, and the times by family."""

    names: list[str]
    family: list[int]
    first: Floats
    between: Floats


@attrs.define(eq=False)
class Stage:
    """``place`` is its column of the times, if they are not given by machine.

    ``rows`` is as for a machine.
    """

    name: str
    place: int | None = None
    count: Count | None = None
    machines: list[Machine] = attrs.field(factory=list)
    is_named: bool = False
    speed: float = 1
    shift: Source | None = None
    wait: float = 0
    unbroken: bool = False
    setups: Setups | None = None
    rows: dict[int, int] = attrs.field(factory=dict)


@attrs.frozen
class Plant:
    stages: list[Stage]

    def machines(self) -> list[Machine]:
        return [machine for stage in self.stages for machine in stage.machines]

    def knows(self, cell: Cell) -> bool:
        names = [each.name for each in self.stages] + [each.name for each in self.machines()]
        return Names(names, "", "").get(cell) is not None

    def shared_machines(self) -> dict[str, list[tuple[int, int]]]:
        """Each machine that is listed under several stages, with its stage and number in each."""
        places: dict[str, list[tuple[int, int]]] = {}
        spellings: dict[str, str] = {}
        named = [(s, stage) for s, stage in enumerate(self.stages) if stage.is_named]
        for s, stage in named:
            for k, machine in enumerate(stage.machines):
                name = spellings.setdefault(key_of(machine.name), machine.name)
                places.setdefault(name, []).append((s, k))
        if counts_anew([[machine.name for machine in stage.machines] for _, stage in named]):
            return {}
        return {name: own for name, own in places.items() if len(own) > 1}

    def machines_called(self, cell: Cell, among: list[Machine]) -> list[Machine]:
        """The machine with that name, or those of the stage with it."""
        groups = [(stage.name, stage.machines) for stage in self.stages]
        groups += [(machine.name, [machine]) for machine in among]
        name = groups[Names((n for n, _ in groups), "machine or stage", "the shop").find(cell)][0]
        owners = [
            stage.name
            for stage in self.stages
            if any(m.name == name and m in among for m in stage.machines)
        ]
        if len(owners) > 1 and key_of(name) in map(key_of, self.shared_machines()):
            return [machine for machine in among if key_of(machine.name) == key_of(name)]
        if len(owners) > 1:
            raise ValueError(f"{listed(owners)} each have a machine {name}; add a column Stage")
        return next(machines for each, machines in reversed(groups) if each == name)


def stages_of_machines(parts: list[Part]) -> dict[str, str]:
    """By a machine's plain name. Names that several stages use tell nothing."""
    found: dict[str, set[str]] = {}
    spellings: dict[str, str] = {}
    for part in parts:
        if stages := part.column(Role.STAGE):
            names = part.needed(Role.MACHINE).cells
            for name, stage in zip(names, map(text_of, filled_down(stages.cells)), strict=True):
                spelt = spellings.setdefault(plain(stage), stage)
                found.setdefault(plain(text_of(name)), set()).add(spelt)
    return {name: stages.pop() for name, stages in found.items() if len(stages) == 1}


def plant_of(
    routing: Routing,
    known_machines: KnownMachines,
    tables: tuple[list[Part], list[Part]],
    amounts: Amounts,
    options: Options,
) -> Plant:
    """``tables`` are those of machines and those of stages."""
    stages, columns = _stages_with_times(routing, known_machines)
    names = Names((stage.name for stage in stages), "stage", "the table of times")

    def stages_in(column: Column) -> list[Stage | None]:
        def stage_of(cell: Cell) -> Stage | None:
            name = cell if names.get(cell) is not None else heading_of(cell).name
            # The user may have picked some of the stages only.
            return None if options.stages and names.get(name) is None else stages[names.find(name)]

        return column.each(stage_of)

    lists = [part for part in tables[0] if part.column(Role.STAGE, Role.SPEED, Role.SHIFT)]
    for part in lists:
        _add_machines(part, stages_in, columns, amounts)
    for part in tables[1]:
        _describe_stages(part, stages_in(part.needed(Role.STAGE)), amounts)
    for (stage, _), (name, place) in columns.items():
        stage.machines.append(Machine(name, place))
    _complete(stages, known_machines, options, amounts.notes)
    plant = Plant(stages)
    for part in (part for part in tables[0] if part not in lists):
        _describe_machines(part, plant)
    return plant


def _stages_with_times(
    routing: Routing, known_machines: KnownMachines
) -> tuple[list[Stage], dict[tuple[Stage, str], tuple[str, int]]]:
    """The stages, and the name and the place of each machine that has times of its own."""
    stages: dict[str, Stage] = {}
    columns = {}
    staged = {plain(name) for name in known_machines.stage_of.values()}
    for place, title in enumerate(routing.places):
        owner = None if plain(title) in staged else known_machines.stage_of.get(plain(title))
        name, machine = routing.owners.get(title) or (owner or title, owner and title)
        stage = stages.setdefault(plain(name) if known_machines.stage_of else name, Stage(name))
        if machine:
            columns[stage, key_of(machine)] = machine, place
        else:
            stage.name, stage.place, stage.count = name, place, routing.counts[place]
    return list(stages.values()), columns


def _add_machines(
    part: Part,
    stages_in: Callable[[Column], list[Stage | None]],
    columns: dict[tuple[Stage, str], tuple[str, int]],
    amounts: Amounts,
) -> None:
    column = part.needed(Role.MACHINE)
    owners = part.column(Role.STAGE) or column
    owners.cells = filled_down(owners.cells)
    names, shifts = column.each(_name), _shifts(part)
    for row, (stage, speed) in enumerate(
        zip(stages_in(owners), _speeds(part, amounts), strict=True)
    ):
        if stage is None:
            continue
        name = names[row]
        if any(key_of(each.name) == key_of(name) for each in stage.machines):
            raise InputError(f"{column.place(row)}: {stage.name} has the machine {name!r} twice")
        _, place = columns.pop((stage, key_of(name)), (name, stage.place))
        if place is None:
            known = Names((name for name, _ in columns.values()), "machine", "the table of times")
            try:
                known.find(name)
            except ValueError as reason:
                raise InputError(f"{column.place(row)}: {reason}") from None
        stage.machines.append(Machine(name, place, speed, shifts[row], rows={id(part.table): row}))


def _describe_machines(part: Part, plant: Plant) -> None:
    """A table with only plugins' columns adds to machines that the book has already."""
    names = part.needed(Role.MACHINE)
    for row, machines in enumerate(
        names.each(lambda c: plant.machines_called(c, plant.machines()))
    ):
        for machine in machines:
            if machine.rows.setdefault(id(part.table), row) != row:
                raise InputError(f"{names.place(row)}: the machine {machine.name} is listed twice")


def _describe_stages(part: Part, stages: list[Stage | None], amounts: Amounts) -> None:
    size, names = len(stages), part.needed(Role.STAGE)
    waits = amounts.durations(column) if (column := part.column(Role.WAIT)) else [0] * size
    unbroken = column.each(_yes) if (column := part.column(Role.UNBROKEN)) else [False] * size
    speeds, shifts, counts = _speeds(part, amounts), _shifts(part), part.column(Role.MACHINES)
    for row, stage in enumerate(stages):
        if stage is None:
            continue
        if stages.index(stage) != row:
            raise InputError(f"{names.place(row)}: the stage {stage.name} is listed twice")
        stage.rows[id(part.table)] = row
        stage.wait, stage.unbroken = waits[row] or stage.wait, unbroken[row] or stage.unbroken
        stage.speed, stage.shift = speeds[row] or stage.speed, shifts[row] or stage.shift
        if counts and not is_skip(counts.cells[row]):
            count, counts.used = Count(counts.cells[row], counts.place(row)), True
            _refuse_another_count(stage, count.checked(stage.name), f"at {count.place}")
            stage.count = count


def _refuse_another_count(stage: Stage, number: int, where: str) -> None:
    if stage.count and stage.count.checked(stage.name) != number:
        raise InputError(
            f"{stage.count.place}: {stage.name} has {brief(stage.count.cell)} machines here, "
            f"but {number} {where}"
        )


def _complete(
    stages: list[Stage], known_machines: KnownMachines, options: Options, notes: list[str]
) -> None:
    """Give machines to the stages that list none, and the stage's speed and shift to each."""
    for stage in stages:
        cell = known_machines.counts.get(plain(stage.name))
        if options.machines is None and not is_skip(cell):
            count = Count(cell, "the list of stages")
            _refuse_another_count(stage, count.checked(stage.name), f"in {count.place}")
            stage.count = stage.count or count
    for stage in (stage for stage in stages if stage.machines):
        _refuse_another_count(stage, len(stage.machines), "are listed by name")
        stage.is_named, stage.count = True, Count(float(len(stage.machines)), "the machines")
    names, counts = [stage.name for stage in stages], [stage.count for stage in stages]
    numbers = _one_each(machine_counts(names, counts, known_machines.counts, options, notes), names)
    for stage, number in zip(stages, numbers, strict=True):
        if stage.machines and number != len(stage.machines):
            raise InputError(
                f"--machines gives {stage.name} {number}, but the file names its "
                f"{len(stage.machines)} machines; add or remove them there"
            )
        numbered = (Machine(f"{stage.name} {k + 1}", stage.place) for k in range(number))
        stage.machines = stage.machines or list(numbered)
        for machine in stage.machines:
            machine.speed, machine.shift = (
                machine.speed or stage.speed,
                machine.shift or stage.shift,
            )
    strangers = sorted(set(known_machines.counts) - set(map(plain, names)))
    if strangers and not options.stages:
        notes.append(f"the list of machines names {listed(strangers)}, which the times lack")


def _one_each(machines: int | Iterable[int], names: list[str]) -> tuple[int, ...]:
    return Instance([[1] * len(names)], machines, stages=names).machines


def _name(cell: Cell) -> str:
    if is_blank(cell):
        raise ValueError("the machine has no name")
    if label_of(cell) is Label.TOTAL:
        raise ValueError(
            f"{brief(cell)!r} looks like a total; delete the row, or rename the machine"
        )
    return text_of(cell)


def _yes(cell: Cell) -> bool:
    if (word := plain(text_of(cell))) and word not in _YES | _NO:
        raise ValueError(f"{brief(cell)!r} is neither yes nor no")
    return word in _YES


def _speeds(part: Part, amounts: Amounts) -> list[float]:
    """0 where none is given."""
    column = part.column(Role.SPEED)
    return amounts.numbers(column, 0, above_0=True) if column else [0] * len(part.table.rows)


def _shifts(part: Part) -> list[Source | None]:
    if (column := part.column(Role.SHIFT)) is None:
        return [None] * len(part.table.rows)
    return column.each(lambda cell: None if is_skip(cell) else (column, cell))
