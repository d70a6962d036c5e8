"""The lines of a text file, as words and as numbers."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from hfs_core import InputError, Source
from hfs_core.limits import MAX_JOBS

_WHOLE = re.compile(r"-?[0-9]{1,18}")


class Line(NamedTuple):
    number: int
    words: list[str]

    @property
    def is_numeric(self) -> bool:
        return all(map(_WHOLE.fullmatch, self.words))

    def error(self, reason: str) -> InputError:
        return InputError(f"line {self.number}: {reason}")

    def numbers(self, count: int | None = None) -> list[int]:
        if wrong := [word for word in self.words if not _WHOLE.fullmatch(word)]:
            raise self.error(f"{wrong[0][:40]} is not a whole number")
        if count not in (None, len(self.words)):
            raise self.error(f"expected {count} numbers, found {len(self.words)}")
        return list(map(int, self.words))


def lines_of(source: Source) -> Iterator[Line]:
    text = source.data.decode("latin-1") if source.text is None else source.text
    for number, match in enumerate(re.finditer(r"([^\r\n]*)(?:\r*\n|\r|$)", text), 1):
        words = match[1].strip("\x1a").split(maxsplit=MAX_JOBS)
        if words and not words[0].startswith("#"):
            yield Line(number, words)
