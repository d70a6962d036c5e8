"""The distributed flow shop benchmark: ``n``; ``m``; the factories; a row for each job."""

import itertools
import re
from collections.abc import Iterator

from hfs_core import InputError, Instance, Reader, Source, plugins
from hfs_core.limits import MAX_MACHINES, check_size
from hfs_lines.constraint import Lines

_ROW = re.compile(r"(?<![^\r\n])[^\S\r\n]*+([^#\s][^\r\n]*)")
_COUNT = re.compile(r"-?[0-9]{1,18}")


def _rows(source: Source) -> Iterator[re.Match[str]]:
    """The lines that are neither empty nor comments."""
    text = source.data.decode("latin-1") if source.text is None else source.text
    return _ROW.finditer(text.replace("\x1a", " "))


def _claim(source: Source) -> float:
    head = [row[1].strip() for row in itertools.islice(_rows(source), 4)]
    if len(head) < 4 or not all(map(_COUNT.fullmatch, head[:3])):
        return 0
    # With one job the third line may be its due time, and with one stage its machine count.
    return 60 if min(map(int, head[:2])) > 1 and len(head[3].split()) > 1 else 0


def _count(rows: Iterator[re.Match[str]], what: str) -> tuple[int, re.Match[str]]:
    if (row := next(rows, None)) is None:
        raise InputError(f"the file is truncated: it ends before the number of {what}")
    if not _COUNT.fullmatch(text := row[1].strip()) or int(text) < 1:
        raise InputError(f"the number of {what} must be a whole number from 1, not {text[:40]!r}")
    return int(text), row


def _read(source: Source) -> Instance:
    rows = _rows(source)
    (n, _), (m, _), (factories, row) = (_count(rows, k) for k in ("jobs", "stages", "factories"))
    check_size(n, m)
    if factories > MAX_MACHINES:
        raise InputError(f"{factories:,} factories are more than the limit of {MAX_MACHINES:,}")
    if (found := sum(1 for _ in itertools.islice(rows, n))) < n:
        raise InputError(f"the file is truncated: it has {found} of {n} job rows")
    # With machine counts in place of the factories, it is a layout that the core reads.
    text = row.string[: row.start()] + f"{factories} " * m + row.string[row.end() :]
    read_text = plugins().find("readers", "benchmark").read
    shop: Instance = read_text(Source(source.path, text.encode()))
    return shop.with_constraints(Lines(factories))


READER = Reader(
    "distributed", _claim, _read, help="The flow shop benchmark with several factories."
)
