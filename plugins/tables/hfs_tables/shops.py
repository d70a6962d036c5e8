"""Reading a shop: which sheet holds the times, and which the other tables of an order book."""

from typing import Any

import attrs

from hfs_core import InputError, Instance, Source, notice, plugins
from hfs_tables.attempts import Attempt, attempt, is_a_summary
from hfs_tables.book_columns import BookColumns
from hfs_tables.books.joining import Book, shop_of
from hfs_tables.books.parts import Kind, Part, kind_named, recognised
from hfs_tables.books.plant import stages_of_machines
from hfs_tables.books.settings import with_settings
from hfs_tables.books.stage_lists import with_capacities, with_unknown_columns
from hfs_tables.books.unused import NEEDS_A_PLUGIN, is_ignored
from hfs_tables.cells import NoTableError, Sheet, listed, text_of
from hfs_tables.claim import WORKBOOK_SUFFIXES, claim
from hfs_tables.decoding import sheets_of
from hfs_tables.finding.machine_lists import take_machine_list
from hfs_tables.interpreting.routing import KnownMachines, Routing
from hfs_tables.labels import heading_of, plain
from hfs_tables.options import Options
from hfs_tables.roles import Role, role_of


def read_shop(source: Source, **given: Any) -> Instance:
    options = Options.checked(given)
    return _read(sheets_of(source, options.encoding), options)


def read_parts(sources: list[Source], **given: Any) -> Instance:
    options, sheets = Options.checked(given), []
    for source in sources:
        try:
            found = sheets_of(source, options.encoding)
        except InputError as error:
            raise InputError(f"{source.path.name}: {error}") from error
        sheets += [attrs.evolve(sheet, file=source.path.name) for sheet in found]
    return _read(sheets, options)


def is_part(source: Source) -> bool:
    """A plan that was written into the book's folder is no part of the book."""
    if source.suffix not in (".csv", ".tsv", ".txt", *WORKBOOK_SUFFIXES) or not claim(source):
        return False
    try:
        sheets = sheets_of(source, "latin-1" if source.text is None else None)
    except InputError:
        return True
    headings = [set(map(role_of, sheet.rows[0][:30])) for sheet in sheets if sheet.rows]
    of_a_plan = {Role.ORDER, Role.STAGE, Role.MACHINE, Role.FROM}
    return not any(map(is_a_summary, sheets)) and not any(map(of_a_plan.issubset, headings))


def _read(sheets: list[Sheet], options: Options) -> Instance:
    notes: list[str] = []
    options = attrs.evolve(options, added=tuple(plugins().gather("hfs_book_columns", BookColumns)))
    chosen = None if options.sheet is None else sheets[_index_of(options.sheet, sheets)]
    sheets = [each for each in sheets if not is_ignored(options, each.title, each.file)]
    parts = [
        p for each in sheets if each is not chosen and (p := recognised(each, options.declared))
    ]
    parts = [part for part in parts if len(sheets) > 1 or part.kind is Kind.ORDERS]
    parts += [p for s in sheets if s is not chosen and (p := with_unknown_columns(s, parts))]
    left_out = _left_out(parts, notes)
    parts = [part for part in parts if part not in left_out]
    sheets = [each for each in sheets if not any(each is part.sheet for part in left_out)]
    for part in parts:
        if part.kind is Kind.SETTINGS:
            options = with_settings(options, part, notes)
    apart = {id(part.sheet) for part in parts if part.kind is not Kind.ORDERS}
    others = [each for each in sheets if id(each) not in apart]
    lists = [take_machine_list(each) for each in others]
    known_machines = KnownMachines(
        {stage: count for _, counts in lists for stage, count in counts.items()},
        stages_of_machines([part for part in parts if part.kind is Kind.MACHINES]),
    )
    orders = [part for part in parts if part.kind is Kind.ORDERS]
    attempts = _attempts([chosen] if chosen else others, orders, known_machines, options)
    sheet, taken = _the_one_with_times(attempts, orders)
    if isinstance(routing := taken.outcome, InputError):
        raise InputError(sheet.at(routing))
    parts = [p for p in parts if p.sheet is not sheet and not _has_times_too(p, routing)]
    for each in (each for each in others if each is not sheet):
        parts += filter(
            None, [with_capacities(each, routing, known_machines, parts, options, notes)]
        )
    read = {id(sheet), *(id(part.sheet) for part in parts)}
    apart = {id(part.sheet) for part in parts if part.kind is Kind.STAGES}
    counts = [own for each, (_, own) in zip(others, lists, strict=True) if id(each) not in apart]
    counts.append(take_machine_list(sheet)[1])
    known_machines = known_machines._replace(
        counts={k: v for own in counts for k, v in own.items()}
    )
    left = [rest for each, (rest, _) in zip(others, lists, strict=True) if id(each) not in read]
    notes += _which_sheets(sheet, left, attempts) + taken.notes
    try:
        return shop_of(Book(sheet, routing, known_machines, parts), options, notes)
    finally:
        # They often explain an error too.
        for note in notes:
            notice(note)


