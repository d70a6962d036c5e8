"""Flow shops with due times as text: ``n``; ``m``; a line of due times; a row for each job."""

import itertools
import re
from collections.abc import Iterator

import numpy as np

from hfs_core import InputError, Instance, Reader, Source
from hfs_core.limits import MAX_MACHINES, check_size

Line = tuple[int, list[str]]
_WHOLE = re.compile(r"-?[0-9]{1,18}")


def _lines(source: Source) -> Iterator[Line]:
    text = source.data.decode("latin-1") if source.text is None else source.text
    for number, match in enumerate(re.finditer(r"([^\r\n]*)(?:\r*\n|\r|$)", text), 1):
        if (words := match[1].replace("\x1a", " ").split()) and not words[0].startswith("#"):
            yield number, words


def _claim(source: Source) -> float:
    if not re.match(r"\s*[0-9#]", source.text or source.data[:99].decode("latin-1")):
        return 0
    head = [words for _, words in itertools.islice(_lines(source), 4)]
    if len(head) < 4 or not all(map(_WHOLE.fullmatch, [*head[0], *head[1], *head[2]])):
        return 0
    n, m = int(head[0][0]), int(head[1][0])
    if [len(words) for words in head] != [1, 1, n, m]:
        return 0
    if n != m:
        return 60
    # The third line could be machine counts, or the first job's times.
    could_be_counts = all(1 <= int(word) <= MAX_MACHINES for word in head[2])
    rows = sum(1 for _ in itertools.islice(_lines(source), 3, n + 4))
    return 60 if rows == n and not could_be_counts else 0


def _read(source: Source) -> Instance:
    lines = _lines(source)

    def numbers(count: int, what: str) -> list[int]:
        if (line := next(lines, None)) is None:
            raise InputError(f"the file is truncated: it ends before {what}")
        number, words = line
        if len(words) != count:
            raise InputError(f"line {number}: expected {count} for {what}, found {len(words)}")
        if wrong := [word for word in words if not _WHOLE.fullmatch(word)]:
            raise InputError(f"line {number}: {wrong[0][:40]} in {what} is not a whole number")
        return list(map(int, words))

    (n,), (m,) = numbers(1, "the number of jobs"), numbers(1, "the number of stages")
    check_size(n, m)
    due = numbers(n, "the due times")
    times = [numbers(m, f"the times of job {job + 1} of {n}") for job in range(n)]
    if extra := next(lines, None):
        raise InputError(f"line {extra[0]}: more lines than the {n} job rows of the header")
    return Instance(np.array(times), due=due, objective="tardiness")


READER = Reader("due-dates", _claim, _read, help="The flow shop tardiness benchmark.")
