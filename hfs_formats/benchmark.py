"""The text layouts of the public benchmarks, told apart by their lines."""

import itertools
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hfs_core import InputError, Instance, Reader, Source, hookimpl, notice
from hfs_core.limits import MAX_JOBS, check_size
from hfs_core.toolkit import Ints
from hfs_core.wording import counted

_WHOLE_NUMBERS = re.compile(r"[0-9]{1,18}(?:\s+[0-9]{1,18})*")
_HEADER = re.compile(r"-?[0-9]+(?:\s+-?[0-9]+)?")
_TAILLARD = "number of jobs"
# A first row of times that are all this small could as well be machine counts.
_USUAL_MACHINES = 10


class Line(NamedTuple):
    number: int
    text: str

    def error(self, reason: str) -> InputError:
        return InputError(f"line {self.number}: {reason}")

    def numbers(self, count: int, what: str) -> Ints:
        words = self.text.split(maxsplit=2 * MAX_JOBS)
        if len(words) != count:
            raise self.error(f"expected {count} {what}, found {len(words)}")
        if not _WHOLE_NUMBERS.fullmatch(self.text):
            place, word = next(w for w in enumerate(words, 1) if not _WHOLE_NUMBERS.fullmatch(w[1]))
            fault = "too large" if word.isdecimal() else "not a whole number"
            fault = "negative" if re.fullmatch(r"-[0-9.]+", word) else fault
            raise self.error(f"value {place} of the {what}, {word[:40]}, is {fault}")
        return np.array(words, dtype=np.int64)


def _lines(source: Source) -> Iterator[Line]:
    # Only comments and Taillard's headers hold more than digits, so any code page will do.
    text = source.data.decode("latin-1") if source.text is None else source.text
    for number, match in enumerate(re.finditer(r"([^\r\n]*)(?:\r*\n|\r|$)", text), 1):
        line = match[1].replace("\xa0", " ").strip().strip("\x1a")
        if line and not line.startswith("#"):
            yield Line(number, line)


def _claim(source: Source) -> float:
    first = next(_lines(source), Line(0, "")).text
    return 50 if _HEADER.fullmatch(first) or first.lower().startswith(_TAILLARD) else 0


def _read(source: Source, instance: int | str | None = None, layout: str | None = None) -> Instance:
    if layout not in (None, "flow-shop"):
        raise InputError(f"the layout can only be flow-shop, not {layout!r}")
    lines = _lines(source)
    first = next(lines)
    if first.text.lower().startswith(_TAILLARD):
        blocks = _taillard_blocks(first, lines)
        return _taillard(*blocks[_chosen(instance, len(blocks)) - 1])
    _chosen(instance, 1)
    if len(first.text.split()) == 2:
        return _header_on_one_line(first, lines)
    return _header_on_two_lines(first, lines, flow_shop=layout is not None)


def _read_all(
    source: Source, instance: int | str | None = None, layout: str | None = None
) -> list[Instance]:
    lines = _lines(source)
    first = next(lines)
    if first.text.lower().startswith(_TAILLARD) and instance is None:
        return [_taillard(*block) for block in _taillard_blocks(first, lines)]
    return [_read(source, instance, layout)]


def _header_on_one_line(header: Line, lines: Iterator[Line]) -> Instance:
    n, m = _size(header, *header.numbers(2, "sizes"))
    second = _next(lines, header, "its machine counts")
    if len(second.text.split()) == 2 * m:
        rows = list(_rows(itertools.chain([second], lines), header, n, "job"))
        return Instance(np.array([_times_of_pairs(row, m) for row in rows]))
    machines = second.numbers(m, "machine counts")
    times = [row.numbers(n, "times") for row in _rows(lines, second, m, "stage")]
    return _with_machines(np.array(times).T, machines, second)


def _header_on_two_lines(header: Line, lines: Iterator[Line], flow_shop: bool) -> Instance:
    (n,) = header.numbers(1, "size")
    _size(header, n, 1)
    second = _next(lines, header, "the number of stages")
    n, m = _size(second, n, *second.numbers(1, "number of stages"))
    body = list(itertools.islice(lines, n + 2))
    if len(body) > n and not flow_shop:
        times = [row.numbers(m, "times") for row in _rows(iter(body[1:]), body[0], n, "job")]
        return _with_machines(np.array(times), body[0].numbers(m, "machine counts"), body[0])
    table = np.array([row.numbers(m, "times") for row in _rows(iter(body), second, n, "job")])
    top = table[0]
    could_be_counts = top.max() <= _USUAL_MACHINES or (m > 2 and top.min() == top.max())
    if could_be_counts and top.min() > 0 and not flow_shop:
        raise body[0].error(
            f"if these are machine counts, the file is truncated: it has {n - 1} of {n} job rows. "
            "If they are the first job's times, add --layout flow-shop"
        )
    return Instance(table)


def _taillard_blocks(first: Line, lines: Iterator[Line]) -> list[list[Line]]:
    blocks = [[first]]
    for line in lines:
        if line.text.lower().startswith(_TAILLARD):
            blocks.append([])
        blocks[-1].append(line)
    return blocks


def _taillard(title: Line, *rest: Line) -> Instance:
    body = (line for line in rest if not line.text.lower().startswith("processing times"))
    header = _next(body, title, "its sizes")
    n, m = _size(header, *header.numbers(max(2, len(header.text.split())), "sizes")[:2])
    times = [row.numbers(n, "times") for row in _rows(body, header, m, "stage")]
    return Instance(np.array(times).T)


def _chosen(wanted: int | str | None, count: int) -> int:
    if wanted is None:
        if count > 1:
            notice(
                f"the file holds {count} instances; this is the first. --instance K picks another"
            )
        return 1
    if not re.fullmatch("[0-9]{1,9}", str(wanted)) or not 1 <= int(wanted) <= count:
        raise InputError(
            f"there is no instance {wanted}: the file holds {counted(count, 'instance')}, from 1"
        )
    return int(wanted)


def _size(line: Line, n: int, m: int) -> tuple[int, int]:
    try:
        check_size(n, m)
    except InputError as error:
        raise line.error(str(error)) from None
    return int(n), int(m)


def _next(lines: Iterator[Line], last: Line, what: str) -> Line:
    if line := next(lines, None):
        return line
    raise InputError(f"the file is truncated: it ends at line {last.number}, before {what}")


def _rows(lines: Iterator[Line], last: Line, count: int, noun: str) -> Iterator[Line]:
    for done in range(count):
        last = _next(lines, last, f"{noun} row {done + 1} of {count}")
        yield last
    if extra := next(lines, None):
        raise extra.error(f"more lines than the {counted(count, f'{noun} row')} of the header")


def _times_of_pairs(row: Line, m: int) -> Ints:
    stages, times = row.numbers(2 * m, "numbers (stage and time pairs)").reshape(m, 2).T
    if stages[0] > 1 or (np.diff(stages) != 1).any():
        raise row.error(f"the pairs must name the stages in order, 0 to {m - 1}")
    return times


def _with_machines(times: Ints, machines: Ints, line: Line) -> Instance:
    try:
        Instance(times[:1] * 0, machines)
    except InputError as error:
        raise line.error(str(error)) from None
    return Instance(times, machines)


def instance_text(instance: Instance) -> str:
    """``n m``, the machine counts, and a row for each stage. Names are not kept."""
    if instance.features or instance.additions or instance.has_due or (instance.weights != 1).any():
        raise InputError("benchmark text holds a plain shop only; write this one as .json")
    if instance.ticks_per_unit != 1:
        raise InputError("benchmark text holds whole numbers only; write this shop as .json")
    rows = [(instance.n_jobs, instance.n_stages), instance.machines, *instance.times.T.tolist()]
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


@hookimpl
def hfs_readers() -> list[Reader]:
    options = {
        "instance": "Which instance of a file of several, from 1.",
        "layout": "flow-shop: the benchmark file has no row of machine counts.",
    }
    return [
        Reader(
            "benchmark",
            _claim,
            _read,
            options=options,
            help="Benchmark text files.",
            read_all=_read_all,
            instance_text={".txt": instance_text},
        )
    ]
