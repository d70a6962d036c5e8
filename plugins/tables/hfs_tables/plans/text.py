"""A schedule as CSV or TSV, with a row for each operation."""

import functools
import re
from collections.abc import Iterable, Sequence
from pathlib import Path

from hfs_core import Result
from hfs_tables.plans.lists import by_machine
from hfs_tables.plans.shielding import shielded

# Any separator is quoted, for a spreadsheet may be set to split at another than the file's.
_NEEDS_QUOTES = re.compile(r'[",;|\t\r\n]|^\s|\s$')


def write_text(result: Result, path: Path) -> None:
    shop = result.instance
    jobs, stages = list(shielded(shop.jobs).values()), list(shielded(shop.stages).values())
    shown = functools.cache(lambda ticks: shop.format_time(shop.to_units(ticks)))
    rows = (
        (jobs[job], stages[stage], str(machine), shown(start), shown(end), shown(end - start))
        for job, stage, machine, start, end in by_machine(result.schedule)
    )
    write_rows(path, ("job", "stage", "machine", "start", "end", "duration"), rows)


def write_rows(path: Path, header: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    separator = "\t" if path.suffix.lower() == ".tsv" else ","
    quoted = functools.cache(_quoted)
    # Without the byte-order mark, Excel reads the file in a legacy code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        for cells in ([header], rows):
            file.writelines(separator.join(map(quoted, row)) + "\r\n" for row in cells)


def _quoted(cell: str) -> str:
    return '"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell
