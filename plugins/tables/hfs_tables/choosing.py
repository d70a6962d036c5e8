"""Which of a file's tables holds the times."""

from hfs_core import InputError
from hfs_tables import vocabulary
from hfs_tables.books.columns import Names
from hfs_tables.books.parts import Kind, Part
from hfs_tables.books.recognising import kind_named
from hfs_tables.books.unused import NEEDS_A_PLUGIN
from hfs_tables.cells import NoTableError, Sheet, listed, text_of
from hfs_tables.deciding import Attempt, attempt, brief_reason
from hfs_tables.finding.sizes import Sizes
from hfs_tables.interpreting.routing import KnownMachines, Routing
from hfs_tables.labels import heading_of, plain, unit_named, words_of
from hfs_tables.layouts.proposal import PROOF, SIGN
from hfs_tables.numerals import is_word
from hfs_tables.options import Options
from hfs_tables.roles import has_word

_NOT_TIMES = " ".join(
    (
        *(vocabulary.MEASURE, vocabulary.NEVER_A_STAGE, vocabulary.QUANTITY),
        *(vocabulary.WAIT, vocabulary.RELEASE, vocabulary.SETUP),
    )
)


def attempts_on(
    sheets: list[Sheet],
    orders: list[Part],
    known: KnownMachines,
    sizes: Sizes | None,
    options: Options,
) -> dict[int, Attempt]:
    """By the sheets' ``id``. A table of orders is tried only where it may have the times."""
    of_orders = {id(part.sheet): part for part in orders}
    tried = {id(s): attempt(s, known, sizes, options) for s in sheets if id(s) not in of_orders}
    best = [each.outcome for each in tried.values() if _merit(each) >= (True, True, True)]
    for sheet in (sheet for sheet in sheets if id(sheet) in of_orders):
        part = of_orders[id(sheet)]
        routings = [each for each in best if isinstance(each, Routing)]
        is_served = len(routings) < len(best) or any(_names_its_rows(part, r) for r in routings)
        if not is_served or any(has_times_too(part, routing) for routing in routings):
            tried[id(sheet)] = attempt(sheet, known, sizes, options)
    return {id(sheet): tried[id(sheet)] for sheet in sheets if id(sheet) in tried}


def _names_its_rows(part: Part, routing: Routing) -> bool:
    known = Names(routing.jobs, "", "")
    cells = (cell for row in part.sheet.rows[part.top + 1 :][:50] for cell in row[:30] if cell)
    by_number = all(name.isdecimal() for name in routing.jobs[:50])
    return any(known.get(cell) is not None for cell in cells if by_number or is_word(cell))


def has_times_too(part: Part, routing: Routing) -> bool:
    """As the sheet of another week has."""
    headings = {plain(heading_of(text_of(cell)).name) for cell in part.sheet.rows[part.top][:300]}
    return part.kind is Kind.ORDERS and not headings.isdisjoint(map(plain, routing.places))


def _merit(tried: Attempt) -> tuple[bool, ...]:
    sheet, named = tried.sheet, kind_named(tried.sheet)
    return (
        not isinstance(tried.outcome, NoTableError),
        tried.substantial or named is Kind.TIMES,
        not sheet.hidden,
        named not in (Kind.SETUPS, Kind.SHIFTS, Kind.DOWNTIME, Kind.SETTINGS),
        # With the columns of a plugin that is missing, a table of stages looks like times.
        named is not Kind.STAGES,
    )


def _by_title(sheet: Sheet) -> int:
    """1 if its title says times or minutes, -1 if it says something else, such as energy."""
    if has_word(sheet.title, _NOT_TIMES):
        return -1
    has_unit = any(
        len(word) > 2 and unit_named(word) in ("s", "min", "h") for word in words_of(sheet.title)
    )
    return int(has_unit or kind_named(sheet) is Kind.TIMES)


def _is_like(other: Attempt, likely: Attempt) -> bool:
    """Whether it has the same stages, as the table of another week would."""
    if isinstance(routing := likely.outcome, InputError):
        return False
    cells = {
        cell for r, row in enumerate(other.sheet.rows[:300]) for cell in row[: 300 if r < 40 else 3]
    }
    labels = {plain(heading_of(cell).name) for cell in cells if isinstance(cell, str)}
    return 2 * sum(plain(place) in labels for place in routing.places) >= len(routing.places)


def the_one_with_times(attempts: list[Attempt], orders: list[Part]) -> Attempt:
    """A table with a mistake in it counts too, or a typing error would switch tables."""
    most = max(map(_merit, attempts), default=())
    best = [each for each in attempts if _merit(each) == most]
    if not best or isinstance(best[0].outcome, NoTableError):
        if orders:
            raise InputError(
                orders[0].sheet.at(
                    "this is a list of orders, with no times. Add a column for each stage, or give "
                    "a table with each product's times too; hfs template writes an example"
                )
            )
        if len(attempts) == 1:
            return attempts[0]
        reasons = (
            f"{each.sheet.short_name} ({brief_reason(each.outcome)})"
            for each in attempts
            if isinstance(each.outcome, InputError)
        )
        raise InputError(f"no sheet holds a table of times: {listed(reasons) or 'there is none'}")
    # Customer orders or Stock parts may be the times all the same, if its labels say so.
    weight = max(each.weight for each in best)
    others = [each for each in best if _by_title(each.sheet) >= 0]
    if any(_by_title(each.sheet) > 0 or each.weight == weight >= SIGN for each in others):
        best = others
    titled = [each for each in best if _by_title(each.sheet) > 0]
    labelled = [each for each in best if each.weight >= SIGN]
    likely = titled or [each for each in labelled if each.weight >= PROOF and len(labelled) == 1]
    if len(likely) == 1 and not any(_is_like(e, likely[0]) for e in best if e is not likely[0]):
        return likely[0]
    if len(best) > 1:
        names = listed((each.sheet.short_name for each in best), 30)
        several = "tables could be the" if best[0].sheet.corner else "sheets hold a table of"
        raise InputError(f"several {several} times: {names}. Choose one with --sheet")
    return best[0]


def notes_on_the_rest(taken: Sheet, left: list[Sheet], attempts: list[Attempt]) -> list[str]:
    """Notes on the sheets that hold something and are not used."""
    rivals = {
        e.sheet.called for e in attempts if e.substantial or e.sheet.refusal or e.sheet.hidden
    }
    rivals &= {e.sheet.called for e in attempts if not isinstance(e.outcome, NoTableError)}
    passed = [
        each.short_name + (" (too large)" if each.refusal else " (hidden)" * each.hidden)
        for each in left
        if each.called in rivals
    ]
    notes, noun = [], "table" if taken.corner else "sheet"
    note = f"the times are from the {'hidden ' * taken.hidden}{noun} {taken.short_name}"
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
