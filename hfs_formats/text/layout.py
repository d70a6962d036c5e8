"""What a plugin gives to have one more layout of text read."""

import re
from collections.abc import Callable, Mapping
from typing import TYPE_CHECKING, Any

import attrs

if TYPE_CHECKING:
    from hfs_formats.text.rows import Rows


@attrs.frozen
class Layout:
    """One way to write a shop as rows of numbers.

    Attributes
    ----------
    name
        What ``--layout`` calls it.
    form
        Its lines in a few words, for messages.
    propose
        Takes the numbers from its `Rows` in order, and gives the arguments of an `Instance`.
    heading
        For a layout that states no sizes: a regular expression for the line that opens it.
    passes_over
        Labels of values that it has no use for, such as a bound. They get no notice.
    """

    name: str
    form: str
    propose: Callable[["Rows"], Mapping[str, Any]]
    heading: str = attrs.field(default="", kw_only=True)
    passes_over: tuple[str, ...] = attrs.field(default=(), kw_only=True)

    def opens_with(self, line: str) -> bool:
        """Whether the line is this layout's ``heading``. It is given one space after each word."""
        if not (self.heading and line):
            return False
        spaced = "".join(f"{word} " for word in line.split())
        return bool(re.fullmatch(self.heading, spaced, re.I))
