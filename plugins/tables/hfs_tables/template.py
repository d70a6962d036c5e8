"""An example shop for the user to type over."""

import datetime
from pathlib import Path
from typing import TYPE_CHECKING

import hfs_core
from hfs_core import InputError, Instance
from hfs_tables.example_book import BOOK, Example, ExampleCell
from hfs_tables.example_plants import PLANTS

if TYPE_CHECKING:
    from xlsxwriter.worksheet import Worksheet

_FORMATS = {
    datetime.date: "yyyy-mm-dd",
    datetime.datetime: "yyyy-mm-dd hh:mm",
    datetime.time: "hh:mm",
}
# A text box is no cell, so it is never read as data, and it outlives the rows that are deleted.
_BOX = {"width": 420, "fill": {"color": "#FFF9E5"}, "line": {"color": "#D9C98F"}, "y_offset": 8}
_HINTS = (
    "A row for each job, and a column for each stage, in the order that the jobs pass them.",
    "The row Machines says how many identical machines each stage has.",
    "Give all times in one unit, or as 1:30. Leave a cell empty if the job skips the stage.",
    "Add or remove rows and columns as you like, save, and give the file to hfs solve.",
)


def write_template(path: Path, replace: bool, one_table: bool, plant: str | None = None) -> None:
    """A text file holds one table, and a name with no suffix is a folder of them."""
    suffix, tables = path.suffix.lower(), PLANTS[plant] if plant else BOOK
    if plant and (one_table or suffix not in ("", ".xlsx")):
        raise InputError(f"{path}: a plant needs several tables; write it as .xlsx or as a folder")
    if suffix not in ((".xlsx", ".csv", ".tsv") if one_table else ("", ".xlsx", ".csv", ".tsv")):
        folder = ", or as a folder" * (not one_table)
        raise InputError(f"{path}: a template is written as .xlsx, .csv or .tsv{folder}")
    if not suffix:
        return _book_as_folder(tables, path, replace)
    with hfs_core.whole_file(path) as temporary:
        _spare(path, replace)
        if suffix != ".xlsx":
            _as_text(hfs_core.read(), temporary)
        elif one_table:
            _as_workbook(hfs_core.read(), temporary)
        else:
            _book_as_workbook(tables, temporary)


def _spare(path: Path, replace: bool) -> None:
    if path.exists() and not replace:
        raise InputError(f"{path} exists already; choose another name, or give --force")


def _book_as_folder(tables: dict[str, Example], folder: Path, replace: bool) -> None:
    from hfs_tables.plans.text import write_rows

    paths = [folder / f"{name.lower()}.csv" for name in tables]
    for path in paths:
        _spare(path, replace)
    try:
        folder.mkdir(exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: cannot make the folder ({error.strerror})") from None
    for path, example in zip(paths, tables.values(), strict=True):
        header, *rows = ([_text(cell) for cell in row] for row in example.rows)
        with hfs_core.whole_file(path) as temporary:
            write_rows(temporary, header, rows)


def _text(cell: ExampleCell) -> str:
    has_seconds = isinstance(cell, datetime.datetime | datetime.time)
    return "" if cell is None else str(cell).removesuffix(":00" * has_seconds)


def _book_as_workbook(tables: dict[str, Example], path: Path) -> None:
    from hfs_tables.plans import styles

    with styles.new_book(path) as book:
        looks = {kind: book.style(num_format=form, align="left") for kind, form in _FORMATS.items()}
        looks |= dict.fromkeys((int, float, type(None)), book.style(align="left"))
        looks[str] = book.style(styles.NAME)
        for name, ((header, *rows), explanation) in tables.items():
            sheet = book.sheet(name, [])
            for at, column in enumerate(zip(header, *rows, strict=True)):
                last = next(cell for cell in reversed(column) if cell is not None)
                width = styles.width_for(map(_text, column), 14)
                sheet.set_column(at, at, width, looks[type(last)])
            sheet.write_row(0, 0, header, book.style(styles.HEADER))
            for number, row in enumerate(rows, 1):
                for at, cell in enumerate(row):
                    if cell is not None:
                        sheet.write(number, at, cell, looks[type(cell)])
            sheet.freeze_panes(1, 0)
            _explain(sheet, len(header), explanation)


def _explain(sheet: "Worksheet", columns: int, text: str) -> None:
    lines = sum(1 + len(line) // 56 for line in text.split("\n"))
    placing = {"height": 20 + 19 * lines, "object_position": 3}
    sheet.insert_textbox(1, columns + 1, text, _BOX | placing)
    sheet.set_landscape()


def _as_text(shop: Instance, path: Path) -> None:
    from hfs_tables.plans.text import write_rows

    jobs = [
        [job, *(shop.format_time(shop.to_units(time)) if time else "" for time in times)]
        for job, times in zip(shop.jobs, shop.times, strict=True)
    ]
    write_rows(path, ["Job", *shop.stages], [["Machines", *map(str, shop.machines)], *jobs])


def _as_workbook(shop: Instance, path: Path) -> None:
    from hfs_tables.plans import styles

    as_time, scale = styles.time_format(shop)
    with styles.new_book(path) as book:
        sheet = book.sheet("Times", [styles.width_for([stage], 12) for stage in ("", *shop.stages)])
        name, right = book.style(styles.NAME), book.style(styles.HEADER, align="right")
        counts = book.style(bold=True, bg_color="#E3EAF3")
        # Whole numbers have no format, so that decimals typed over them show.
        time = book.style(as_time) if shop.clock else None
        sheet.set_column(0, 0, styles.width_for(shop.jobs, 20), name)
        sheet.write_string(0, 0, "Job", book.style(styles.HEADER))
        sheet.write_row(0, 1, shop.stages, right)
        sheet.write_row(1, 0, ["Machines", *shop.machines], counts)
        for row, (job, times) in enumerate(zip(shop.jobs, shop.times.tolist(), strict=True), 2):
            styles.write_name(sheet, row, 0, job, name)
            sheet.write_row(row, 1, [ticks / scale if ticks else None for ticks in times], time)
        sheet.freeze_panes(2, 1)
        _explain(sheet, 1 + shop.n_stages, "\n\n".join(_HINTS))
