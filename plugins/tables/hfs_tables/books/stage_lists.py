"""Tables of stages whose own headings do not tell what they are."""

from hfs_tables import vocabulary
from hfs_tables.books.parts import Kind, Part
from hfs_tables.books.recognising import kind_named
from hfs_tables.cells import Cell, Sheet, is_blank, text_of
from hfs_tables.declared import is_declared
from hfs_tables.finding.machine_lists import take_machine_list
from hfs_tables.interpreting.routing import KnownMachines, Routing
from hfs_tables.labels import heading_of, plain
from hfs_tables.numerals import whole_number
from hfs_tables.options import Options
from hfs_tables.roles import Role, role_of


def with_unknown_columns(sheet: Sheet, parts: list[Part]) -> Part | None:
    """A sheet named Stages that lists the orders' own columns. Its plugin may be missing."""
    if kind_named(sheet) is not Kind.STAGES or any(part.sheet is sheet for part in parts):
        return None
    firsts = [(at, row[0]) for at, row in enumerate(sheet.rows) if row and not is_blank(row[0])]
    top = next((at for at, cell in firsts if role_of(cell) is Role.STAGE), len(sheet.rows))
    stages = {plain(text_of(cell)) for at, cell in firsts if at > top}
    headings = (c for p in parts if p.kind is Kind.ORDERS for c in p.sheet.rows[p.top])
    is_about_them = stages and stages <= {plain(heading_of(cell).name) for cell in headings}
    return (
        Part(Kind.STAGES, sheet, top) if is_about_them and not take_machine_list(sheet)[1] else None
    )


def with_capacities(
    sheet: Sheet,
    routing: Routing,
    known: KnownMachines,
    parts: list[Part],
    options: Options,
    notes: list[str],
) -> Part | None:
    """A list of only stages and capacities counts machines, unless the book speaks against it."""
    counts = take_machine_list(sheet)[1]
    headers = ([cell for cell in row if not is_blank(cell)] for row in sheet.rows[:40] if counts)
    top = next((at for at, row in enumerate(headers) if _is_in_doubt(row)), None)
    if top is None:
        return None
    stated = _stated_counts(routing, known)
    numbers = {stage: whole_number(cell) for stage, cell in counts.items()}
    stages = {plain(known.stage_of.get(plain(place), place)) for place in routing.places}
    of_orders = [routing.table.header[c] for c in routing.spare]
    of_orders += [c for p in parts if p.kind is Kind.ORDERS for c in p.sheet.rows[p.top]]
    heading = [cell for cell in sheet.rows[top] if not is_blank(cell)][1]
    readers = (each for each in options.added if is_declared(heading, each.columns, "Stages"))
    has_company = any(is_declared(c, each.columns, "Orders") for each in readers for c in of_orders)
    if (
        options.size
        or any(not count or stated.get(stage, count) != count for stage, count in numbers.items())
        or (not stages <= set(numbers) and (has_company or stated))
    ):
        return Part(Kind.STAGES, sheet, top)
    notes.append(
        sheet.at(
            f"{text_of(heading)} is read as the number of machines. "
            "If it is what one machine holds, add a column Machines"
        )
    )
    return None


def _is_in_doubt(header: list[Cell]) -> bool:
    is_a_list = len(header) == 2 and role_of(header[0]) is Role.STAGE
    return (
        is_a_list
        and plain(text_of(header[1])).startswith(vocabulary.CAPACITY_STEMS)
        and not role_of(header[1])
    )


def _stated_counts(routing: Routing, known: KnownMachines) -> dict[str, int]:
    """The machines of each stage, as the times and the table of machines give them."""
    pairs = zip(routing.places, routing.counts, strict=True)
    stated = {plain(place): count.checked(place) for place, count in pairs if count}
    owners = [plain(stage) for stage in known.stage_of.values()]
    owners = owners or [plain(stage) for stage, _ in routing.owners.values()]
    return stated | {stage: owners.count(stage) for stage in owners}
