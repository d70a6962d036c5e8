"""Reading a shop: the steps from sheets of cells to one shop, and the statement of each table."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import attrs

from hfs_core import FilePart, InputError, Instance, Source, notice, plugins, state_reading
from hfs_tables.assigning import is_called, roles_in, with_roles
from hfs_tables.book_columns import BookColumns
from hfs_tables.books.joining import Book, shop_of
from hfs_tables.books.parts import Kind, Part
from hfs_tables.books.plant import stages_of_machines
from hfs_tables.books.recognising import kind_named, orders_by_their_names, recognised
from hfs_tables.books.settings import with_settings
from hfs_tables.books.stage_lists import with_capacities, with_unknown_columns
from hfs_tables.books.stating import state_columns, state_table
from hfs_tables.cells import Sheet, listed
from hfs_tables.checks import refuse_a_table_of_routes
from hfs_tables.choosing import attempts_on, has_times_too, notes_on_the_rest, the_one_with_times
from hfs_tables.claim import WORKBOOK_SUFFIXES, claim
from hfs_tables.deciding import Attempt, brief_reason, is_a_summary
from hfs_tables.decoding import sheets_of
from hfs_tables.finding.blocks import tables_on
from hfs_tables.finding.machine_lists import take_machine_list
from hfs_tables.finding.sizes import Sizes, stated_sizes
from hfs_tables.interpreting.routing import KnownMachines, Routing
from hfs_tables.options import Options
from hfs_tables.roles import Role, role_of
from hfs_tables.statement import BY_THE_USER, IGNORE, Statement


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
    added = tuple(plugins().gather("hfs_book_columns", BookColumns))
    reader = _Reader(attrs.evolve(options, added=added))
    try:
        return reader.shop_of(sheets)
    finally:
        state_reading(reader.stated())
        # They often explain an error too.
        for note in reader.notes:
            notice(note)


@attrs.define
class _Reader:
    """``parts`` are the ``tables`` that their headings give away. The times are among the rest."""

    options: Options
    notes: list[str] = attrs.field(factory=list)
    tables: list[Sheet] = attrs.field(factory=list)
    parts: list[Part] = attrs.field(factory=list)
    book: Book | None = None
    is_complete: bool = False
    _statements: dict[str, Statement] = attrs.field(factory=lambda: defaultdict(Statement))

    def shop_of(self, sheets: list[Sheet]) -> Instance:
        tables = self._assigned([table for sheet in sheets for table in self._split(sheet)])
        chosen = self._chosen(sheets, tables)
        tables = self._recognise(tables, chosen)
        self.book = self._book(tables, chosen)
        shop = shop_of(self.book, self.options, self.notes)
        self.is_complete = True
        return shop

    def stated(self) -> Iterator[FilePart]:
        for part in self.parts:
            state_table(part, self._statements[part.sheet.called], self.is_complete)
        if self.book:
            state_columns(self.book.columns, self._statements, self.is_complete)
        for table in self.tables:
            yield from self._statements[table.called].parts(table)

    def _take(self, table: Sheet, role: str, reason: str) -> None:
        self._statements[table.called].take("table", role, reason)

    def _split(self, sheet: Sheet) -> list[Sheet]:
        """Matrices of setups stand under each other as one table. So does a plan's summary."""
        if is_a_summary(sheet):
            return [sheet]
        tables = tables_on(sheet)
        is_whole = len(tables) == 1 or self.options.header is not None
        return [sheet] if is_whole or kind_named(sheet) is Kind.SETUPS else tables

    def _assigned(self, tables: list[Sheet]) -> list[Sheet]:
        """The tables with the user's roles, and without those that the user has left out."""
        roles, rest = dict[str, str](), []
        self.tables = tables
        for table in tables:
            if (own := roles_in(table)) is None:
                rest.append(table)
            else:
                roles |= own
                self._take(table, "columns", "its headings are Column and Role")
        roles |= self.options.columns
        rest, self.options = with_roles(rest, attrs.evolve(self.options, columns=roles))
        kept = []
        for table in rest:
            if table.role == IGNORE or any(is_called(table, n) for n in self.options.ignore or ()):
                self._take(table, IGNORE, BY_THE_USER)
            else:
                kept.append(table)
        return kept

    def _chosen(self, sheets: list[Sheet], tables: list[Sheet]) -> list[Sheet]:
        """The tables among which the user says that the times are."""
        if (wanted := self.options.sheet) is None:
            return [table for table in tables if table.role == "times"]
        exact = [table for table in tables if wanted == table.name]
        if found := exact or [table for table in tables if is_called(table, wanted)]:
            return found
        if len(tables) == 1 and not tables[0].title:
            raise InputError("--sheet is for workbooks, and this is text")
        for number, sheet in enumerate(sheets, 1):
            own = [t for t in tables if (t.file, t.name) == (sheet.file, sheet.name)]
            if wanted == str(number) and own:
                return own
        names = listed((table.short_name for table in tables), 30)
        raise InputError(f"there is no sheet {wanted!r}; the workbook has {names}")

    def _recognise(self, tables: list[Sheet], chosen: list[Sheet]) -> list[Sheet]:
        """Finds the parts, and gives the tables that may hold the times."""
        free = [t for t in tables if len(chosen) > 1 or not any(t is each for each in chosen)]
        parts = [part for table in free if (part := recognised(table, self.options.declared))]
        parts = [part for part in parts if len(tables) > 1 or part.kind is Kind.ORDERS]
        parts += [part for table in free if (part := with_unknown_columns(table, parts))]
        if len(tables) > 1 and not any(part.kind is Kind.ORDERS for part in parts):
            unknown = [t for t in tables if not any(part.sheet is t for part in parts)]
            for table in (t for t in free if any(t is each for each in unknown)):
                others = [each for each in unknown if each is not table]
                parts += filter(None, [orders_by_their_names(table, others)])
        shown = {part.name for part in parts if not part.sheet.hidden}
        self.parts = [part for part in parts if self._is_used(part, shown)]
        for part in self.parts:
            if part.kind is Kind.SETTINGS:
                self.options = with_settings(self.options, part, self.notes)
        apart = {id(p.sheet) for p in parts if p.kind is not Kind.ORDERS or p not in self.parts}
        return [table for table in tables if id(table) not in apart]

    def _is_used(self, part: Part, shown: set[str]) -> bool:
        called = part.sheet.called
        if part.kind is Kind.SPANS:
            self._take(part.sheet, IGNORE, "nothing says whether its dates close or open machines")
            self.notes.append(
                f"the schedule does not use {called}. If its dates close machines, "
                "name it Downtime; if they open machines, name it Overtime"
            )
            return False
        if part.sheet.hidden and part.name in shown:
            self._take(part.sheet, IGNORE, f"it is hidden, and another table is {part.name}")
            self.notes.append(f"the hidden {called} is left out; unhide it to use it")
            return False
        if part.sheet.hidden:
            self.notes.append(f"the hidden {called} is used; --ignore leaves it out")
        return True

    def _book(self, tables: list[Sheet], chosen: list[Sheet]) -> Book:
        lists = {id(table): take_machine_list(table) for table in tables}
        known = KnownMachines(
            {stage: count for _, counts in lists.values() for stage, count in counts.items()},
            stages_of_machines([part for part in self.parts if part.kind is Kind.MACHINES]),
        )
        sizes = stated_sizes(tables)
        candidates = [t for t in tables if not chosen or any(t is each for each in chosen)]
        sheet, routing, attempts = self._times(candidates, tables, known, sizes)
        self.parts = [part for part in self.parts if not has_times_too(part, routing)]
        for table in (table for table in tables if table is not sheet):
            part = with_capacities(table, routing, known, self.parts, self.options, self.notes)
            self.parts += filter(None, [part])
        used = {id(sheet), *(id(part.sheet) for part in self.parts)}
        of_stages = {id(part.sheet) for part in self.parts if part.kind is Kind.STAGES}
        counts = {
            k: v for at, (_, own) in lists.items() if at not in of_stages for k, v in own.items()
        }
        known = known._replace(counts=counts | lists[id(sheet)][1])
        for table in (t for t in tables if lists[id(t)][1] and id(t) not in used):
            self._take(table, "stages", "it lists stages and their machines")
        if sizes and self._use_sizes(sizes, routing, known) and sizes.sheet is not sheet:
            used.add(id(sizes.sheet))
        left = [rest for at, (rest, _) in lists.items() if at not in used]
        self.notes += (
            notes_on_the_rest(sheet, left, attempts) + self._statements[sheet.called].notes
        )
        return Book(sheet, routing, known, self.parts)

    def _times(
        self,
        candidates: list[Sheet],
        tables: list[Sheet],
        known: KnownMachines,
        sizes: Sizes | None,
    ) -> tuple[Sheet, Routing, list[Attempt]]:
        orders = [part for part in self.parts if part.kind is Kind.ORDERS]
        tried = attempts_on(candidates, orders, known, sizes, self.options)
        attempts = list(tried.values())
        for table in tables:
            outcome = tried[id(table)].outcome if id(table) in tried else None
            why = (
                brief_reason(outcome)
                if isinstance(outcome, InputError)
                else "another table may hold the times"
            )
            self._take(table, IGNORE, why)
            for other in (other for other in tables if other is not table):
                if isinstance(outcome, Routing):
                    refuse_a_table_of_routes(other, outcome)
        try:
            taken = the_one_with_times(attempts, orders)
        except InputError:
            self._statements.update({each.sheet.called: each.statement for each in attempts})
            raise
        sheet = next(table for table in candidates if tried.get(id(table)) is taken)
        self._statements[sheet.called] = taken.statement
        self.parts = [part for part in self.parts if part.sheet is not sheet]
        if isinstance(taken.outcome, InputError):
            raise InputError(sheet.at(taken.outcome))
        return sheet, taken.outcome, attempts

    def _use_sizes(self, sizes: Sizes, routing: Routing, known: KnownMachines) -> bool:
        """Whether all that they say is used: the machines only where nothing else counts them."""
        statement = self._statements[sizes.sheet.called]
        if statement.role_of("table") == IGNORE:
            statement.take("table", "sizes", "it states the shop's sizes")
        for what, row in sizes.rows.items():
            statement.take(f"row {row + 1}", "size", f"it states the number of {what}")
        is_counted = any(routing.counts) or any(known) or routing.owners or self.options.machines
        if not sizes.machines or is_counted or any(p.kind is Kind.STAGES for p in self.parts):
            return False
        self.options = attrs.evolve(self.options, machines=sizes.machines)
        self.notes.append(sizes.sheet.at(f"every stage has {sizes.machines} machines"))
        return sum(map(any, sizes.sheet.rows)) <= len(sizes.rows) + 1
