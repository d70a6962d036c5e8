"""The commands. Every ``hfs`` call loads this module, so each imports its work when it runs."""

import re
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click
from click.core import ParameterSource

from hfs_core import InputError, plugins

if TYPE_CHECKING:
    from hfs_bench.analysis.experiment import Experiment

_SEED = "hfs_bench.seed"
_READING = {
    "objective": "What to minimise in every shop, in place of its own; see hfs list.",
    "variant": "The kind of every shop, such as NAME or 'NAME(key=value)'; see hfs list.",
    "machines": "Other machines for every shop: such as 3,2,3, or one number for all stages.",
    "format": "The reader to use, where a file's content does not tell.",
}
_CONSTRAINT = "--constraint", "constraints"
_PATH = click.Path(path_type=Path, readable=False)
_out = click.option("--out", type=_PATH, required=True, metavar="DIR", help="The folder to write.")
_quick = click.option("--quick", is_flag=True, help="One instance of each kind, in place of ten.")
_schedules = click.option(
    "--schedules", is_flag=True, help="Write each run's schedule as JSON, in DIR/schedules."
)


class ShopsCommand(click.Command):
    """A command with the options that ``hfs solve`` reads a shop with.

    Its function gets them as ``reading`` and ``constraints``, which `read_shops` takes.
    """

    _made: tuple[Any, list[click.Option]] = (None, [])

    def get_params(self, context: click.Context) -> list[click.Parameter]:
        *own, help_option = super().get_params(context)
        # Made once for a set of plugins, as Click compares options by identity.
        if self._made[0] is not plugins():
            of_readers = [
                pair for each in plugins().readers.values() for pair in each.options.items()
            ]
            taken = {flag for each in own for flag in each.opts}
            self._made = plugins(), []
            for key, text in (*_READING.items(), *of_readers):
                if (flag := f"--{key.replace('_', '-')}") not in taken:
                    taken.add(flag)
                    self._made[1].append(click.Option([flag, f"read_{key}"], help=text))
            # A reader that had an option of this name first keeps it.
            if "--constraint" not in taken:
                text = "Adds to every shop, as in 'buffers(before=1)'; see hfs list. Repeat it."
                self._made[1].append(click.Option(_CONSTRAINT, multiple=True, help=text))
        return [*own, *self._made[1], help_option]

    def invoke(self, context: click.Context) -> object:
        keys = [key for key in context.params if key.startswith("read_")]
        reading = {key.removeprefix("read_"): context.params.pop(key) for key in keys}
        context.params["reading"] = reading | {"machines": _counts(reading["machines"])}
        return super().invoke(context)


def _counts(machines: str | None) -> int | list[int] | None:
    counts = _whole_numbers("--machines", machines)
    return counts[0] if counts and len(counts) == 1 else counts


def _whole_numbers(flag: str, text: str | None) -> list[int] | None:
    if text is None:
        return None
    if not re.fullmatch(r"-?\d{1,9}([,; ]+-?\d{1,9})*", text.strip()):
        raise InputError(f"{flag} takes whole numbers such as 3,2,3, not {text!r}")
    return [int(number) for number in re.findall(r"-?\d+", text)]


def _keep_seed(context: click.Context, _option: click.Parameter, seed: int | None) -> None:
    context.meta[_SEED] = seed


def _read_seeds(context: click.Context, _option: click.Parameter, text: str) -> int | list[int]:
    if (seed := context.meta.pop(_SEED, None)) is not None:
        if context.get_parameter_source("seeds") != ParameterSource.DEFAULT:
            raise InputError("give --seed or --seeds, not both")
        return [seed]
    if re.fullmatch(r"\d{1,19}", text):
        return int(text)
    seeds: list[int] = []
    for part in text.removesuffix(",").split(","):
        match = re.fullmatch(r"(\d{1,19})(?:-(\d{1,19}))?", part.strip())
        if not match or not 0 <= int(match[2] or match[1]) - int(match[1]) < 100_000:
            raise InputError(f"--seeds takes a count, or seeds such as 1,2,5 or 1-5, not {text!r}")
        seeds += range(int(match[1]), int(match[2] or match[1]) + 1)
    return seeds


