"""The due window benchmark of Pan, Ruiz and Alfaro-Fernández (2017). See docs/formats.md."""

import re

import numpy as np

from hfs_core import InputError, Instance, Reader, Source
from hfs_core.limits import check_size

_WHOLE = re.compile(r"-?[0-9]{1,18}")


class _Lines:
    def __init__(self, source: Source) -> None:
        lines = enumerate(re.split(r"\r*\n|\r", _text(source).replace("\x1a", " ")), 1)
        self._left = [(number, line.split()) for number, line in lines if line.strip()][::-1]
        self.number = 0

    def words(self, what: str) -> list[str]:
        if not self._left:
            raise InputError(f"the file ends before {what}")
        self.number, words = self._left.pop()
        return words

    def numbers(self, count: int, what: str) -> list[int]:
        words = self.words(what)
        if wrong := [word for word in words if not _WHOLE.fullmatch(word)]:
            raise self.error(f"{wrong[0][:40]} in {what} is not a whole number")
        if len(words) != count:
            raise self.error(f"{what} should be {count} numbers, not {len(words)}")
        return list(map(int, words))

    def heading(self, word: str) -> None:
        if not (found := " ".join(self.words(word))).upper().startswith(word.upper()):
            raise self.error(f"expected {word}, found {found[:40]}")

    def end(self) -> None:
        if self._left:
            self.words("")
            raise self.error("there is more after the last job's window")

    def error(self, reason: str) -> InputError:
        return InputError(f"line {self.number}: {reason}")


def _text(source: Source) -> str:
    return source.data.decode("latin-1") if source.text is None else source.text


def _claim(source: Source) -> float:
    head = source.data[:200].decode("latin-1") if source.text is None else source.text[:200]
    return 95 if re.match(r"\s*HFSDDW\s*[\r\n]", head, re.IGNORECASE) else 0


def _read(source: Source) -> Instance:
    lines = _Lines(source)
    lines.heading("HFSDDW")
    n, machines, m = lines.numbers(3, "the jobs, all machines and the stages")
    check_size(n, m)
    if machines % m:
        raise lines.error(f"{machines} machines cannot be shared equally among {m} stages")
    times = np.zeros((n, m), np.int64)
    for job, row in enumerate(times, 1):
        pairs = lines.numbers(2 * m, f"the stages and times of job {job}")
        if sorted(pairs[::2]) != list(range(m)):
            raise lines.error(f"job {job} must name each stage from 0 to {m - 1} once")
        if pairs[::2] != list(range(m)):
            raise lines.error(f"job {job} takes the stages in another order, as in a job shop")
        row[:] = pairs[1::2]
    lines.heading("LBCmax")
    lines.heading("RELDUE")
    dates = [lines.numbers(4, f"the dates and weights of job {job + 1}") for job in range(n)]
    lines.heading("DDW")
    windows = [lines.numbers(2, f"the window of job {job + 1}") for job in range(n)]
    lines.end()
    release, _, early_weights, weights = zip(*dates, strict=True)
    due_from, due = zip(*windows, strict=True)
    return Instance(
        times,
        machines // m,
        release=[0 if each == -1 else each for each in release],
        due=due,
        weights=weights,
        due_from=due_from,
        early_weights=early_weights,
        objective="earliness_tardiness",
    )


READER = Reader("due-windows", _claim, _read, help="The hybrid flow shops with due windows.")
