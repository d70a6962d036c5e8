"""Setups between families, from a list of changes or from a from-to matrix."""

from collections import Counter
from collections.abc import Iterator
from typing import Literal, NamedTuple

import numpy as np

from hfs_core import InputError
from hfs_tables import vocabulary
from hfs_tables.books.amounts import Amounts
from hfs_tables.books.columns import Column, Names, key_of, nearest
from hfs_tables.books.orders import Orders
from hfs_tables.books.parts import ABOUT_ORDERS, Part
from hfs_tables.books.plant import Plant, Setups, Stage
from hfs_tables.books.rounding import Floats
from hfs_tables.cells import Cell, assigned_role, brief, is_blank, listed, text_of
from hfs_tables.interpreting.names import filled_down
from hfs_tables.labels import Label, continues_series, heading_of, label_of, plain, words_of
from hfs_tables.numerals import is_skip, is_word
from hfs_tables.roles import Role, has_word, unit_of

ANY, START = "*", "start"
_MOST_FAMILIES = 5_000
_LIKE_A_TYPO = 0.75
_NO_FAMILY = "(none)"
_NAME_THE_COLUMN = 'If their orders are all finished, name the column with --columns "NAME=family"'

Owner = Stage | Literal[False] | None


class Change(NamedTuple):
    """With no ``stage`` it holds at every one. Its time is in ``column`` at ``row``."""

    stage: Stage | None
    before: str
    after: str
    time: float
    column: Column
    row: int


def add_setups(
    plant: Plant, parts: list[Part], orders: Orders, amounts: Amounts, some_stages: bool
) -> list[str]:
    """Gives the stages their setups, and says for each what the families are."""
    changes = [
        change
        for part in parts
        for change in (_of_matrix if part.is_matrix else _of_list)(
            part, plant, amounts, some_stages
        )
    ]
    said: dict[str, list[str]] = {}
    everywhere = [each for each in changes if each.stage is None]
    shared = None
    for stage in plant.stages:
        own = [each for each in changes if each.stage is stage]
        if own or (everywhere and not shared):
            found = _setups(everywhere + own, changes, orders, amounts.notes)
            shared = shared if own else found
        elif shared:
            found = shared
        else:
            continue
        title, stage.setups = found
        said.setdefault(title, []).append(stage.name)
    return [f"by {title} at {listed(stages)}" for title, stages in said.items()]


def _stages_in(column: Column, plant: Plant, some_stages: bool) -> list[Owner]:
    """None for every stage, and False for one that the user has left out."""
    names = Names((stage.name for stage in plant.stages), "stage", "the table of times")

    def stage_of(cell: Cell) -> Owner:
        if names.get(cell) is None and (is_skip(cell) or plain(text_of(cell)) in (ANY, "all")):
            return None
        return not (some_stages and names.get(cell) is None) and plant.stages[names.find(cell)]

    return column.each(stage_of)


def _stage_named(plant: Plant, *texts: Cell) -> Stage | None:
    """The stage that a title such as ``Setups at Coating`` names."""
    for words in (f" {' '.join(words_of(text))} " for text in texts):
        found = [each for each in plant.stages if f" {' '.join(words_of(each.name))} " in words]
        if found:
            return max(found, key=lambda stage: len(stage.name))
    return None


def _titles(part: Part) -> list[Cell]:
    return [
        *(cell for row in part.sheet.rows[: part.top][::-1] for cell in row if cell),
        part.sheet.title,
    ]


def _family(cell: Cell) -> str:
    if is_blank(cell):
        raise ValueError("the family has no name; * stands for any")
    return text_of(cell)


def _of_list(part: Part, plant: Plant, amounts: Amounts, some_stages: bool) -> Iterator[Change]:
    befores, afters = (part.needed(role).each(_family) for role in (Role.FROM, Role.TO))
    named = part.column(Role.STAGE, Role.MACHINE)
    stages: list[Owner] = [_stage_named(plant, *_titles(part))] * len(befores)
    stages = _stages_in(named, plant, some_stages) if named else stages
    by_name = {plain(stage.name): stage for stage in plant.stages}
    owners = {c: by_name.get(plain(heading_of(c.heading).name)) for c in part.columns if not c.used}
    columns = [c for c, owner in owners.items() if owner]
    columns = columns or [part.column(Role.SETUP) or part.needed(Role.TIME)]
    for column in columns:
        for row, time in enumerate(amounts.durations(column)):
            stage = owners.get(column) or stages[row]
            if stage is not False and not is_blank(column.cells[row]):
                yield Change(stage, befores[row], afters[row], time, column, row)


