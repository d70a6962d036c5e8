"""What each table, row and column is taken for, and why."""

import itertools
from collections.abc import Iterable, Iterator

import attrs

from hfs_core import FilePart
from hfs_tables.cells import Cell, Sheet, assigned_role, brief, column_letters

IGNORE = "ignore"
"""The role of what is not used. All roles are words that ``--columns`` takes."""
BY_THE_USER = "you gave it this role"


@attrs.define
class Statement:
    """The reading of one table. What is said later of a place replaces what was said before.

    The ``notes`` are shown in every run, and the rest by ``hfs inspect``.
    """

    notes: list[str] = attrs.field(factory=list)
    _parts: dict[str, tuple[str, str, Cell]] = attrs.field(factory=dict)

    def take(self, place: str, role: str, reason: str, text: Cell = "") -> None:
        self._parts[place] = role, BY_THE_USER if assigned_role(text) else reason, text

    def take_lines(self, lines: Iterable[int], are_rows: bool, role: str, reason: str) -> None:
        """Rows or columns, from 0. Neighbours are stated together."""
        noun, spelt = ("row", lambda at: at + 1) if are_rows else ("column", column_letters)
        for _, run in itertools.groupby(enumerate(lines), lambda each: each[1] - each[0]):
            first, *rest = (spelt(at) for _, at in run)
            self.take(f"{noun}s {first} to {rest[-1]}" if rest else f"{noun} {first}", role, reason)

    def role_of(self, place: str) -> str | None:
        return self._parts[place][0] if place in self._parts else None

    def is_about(self, noun: str, but: tuple[str, ...] = ()) -> bool:
        """Whether any row, or any column, has a role other than these."""
        return any(at.startswith(noun) and each[0] not in but for at, each in self._parts.items())

    def parts(self, sheet: Sheet) -> Iterator[FilePart]:
        """The table itself, its rows and then its columns."""
        for place in sorted(self._parts, key=_in_order):
            role, reason, text = self._parts[place]
            yield FilePart(place, role, reason, text=brief(text), table=sheet.short_name)


def _in_order(place: str) -> tuple[str, int, str]:
    noun, first, *_ = *place.split(), ""
    return {"t": "1", "r": "2", "c": "3"}[noun[0]], len(first), first
