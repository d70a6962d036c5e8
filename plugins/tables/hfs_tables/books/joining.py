"""One shop from the times and the other tables of the book."""

from collections.abc import Mapping
from typing import Literal, cast

import attrs
import numpy as np

import hfs_core
from hfs_core import InputError, Instance, Variant
from hfs_core.toolkit import Ints, Json
from hfs_tables.books import demands, progress, shifts, spans
from hfs_tables.books.added import Reading, claim_columns
from hfs_tables.books.amounts import Amounts
from hfs_tables.books.columns import Column
from hfs_tables.books.dates import NEEDS_A_START, Dates
from hfs_tables.books.orders import Orders, orders_of
from hfs_tables.books.parts import Kind, Part
from hfs_tables.books.plant import Plant, Stage, plant_of
from hfs_tables.books.rounding import Floats, Rounding, scale_of
from hfs_tables.books.setups import add_setups
from hfs_tables.books.unused import ignored, note_unused
from hfs_tables.cells import Sheet, brief, listed
from hfs_tables.interpreting.routing import KnownMachines, Routing
from hfs_tables.interpreting.times import UNIT_NAMES
from hfs_tables.numerals import SECONDS_IN
from hfs_tables.options import Options
from hfs_tables.roles import Role, unit_of
from hfs_tables.spelled_dates import is_date

_DATED = Kind.DOWNTIME, Kind.OVERTIME, Kind.PROGRESS
_MOMENTS = Role.DUE, Role.RELEASE, Role.DELIVERY, Role.READY, Role.DUE_FROM


@attrs.frozen
class Book:
    """``sheet`` holds the times. ``columns`` gathers all others as they are read."""

    sheet: Sheet
    routing: Routing
    known_machines: KnownMachines
    parts: list[Part]
    columns: list[Column] = attrs.field(factory=list)

    def of(self, kind: Kind) -> list[Part]:
        return [part for part in self.parts if part.kind is kind]


def shop_of(book: Book, options: Options, notes: list[str]) -> Instance:
    routing = book.routing
    orders = orders_of(routing, book.sheet, book.of(Kind.ORDERS), notes)
    others = [part for part in book.parts if part.kind not in (Kind.ORDERS, Kind.SETTINGS)]
    orders.columns[:] = ignored(orders.columns, options)
    # Leaving out the orders' Size must not take the Size from a plugin's own table.
    for part in (part for part in others if part.kind is not Kind.ADDED):
        part.columns[:] = ignored(part.columns, options)
    book.columns.extend(orders.columns + [c for part in others for c in part.columns])
    added = claim_columns(orders.columns, others, options)
    dated = [c for part in book.parts if part.kind in _DATED for c in part.columns]
    dated += [c for c in orders.columns if c.role in _MOMENTS]
    dated += [c for each in added if each.holds in ("date", "deadline") for c in added[each]]
    dates = Dates(options.start_date, options.dates, dated)
    amounts = Amounts(
        _unit(book, dates, notes), options.unit or routing.times.unit, options.decimal, notes
    )
    tables = book.of(Kind.MACHINES), book.of(Kind.STAGES)
    plant = plant_of(routing, book.known_machines, tables, amounts, options)
    counted = demands.quantities(orders, routing, amounts, options)
    said = _add_hours(book, plant, dates, amounts, options)
    if setups := add_setups(plant, book.of(Kind.SETUPS), orders, amounts, bool(options.stages)):
        said.append(f"setups {listed(setups)}")
    if routing.setups is not None:
        notes.append("the setup time of each operation is added to it once")

    own, rounding = _times_on_machines(routing, orders, plant, counted, amounts)
    shortest = np.column_stack([np.where(t > 0, t, t.max(axis=0)).min(axis=0) for t in own])
    roles = Role.RELEASE, Role.DUE, Role.DUE_FROM
    given = [demands.moments(orders, role, dates, amounts) for role in roles]
    moments = [rounding([time or 0 for time in each or ()]) for each in given]
    scale = scale_of(shortest, *moments)
    release, due, due_from = (
        own
        and [None if time is None else round(t * scale) for time, t in zip(own, ts, strict=True)]
        for own, ts in zip(given, (each.tolist() for each in moments), strict=True)
    )
    shop = Instance(
        (shortest * scale).round().astype(np.int64),
        [len(stage.machines) for stage in plant.stages],
        jobs=orders.names,
        stages=[stage.name for stage in plant.stages],
        clock=_clock(routing, amounts, dates),
        ticks_per_unit=scale,
        release=release and [max(time or 0, 0) for time in release],
        due=due,
        due_from=due_from,
        early_weights=demands.early_weights(orders, amounts),
        weights=demands.weights(orders, amounts, options),
        objective=options.objective,
        variant=_factory(plant, own, amounts, rounding),
        start=dates.start,
        details=orders.details(),
    )
    shop = Reading(shop, said, added, plant, amounts, dates, rounding).constrained(options)
    shop = _with_shared_machines(shop, plant, notes)
    if routing.setups is not None:
        shop = _with_setups_shown(shop, routing, orders, plant, amounts, rounding)
    if reports := book.of(Kind.PROGRESS):
        shop = progress.with_progress(shop, reports, dates, amounts)
    if rounding.example:
        notes.append(f"times with endless decimals are rounded up, such as {rounding.example}")
    note_unused(book.sheet, orders.columns, others, options, notes)
    if counted:
        said.insert(0, "the times are multiplied by the quantity")
    if said or book.parts or dates.start:
        notes.insert(0, _summary(book, shop, said))
    if shop.has_due and options.objective is None:
        named = orders.column(Role.DUE) or orders.column(Role.DELIVERY)
        title = (named and brief(named.heading)) or "of due dates"
        notes.append(
            f"the column {title} changes the plan only with an objective such as "
            "--objective tardiness"
        )
    return shop


