"""How a plugin adds columns and tables to order books. See docs/order-books.md."""

from collections.abc import Callable, Sequence
from typing import Literal, Protocol, get_args

import attrs

from hfs_core import Constraint, InputError, Instance

Holds = Literal["text", "number", "count", "duration", "date", "deadline"]


@attrs.frozen
class BookColumn:
    """A column that a plugin reads.

    Attributes
    ----------
    table
        ``Orders``, ``Stages``, ``Machines``, or the name of a new table.
    heading, synonyms
        Letter case, accents, spaces and a unit in brackets do not matter.
    holds
        A count is a whole number. A day with no time means its start as a date, and its end as a
        deadline.
    per_stage
        The heading may end with the name of a stage, so that each stage has a column.
    is_limit
        A word such as ``unlimited`` is the same as an empty cell.
    """

    table: str
    heading: str
    holds: Holds = attrs.field(validator=attrs.validators.in_(get_args(Holds)))
    synonyms: tuple[str, ...] = attrs.field(
        default=(), validator=attrs.validators.instance_of(tuple)
    )
    per_stage: bool = False
    is_limit: bool = False


class OrderBook(Protocol):
    """The book that is being read.

    A column gives an entry for each job, each stage, each of `machines`, or each row of a new
    table. The entry is None where the book says nothing. A column that no plugin asks for is named
    in a note. ``stage`` picks one stage's column, of those that are ``per_stage``.
    """

    @property
    def shop(self) -> Instance:
        """The shop, without the plugins' columns."""

    @property
    def machines(self) -> list[tuple[int, int]]:
        """Every machine, as its stage and its number there, from 0."""

    def has(self, column: BookColumn, stage: int | None = None) -> bool:
        """Whether the column is there, with something in it."""

    def texts(self, column: BookColumn, stage: int | None = None) -> list[str | None]:
        """The cells as text. Those that differ only in case or accents are spelt the same."""

    def numbers(self, column: BookColumn, stage: int | None = None) -> list[float | None]:
        """The cells as numbers. Times are in the shop's unit, and dates count from its start."""

    def rows_named(self, column: BookColumn, names: BookColumn) -> list[list[int]]:
        """For each cell, the rows of a new table that it lists, by their ``names``."""

    def error(
        self, column: BookColumn, entry: int, reason: str, stage: int | None = None
    ) -> InputError:
        """An error to raise. It begins with the sheet and the cell."""

    def say(self, text: str) -> None:
        """Add a few words to the summary of what was read."""


@attrs.frozen
class BookColumns:
    """What the hook ``hfs_book_columns`` gives. A new table's first column names its rows.

    ``read`` is called if the book has one of the columns. It gives a constraint, or None.
    """

    columns: Sequence[BookColumn]
    read: Callable[[OrderBook], Constraint | None]
