"""CSV and Excel files, in and out, for hfs.

A shop is read in these steps. `shops` runs them.

1. Decode: `decoding` turns bytes into sheets of cells.
2. Split: `finding` cuts a sheet into its tables, and a table from its titles. `assigning` marks
   the headings to which the user has given a role.
3. Propose: `books.recognising` says which table of an order book each one is. For the times, each
   of the `layouts` says what the table would be, with its clues. `interpreting` reads it so.
4. Check: `checks` holds a reading against the whole file.
5. Decide: `deciding` takes a layout, and `choosing` a table. Where two are as good, they ask.
6. Join: `books` makes one shop of all the tables.

Each step writes what it takes things for, and why, into a `statement`, for ``hfs inspect``.
`plans` writes schedules and reads them back.

| To add | Go to |
|---|---|
| A word for a heading, in any language | Its list in `vocabulary` |
| A reason why a column is no stage | ``_AGAINST`` in `interpreting.columns` |
| A layout of the times | A module in `layouts`, and ``LAYOUTS`` there |
| A reason to refuse a reading | ``CHECKS`` in `checks` |
| A column for a rule of the plant | Your own plugin, with the hook ``hfs_book_columns`` |
"""

import importlib
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from hfs_core import Reader, Writer, hookimpl

if TYPE_CHECKING:
    from hfs_tables.book_columns import BookColumn, BookColumns, OrderBook

__all__ = ["BookColumn", "BookColumns", "OrderBook"]

_OPTIONS = {
    "columns": "The roles of columns, rows or sheets, such as 'Saw=stage, Cost=ignore'.",
    "sheet": "The sheet or the file with the times, by name or number.",
    "jobs_in": "rows or columns: where a table has its jobs.",
    "stages": "A table's stages, in order: names, column letters or numbers.",
    "job_names": "The column of a table that names the jobs.",
    "header": "The row of a table that names its columns, or none.",
    "totals": "keep: read what looks like a total as a job or a stage.",
    "decimal": "point or comma: the decimal mark, where 1.234 could be either.",
    "unit": "s, min, h or d: the unit of the times that state none.",
    "encoding": "The code page of a table in text, such as cp1250.",
    "times": "The column with the times, in a table with a row for each operation.",
    "ignore": "Sheets, files or columns of an order book to leave out.",
    "per_piece": "yes or no: whether the times are multiplied by the quantity.",
    "priority": "1-highest or 1-lowest: use the priorities as weights.",
    "size": "The column of the orders to read as their Size, such as Quantity.",
    "start_date": "When the plan begins, such as '2027-01-04 06:00'.",
    "dates": "day-first or month-first, where 03/04/2027 could be either.",
    "no_shift": "all-shifts or always-open: when a machine that names no shift works.",
    "machines": "",
    "objective": "",
}


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.book_columns"), name)


def _on_first_use(module: str, function: str) -> Callable[..., Any]:
    def call(*arguments: Any, **options: Any) -> Any:
        found = getattr(importlib.import_module(f"{__name__}.{module}"), function)
        return found(*arguments, **options)

    return call


@hookimpl
def hfs_readers() -> list[Reader]:
    return [
        Reader(
            "table",
            claim=_on_first_use("claim", "claim"),
            read=_on_first_use("shops", "read_shop"),
            read_timetable=_on_first_use("plans.reading", "read_timetable"),
            options=_OPTIONS,
            help="Shops, order books and schedules as CSV, TSV, xlsx, xls or ods.",
            read_parts=_on_first_use("shops", "read_parts"),
            is_part=_on_first_use("shops", "is_part"),
        )
    ]


@hookimpl
def hfs_writers() -> list[Writer]:
    as_text = _on_first_use("plans.text", "write_text")
    as_workbook = _on_first_use("plans.workbook", "write_workbook")
    return [
        Writer("csv", (".csv", ".tsv"), as_text, "A row for each operation."),
        Writer("xlsx", (".xlsx",), as_workbook, "A summary, work lists and routes, for Excel."),
    ]


@click.command("template")
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("--force", is_flag=True, help="Replace FILE if it exists.")
@click.option("--one-table", is_flag=True, help="Only jobs, stages and times. A .csv is always so.")
@click.option(
    "--plant",
    type=click.Choice(["bakery", "machine-shop", "electronics"], case_sensitive=False),
    help="A plant with waiting limits and ovens; with crews and buffers; or with lines.",
)
def _template(file: Path, force: bool, one_table: bool, plant: str | None) -> None:
    """Write an order book to type over, as FILE.xlsx or as a folder of CSV files."""
    from hfs_tables.template import write_template

    write_template(file, force, one_table, plant)
    click.echo(f"Wrote {file}. Type your own data over it, and give it to hfs solve.")


@hookimpl
def hfs_commands() -> list[click.Command]:
    return [_template]
