"""Which table of an order book a sheet holds, going by its headings and its name."""

import functools
from collections.abc import Sequence

from hfs_core import InputError
from hfs_tables import vocabulary
from hfs_tables.book_columns import BookColumn
from hfs_tables.books.parts import ABOUT_ORDERS, Kind, Part
from hfs_tables.cells import Cell, Sheet, is_blank, meaning_of, text_of
from hfs_tables.declared import is_declared, rest_of, squeezed
from hfs_tables.finding.header import tidied
from hfs_tables.labels import Label, label_of, plain, words_of
from hfs_tables.numerals import is_number, is_word
from hfs_tables.roles import Role, has_word, mentions, role_of
from hfs_tables.spelled_dates import as_date, is_date

_LONGEST_PREAMBLE, _SAMPLE_ROWS = 40, 20
_OF_MACHINES = {Role.STAGE, Role.SPEED, Role.SHIFT}
_SETTINGS = {Role.FROM, Role.OBJECTIVE, Role.UNIT}
_NAMED_BY = {
    Role.SETUP: Kind.SETUPS,
    Role.DOWNTIME: Kind.DOWNTIME,
    Role.SHIFT: Kind.SHIFTS,
    Role.SETTING: Kind.SETTINGS,
    Role.TIME: Kind.TIMES,
    Role.MACHINES: Kind.MACHINES,
    Role.MACHINE: Kind.MACHINES,
    Role.STAGE: Kind.STAGES,
    Role.ORDER: Kind.ORDERS,
}


def kind_named(sheet: Sheet) -> Kind | None:
    return Kind[sheet.role.upper()] if sheet.role else _kind_called(sheet.title)


def _kind_called(title: Cell) -> Kind | None:
    # A heading with a role from the user equals its plain text, so it cannot be the cache's key.
    return _kind_meant(meaning_of(title))


@functools.lru_cache(maxsize=1 << 12)
def _kind_meant(title: Cell) -> Kind | None:
    kind = next((kind for role, kind in _NAMED_BY.items() if mentions(title, role)), None)
    is_extra = has_word(title, vocabulary.EXTRA) and kind is not Kind.DOWNTIME
    if has_word(title, vocabulary.OVERTIME) or (is_extra and kind in (Kind.SHIFTS, Kind.TIMES)):
        return Kind.OVERTIME
    return Kind.PROGRESS if has_word(title, vocabulary.PROGRESS) else kind


def recognised(sheet: Sheet, declared: Sequence[BookColumn]) -> Part | None:
    """None for a table of times only. A table of orders may have times too."""
    part = _by_headings(sheet, declared)
    if not sheet.role:
        return part
    tops = (at for at, row in enumerate(sheet.rows) if sum(map(is_word, row[:30])) > 1)
    if (top := part.top if part else next(tops, None)) is None:
        raise InputError(sheet.at(f"a table of {sheet.role} needs a row of headings"))
    return Part(Kind[sheet.role.upper()], sheet, top, is_matrix=bool(part and part.is_matrix))


def orders_by_their_names(sheet: Sheet, others: list[Sheet]) -> Part | None:
    """Dates or quantities beside names that another table has, whatever heads the names."""
    lines = [(at, row) for at, row in enumerate(sheet.rows[:_LONGEST_PREAMBLE]) if any(row)]
    top = next((at for at, row in lines if ABOUT_ORDERS & set(map(role_of, row[:30]))), None)
    if top is None or sum(map(is_number, sheet.rows[top])) > 0:
        return None
    known = {plain(text_of(cell)) for each in others for row in each.rows for cell in row[:2]}
    for column in range(min(len(sheet.rows[top]), 30)):
        cells = [cell for at, row in lines if at > top for cell in row[column : column + 1] if cell]
        found = sum(is_word(cell) and plain(text_of(cell)) in known for cell in cells)
        if 2 * found > len(cells) and label_of(sheet.rows[top][column]) not in (
            Label.STAGE,
            Label.MACHINE,
        ):
            return Part(Kind.ORDERS, sheet, top)
    return None


def _by_headings(sheet: Sheet, declared: Sequence[BookColumn]) -> Part | None:
    named = kind_named(sheet)
    head = sheet.rows[: _LONGEST_PREAMBLE + _SAMPLE_ROWS]
    lines = [(at, tidied(row, bool(sheet.separator))) for at, row in enumerate(head) if any(row)]
    for number, (at, cells) in enumerate(lines[:_LONGEST_PREAMBLE]):
        below = [row for _, row in lines[number + 1 :]]
        if _heads_a_matrix(cells, below, named is Kind.SETUPS):
            return Part(Kind.SETUPS, sheet, at, is_matrix=True)
        if kind := _kind_headed(cells, below, named, declared):
            return Part(_kind_of_spans(sheet, at) if kind is Kind.SPANS else kind, sheet, at)
        if name := _new_table(sheet, cells, declared):
            return Part(Kind.ADDED, sheet, at, name=name)
        if sum(map(is_number, cells[:10])) > 1:
            break
    settings = [at for at, row in lines if _is_a_setting(row, named is Kind.SETTINGS)]
    is_narrow = all(sum(not is_blank(cell) for cell in row) <= 3 for _, row in lines)
    if settings and (is_narrow or named is Kind.SETTINGS):
        return Part(Kind.SETTINGS, sheet, lines[0][0])
    return None


def _kind_of_spans(sheet: Sheet, top: int) -> Kind:
    """Downtime and overtime have the same headings, so only a word tells them apart."""
    if any(has_word(cell, vocabulary.PERSON) for cell in (sheet.title, *sheet.rows[top])):
        is_about_machines = {Role.MACHINE, Role.STAGE} & set(map(role_of, sheet.rows[top]))
        if not is_about_machines:
            return Kind.SPANS
    above = [cell for row in sheet.rows[: top + 1] for cell in row]
    for texts in [sheet.title], above:
        if len(kinds := {Kind.DOWNTIME, Kind.OVERTIME} & set(map(_kind_called, texts))) == 1:
            return kinds.pop()
    below = {_kind_called(c) for row in sheet.rows[top + 1 :][:_SAMPLE_ROWS] for c in row}
    has_no_name = all(w.isdecimal() or has_word(w, vocabulary.SHEET) for w in words_of(sheet.title))
    return Kind.DOWNTIME if has_no_name and Kind.OVERTIME not in below else Kind.SPANS


def _new_table(sheet: Sheet, cells: list[Cell], declared: Sequence[BookColumn]) -> str | None:
    """A plugin's own table has all its columns and no others, or some of them and its name."""
    filled = [cell for cell in cells[:300] if not is_blank(cell)]
    if {Role.ORDER, Role.PRODUCT} & set(map(role_of, filled)):
        return None
    for name in dict.fromkeys(each.table for each in declared):
        if name.upper() in Kind.__members__:
            continue
        own = [each for each in declared if each.table == name]
        there = [any(rest_of(cell, each) is not None for cell in filled) for each in own]
        if not any(there):
            continue
        title = squeezed(sheet.title)
        is_named = squeezed(name) in title or is_declared(title, own[:1], name)
        others = [cell for cell in filled if not is_declared(cell, own, name)]
        is_bare = all(role_of(cell) or label_of(cell) is Label.OTHER for cell in others)
        if (is_named and len(filled) > 1) or (all(there) and is_bare):
            return name
    return None