def _of_matrix(part: Part, plant: Plant, amounts: Amounts, some_stages: bool) -> Iterator[Change]:
    """Several may stand under each other, each with its stage in a title or in its corner."""
    named = part.columns[0] if part.columns[0].role in (Role.STAGE, Role.MACHINE) else None
    named = named if named and _names_stages(named, plant) else None
    corner, *columns = part.columns[bool(named) :]
    titles, header = [corner.heading, *_titles(part)], [each.heading for each in columns]
    stage, stages = _stage_named(plant, *titles), {}
    for row, cells in enumerate(part.table.rows):
        times = cells[corner.index + 1 :]
        if times == header or all(map(is_blank, times)):
            stage = _stage_named(plant, *cells[: corner.index + 1]) or stage
        else:
            stages[row] = stage
    rows = list(stages)
    owners: list[Owner] = list(stages.values())
    if named:
        named.cells, named.used = filled_down(named.cells), True
        owners = _stages_in(named.picked(rows), plant, some_stages)
    befores, corner.used = corner.picked(rows).each(_family), True
    unit = next(filter(None, map(unit_of, titles)), "")
    for whole in (each for each in columns if not is_blank(each.heading)):
        column, whole.used = whole.picked(rows), True
        # A family named Day or H states no unit.
        for row, time in enumerate(amounts.durations(column, f"Time {unit}")):
            if (owner := owners[row]) is not False and not is_blank(column.cells[row]):
                yield Change(owner, befores[row], text_of(column.heading), time, column, row)


def _names_stages(column: Column, plant: Plant) -> bool:
    return _stage_named(plant, *column.cells[:1]) is not None


def _named_families(changes: list[Change]) -> dict[str, str]:
    names = dict.fromkeys(name for each in changes for name in (each.before, each.after))
    return {name: key for name in names if (key := key_of(name)) not in (ANY, START)}


def _setups(
    changes: list[Change], of_all_stages: list[Change], orders: Orders, notes: list[str]
) -> tuple[str, Setups]:
    """The title of the column with the families, and a stage's setups."""
    keys = _named_families(changes)
    # A stage whose rows name no family goes by the same column as the others.
    telling = changes if keys else of_all_stages
    title, cells = _families(telling, set((keys or _named_families(telling)).values()), orders)
    key_by_cell = {cell: key_of(cell) for cell in set(cells)}
    spellings: dict[str, str] = {}
    for cell in dict.fromkeys(cells):
        spellings.setdefault(key_by_cell[cell], cell or _NO_FAMILY)
    if len(spellings) > _MOST_FAMILIES:
        raise InputError(
            f"setups by {title} need more families than the limit of {_MOST_FAMILIES:,}"
        )
    _refuse_misspellings(changes, keys, spellings, title, orders)
    _compare_names(changes, keys, spellings, title, notes)
    # A machine may still be set up for an order that is finished, and no longer in the book.
    for name in dict.fromkeys(each.before for each in changes):
        if key_of(name) != START and len(spellings) < _MOST_FAMILIES:
            spellings.setdefault(key_of(name), name)
    index = {key: number for number, key in enumerate(spellings)}
    between, first = _tables(
        changes, {name: index.get(key) for name, key in keys.items()}, len(index)
    )
    family = [index[key_by_cell[cell]] for cell in cells]
    return title, Setups(list(spellings.values()), family, first, between)


def _families(changes: list[Change], named: set[str], orders: Orders) -> tuple[str, list[str]]:
    """Each order's family, from the column whose values the setups name most."""
    headings = {word for c in changes[0].column.table.header[:6] for word in words_of(c)}

    def merit(column: Column) -> tuple[int, bool, bool, bool]:
        values = {key_of(text_of(cell)) for cell in set(column.cells)}
        is_hinted = not column.role and not headings.isdisjoint(words_of(column.heading))
        is_a_family = has_word(column.heading, vocabulary.FAMILY) and not column.is_empty
        return (
            len(values & named),
            is_hinted,
            is_a_family and not named,
            column.role is Role.PRODUCT,
        )

    merits = {c: merit(c) for c in orders.columns if c.role not in ABOUT_ORDERS}
    best = max(merits, key=merits.__getitem__, default=None)
    of_names = len(named & set(map(key_of, orders.names)))
    if best and any(merits[best][: 1 if named else 4]) and merits[best][0] >= of_names:
        cells = best.each(text_of)
        return "order" if is_blank(best.heading) and cells == orders.names else best.title, cells
    if named and not of_names and _are_finished_orders(changes, orders):
        return "order", orders.names
    if named and not of_names and (likely := _likely_families(named, list(merits), orders)):
        return likely.title, likely.each(text_of)
    if named and not of_names:
        change = next(each for each in changes if {key_of(each.before), key_of(each.after)} & named)
        name = change.before if key_of(change.before) in named else change.after
        near = nearest(name, {text_of(cell) for c in merits for cell in set(c.cells)}, 0.5)
        raise InputError(
            f"{_row_of(change)}: no column of the orders holds {brief(name)!r}, or any other "
            "family of these setups. " + (f"Did you mean {near!r}?" if near else _NAME_THE_COLUMN)
        )
    return "order", orders.names


