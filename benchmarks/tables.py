"""How reading and writing tables grow with the shop, and what a bloated workbook costs.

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

import numpy as np

import hfs_core as hfs
from tests.plugins.tables import files

SMALL, LARGE, STAGES = 500, 5_000, 20
ROUNDS = 3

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
    shop = hfs.Instance(np.random.default_rng(0).integers(1, 100, (jobs, STAGES)), 3)
    result = hfs.solve(shop, "palmer", evaluator="numpy")
    found: dict[str, Task] = {}
    for name, content in shop_files(shop):
        (path := folder / f"{jobs}-{name}").write_bytes(content)
        assert hfs.read(path) == shop
        found[f"Read {name}"] = functools.partial(hfs.read, path)
    for name in ("plan.csv", "plan.xlsx"):
        hfs.write(result, path := folder / f"{jobs}-{name}")
        assert hfs.read_schedule(path, shop) == result.schedule
        found[f"Write {name}"] = functools.partial(hfs.write, result, path)
        found[f"Read and check {name}"] = functools.partial(hfs.read_schedule, path, shop)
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


def seconds(task: Task) -> float:
    start = time.process_time()
    task()
    return time.process_time() - start


def outcome(path: Path) -> str:
    try:
        return "read" if hfs.read(path) == files.SHOP else "MISREAD"
    except hfs.InputError:
        return "refused"


def main(folder: Path) -> None:
    small, large = tasks(SMALL, folder), tasks(LARGE, folder)
    print(f"| Task | {SMALL:,} jobs | {LARGE:,} jobs | Ratio |\n|---|---|---|---|")
    for name in small:
        # In turns, so that a busy moment slows both sizes.
        rounds = [(seconds(small[name]), seconds(large[name])) for _ in range(ROUNDS)]
        few, many = np.min(rounds, axis=0)
        print(f"| {name} | {few:.3f} s | {many:.2f} s | {many / few:.1f} |", flush=True)
    print("\n| Workbook | Outcome | Time |\n|---|---|---|")
    for name, content in bloated_workbooks():
        (path := folder / f"bloated.{name.split()[0]}").write_bytes(content)
        taken = min(seconds(functools.partial(outcome, path)) for _ in range(ROUNDS))
        print(f"| {name} | {outcome(path)} | {taken:.3f} s |", flush=True)


if __name__ == "__main__":
    logging.getLogger("hfs").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