def _left_out(parts: list[Part], notes: list[str]) -> list[Part]:
    shown, found = {part.name for part in parts if not part.sheet.hidden}, []
    for part in parts:
        if part.kind is Kind.SPANS:
            found.append(part)
            notes.append(
                f"the schedule does not use {part.sheet.called}. If its dates close machines, "
                "name it Downtime; if they open machines, name it Overtime"
            )
        elif part.sheet.hidden and part.name in shown:
            found.append(part)
            notes.append(f"the hidden {part.sheet.called} is left out; unhide it to use it")
        elif part.sheet.hidden:
            notes.append(f"the hidden {part.sheet.called} is used; --ignore leaves it out")
    return found


def _index_of(wanted: str, sheets: list[Sheet]) -> int:
    names = [sheet.title for sheet in sheets]
    if names == [""]:
        raise InputError("--sheet is for workbooks, and this is text")
    numbers = [str(number) for number in range(1, len(names) + 1)]
    for spellings, name in (
        (names, wanted),
        ([*map(plain, names)], plain(wanted)),
        ([sheet.file for sheet in sheets], wanted),
        (numbers, wanted),
    ):
        if name in spellings:
            return spellings.index(name)
    raise InputError(f"there is no sheet {wanted!r}; the workbook has {listed(names, 30)}")


def _attempts(
    sheets: list[Sheet], orders: list[Part], known_machines: KnownMachines, options: Options
) -> list[tuple[Sheet, Attempt]]:
    """A table of orders is tried only where it may be the one with the times."""
    of_orders = {id(part.sheet) for part in orders}
    tried = [(s, attempt(s, known_machines, options)) for s in sheets if id(s) not in of_orders]
    best = [each for sheet, each in tried if _merit(sheet, each) >= (True, True, True)]
    routings = [each.outcome for each in best if isinstance(each.outcome, Routing)]
    for part in (part for part in orders if any(part.sheet is sheet for sheet in sheets)):
        if not best or any(_has_times_too(part, routing) for routing in routings):
            tried.append((part.sheet, attempt(part.sheet, known_machines, options)))
    return sorted(tried, key=lambda each: [id(sheet) for sheet in sheets].index(id(each[0])))


def _has_times_too(part: Part, routing: Routing) -> bool:
    """As the sheet of another week has."""
    headings = {plain(heading_of(text_of(cell)).name) for cell in part.sheet.rows[part.top][:300]}
    return part.kind is Kind.ORDERS and not headings.isdisjoint(map(plain, routing.places))


def _merit(sheet: Sheet, tried: Attempt) -> tuple[bool, ...]:
    named = kind_named(sheet)
    return (
        not isinstance(tried.outcome, NoTableError),
        tried.substantial or named is Kind.TIMES,
        not sheet.hidden,
        named not in (Kind.SETUPS, Kind.SHIFTS, Kind.DOWNTIME, Kind.SETTINGS),
        # With the columns of a plugin that is missing, a table of stages looks like times.
        named is not Kind.STAGES,
    )


def _the_one_with_times(
    attempts: list[tuple[Sheet, Attempt]], orders: list[Part]
) -> tuple[Sheet, Attempt]:
    """A sheet with a mistake in its table counts too, or a typing error would switch sheets."""
    merits = [_merit(*each) for each in attempts]
    best = [each for each, merit in zip(attempts, merits, strict=True) if merit == max(merits)]
    if not best or isinstance(best[0][1].outcome, NoTableError):
        if orders:
            raise InputError(
                orders[0].sheet.at(
                    "this is a list of orders, with no times. Add a column for each stage, or give "
                    "a table with each product's times too; hfs template writes an example"
                )
            )
        if len(attempts) == 1:
            return attempts[0]
        reasons = (f"{sheet.name or sheet.file} ({_reason(each)})" for sheet, each in attempts)
        raise InputError(f"no sheet holds a table of times: {listed(reasons) or 'there is none'}")
    if len(best) > 1:
        names = listed((sheet.name or sheet.file for sheet, _ in best), 30)
        raise InputError(f"several sheets hold a table of times: {names}. Choose one with --sheet")
    return best[0]


def _reason(tried: Attempt) -> str:
    return str(tried.outcome).removeprefix("no table of times was found: ").split(";")[0]


def _which_sheets(
    taken: Sheet, left: list[Sheet], attempts: list[tuple[Sheet, Attempt]]
) -> list[str]:
    """Notes on the sheets that hold something and are not used."""
    rivals = {s.called for s, each in attempts if each.substantial or s.refusal or s.hidden}
    rivals &= {s.called for s, each in attempts if not isinstance(each.outcome, NoTableError)}
    passed = [
        (each.name or each.file) + (" (too large)" if each.refusal else " (hidden)" * each.hidden)
        for each in left
        if each.called in rivals
    ]
    notes = []
    note = f"the times are from the {'hidden ' * taken.hidden}sheet {taken.name or taken.file}"
    if passed or taken.hidden:
        notes.append(note + f", not {listed(passed)}; --sheet picks another" * bool(passed))
    for sheet in (each for each in left if any(map(any, each.rows))):
        if (kind := kind_named(sheet)) not in (None, Kind.TIMES) and kind:
            notes.append(
                f"the schedule does not use {sheet.called}. A table of {kind.name.lower()} "
                f"has the headings {kind.value}" + f". {NEEDS_A_PLUGIN}" * (kind is Kind.STAGES)
            )
        elif sheet.called not in rivals:
            notes.append(f"the schedule does not use {sheet.called}")
    return notes