def _unit(book: Book, dates: Dates, notes: list[str]) -> str | None:
    """The times' own, or a smaller one in which the other tables give theirs."""
    unit = book.routing.times.unit
    if dates.start is None:
        durations = book.of(Kind.SETUPS) + book.of(Kind.STAGES)
        stated = {unit_of(c.heading) for p in durations if not p.is_matrix for c in p.columns}
        least = unit and min(filter(None, {unit, *stated}), key=SECONDS_IN.__getitem__)
        if least == unit or book.routing.times.clock:
            return unit
        notes.append(
            f"the tables have different units; the results are in {UNIT_NAMES[str(least)]}"
        )
        return least
    if unit is None:
        raise InputError(
            "a plan with dates needs the unit of the times; give --unit min, h or s, "
            "or a Unit in a table of Settings"
        )
    if unit == "d" and book.of(Kind.SHIFTS):
        raise InputError(
            "the times are in days, which may be 24 hours or a shift; give them in hours"
        )
    return "s" if unit == "s" else "min"


def _clock(routing: Routing, amounts: Amounts, dates: Dates) -> Literal["h:mm", "h:mm:ss"] | None:
    if routing.times.clock or not dates.start:
        return routing.times.clock
    return "h:mm:ss" if amounts.unit == "s" else "h:mm"


def _add_hours(
    book: Book, plant: Plant, dates: Dates, amounts: Amounts, options: Options
) -> list[str]:
    """Opens and closes the machines, and says what was read."""
    said, tables = [], [part for part in book.of(Kind.SHIFTS) if part.table.rows]
    if tables and dates.start:
        hours = shifts.shifts_of(tables, dates.start, amounts)
        shifts.add_shifts(plant, hours, tables[0].sheet.called, options.no_shift, amounts.notes)
        said.append(f"{'shifts' if len(hours) > 1 else 'shift'} {listed(hours)}".strip())
    elif tables:
        _leave_out(tables, amounts.notes)
    elif named := next((each.shift[0] for each in plant.machines() if each.shift), None):
        amounts.notes.append(
            named.sheet.at("there is no table of shifts, so no machine ever closes")
        )
    for kind in Kind.DOWNTIME, Kind.OVERTIME:
        count = 0
        for part in book.of(kind):
            if dates.start is None and any(is_date(cell) for c in part.columns for cell in c.cells):
                _leave_out([part], amounts.notes)
            else:
                count += spans.add_spans(plant, part, dates, amounts)
        said += [f"{count} {kind.name.lower()}{'s' * (count > 1)}"] * bool(count)
    spans.point_out_lost_overtime(plant, amounts.notes)
    return said


def _leave_out(parts: list[Part], notes: list[str]) -> None:
    called = listed(part.sheet.called for part in parts)
    notes.append(f"the schedule does not use {called}, which needs a start; {NEEDS_A_START}")
    for column in (column for part in parts for column in part.columns):
        column.used = True


def _times_on_machines(
    routing: Routing,
    orders: Orders,
    plant: Plant,
    counted: tuple[list[float], list[bool]] | None,
    amounts: Amounts,
) -> tuple[list[Floats], Rounding]:
    """For each stage, ``[machine, order]``: one row only if its machines are alike."""
    work = _in_unit(routing.ticks, routing, orders, amounts)
    if counted:
        work[counted[1]] *= counted[0]
    once = (
        work * 0 if routing.setups is None else _in_unit(routing.setups, routing, orders, amounts)
    )
    exact = []
    for stage in plant.stages:
        kinds = [(each.place, each.speed or 1) for each in stage.machines]
        kinds = kinds[:1] if len(set(kinds)) == 1 else kinds
        exact.append(np.array([work[place] / speed + once[place] for place, speed in kinds]))
    shortest = min(times[times > 0].min(initial=np.inf) for times in exact)
    rounding = Rounding(min(shortest, 100), len(str(routing.times.scale)) - 1)
    return list(map(rounding, exact)), rounding