def _run_options(command: Callable[..., None]) -> Callable[..., None]:
    seeds = "A count, for the seeds from 0; or the seeds, as in 1,2,5 or 1-5."
    timeout = "When a run counts as hung; by default 600, or well after its time limit."
    limit = "For each run: 2, 'n*m/2*30 ms', '2 s cpu' or '1e5 evaluations'. Repeat it for several."
    for option in (
        click.option("--timeout", type=float, metavar="SECONDS", help=timeout),
        click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster."),
        click.option(
            "--workers",
            type=int,
            metavar="N",
            help="By default, one for each core. 0 runs in this process.",
        ),
        click.option("--evaluator", metavar="NAME", help="By default, the fastest that can run."),
        click.option("--time-limit", multiple=True, metavar="LIMIT", help=limit),
        click.option("--seeds", default="1", callback=_read_seeds, metavar="SEEDS", help=seeds),
        click.option(
            "--seed",
            type=int,
            callback=_keep_seed,
            is_eager=True,  # So that it is known when --seeds is read.
            expose_value=False,
            help="One seed, in place of --seeds.",
        ),
    ):
        command = option(command)
    return command


def _finish(experiment: "Experiment") -> None:
    from hfs_bench.reporting.terminal import show

    show(experiment)


@click.command()
@click.argument("testbed", required=False)
@_out
@click.option(
    "--format", type=click.Choice(["txt", "json"]), help="By default, txt if it can hold them."
)
@click.option("--jobs", type=int, metavar="N", help="Without a testbed: the number of jobs.")
@click.option("--stages", type=int, metavar="M", help="The number of stages.")
@click.option("--machines", metavar="COUNTS", help="Such as 3,2,3, or one number for all.")
@click.option("--setup", type=int, metavar="S", help="Or the study's machine set-up: 0, 1 or 2.")
@click.option("--count", type=int, metavar="N", help="The number of shops; by default 1.")
@click.option("--seed", type=int, metavar="N", help="Picks another draw.")
@click.option("--taillard-seed", type=int, metavar="N", help="Or the generator's own first state.")
@click.option("--tardiness-factor", type=float, metavar="T", help="Adds due times; 0.6 is tight.")
@click.option("--due-range", type=float, metavar="R", help="How far the due times spread.")
@click.option("--release-range", type=float, metavar="SHARE", help="Adds release times.")
@click.option("--max-weight", type=int, metavar="N", help="Adds weights from 1 to N.")
@click.option("--objective", metavar="NAME", help="The objective that the files name.")
@click.option("--machine-spread", type=float, metavar="SHARE", help="Machines that are slower.")
@click.option("--ineligible", type=float, metavar="CHANCE", help="Machines that cannot run a job.")
@click.option("--families", type=int, metavar="N", help="Adds setups between N families.")
@click.option("--max-setup-time", type=int, metavar="TIME", help="The longest of those setups.")
@click.option("--max-lag", type=int, metavar="TIME", help="Adds lags from 0 to TIME.")
@click.option("--shifts", metavar="HOURS", help="Each day's working hours, as in 6-10,10:30-14.")
@click.option("--unbroken", metavar="STAGES", help="The stages that cannot pause, as in 2,3.")
@click.option(
    *_CONSTRAINT,
    multiple=True,
    metavar="SPEC",
    help="Adds a constraint: NAME with random data, or as in 'buffers(before=1)'. Repeat it.",
)
@click.option("--hard", is_flag=True, help="Draw many shops, and keep the --count hardest.")
@click.option("--draws", type=int, metavar="N", help="How many; by default ten times the count.")
@click.option(
    "--judge",
    "judges",
    multiple=True,
    metavar="SPEC",
    help="A heuristic that judges them, in place of the usual four. Repeat it.",
)
def generate(machines: str | None, unbroken: str | None, **options: Any) -> None:
    """Write a testbed such as beta1, or random shops of any size.

    Times are from 1 to 99. The options combine, also with a testbed. Each puts a letter before the
    shop's name, as in T0.2R0.6_shop0_n20_m5_s1_r01, so several settings can share a folder. They
    have the same times, unless each has its own --seed.

    Let P be a lower bound on the makespan of the plain shop. Due times are from P(1 - T - R/2) to
    P(1 - T + R/2), and at least 0. So the same T is tighter in a factory. Release times are from 0
    to SHARE times P. With --machine-spread D, one machine keeps the job's time t, and the others
    take up to t(1 + D). Setups are from 1 to the longest, also before a machine's first job. With
    --shifts, the unit is the minute, and dates are drawn in working minutes.

    Constraints are added in the order given, so name lags before max_wait. Their random data can
    change with the plugin or with NumPy, so keep the files.

    The judges of --hard are neh, jbh2, mch(x=2) and ig(iterations=2). A shop's hardness is the
    geometric mean of two gaps: from the lower bound to the judges' best cost, and from that to
    their mean cost. A weak bound also makes a shop look hard.
    """
    from hfs_bench.shops import generating

    options["machines"] = _counts(machines)
    options["unbroken"] = _whole_numbers("--unbroken", unbroken)
    count = len(generating.generate(**options))
    click.echo(f"Wrote {count} instance{'s' * (count > 1)} to {options['out']}")


