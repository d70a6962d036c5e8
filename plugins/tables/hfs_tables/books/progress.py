"""The table Progress: when each order really started and ended at each stage."""

from hfs_core import InputError, Instance, Report, Reports
from hfs_tables import vocabulary
from hfs_tables.books.amounts import Amounts
from hfs_tables.books.columns import Names, key_of
from hfs_tables.books.dates import Dates
from hfs_tables.books.parts import Part
from hfs_tables.cells import Cell, is_blank, listed, text_of
from hfs_tables.interpreting.names import filled_down
from hfs_tables.labels import plain
from hfs_tables.roles import Role, has_word

_TIMES = (Role.ACTUAL_START, Role.FROM), (Role.ACTUAL_END, Role.TO), (Role.EXPECTED_END,)


def with_progress(shop: Instance, parts: list[Part], dates: Dates, amounts: Amounts) -> Instance:
    reports = [each for part in parts for each in _reports(shop, part, dates, amounts)]
    return shop.with_constraints(Reports(reports)) if reports else shop


def _reports(shop: Instance, part: Part, dates: Dates, amounts: Amounts) -> list[Report]:
    if not part.table.rows:
        return []
    columns = [part.column(*roles) for roles in _TIMES]
    if not any(columns):
        part.needed(Role.ACTUAL_END)
    none = [None] * len(part.table.rows)
    times = [dates.moments(each, amounts, end_of_day=False) if each else none for each in columns]
    rows = [row for row, own in enumerate(zip(*times, strict=True)) if own != (None,) * 3]
    places = _places(shop, part, rows)
    return [
        Report._make((job, shop.stages[stage], *(_rounded(each[row]) for each in times), machine))
        for row, job, (stage, machine) in zip(rows, _jobs(shop, part, rows), places, strict=True)
    ]


def _rounded(time: float | None) -> float | None:
    return time and round(time, 6)


def _jobs(shop: Instance, part: Part, rows: list[int]) -> list[str]:
    """An order that is not in the book may have been finished and deleted, so it is no error."""
    order = part.column(Role.ORDER, Role.PRODUCT) or part.needed(Role.ORDER)
    product = part.column(Role.PRODUCT)
    line = next((c for c in part.columns if has_word(c.heading, vocabulary.LINE)), None)
    more = [each for each in (product, line) if each and each is not order]
    order.cells = filled_down(order.cells)
    texts = [each.each(text_of) for each in (order, *more)]
    known, found = Names(shop.jobs, "order", "the book"), []
    long_names = {
        plain(f"{name} {text}"): job
        for job, name in enumerate(shop.jobs)
        for text in shop.details.get(name, {}).values()
    }
    for row in rows:
        name, *parts = (each[row] for each in texts)
        if not name:
            raise InputError(f"{order.place(row)}: the report names no order")
        parts = list(filter(None, parts))
        spellings = [" ".join([name, *parts]), *(f"{name} {each}" for each in parts), name]
        job = next((at for each in spellings if (at := known.get(each)) is not None), None)
        # The order's other lines may have been deleted, so that it no longer needs a longer name.
        if job is not None and known.get(name) == job and not _has_all(shop, job, parts):
            job = None
        if job is None and not parts:
            job = long_names.get(plain(name))
        if job is None and not parts and (lines := _lines_of(name, shop)):
            raise InputError(
                f"{order.place(row)}: {name} has several lines; write one of {listed(lines)}"
            )
        found.append(" ".join([name, *parts[:1]]) if job is None else shop.jobs[job])
    return found


def _lines_of(order: str, shop: Instance) -> list[str]:
    return [job for job in shop.jobs if job.startswith(f"{order} ")]


def _has_all(shop: Instance, job: int, texts: list[str]) -> bool:
    details = {key_of(each) for each in shop.details.get(shop.jobs[job], {}).values()}
    return not details or details.issuperset(map(key_of, texts))


def _places(shop: Instance, part: Part, rows: list[int]) -> list[tuple[int, str | None]]:
    """Each row's stage and machine. A machine's name may stand for its stage."""
    machines = part.column(Role.MACHINE)
    stages = part.column(Role.STAGE) or machines or part.needed(Role.STAGE)
    known = Names(shop.stages, "stage", "the table of times")
    names = [
        Names(own, "machine", f"the stage {stage}")
        for stage, own in zip(shop.stages, shop.machine_names, strict=True)
    ]

    def stage_of(cell: Cell) -> int:
        owners = [stage for stage, own in enumerate(names) if own.get(cell) is not None]
        return owners[0] if known.get(cell) is None and len(owners) == 1 else known.find(cell)

    found: list[tuple[int, str | None]] = []
    for row, stage in zip(rows, stages.picked(rows).each(stage_of), strict=True):
        cell = machines.cells[row] if machines else ""
        if (
            not machines
            or is_blank(cell)
            or (names[stage].get(cell) is None and known.get(cell) == stage)
        ):
            found.append((stage, None))
            continue
        # B will do for Coating B.
        number = names[stage].get(f"{shop.stages[stage]} {text_of(cell)}")
        try:
            number = names[stage].find(cell) if number is None else number
        except ValueError as reason:
            raise InputError(f"{machines.place(row)}: {reason}") from None
        found.append((stage, shop.machine_names[stage][number]))
    for column in filter(None, (stages, machines)):
        column.used = True
    return found