def _are_finished_orders(changes: list[Change], orders: Orders) -> bool:
    """Whether the setups are between orders that are no longer in the book."""
    finished = set() if orders.by_product else set(map(key_of, orders.not_ordered))
    return all(
        key in finished or any(continues_series(name, order) for order in orders.names[:20])
        for name, key in _named_families(changes).items()
    )


def _likely_families(named: set[str], columns: list[Column], orders: Orders) -> Column | None:
    """All orders of the named families may be finished, and no longer in the book."""
    if named & set(map(key_of, orders.not_ordered)):
        return orders.column(Role.PRODUCT)
    texts = [c for c in columns if not c.role and any(map(is_word, c.cells))]
    likely = [c for c in columns if has_word(c.heading, vocabulary.FAMILY) and not c.is_empty]
    likely = [c for c in likely if assigned_role(c.heading)] or likely
    likely = likely or [c for c in texts if label_of(c.heading) is Label.UNKNOWN]
    return likely[0] if len(likely) == 1 else None


def _row_of(change: Change) -> str:
    column = change.column
    return column.sheet.at(column.table.row_place(column.rows[change.row]))


def _refuse_misspellings(
    changes: list[Change], keys: dict[str, str], ordered: dict[str, str], title: str, orders: Orders
) -> None:
    """The setups may name a family that nobody has ordered this week, but not a misspelt one."""
    # A typing error is made once, and only here.
    uses = Counter(name for each in changes for name in (each.before, each.after))
    known = ordered.keys() | set(map(key_of, orders.not_ordered))
    for name in [name for name, key in keys.items() if key not in known and uses[name] == 1][:50]:
        near = nearest(name, ordered.values(), _LIKE_A_TYPO)
        change = next(each for each in changes if name in (each.before, each.after))
        if near and near not in (change.before, change.after) and _is_a_slip(name, near):
            raise InputError(
                f"{_row_of(change)}: no order has the {title} {brief(name)!r}. Did you mean "
                f"{near!r}? If not, delete the row"
            )


def _is_a_slip(name: str, near: str) -> bool:
    """Light gren is one for Light green. Light grey, Light green XL and RAL 9010 are others."""
    words, others = words_of(name), words_of(near)
    if len(words) != len(others):
        return nearest("".join(words), ["".join(others)], 1) is not None
    return not continues_series(name, near) and all(
        nearest(word, [other], _LIKE_A_TYPO) for word, other in zip(words, others, strict=True)
    )


def _compare_names(
    changes: list[Change],
    keys: dict[str, str],
    ordered: dict[str, str],
    title: str,
    notes: list[str],
) -> None:
    unordered = [name for name, key in keys.items() if key not in ordered]
    said = []
    if unordered:
        said.append(f"no order has the {title} {listed(map(brief, unordered))}, which setups name")
    named = set(keys.values())
    unnamed = [name for key, name in ordered.items() if key not in named]
    if any(ANY in (each.before, each.after) for each in changes):
        unnamed = [n for n in unnamed[:50] if n == _NO_FAMILY or nearest(n, keys, _LIKE_A_TYPO)]
    if unnamed:
        said.append(f"the setups do not name the {title} {listed(map(brief, unnamed))}")
    notes += [each for each in said if each not in notes]


def _tables(
    changes: list[Change], index: dict[str, int | None], size: int
) -> tuple[Floats, Floats]:
    """A stage's own row goes before one for all stages, and a name before ``*``.

    Where one row names the family before and another the one after, the longer setup holds.
    """
    # The last row is for a machine's first job.
    times, ranks = np.zeros((size + 1, size)), np.full((size + 1, size), -1, np.int8)
    others = ~np.eye(size + 1, size, dtype=bool)
    seen: dict[tuple[Stage | None, int | str, int | str], Change] = {}
    for change in changes:
        before = (
            size
            if change.before not in index and change.before != ANY
            else index.get(change.before, ANY)
        )
        after = index.get(change.after, ANY)
        if change.after not in index and change.after != ANY:
            raise InputError(
                f"{_row_of(change)}: start is a machine's first job, so it goes under From"
            )
        if before is None or after is None:
            continue
        if (first := seen.setdefault((change.stage, before, after), change)).time != change.time:
            raise InputError(
                f"{change.column.place(change.row)}: the setup from {brief(change.before)} to "
                f"{brief(change.after)} has another time at {first.column.place(first.row)}"
            )
        rank = 3 * (change.stage is not None) + (before != ANY) + (after != ANY)
        if isinstance(before, int) and isinstance(after, int):
            if rank >= ranks[before, after]:
                times[before, after], ranks[before, after] = change.time, rank
            continue
        area = tuple(slice(size) if at == ANY else slice(at, int(at) + 1) for at in (before, after))
        wins = (ranks[area] < rank) | ((ranks[area] == rank) & (times[area] < change.time))
        wins &= others[area]
        times[area][wins], ranks[area][wins] = change.time, rank
    return times[:size], times[size]