@click.command(cls=ShopsCommand)
@click.argument("instances", nargs=-1, required=True)
@click.option(
    "-H",
    "--heuristic",
    "heuristics",
    multiple=True,
    required=True,
    metavar="SPEC",
    help="Repeat it. 'SPEC @ LIMIT' has a time limit of its own.",
)
@_out
@click.option("--best-known", type=_PATH, metavar="CSV", help="Measure from its upper bounds.")
@_schedules
@click.option("--front", is_flag=True, help="Compare fronts of --objective A,B by hypervolume.")
@click.option("--points", type=int, metavar="N", help="The most plans of a front; by default 10.")
@_run_options
def bench(**options: Any) -> None:
    """Compare heuristics on files, folders or testbeds.

    Runs that DIR holds already are not repeated, so the same command resumes. A run is reused only
    if these are unchanged: the shop, with its objective and constraints and their source; the spec,
    the seed and the limit; the source of the heuristic, and of the plugins and your own modules
    that it imports or names; and the source of the core and the evaluators. The report covers what
    the last command named.

    A run that raises, finds no plan or gives an infeasible one is recorded as failed. So is one
    that kills its worker twice, or hangs until --timeout. The next command tries it again, a hung
    one only with a longer timeout. The exit code is 0 unless every run failed.

    A worker does one run at a time, with numerical libraries held to one thread. Each heuristic
    first runs on eight jobs, so that imports and compiling are not timed. A run under 2 ms is
    repeated up to four times, and the shortest counts. On Windows, a short run has its wall time,
    since the CPU clock is coarse. Each worker has its own copy of a model that a heuristic loads,
    and one whose memory keeps growing is replaced.

    --best-known takes the columns instance (the file's name), lower_bound and upper_bound. Where a
    shop has no upper bound, the best cost found stands in. A schedule that beats its bound is
    written to DIR/new_bests. The bounds must be of the objective and variant in use. With
    --constraint, a row counts only if its column constraints says the same; join several with +.

    With --front, each objective is scaled on each shop from 0 at the best cost of any front to 1 at
    the worst. The reference point is 1.1 in each. fronts.csv has the points; the schedules are not
    kept.
    """
    from hfs_bench import launching

    _finish(launching.bench(**options))


@click.command()
@_out
@_quick
@click.option("--with", "with_", multiple=True, metavar="SPEC", help="Add a heuristic of your own.")
@_run_options
def reproduce(**options: Any) -> None:
    """Rerun the 2018 study's comparison of 33 heuristics."""
    from hfs_bench import launching

    _finish(launching.reproduce(**options))


@click.command(cls=ShopsCommand)
@click.argument("instances", nargs=-1)
@_out
@click.option("-H", "--heuristic", metavar="SPEC", help="By default, jbh1 and jbh2.")
@click.option(
    "--grid", multiple=True, metavar="NAME=VALUES", help="Such as x=1,2,4 or a=0:0.3:0.05."
)
@click.option("--baseline", default="neh", show_default=True, metavar="SPEC", help="The reference.")
@_quick
@_run_options
def calibrate(instances: tuple[str, ...], grid: tuple[str, ...], **options: Any) -> None:
    """Try a grid of a heuristic's parameters, by default on beta2.

    Each parameter is tested by Kruskal-Wallis. ARPD' and ARDI' are measured from the baseline's
    cost. For many parameters, use hfs tune.
    """
    from hfs_bench import launching
    from hfs_bench.heuristics.grids import parse_grid

    _finish(launching.calibrate(grid=parse_grid(grid), instances=instances or None, **options))


@click.command(cls=ShopsCommand)
@click.argument("instances", nargs=-1)
@_out
@_run_options
def starts(instances: tuple[str, ...], **options: Any) -> None:
    """Test whether the start of a search matters, and up to which budget."""
    from hfs_bench import launching

    _finish(launching.starts(instances=instances or None, **options))


@click.command()
@click.argument("folder", type=_PATH, metavar="DIR")
@_schedules
def report(folder: Path, schedules: bool) -> None:
    """Rebuild an experiment's report, even of an unfinished one.

    DIR gets report.html; results.csv and summary.csv, with a row for each finished run and each
    heuristic; missing.csv, with the runs that failed or have not run; tables/ as CSV and LaTeX; and
    figures/ as SVG and PDF. All is rebuilt from runs.sqlite. --schedules needs the shops' plugins.
    """
    from hfs_bench import launching

    _finish(launching.report(folder, schedules=schedules))


COMMANDS = [generate, bench, report, reproduce, calibrate, starts]
