"""A reading: what each part of a file is taken for, and why."""

import contextvars
from collections.abc import Iterable
from typing import Any

import attrs

from hfs_core.errors import HfsError
from hfs_core.files import reading
from hfs_core.model.instance import Instance


@attrs.frozen
class FilePart:
    """A table, row, column or run of lines, and what a reader takes it for.

    Attributes
    ----------
    place
        Where it is, such as ``"column C"`` or ``"lines 3 to 7"``.
    role
        What it is taken for, such as ``"stage"`` or ``"due"``; ``"ignore"`` if it is not used.
    reason
        Why, in a few words.
    text
        What the file calls it, or how it begins.
    table
        Its sheet or file, if there are several.
    """

    place: str
    role: str
    reason: str = ""
    text: str = attrs.field(default="", kw_only=True)
    table: str = attrs.field(default="", kw_only=True)


@attrs.frozen
class Reading:
    """What `inspect` found. It has a ``shop``, or a ``refusal`` that says why there is none.

    ``reader`` is empty if no reader took the file. ``parts`` is empty if the reader states none.
    """

    reader: str
    parts: tuple[FilePart, ...]
    notes: tuple[str, ...]
    shop: Instance | None
    refusal: str | None


_stated: contextvars.ContextVar[list[FilePart] | None] = contextvars.ContextVar(
    "stated", default=None
)


def state_reading(parts: Iterable[FilePart]) -> None:
    """For a reader: say what these parts of the file are taken for. Each call adds to the last.

    Call it before you refuse a file, too. Only `inspect` goes through ``parts``, so a generator
    costs an ordinary read nothing.
    """
    if (stated := _stated.get()) is not None:
        stated.extend(parts)


def inspect(
    path: reading.Paths | None = None,
    *,
    machines: Any = None,
    format: str | None = None,
    **options: Any,
) -> Reading:
    """How `read` takes a file, also one that it refuses. Notices are returned, and not shown."""
    import logging

    parts: list[FilePart] = []
    notes: list[str] = []
    readers: list[str] = []

    def is_shown(record: logging.LogRecord) -> bool:
        # Another thread's notices are none of ours.
        if _stated.get() is parts:
            notes.append(record.getMessage())
        return _stated.get() is not parts

    logger, token = logging.getLogger("hfs"), _stated.set(parts)
    logger.addFilter(is_shown)
    shop, refusal = None, None
    try:
        shop = reading.read_shops(path, machines, format, options, on_reader=readers.append)[0]
    except HfsError as error:
        refusal = str(error)
    finally:
        logger.removeFilter(is_shown)
        _stated.reset(token)
    return Reading("".join(readers), tuple(parts), tuple(notes), shop, refusal)
