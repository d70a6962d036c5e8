"""`bench`, `reproduce`, `calibrate`, `starts` and `report`."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, Unpack

from hfs_bench import published
from hfs_bench.analysis.experiment import Experiment
from hfs_bench.analysis.schedule_files import write_every_schedule
from hfs_bench.heuristics.budgets import Entry, Limits, entries, limits_of
from hfs_bench.heuristics.entrants import Entrant, HeuristicLike, enter
from hfs_bench.heuristics.grids import enter_grid
from hfs_bench.planning import Options, run_experiment
from hfs_bench.shops.best_known import read_best_known
from hfs_bench.shops.constraints import ConstraintsLike, names_of
from hfs_bench.shops.instances import InstancesLike, as_sources, gather
from hfs_bench.shops.reading import Reading
from hfs_bench.shops.testbeds import REPLICATIONS, testbed
from hfs_bench.storage.packing import plain
from hfs_core import InputError, Instance, Objective, Variant, plugins
from hfs_front import Front

_FRONT_POINTS = 10
_SEARCHES, _STARTS = ("ig", "ga", "anneal"), ("random", "neh", "jbh2", "mch")
_DISTRIBUTIONS = {"ig": "iterated-greedy", "ga": "genetic"}
_START_BUDGETS = [f"{amount}*n*m ms cpu" for amount in (0.01, 0.1, 1)]


def bench(
    instances: InstancesLike,
    heuristics: Entry | Iterable[Entry],
    out: str | Path,
    *,
    best_known: str | Path | None = None,
    schedules: bool = False,
    front: bool = False,
    points: int | None = None,
    objective: Objective | str | None = None,
    variant: Variant | str | None = None,
    constraints: ConstraintsLike = None,
    reading: Mapping[str, object] | None = None,
    **options: Unpack[Options],
) -> Experiment:
    """Run each heuristic on each instance, unless the folder holds that run already.

    Parameters
    ----------
    instances
        Files, folders, names of testbeds or `Instance` objects. Subfolders are not read. A shop is
        named after its file, and several in one file are ``NAME_1``, ``NAME_2`` and so on. A
        subclass of `Instance` reaches the heuristic with its attributes, if they can be pickled.
    heuristics
        Specs such as ``"mch(x=4)"``, or anything else that `hfs_core.solve` takes. One with a
        limit of its own is ``"ig @ 2 s"``, or a pair such as ``(function, "2 s")``.
    out
        The folder for the runs and the report.
    best_known
        A CSV file of ``instance, lower_bound, upper_bound``. Costs are then measured from the
        upper bounds. The lower bound may be empty. The file may be as a spreadsheet saves it.
    schedules
        Write each run's schedule to ``out/schedules/HEURISTIC/seedN/INSTANCE.json``.
    front, points
        Each run finds a front of the shop's objectives, as `hfs_front.front` does, with at most
        ``points`` plans (10). The heuristics are compared by hypervolume.
    objective, variant, constraints
        For every shop, as in `hfs_core.read`. They need not be installed; to get the schedules
        of such an experiment later, repeat this call, which reruns nothing.
    reading
        Further options of `hfs_core.read`, such as ``{"layout": "flow-shop"}``.
    seeds
        A count, for the seeds from 0, or the seeds themselves. By default, seed 0.
    time_limit
        For each run, as in `hfs_core.solve`. With a list, each heuristic runs under each limit.
    evaluator
        A name or a class. By default, the fastest that can run each shop.
    workers, scheduler
        The number of local processes, by default one a core; or a Dask scheduler's address.
        With 0 workers the runs are done in this process, where a debugger can follow them.
        Nothing then ends a run that hangs.
    timeout
        The wall seconds after which a run counts as hung: by default 600, or 120 more than twice
        its wall limit or ten times its CPU limit.
    report
        False leaves out the files that `report` writes.
    """
    entrants = _enter_all(heuristics, options)
    table = None if best_known is None else Path(best_known)
    how = Reading.of(objective, variant, constraints, reading)
    shops = gather(sources := as_sources(instances), table, how)
    if front:
        points = _checked_fronts(shops, points, wants_plans=bool(table or schedules))
    elif points is not None:
        raise InputError("--points is the size of a front, so it needs --front")
    added = _added_constraints(sources, shops, how)
    bounds = read_best_known(table, shops, added) if table else {}
    details = {"kind": "bench", "best_known": bounds}
    experiment = _launch(shops, entrants, out, options, how, front_points=points, **details)
    if schedules:
        write_every_schedule(experiment)
    return experiment


def read_shops(
    instances: InstancesLike,
    *,
    objective: Objective | str | None = None,
    variant: Variant | str | None = None,
    constraints: ConstraintsLike = None,
    reading: Mapping[str, object] | None = None,
) -> list[Instance]:
    """The shops that `bench` would run with these arguments, each under a name of its own."""
    return gather(instances, reading=Reading.of(objective, variant, constraints, reading))


def reproduce(
    out: str | Path,
    *,
    quick: bool = False,
    with_: Entry | Iterable[Entry] = (),
    **options: Unpack[Options],
) -> Experiment:
    """Run the 33 heuristics of the 2018 study on ``beta1``, and set them beside its figures.

    Parameters
    ----------
    quick
        One instance of each of the 36 kinds, in place of ten.
    with_
        Further heuristics for every table and test.
    options
        As for `bench`.
    """
    rows = list(published.comparison().index)
    _require(rows)
    entrants = _enter_all(rows, options) + _enter_all(with_, options)
    _one_limit("reproduce", options)
    shops = testbed("beta1", 1 if quick else REPLICATIONS)
    return _launch(shops, entrants, out, options, Reading(), kind="reproduce", as_published=True)


def calibrate(
    out: str | Path,
    heuristic: HeuristicLike | None = None,
    grid: Mapping[str, Iterable[object]] | None = None,
    *,
    instances: InstancesLike | None = None,
    quick: bool = False,
    baseline: HeuristicLike = "neh",
    objective: Objective | str | None = None,
    variant: Variant | str | None = None,
    constraints: ConstraintsLike = None,
    reading: Mapping[str, object] | None = None,
    **options: Unpack[Options],
) -> Experiment:
    """Run every combination of a heuristic's parameter values, against a baseline.

    Parameters
    ----------
    heuristic, grid
        Such as ``"mch"`` and ``{"x": [1, 2, 4]}``. By default, the study's grids of ``jbh1``
        and ``jbh2``.
    instances, quick
        By default ``beta2``, or with ``quick`` one instance of each of its 36 kinds.
    objective, variant, constraints, reading, options
        As for `bench`.
    """
    _one_limit("calibrate", options)
    study, evaluator = published.grids(), options.get("evaluator")
    wanted: list[tuple[HeuristicLike, Mapping[str, Iterable[object]]]]
    if grid:
        if heuristic is None:
            raise InputError("name the heuristic that the grid is for")
        wanted = [(heuristic, grid)]
    else:
        names = [name for name in study if heuristic is None or name == str(heuristic).lower()]
        if not names:
            raise InputError("give a grid of the heuristic's parameters, such as x=1,2,4")
        _require([*names, "neh"] if baseline == "neh" else names)
        wanted = [(name, study[name]) for name in names]
    if quick and instances is not None:
        raise InputError("quick takes a part of beta2, so it cannot go with other instances")
    reference = enter(baseline, evaluator)
    entered = [enter_grid(each, values, evaluator) for each, values in wanted]
    how = Reading.of(objective, variant, constraints, reading)
    own = instances is not None or how.options not in ({}, {"objective": "makespan"})
    if instances is None:
        instances = testbed("beta2", 1 if quick else REPLICATIONS)
    return _launch(
        gather(instances, reading=how),
        [(reference, []), *((entrant, []) for _, entrants in entered for entrant in entrants)],
        out,
        options,
        how,
        kind="calibrate",
        grids=[each for each, _ in entered],
        baseline=reference.name,
        as_published=not grid and not own and reference.name == "neh",
    )


def starts(
    out: str | Path,
    *,
    instances: InstancesLike | None = None,
    constraints: ConstraintsLike = None,
    reading: Mapping[str, object] | None = None,
    **options: Unpack[Options],
) -> Experiment:
    """Run ``ig``, ``ga`` and ``anneal`` from a random order, NEH, JbH2 and MCH, at several budgets.

    Parameters
    ----------
    instances
        By default, one shop of each kind in ``beta1`` with 50 or 100 jobs and 5 or 10 stages.
    constraints, reading, options
        As for `bench`. The default limits are 0.01, 0.1 and 1 times ``n*m`` ms of CPU time.
    """
    _require([*_SEARCHES, *_STARTS[1:]])
    if instances is None:
        instances = [s for s in testbed("beta1", 1) if s.n_jobs in (50, 100) and s.n_stages <= 10]
    if options.get("time_limit") in (None, (), []):
        options["time_limit"] = _START_BUDGETS
    grids = [enter_grid(each, {"start": _STARTS}, options.get("evaluator")) for each in _SEARCHES]
    entered: list[tuple[Entrant, Limits]] = [(one, []) for _, several in grids for one in several]
    details = {"kind": "starts", "grids": [grid for grid, _ in grids]}
    how = Reading.of(None, None, constraints, reading)
    return _launch(gather(instances, reading=how), entered, out, options, how, **details)


def report(folder: str | Path, *, schedules: bool = False) -> Experiment:
    """Write a folder's tables, figures and ``report.html`` anew from the runs stored so far.

    ``schedules`` is as for `bench`.
    """
    experiment = Experiment(folder)
    _write_report(experiment)
    if schedules:
        write_every_schedule(experiment)
    return experiment


def _checked_fronts(shops: list[Instance], points: int | None, wants_plans: bool) -> int:
    if wants_plans:
        raise InputError("--front keeps only costs, so it goes with no --schedules or --best-known")
    needed, points = 2, _FRONT_POINTS if points is None else points
    for shop in shops:
        try:
            needed = max(needed, len(Front(plain(shop), shop.objective).objectives))
        except InputError as error:
            raise InputError(f"{shop.name}: {error}; give them with --objective") from None
    if not isinstance(points, int) or points < needed:
        raise InputError(f"{needed} objectives need {needed} or more points, not {points!r}")
    return points


def _added_constraints(
    sources: list[str | Path | Instance], shops: list[Instance], reading: Reading
) -> dict[str, str]:
    """By shop, those that come from no file: an object may have the name of its plain shop."""
    if "constraints" in reading.options:
        return dict.fromkeys((shop.name for shop in shops), reading.as_text["constraints"])
    return {each.name: names_of(each) for each in sources if isinstance(each, Instance)}


def _write_report(experiment: Experiment) -> None:
    from hfs_bench.reporting.folder import write_report

    write_report(experiment)


def _launch(
    shops: list[Instance],
    entered: list[tuple[Entrant, Limits]],
    out: str | Path,
    options: Options,
    reading: Reading,
    **details: Any,
) -> Experiment:
    with run_experiment(shops, entered, Path(out), options, reading, **details) as experiment:
        if options.get("report", True):
            _write_report(experiment)
        return experiment


def _enter_all(given: Entry | Iterable[Entry], options: Options) -> list[tuple[Entrant, Limits]]:
    return [(enter(each, options.get("evaluator")), limits) for each, limits in entries(given)]


def _one_limit(command: str, options: Options) -> None:
    if len(limits_of(options.get("time_limit"))) > 1:
        raise InputError(f"{command} takes one time limit; bench takes several")


def _require(specs: list[str]) -> None:
    registry = plugins()
    names = sorted({spec.partition("(")[0] for spec in specs} - registry.heuristics.keys())
    if missing := [f"hfs-{_DISTRIBUTIONS.get(name, name)}" for name in names]:
        broken = [
            f"; {who} did not load: {why}" for who, why in registry.problems if who in missing
        ]
        raise InputError(
            f"the study needs plugins that are missing or switched off: {', '.join(missing)}"
            + "".join(broken)
        )
