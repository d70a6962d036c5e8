"""The flow shop benchmark with setups, as text.

``n``; ``m``; a row of times for each job; then for each stage ``n`` rows of ``n`` setups.
"""

import re
from typing import Any

import numpy as np

from hfs_core import InputError, Instance, Reader, Source
from hfs_core.limits import check_size
from hfs_factory.variant import Factory

_SIZES = re.compile(r"(?:\s*#[^\r\n]*[\r\n])*\s*(\d{1,9})[^\S\r\n]*[\r\n]", re.ASCII)
_WHOLE_NUMBERS = re.compile(r"[0-9]{1,15}(?:\s+[0-9]{1,15})*")


def _text(source: Source) -> str:
    text = source.data.decode("latin-1") if source.text is None else source.text
    return text.replace("\xa0", " ").replace("\x1a", " ")


def _rows(source: Source) -> list[tuple[int, str]]:
    lines = enumerate(map(str.strip, re.split(r"\r*\n|\r", _text(source))), 1)
    return [(number, line) for number, line in lines if line and line[0] != "#"]


def _claim(source: Source) -> float:
    """The other layouts with this header have at most one row more than jobs.

    With two or more, and rows as long as setups', it is this layout, whole or not.
    """
    if not _SIZES.match(_text(source)):
        return 0
    rows = [line for _, line in _rows(source)]
    if len(rows) < 2 or not re.fullmatch("[0-9]{1,9}", rows[1]):
        return 0
    n, m = int(rows[0]), int(rows[1])
    if len(rows) < n + 4 or len(rows[2].split()) != m:
        return 0
    return 70 if len(rows[n + 2].split()) == len(rows[n + 3].split()) == n else 0


def _read(source: Source) -> Instance:
    rows = iter(_rows(source))

    def table(height: int, width: int, what: str) -> Any:
        found = []
        for row in range(height):
            number, line = next(rows, (0, ""))
            if not line:
                raise InputError(f"the file is truncated: it ends before row {row + 1} of {what}")
            if len(words := line.split()) != width:
                raise InputError(f"line {number}: a row of {what} needs {width}, not {len(words)}")
            if not _WHOLE_NUMBERS.fullmatch(line):
                wrong = next(word for word in words if not _WHOLE_NUMBERS.fullmatch(word))
                raise InputError(f"line {number}: {wrong[:40]} in {what} is no whole number from 0")
            found.append(np.array(words, np.int64))
        return np.array(found)

    n, m = table(2, 1, "the sizes").ravel().tolist()
    check_size(n, m)
    times = table(n, m, "the times")
    setups = [table(n, n, f"the setups of stage {stage + 1}") for stage in range(m)]
    if extra := next(rows, None):
        raise InputError(f"line {extra[0]}: more lines than {n} jobs and {m} stages need")
    stages = [{"setups": {"family": np.arange(n), "between": each}} for each in setups]
    return Instance(times, variant=Factory(stages))


READER = Reader("setups", _claim, _read, help="The flow shop benchmark with setups.")
