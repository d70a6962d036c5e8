"""How reading tables grows with the shop, and what a bloated workbook costs.

Run it from the repository's root: ``python -m benchmarks.tables``.
"""

import csv
import functools
import io
import logging
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import hfs_core as hfs
from benchmarks.measuring import best_times, print_table, random_shop
from tests.plugins.tables import files

SMALL, LARGE, STAGES = 500, 5_000, 20
best_cpu_times = functools.partial(best_times, rounds=3, clock=time.process_time)

Task = Callable[[], object]


def as_csv(rows: list[list]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def shop_files(shop: hfs.Instance) -> Iterator[tuple[str, bytes]]:
    jobs = [[job, *times] for job, times in zip(shop.jobs, shop.times.tolist(), strict=True)]
    matrix = [["Job", *shop.stages], ["Machines", *shop.machines], *jobs]
    yield "shop.csv", as_csv(matrix)
    operations = [
        [job, *cells]
        for job, *times in jobs
        for cells in zip(shop.stages, times, shop.machines, strict=True)
    ]
    yield "operations.csv", as_csv([["Job", "Stage", "Time", "Machines"], *operations])
    for suffix, build in files.WORKBOOKS.items():
        yield f"shop{suffix}", build({"Times": matrix})


def tasks(jobs: int, folder: Path) -> dict[str, Task]:
    """What is timed, by name. Each file is first shown to read back as what was written."""
    shop = random_shop(jobs, STAGES)
    found: dict[str, Task] = {}
    for name, content in shop_files(shop):
        (path := folder / f"{jobs}-{name}").write_bytes(content)
        assert hfs.read(path) == shop
        found[f"Read {name}"] = functools.partial(hfs.read, path)
    return found


def bloated_workbooks() -> Iterator[tuple[str, bytes]]:
    """A table of three jobs, with something large around it."""

    def xlsx_with(rows: bytes) -> bytes:
        return files.patched(files.xlsx({"T": files.ROWS}), b"</sheetData>", rows + b"</sheetData>")

    yield "xlsx that unpacks to 250 MB", xlsx_with(b" " * 250_000_000)
    row = "".join(f'<c r="{column}#" s="0"/>' for column in "ABCDEFGHIJKLMNOPQRST")
    rows = (f'<row r="#">{row}</row>'.replace("#", str(n)) for n in range(10, 50_010))
    yield "xlsx with a million empty formatted cells", xlsx_with("".join(rows).encode())
    last = b'<row r="1048576"><c r="XFD1048576"%b</row>'
    yield "xlsx formatted out to the last cell", xlsx_with(last % b' s="0"/>')
    yield "xlsx with a value in the last cell", xlsx_with(last % b"><v>1</v></c>")
    empty = (
        '<table:table-row table:number-rows-repeated="1048000">'
        '<table:table-cell table:number-columns-repeated="16384"/></table:table-row>'
    )
    yield "ods formatted out to the last cell", files.ods({"T": files.ROWS}, more_rows=empty)


def outcome(path: Path) -> str:
    try:
        return "read" if hfs.read(path) == files.SHOP else "MISREAD"
    except hfs.InputError:
        return "refused"


def growth(folder: Path) -> Iterator[list[str]]:
    small, large = tasks(SMALL, folder), tasks(LARGE, folder)
    for name in small:
        few, many = best_cpu_times({"small": small[name], "large": large[name]}).values()
        yield [name, f"{few:.3f} s", f"{many:.2f} s", f"{many / few:.1f}"]


def bloat(folder: Path) -> Iterator[list[str]]:
    for name, content in bloated_workbooks():
        (path := folder / f"bloated.{name.split()[0]}").write_bytes(content)
        taken = best_cpu_times({name: functools.partial(outcome, path)})[name]
        yield [name, outcome(path), f"{taken:.3f} s"]


def main(folder: Path) -> None:
    print_table(["Task", f"{SMALL:,} jobs", f"{LARGE:,} jobs", "Ratio"], growth(folder))
    print_table(["Workbook", "Outcome", "Time"], bloat(folder))


if __name__ == "__main__":
    logging.getLogger("hfs").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
