"""Whether a file is a table. This runs for every file that hfs reads, so it only glances."""

import re

from hfs_core import Source

ZIP_MARK = b"PK\x03\x04"
OLE_MARK = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xltx", ".xlsb", ".xls", ".ods")
_TEXT_SUFFIXES = (".csv", ".tsv")

# The core's reader of benchmark text claims 50.
_ABOVE_BENCHMARKS, _BELOW_BENCHMARKS = 60, 30
_GLANCE = 8192
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_ENDS_A_NUMBER = re.compile(r"\d[\"' ]*(?:[,;|\t\xa0]|  | \d|$)")


def claim(source: Source) -> float:
    if source.suffix in WORKBOOK_SUFFIXES:
        return _ABOVE_BENCHMARKS
    if source.data.startswith(ZIP_MARK):
        is_ods = b"opendocument.spreadsheet" in source.data[:200]
        return _ABOVE_BENCHMARKS * (is_ods or b"xl/workbook" in source.data[-8 * _GLANCE :])
    if source.data.startswith(OLE_MARK):
        return _BELOW_BENCHMARKS
    if first_control_byte(source) is not None:
        return _BELOW_BENCHMARKS * (source.suffix in _TEXT_SUFFIXES)
    head = (source.text or source.data[:_GLANCE].decode("latin-1"))[:_GLANCE]
    lines = [line for line in head.splitlines() if line.strip()]
    if source.suffix in _TEXT_SUFFIXES:
        return _BELOW_BENCHMARKS if _opens_with_sizes(lines) else _ABOVE_BENCHMARKS
    is_markup = head.lstrip().startswith(("<?", "<!", "<html", "{", "[["))
    has_rows = len(head) == _GLANCE or any(map(_ENDS_A_NUMBER.search, lines))
    return _BELOW_BENCHMARKS * (has_rows and not is_markup)


def first_control_byte(source: Source) -> int | None:
    """Where the file shows that it is not text, in any code page."""
    found = None if source.text is not None else _CONTROL.search(source.data, 0, _GLANCE)
    return found.start() if found else None


def _opens_with_sizes(lines: list[str]) -> bool:
    """Benchmark text under a table's suffix: whole numbers, and a first line that is shorter."""
    rows = [line.split() for line in lines[:4]]
    only_numbers = all(word.isdecimal() for row in rows for word in row)
    return bool(rows) and only_numbers and len(rows[0]) < min(3, max(map(len, rows)))
