"""Quality against time on the big benchmark of Fernandez-Viagas and Framinan (2020).

python -m benchmarks.search_curve FOLDER BOUNDS.csv --out DIR
"""

from pathlib import Path

import click
import pandas as pd
from matplotlib import rc_context
from matplotlib.figure import Figure

import hfs_bench
import hfs_core as hfs
from benchmarks.measuring import machine, print_table

PROTOCOL = 5  # milliseconds for each job and stage
SEARCHES, CONSTRUCTIVE = ["anneal", "cpsat"], ["mch(x=12)", "neh"]
COLOURS = {"anneal": "#0072B2", "cpsat": "#D55E00", "mch(x=12)": "#009E73", "neh": "#555555"}


@click.command(help="Run the search protocol on FOLDER/*_1.txt, and draw DIR/search.svg.")
@click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.argument("bounds", type=click.Path(exists=True, path_type=Path))
@click.option("--out", type=Path, default=Path("search"), show_default=True)
@click.option("--pattern", default="*_1.txt", show_default=True, help="The instances to take.")
def main(folder: Path, bounds: Path, out: Path, pattern: str) -> None:
    files = sorted(folder.glob(pattern))
    runs = []
    for rate in PROTOCOL / 100, PROTOCOL / 10, PROTOCOL:
        specs = SEARCHES + CONSTRUCTIVE * (rate == PROTOCOL)
        options = {"time_limit": f"{rate}*n*m ms", "workers": 1, "best_known": bounds}
        experiment = hfs_bench.bench(files, specs, out / f"{rate}ms", schedules=True, **options)
        if len(experiment.missing):
            raise click.ClickException(f"some runs failed: see {out / f'{rate}ms'}/missing.csv")
        runs.append(experiment.results.assign(rate=rate))
    results = pd.concat(runs)
    means = results.groupby(["heuristic", "rate"])[["seconds", "rpd"]].mean().reset_index()
    print(machine())
    print_table(
        ["Heuristic", "Limit, ms × n × m", "Mean time", "Above the reference"],
        (
            [f"`{row.heuristic}`", f"{row.rate:g}", f"{row.seconds:.2f} s", f"{row.rpd:+.2f}%"]
            for row in means.itertuples()
        ),
    )
    print_instances(results, {file.stem: file for file in files}, out)
    draw(means, len(files), out / "search.svg")


def print_instances(results: pd.DataFrame, files: dict[str, Path], out: Path) -> None:
    """`anneal` under the protocol, with each schedule checked again from its file."""
    runs = results.query("heuristic == 'anneal' and rate == @PROTOCOL").sort_values(["n", "m"])
    for name in runs.instance:
        written = out / f"{PROTOCOL}ms" / "schedules" / "anneal" / "seed0" / f"{name}.json"
        hfs.read_schedule(written, hfs.read(files[name]))
    print_table(
        ["Instance", "Reference", "`anneal`", "Difference", "Time"],
        (
            [
                row.instance,
                f"{row.best_known:.0f}",
                f"{row.makespan}{', optimal' * (row.makespan == row.lower_bound)}",
                f"{row.rpd:+.2f}%",
                f"{row.seconds:.2f} s of {row.time_limit:g}",
            ]
            for row in runs.itertuples()
        ),
    )


def draw(means: pd.DataFrame, count: int, path: Path) -> None:
    figure = Figure(figsize=(7, 4), layout="constrained")
    ax = figure.subplots()
    ax.axhline(0, color="black", linewidth=0.8)
    for name, points in means.groupby("heuristic"):
        ax.plot(points.seconds, points.rpd, "o-", color=COLOURS[name])
        last = points.iloc[-1]
        label = f"{name}: {last.rpd:+.2f}%".replace("-", "−")
        place = {"xytext": (7, -3), "textcoords": "offset points"}
        ax.annotate(label, (last.seconds, last.rpd), color=COLOURS[name], **place)
    ax.set(xscale="log", xlabel="Mean time (seconds, one core)", ylabel="% above the reference")
    ax.set_title(f"Makespan against time, on {count} benchmark shops", loc="left")
    ax.set_xlim(right=means.seconds.max() * 6)
    ax.xaxis.set_major_formatter("{x:g}")
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(alpha=0.25)
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "hfs"}):
        figure.savefig(path, metadata={"Date": None})


if __name__ == "__main__":
    main()