def _with_shared_machines(shop: Instance, plant: Plant, notes: list[str]) -> Instance:
    """A machine that serves several stages does one thing at a time, as a crew of one does."""
    crews: list[Json] = []
    for name, places in plant.shared_machines().items():
        stages = listed(shop.stages[stage] for stage, _ in places)
        if "crews" not in hfs_core.plugins().constraints:
            raise InputError(
                f"{stages} share the machine {name}, which needs the plugin hfs-crews; install it, "
                "or if these are different machines, give them different names"
            )
        notes.append(
            f"the stages {stages} share one machine, {name}, so it does one thing at a time; "
            "if these are different machines, give them different names"
        )
        during = ["both" if plant.stages[stage].setups else "work" for stage, _ in places]
        crews.append({"name": name, "size": 1, "machines": list(places), "during": during})
    if not crews:
        return shop
    kind = hfs_core.plugins().constraints["crews"]
    listed_crews = [each for each in shop.constraints if isinstance(each, kind)]
    crews[:0] = [
        crew for each in listed_crews for crew in cast(list[Json], each.to_data()["crews"])
    ]
    others = [each for each in shop.constraints if not isinstance(each, kind)]
    return shop.replace(constraints=[*others, kind.from_data({"crews": crews})])


def _with_setups_shown(
    shop: Instance,
    routing: Routing,
    orders: Orders,
    plant: Plant,
    amounts: Amounts,
    rounding: Rounding,
) -> Instance:
    """A routing's setups are part of the times. The plan shows them apart."""
    kind = hfs_core.plugins().constraints.get("included_setups")
    if kind is None or routing.setups is None or not routing.setups.any():
        return shop
    by_place = rounding.listed(_in_unit(routing.setups, routing, orders, amounts))
    places = [[cast(int, each.place) for each in stage.machines] for stage in plant.stages]
    times = [[by_place[p] for p in (own[:1] if len(set(own)) == 1 else own)] for own in places]
    return shop.with_constraints(kind.from_data({"setups": cast(Json, times)}))


def _in_unit(ticks: Ints, routing: Routing, orders: Orders, amounts: Amounts) -> Floats:
    """``[place, order]``, in the shop's unit."""
    unit = routing.times.unit
    factor = SECONDS_IN[unit] // SECONDS_IN[amounts.unit] if unit and amounts.unit else 1
    return ticks[orders.rows].T * float(factor) / routing.times.scale


def _factory(
    plant: Plant, own: list[Floats], amounts: Amounts, rounding: Rounding
) -> Variant | None:
    """None for a plain shop, which needs no further plugin."""
    stages = [
        _stage_data(stage, times, amounts, rounding)
        for stage, times in zip(plant.stages, own, strict=True)
    ]
    if not any(stages):
        return None
    if "factory" not in hfs_core.plugins().variants:
        raise InputError(
            "named machines, speeds, waits, setups and shifts need the plugin hfs-factory; "
            "install it, or leave those tables out with --ignore"
        )
    return hfs_core.plugins().variants["factory"].from_data({"stages": cast(Json, stages)})


def _stage_data(
    stage: Stage, times: Floats, amounts: Amounts, rounding: Rounding
) -> dict[str, object]:
    machines: list[dict[str, object]] = []
    for number, machine in enumerate(stage.machines):
        calendar = {
            "open": rounding.listed(machine.open),
            "closed": rounding.listed(machine.closed),
            "extra": machine.open and rounding.listed(machine.extra),
            "period": machine.open and shifts.WEEK // SECONDS_IN[str(amounts.unit)],
        }
        data: dict[str, object] = {
            "name": stage.is_named and machine.name,
            "calendar": _given(calendar),
        }
        if len(times) > 1:
            data["times"] = [time or None for time in rounding.listed(times[number])]
        machines.append(_given(data))
    setups = stage.setups and stage.setups._asdict() | {
        "first": rounding.listed(stage.setups.first),
        "between": rounding.listed(stage.setups.between),
    }
    lags = stage.wait and rounding.listed([stage.wait]) * times.shape[1]
    return _given(
        {
            "machines": any(machines) and machines,
            "setups": setups,
            "lags": lags,
            "unbroken": stage.unbroken,
        }
    )


def _given(data: Mapping[str, object]) -> dict[str, object]:
    return {key: value for key, value in data.items() if value}


def _summary(book: Book, shop: Instance, said: list[str]) -> str:
    parts = [Part(Kind.TIMES, book.sheet, 0), *book.parts]
    tables = [
        part.sheet.short_name
        + f" as {part.name.lower()}" * (part.name.lower() not in part.sheet.title.lower())
        for part in sorted(parts, key=lambda part: list(Kind).index(part.kind))
    ]
    if shop.start:
        said = [f"the plan starts on {shop.start:%A} {shop.format_moment(0)}", *said]
    return "; ".join([f"read {listed(tables, 30)}"] * bool(book.parts) + said)
