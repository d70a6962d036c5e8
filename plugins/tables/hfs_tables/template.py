"""An example shop for the user to type over."""

from pathlib import Path

import hfs_core
from hfs_core import InputError, Instance

_HINTS = (
    "A row for each job, and a column for each stage, in the order that the jobs pass them.",
    "The row Machines says how many identical machines each stage has.",
    "Give all times in one unit, or as 1:30. Leave a cell empty if the job skips the stage.",
    "Add or remove rows and columns as you like, save, and give the file to hfs solve.",
)


def write_template(path: Path, replace: bool) -> None:
    write = {".xlsx": _as_workbook, ".csv": _as_text, ".tsv": _as_text}.get(path.suffix.lower())
    if write is None:
        raise InputError(f"{path}: a template is written as .xlsx, .csv or .tsv")
    with hfs_core.whole_file(path) as temporary:
        if path.exists() and not replace:
            raise InputError(f"{path} exists already; choose another name, or give --force")
        write(hfs_core.read(), temporary)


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
        book.sheet("How to", [styles.width_for(_HINTS)]).write_column(0, 0, _HINTS)
