"""Whether a heading is that of a column which a plugin has declared."""

import functools
import re
from collections.abc import Iterable

from hfs_tables.book_columns import BookColumn
from hfs_tables.cells import Cell, meaning_of
from hfs_tables.labels import Label, heading_of, label_of, plain, unit_named, words_of

TIMES = ("duration", "date", "deadline")

_BRACKETS = re.compile(r"(.*\S)\s*[(\[]([^()\[\]]*)[)\]]")
# Capacity (pcs/h) and Capacity (%) are something else than Capacity (kg).
_RATE = re.compile(r"[/%]|\b(?:per|pro|par|por)\b", re.I)


@functools.lru_cache(maxsize=1 << 12)
def squeezed(name: str) -> str:
    """The same for ``Set-up crew`` and ``setup_crew``."""
    return "".join(words_of(name))


def rest_of(heading: Cell, column: BookColumn) -> str | None:
    """None for another column's heading. Else the stage that it names, squeezed, or ``""``."""
    if not isinstance(heading := meaning_of(heading), str):
        return None
    name = _without_unit(heading, column.holds in TIMES)
    known = _spellings(column.heading, *column.synonyms)
    if not name.startswith(known):
        return None
    rest = min((name.removeprefix(each) for each in known if name.startswith(each)), key=len)
    return None if rest and not column.per_stage else rest


@functools.cache
def _spellings(*headings: str) -> tuple[str, ...]:
    return tuple(map(squeezed, headings))


def is_declared(heading: Cell, columns: Iterable[BookColumn], *tables: str) -> bool:
    return any(c.table in tables and rest_of(heading, c) is not None for c in columns)


@functools.lru_cache(maxsize=1 << 12)
def _without_unit(heading: str, is_a_time: bool) -> str:
    if is_a_time:
        parts = heading_of(heading)
        words = [] if parts.per_piece else words_of(parts.name)
        return "".join(words[:-1] if words and not parts.unit and unit_named(words[-1]) else words)
    if split := _BRACKETS.fullmatch(plain(heading[:200])):
        name, unit = split.groups()
        counts_machines = label_of(unit) in (Label.MACHINE, Label.MACHINES)
        if not (_RATE.search(unit) or unit_named(unit) or counts_machines):
            return squeezed(name)
    return squeezed(heading)
