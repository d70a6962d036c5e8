"""`anneal` against tables of reference costs, on one core.

python -m benchmarks.search DATA [ROW]...
"""

import csv
import statistics
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import click
import numpy as np

import hfs_core as hfs
from benchmarks.measuring import machine, print_table


class Row(NamedTuple):
    """Shops and their references, as paths in the data folder, and what is asked of the shops.

    With ``files_name`` set, only the shops whose own file names one of those objectives count.
    """

    shops: str
    references: str
    objective: str | None = None
    variant: str | None = None
    files_name: tuple[str, ...] = ()
    rate: float = 5.0  # milliseconds for a job and stage
    as_sums: bool = False  # A reference may be 0, so the sums of all costs are compared.


TAILLARD, FACTORIES = "records/taillard/*.txt", ("factory/*x*.json", "factory/reference.csv")
ROWS = {
    "vff2020-big": Row("benchmarks/vff2020-big/*_1.txt", "records/vff2020-big.csv"),
    "naderi2023": Row("benchmarks/naderi2023/[!0]*.txt", "records/naderi2023.csv"),
    "makespan": Row(TAILLARD, "records/taillard-makespan.csv"),
    "flow_time": Row(TAILLARD, "records/taillard-flow-time.csv", "flow_time"),
    "no_wait": Row(TAILLARD, "records/taillard-no-wait.csv", variant="no_wait"),
    "blocking": Row(TAILLARD, "records/taillard-blocking.csv", variant="blocking"),
    "tardiness": Row("records/tardiness/*.txt", "records/tardiness.csv", "tardiness"),
    "setups": Row("records/setups/*.txt", "records/setups.csv"),
    "factory": Row(*FACTORIES, files_name=("makespan", "flow_time")),
    "factory_tardiness": Row(*FACTORIES, files_name=("tardiness",)),
    "plants": Row("plants/*-30x5.json", "plants/reference.csv", files_name=("makespan",), rate=20),
    "distributed": Row("records/distributed/*.txt", "records/distributed.csv", rate=20),
    "windows": Row("records/due-windows/*.txt", "records/due-windows.csv", rate=20, as_sums=True),
}


def shops_of(row: Row, data: Path) -> Iterator[tuple[str, hfs.Instance, float]]:
    """Each shop's name, the shop and its reference."""
    with (data / row.references).open(encoding="utf-8", newline="") as file:
        references = {Path(r["instance"]).stem: r["upper_bound"] for r in csv.DictReader(file)}
    changes = {key: value for key in ("objective", "variant") if (value := getattr(row, key))}
    for path in sorted(data.glob(row.shops)):
        shop = hfs.read(path).replace(**changes)
        if not row.files_name or shop.objective.name in row.files_name:
            if path.stem not in references:
                raise click.ClickException(f"{row.references} has no row for {path.name}")
            yield path.stem, shop, float(references[path.stem])


@click.command(help=f"DATA holds the shops and the references. A ROW is one of: {', '.join(ROWS)}.")
@click.argument("data", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("names", metavar="[ROW]...", nargs=-1, type=click.Choice(list(ROWS)))
@click.option("--seed", default=0, show_default=True)
@click.option("--rate", type=float, help="Milliseconds for a job and stage; by default 5 or 20.")
@click.option("-H", "spec", default="anneal", show_default=True, help="The heuristic.")
def main(data: Path, names: tuple[str, ...], seed: int, rate: float | None, spec: str) -> None:
    print(machine())
    summary = []
    for name in names or ROWS:
        lines, above, sums = [], [], np.zeros(2)
        for stem, shop, reference in shops_of(ROWS[name], data):
            seconds = (rate or ROWS[name].rate) * shop.times.size / 1000
            result = hfs.solve(shop, spec, seed, time_limit=f"{seconds} s cpu")
            above.append(100 * (result.cost - reference) / max(reference, 1))
            sums += result.cost, reference
            figures = f"{reference:.0f}", result.cost, f"{above[-1]:+.2f}%"
            lines.append([stem, f"{shop.n_jobs} × {shop.n_stages}", *figures])
        if not lines:
            raise click.ClickException(f"{data} has no {ROWS[name].shops}")
        print_table([f"`{name}`", "Jobs × stages", "Reference", f"`{spec}`", "Difference"], lines)
        mean = 100 * (sums[0] / sums[1] - 1) if ROWS[name].as_sums else statistics.mean(above)
        summary.append([name, len(above), f"{mean:+.2f}%", f"{max(above):+.2f}%"])
    print_table(["Row", "Shops", "Mean above the reference", "Worst"], summary)


if __name__ == "__main__":
    main()
