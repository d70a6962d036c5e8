"""How the workbooks that hfs writes look."""

import contextlib
import io
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.format import Format
from xlsxwriter.worksheet import Worksheet

from hfs_core import InputError, Instance, notice
from hfs_tables.plans.long_sheets import Column, Style, fill_in

HEADER: Style = {"bold": True, "font_color": "white", "bg_color": "#1F3A5F"}
RULED: Style = {"top": 1, "top_color": "#8394A8"}
LINED: Style = {"bottom": 1, "bottom_color": "#D9DDE3"}
LATE: Style = {"bold": True, "font_color": "#B00020"}
# As text, a name such as 007 or =1+1 stays itself also when someone edits its cell.
NAME: Style = {"num_format": "@"}
INDENTED: Style = NAME | {"align": "left", "indent": 1}

MAX_ROWS = 1_048_575
_WIDEST_COLUMN = 50
_A4 = 9
# In points. The filter's buttons stand under the headings, and so hide none.
_HEADER_HEIGHT = 30
# What landscape A4 and Letter leave between the margins, in widths of a digit of a wide font.
_PAGE_WIDTH, _MARGIN_INCHES, _MOST_PAGE_BREAKS = 108, 0.4, 1023
# XlsxWriter cuts a longer text without a word.
_LONGEST_CELL = 32_767
_UNITS_PER_DAY = {"h:mm": 24 * 60, "h:mm:ss": 24 * 60 * 60}


class Book:
    """An xlsx workbook that is written row by row."""

    def __init__(self, file: io.BytesIO) -> None:
        self.workbook = xlsxwriter.Workbook(file, {"constant_memory": True})
        self.long_sheets: dict[int, Sequence[Column]] = {}

    def style(self, *parts: Style, **more: str | float) -> Format:
        return self.workbook.add_format({k: v for part in (*parts, more) for k, v in part.items()})

    def sheet(self, name: str, widths: Iterable[float]) -> Worksheet:
        sheet = self.workbook.add_worksheet(name)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.set_paper(_A4)
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&R&P / &N")
        sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
        return sheet

    def long_sheet(self, name: str, columns: Sequence[Column]) -> Worksheet:
        """A sheet that is one list, with its headings in sight and on every printed page."""
        self.long_sheets[len(self.workbook.worksheets())] = columns
        sheet = self.sheet(name, [column.width for column in columns])
        sheet.set_row(0, _HEADER_HEIGHT)
        for at, column in enumerate(columns):
            first = column.styles[0]
            placing = {"align": first.get("align", "left"), "indent": first.get("indent", 0)}
            write_name(sheet, 0, at, column.title, self.style(HEADER, placing, valign="top"))
        for look in range(max(len(column.styles) for column in columns)):
            for at, column in enumerate(columns):
                for style in column.styles[look : look + 1]:
                    sheet.write_blank(1 + look, at, None, self.style(style))
        sheet.freeze_panes(1, 0)
        sheet.repeat_rows(0)
        sheet.autofilter(0, 0, len(columns[0].keys), len(columns) - 1)
        return sheet


def page_each(sheet: Worksheet, first_rows: list[int], columns: Sequence[Column]) -> None:
    """Begin a printed page at each of the rows, if a sheet can have that many breaks."""
    sheet.set_landscape()
    sheet.set_margins(left=_MARGIN_INCHES, right=_MARGIN_INCHES)
    if len(first_rows) <= _MOST_PAGE_BREAKS:
        # Excel may pass over the breaks of a sheet that is fitted to the page.
        width = sum(column.width + 1 for column in columns)
        sheet.set_print_scale(min(max(int(100 * _PAGE_WIDTH / width), 10), 100))
        sheet.set_h_pagebreaks(first_rows)


@contextlib.contextmanager
def new_book(path: Path) -> Iterator[Book]:
    book = Book(skeleton := io.BytesIO())
    try:
        with book.workbook:
            yield book
    except FileCreateError as error:
        raise error.args[0] from None  # The OSError, which the core puts into words.
    fill_in(skeleton, path, book.long_sheets)


def check_names(shop: Instance, names_machines: bool = False) -> None:
    """Refuse a name that a cell cannot hold, since the plan could not be read back."""
    machines = [name for names in shop.machine_names for name in names if names_machines]
    for noun, names in (("job", shop.jobs), ("stage", shop.stages), ("machine", machines)):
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


def write_name(sheet: Worksheet, row: int, column: int, name: str, style: Format) -> None:
    if name.startswith("<r>") and name.endswith("</r>"):
        # XlsxWriter would copy this into the file as markup, unless it comes in pieces.
        sheet.write_rich_string(row, column, name[0], name[1], name[2:], style)
    else:
        sheet.write_string(row, column, name, style)


def width_for(texts: Iterable[str], least: int = 0) -> int:
    """A column width that shows the texts whole."""
    widest = max(sum(1 + (unicodedata.east_asian_width(c) in "WF") for c in t) for t in texts)
    return min(max(round(widest * 1.1) + 2, least), _WIDEST_COLUMN)


def time_format(shop: Instance) -> tuple[Style, int]:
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
