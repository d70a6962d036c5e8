"""How reading tables grows with the shop, and what a bloated workbook costs.

Run it from the repository's root: ``python -m benchmarks.tables``.
"""

import csv
import datetime
import functools
import io
import itertools
import logging
import random
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path

import xlsxwriter
from python_calamine import CalamineWorkbook

import hfs_core as hfs
from benchmarks.measuring import best_times, in_new_process, machine, print_table, random_shop
from hfs_tables.example_book import BOOK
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
    result = hfs.solve(shop, "palmer")
    for name in "plan.csv", "plan.xlsx":
        found[f"Write {name}"] = functools.partial(hfs.write, result, folder / f"{jobs}-{name}")
    return found


def order_book(orders: int, own_times: bool) -> dict[str, list[list]]:
    """The template's book with ten stages. Times are by order, or by one of 50 products."""
    rng, stages = random.Random(0), [f"Stage {name}" for name in "ABCDEFGHIJ"]
    names = [f"SO-{number}" for number in range(orders)]
    timed = names if own_times else [f"P-{number}" for number in range(50)]
    sheets = {name: BOOK[name].rows for name in ("Shifts", "Settings")}
    sheets["Orders"] = [["Order", "Product", "Quantity", "Colour", "Due"]] + [
        [
            *(name, f"P-{rng.randrange(50)}", rng.randint(1, 40), rng.choice(["black", "white"])),
            datetime.date(2027, 1, 5) + datetime.timedelta(rng.randrange(90)),
        ]
        for name in names
    ]
    sheets["Times"] = [["Order" if own_times else "Product", *(f"{s} (min/piece)" for s in stages)]]
    sheets["Times"] += [[name, *(rng.randint(1, 9) for _ in stages)] for name in timed]
    sheets["Machines"] = [["Machine", "Stage", "Speed", "Shift"]]
    sheets["Machines"] += [[f"{s}{k}", s, k, "Day"] for s in stages for k in (1, 2)]
    sheets["Setups"] = [["Stage", "From", "To", "Minutes"], [stages[3], "black", "white", 30]]
    return sheets


def books(folder: Path) -> Iterator[list[str]]:
    def cells(path: Path) -> None:
        book = CalamineWorkbook.from_path(path)
        for name in book.sheet_names:
            book.get_sheet_by_name(name).to_python()

    for own_times, orders in itertools.product((True, False), (200, 2_000)):
        (path := folder / "book.xlsx").write_bytes(files.xlsx(order_book(orders, own_times)))
        assert hfs.read(path).times.shape == (orders, 10)
        both = {each.__name__: functools.partial(each, path) for each in (cells, hfs.read)}
        library, ours = best_cpu_times(both, rounds=10).values()
        times = f"{1000 * library:.1f} ms", f"{1000 * ours:.1f} ms", f"{ours / library:.1f}"
        yield [f"{orders:,}", "order" if own_times else "product", *times]


def past_the_limits(folder: Path) -> Iterator[list[str]]:
    rows = [["Job", "Cut", "Dry"], *([f"J{n}", n % 97, 5] for n in range(2_000_000))]
    wide = [["Job", *(f"S{n}" for n in range(500_000))], ["A", *[5] * 500_000]]
    (folder / "2,000,000 rows.csv").write_bytes(as_csv(rows))
    (folder / "500,000 columns.csv").write_bytes(as_csv(wide))
    with xlsxwriter.Workbook(folder / "500,000 rows.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows[:500_000]):
            sheet.write_row(number, 0, row)
    for path in sorted(folder.glob("*,000 *")):
        began = time.perf_counter()
        said, peak = in_new_process(
            f"import hfs_core as hfs\ntry: hfs.read({str(path)!r})\n"
            "except hfs.InputError as error: print(error)"
        )
        assert "limit" in said, said
        yield [path.name, f"{time.perf_counter() - began:.1f} s", f"{peak:.0f} MB"]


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
    print(machine())
    print_table(["Task", f"{SMALL:,} jobs", f"{LARGE:,} jobs", "Ratio"], growth(folder))
    print_table(["Orders", "Times by", "calamine", "hfs", "Ratio"], books(folder))
    print_table(["File", "Refused after", "Peak memory"], past_the_limits(folder))
    print_table(["Workbook", "Outcome", "Time"], bloat(folder))


if __name__ == "__main__":
    logging.getLogger("hfs").setLevel(logging.ERROR)
    with tempfile.TemporaryDirectory() as temporary:
        main(Path(temporary))