def _kind_headed(
    cells: list[Cell], below: list[list[Cell]], named: Kind | None, declared: Sequence[BookColumn]
) -> Kind | None:
    def under(column: int) -> list[Cell]:
        return [row[column] for row in below if column < len(row) and not is_blank(row[column])]

    at = {role: c for c, role in reversed(list(enumerate(map(role_of, cells[:300])))) if role}
    roles, filled = set(at), sum(not is_blank(cell) for cell in cells)
    has_jobs = bool(roles & {Role.ORDER, Role.PRODUCT})
    is_a_report = roles & {Role.ACTUAL_START, Role.ACTUAL_END} or named is Kind.PROGRESS
    if is_a_report and has_jobs and roles & {Role.STAGE, Role.MACHINE} and Role.TIME not in roles:
        return Kind.PROGRESS
    if {Role.FROM, Role.TO} <= roles and not has_jobs:
        if named is Kind.SETUPS:
            return named
        is_dated = any(map(is_date, under(at[Role.FROM]))) or Role.DATE in roles
        is_weekly = Role.DAYS in roles and not any(map(is_date, under(at[Role.DAYS])))
        if is_dated or named is Kind.DOWNTIME or (named is Kind.OVERTIME and not is_weekly):
            return Kind.SPANS
        if named is Kind.SHIFTS or roles & {Role.DAYS, Role.SHIFT}:
            return Kind.SHIFTS
        return Kind.SETUPS if filled > 2 and roles & {Role.TIME, Role.SETUP, Role.STAGE} else None
    if named in (Kind.DOWNTIME, Kind.OVERTIME) and roles & {Role.DATE, Role.DAYS} and not has_jobs:
        return Kind.SPANS
    if len(roles & _SETTINGS) > 1 and len(below) == 1 and roles <= _SETTINGS | {Role.PRIORITY}:
        return Kind.SETTINGS
    if filled > 1 and not has_jobs and roles & {Role.MACHINE, Role.MACHINES, Role.STAGE}:
        timed = (Label.UNKNOWN, Label.ONE_JOB, Label.TIME)
        strange = sum(
            not role_of(cell) and label_of(cell) in timed and any(map(is_number, under(c)))
            for c, cell in enumerate(cells[:300])
            if not is_declared(cell, declared, "Machines", "Stages")
        )
        if Role.TIME in roles or strange > (named in (Kind.MACHINES, Kind.STAGES)):
            return None
        # A capacity alone may count the machines, which is settled once the times are known.
        headings = [c for c in cells[:300] if filled > 2 or label_of(c) is not Label.CAPACITY]
        added = {c.table for c in declared if any(rest_of(h, c) is not None for h in headings)}
        return _about_the_plant(roles, filled, added)
    if roles & {Role.STAGE, Role.MACHINE} and Role.TIME in roles:
        return None
    has_names = has_jobs or is_blank(cells[0]) or label_of(cells[0]) in (Label.JOB, Label.NUMBER)
    if roles & ABOUT_ORDERS and has_names and len(cells) > 1 and below and not is_date(cells[1]):
        return Kind.ORDERS
    is_listed = {Role.ORDER, Role.PRODUCT} <= roles or (named is Kind.ORDERS and has_jobs)
    return Kind.ORDERS if is_listed and filled > 1 else None


def _about_the_plant(roles: set[Role], filled: int, added: set[str]) -> Kind | None:
    """``added`` names the tables whose plugins know one of the headings."""
    if Role.MACHINE in roles and (roles & _OF_MACHINES or "Machines" in added):
        return Kind.MACHINES
    # A bare list of stages and their counts may stand anywhere, and is found with the times.
    has_more = roles & {Role.WAIT, Role.UNBROKEN, Role.SHIFT, Role.SPEED} or "Stages" in added
    if Role.STAGE in roles and (has_more or (Role.MACHINES in roles and filled > 2)):
        return Kind.STAGES
    return None


def _heads_a_matrix(cells: list[Cell], below: list[list[Cell]], is_named: bool) -> bool:
    """From-to: the same names across and down. Numbers may as well be jobs and stages."""
    for corner in range(min(len(cells) - 2, 2)):
        across = [cell for cell in cells[corner + 1 :] if not is_blank(cell)]
        if len(across) < 2 or not (is_named or not any(map(is_number, across[:3]))):
            continue
        down = {plain(text_of(row[corner])) for row in below if corner < len(row)}
        same = sum(plain(text_of(cell)) in down for cell in across[:_SAMPLE_ROWS])
        if 2 * same > min(len(across), _SAMPLE_ROWS):
            return True
    return False


def _is_a_setting(row: list[Cell], is_named: bool) -> bool:
    key, value, *_ = [cell for cell in row if not is_blank(cell)] + ["", ""]
    is_known = role_of(key) in _SETTINGS or (is_named and words_of(key) == ["size"])
    if not is_known or is_blank(value) or len(words_of(key)) > 3:
        return False
    return is_named or (
        is_date(as_date(text_of(value))) if role_of(key) is Role.FROM else not is_number(value)
    )
