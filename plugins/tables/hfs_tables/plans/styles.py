"""How the workbooks that hfs writes look."""

import contextlib
import unicodedata
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from hfs_core import InputError, Instance, notice

HEADER = {"bold": True, "font_color": "white", "bg_color": "#1F3A5F"}
RULED = {"top": 1, "top_color": "#8394A8"}
# As text, a name such as 007 or =1+1 stays itself also when someone edits its cell.
NAME = {"num_format": "@"}

_WIDEST_COLUMN = 50
_A4 = 9
# XlsxWriter cuts a longer text without a word.
_LONGEST_CELL = 32_767
_UNITS_PER_DAY = {"h:mm": 24 * 60, "h:mm:ss": 24 * 60 * 60}


class Book:
    """An xlsx workbook that is written row by row."""

    def __init__(self, path: Path) -> None:
        self.workbook = xlsxwriter.Workbook(path, {"constant_memory": True})

    def style(self, *parts: dict[str, Any], **more: Any) -> Any:
        return self.workbook.add_format({k: v for part in (*parts, more) for k, v in part.items()})

    def sheet(self, name: str, widths: Iterable[float]) -> Any:
        sheet = self.workbook.add_worksheet(name)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P / &N")
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet


@contextlib.contextmanager
def new_book(path: Path) -> Iterator[Book]:
    book = Book(path)
    try:
        with book.workbook:
            yield book
    except FileCreateError as error:
        raise error.args[0] from None  # The OSError, which the core puts into words.


def check_names(shop: Instance) -> None:
    """Refuse a name that a cell cannot hold, since the plan could not be read back."""
    for noun, names in (("job", shop.jobs), ("stage", shop.stages)):
        for number, name in enumerate(names, 1):
            if _length(name) > _LONGEST_CELL:
                raise InputError(
                    f"the name of {noun} {number}, {name[:20] + '…'!r}, has {_length(name):,} "
                    f"characters, and a workbook's cell holds {_LONGEST_CELL:,}; "
                    "shorten it, or write .csv instead"
                )


def fitted(text: str, what: str) -> str:
    """A caption as much as a cell holds of it, with a note if that is not all."""
    if _length(text) <= _LONGEST_CELL:
        return text
    notice(f"{what} is cut in the workbook, because a cell holds {_LONGEST_CELL:,} characters")
    return text.encode("utf-16-le")[: 2 * (_LONGEST_CELL - 1)].decode("utf-16-le", "ignore") + "…"


def _length(text: str) -> int:
    """As Excel counts, for which an emoji is two characters."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


def write_name(sheet: Any, row: int, column: int, name: str, style: Any) -> None:
    if name.startswith("<r>") and name.endswith("</r>"):
        # XlsxWriter would copy this into the file as markup, unless it comes in pieces.
        sheet.write_rich_string(row, column, name[0], name[1], name[2:], style)
    else:
        sheet.write_string(row, column, name, style)


def width_for(texts: Iterable[str], least: int = 0) -> int:
    """A column width that shows the texts whole."""
    widest = max(sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in t) for t in texts)
    return min(max(round(widest * 1.1) + 2, least), _WIDEST_COLUMN)


def time_format(shop: Instance) -> tuple[dict[str, str], int]:
    """The number format of the shop's times, and the ticks in a cell's value of 1."""
    decimals = len(str(shop.ticks_per_unit)) - 1
    # A spreadsheet keeps durations to the millisecond, so finer times stay plain numbers.
    if shop.clock and decimals <= 3:
        with_seconds = shop.clock == "h:mm:ss" or decimals > 0
        fraction = decimals if shop.clock == "h:mm:ss" else decimals - 1
        form = "[h]:mm" + ":ss" * with_seconds + ("." + "0" * fraction) * (fraction > 0)
        return {"num_format": form}, shop.ticks_per_unit * _UNITS_PER_DAY[shop.clock]
    # No thousands separator: saved as CSV, 1,234 would be open to two readings.
    return {"num_format": "0" + ("." + "0" * decimals) * (decimals > 0)}, shop.ticks_per_unit
