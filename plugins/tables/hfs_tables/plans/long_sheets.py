"""Sheets with many rows.

XlsxWriter takes some microseconds for each cell, and a plan can have a million. So it writes all
but the rows, with an empty sample of each style in their place, and the rows are put in afterwards.
"""

import re
import zipfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import IO, NamedTuple
from xml.sax.saxutils import escape

import numpy as np

from hfs_core.toolkit import Ints
from hfs_tables.cells import column_letters
from hfs_tables.plans.lists import each

Value = str | float | None
Style = dict[str, str | float]

_ROWS_AT_ONCE = 20_000
_LINE_HEIGHT = 15
# Level 6, the usual one, takes three times as long to save a fifth.
_COMPRESSION = 2
# The format writes these as _x0007_, and so an underscore that would begin such a code.
_NOT_IN_XML = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


class Column(NamedTuple):
    """Each row has a key, which ``value`` turns into its cell, and a ``look``: its style.

    Where its text wraps, ``lines`` says how many lines each row needs.
    """

    title: str
    width: float
    keys: Ints
    value: Callable[[int], Value]
    styles: Sequence[Style]
    look: Ints | int = 0
    lines: Ints | None = None


def fill_in(skeleton: IO[bytes], path: Path, sheets: dict[int, Sequence[Column]]) -> None:
    """Copy a workbook. On each of the ``sheets``, from 0, the rows replace the samples."""
    parts = {f"xl/worksheets/sheet{index + 1}.xml": columns for index, columns in sheets.items()}
    with (
        zipfile.ZipFile(skeleton) as source,
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=_COMPRESSION) as target,
    ):
        for name in source.namelist():
            with target.open(name, "w") as part:
                if name in parts:
                    part.writelines(
                        map(str.encode, _sheet(source.read(name).decode(), parts[name]))
                    )
                else:
                    part.write(source.read(name))


def _sheet(xml: str, columns: Sequence[Column]) -> Iterator[str]:
    first, stop = xml.index('<row r="2"'), xml.index("</sheetData>")
    samples = dict(re.findall(r'<c r="(\w+)" s="(\d+)"', xml[first:stop]))
    letters, count = list(map(column_letters, range(len(columns)))), len(columns[0].keys)
    extent = f'<dimension ref="A1:{letters[-1]}{count + 1}"'
    yield re.sub('<dimension ref="[^"]*"', extent, xml[:first], count=1)
    cells = "".join(f'<c r="{letter}{{0}}" s="{{{at}}}' for at, letter in enumerate(letters, 1))
    # LibreOffice does not make a row higher for its wrapped text when it opens the file.
    lines = [column.lines for column in columns if column.lines is not None]
    heights = [np.max(lines, axis=0) * _LINE_HEIGHT] if lines else []
    height = f' ht="{{{len(columns) + 1}}}" customHeight="1"' if lines else ""
    row = f'<row r="{{0}}"{height}>{cells}</row>'.format
    for top in range(0, count, _ROWS_AT_ONCE):
        rows = slice(top, top + _ROWS_AT_ONCE)
        filled = [
            _cells(column, rows, [samples[f"{letter}{2 + k}"] for k in range(len(column.styles))])
            for letter, column in zip(letters, columns, strict=True)
        ]
        numbers = map(str, range(top + 2, count + 2))
        yield "".join(map(row, numbers, *filled, *(points[rows] for points in heights)))
    yield xml[stop:]


def _cells(column: Column, rows: slice, styles: list[str]) -> Iterator[str]:
    """The end of each cell's XML, from the number of its style on."""
    looks = np.broadcast_to(column.look, column.keys.shape)[rows].tolist()
    contents = each(column.keys[rows], lambda key: _content(column.value(key)))
    return map(str.__add__, map(styles.__getitem__, looks), contents)


def _content(value: Value) -> str:
    if value is None:
        return '"/>'
    if not isinstance(value, str):
        return f'"><v>{value:.16g}</v></c>'
    text = escape(_NOT_IN_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", value))
    keep = ' xml:space="preserve"' if value != " ".join(value.split()) else ""
    return f'" t="inlineStr"><is><t{keep}>{text}</t></is></c>'
