"""`bench`, `reproduce`, `calibrate` and `report`."""

import numbers
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypedDict, Unpack

from hfs_bench import published
from hfs_bench.analysis.experiment import Experiment
from hfs_bench.analysis.schedule_files import write_every_schedule
from hfs_bench.heuristics.entrants import Entrant, HeuristicLike, distinct, enter
from hfs_bench.heuristics.fingerprints import of_plugins
from hfs_bench.heuristics.grids import enter_grid
from hfs_bench.running.briefing import Briefing
from hfs_bench.running.dispatching import complete
from hfs_bench.running.parcels import wrap
from hfs_bench.shops.best_known import read_best_known
from hfs_bench.shops.instances import InstancesLike, gather
from hfs_bench.shops.reading import Reading
from hfs_bench.shops.testbeds import REPLICATIONS, testbed
from hfs_bench.storage import store
from hfs_bench.storage.packing import plain
from hfs_bench.storage.plan import NO_LIMIT, Plan, Shop
from hfs_core import InputError, Instance, Objective, TimeLimit, Variant, notice, plugins

_MOST_SEEDS = 100_000


class Options(TypedDict, total=False):
    """What all three kinds of experiment take; `bench` describes them."""

    seeds: int | Iterable[int]
    time_limit: float | str | None
    evaluator: str | None
    workers: int | None
    scheduler: str | None
    timeout: float | None
    report: bool


def bench(
    instances: InstancesLike,
    heuristics: HeuristicLike | Iterable[HeuristicLike],
    out: str | Path,
    *,
    best_known: str | Path | None = None,
    schedules: bool = False,
    objective: Objective | str | None = None,
    variant: Variant | str | None = None,
    reading: Mapping[str, Any] | None = None,
    **options: Unpack[Options],
) -> Experiment:
    """Run each heuristic on each instance, unless the folder holds that run already.

    Parameters
    ----------
    instances
        Files, folders, names of testbeds or `Instance` objects.
    heuristics
        Specs such as ``"mch(x=4)"``, or functions that were never installed.
    out
        The folder for the runs and the report.
    best_known
        A CSV file of ``instance, lower_bound, upper_bound``. Costs are then measured from the
        upper bounds.
    schedules
        Write each run's schedule to ``out/schedules/HEURISTIC/seedN/INSTANCE.json``.
    objective, variant
        For every shop, as in `hfs_core.read`. They need not be installed.
    reading
        Further options of `hfs_core.read`, such as ``{"layout": "flow-shop"}``.
    seeds
        A count, for the seeds from 0, or the seeds themselves. By default, seed 0.
    time_limit
        For each run: seconds, or a text such as ``"5*n*m ms"``.
    evaluator
        A name. By default, the fastest that can run each shop.
    workers, scheduler
        The number of local processes, by default one a core; or a Dask scheduler's address.
    timeout
        The wall seconds after which a run counts as hung: by default 600, or twice its time
        limit plus 120.
    report
        False leaves out the files that `report` writes.
    """
    entrants = [enter(each, options.get("evaluator")) for each in _several(heuristics)]
    table = None if best_known is None else Path(best_known)
    how = Reading.of(objective, variant, reading)
    shops = gather(instances, table, how)
    bounds = read_best_known(table, shops) if table else {}
    experiment = _launch(shops, entrants, Path(out), options, how, kind="bench", best_known=bounds)
    if schedules:
        write_every_schedule(experiment)
    return experiment


def reproduce(
    out: str | Path,
    *,
    quick: bool = False,
    with_: HeuristicLike | Iterable[HeuristicLike] = (),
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
    entrants = [enter(each, options.get("evaluator")) for each in (*rows, *_several(with_))]
    shops = testbed("beta1", 1 if quick else REPLICATIONS)
    return _launch(
        shops, entrants, Path(out), options, Reading(), kind="reproduce", as_published=True
    )


def calibrate(
    out: str | Path,
    heuristic: HeuristicLike | None = None,
    grid: Mapping[str, Iterable[Any]] | None = None,
    *,
    instances: InstancesLike | None = None,
    quick: bool = False,
    baseline: HeuristicLike = "neh",
    objective: Objective | str | None = None,
    variant: Variant | str | None = None,
    reading: Mapping[str, Any] | None = None,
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
    objective, variant, reading, options
        As for `bench`.
    """
    study, evaluator = published.grids(), options.get("evaluator")
    wanted: list[tuple[HeuristicLike, Mapping[str, Iterable[Any]]]]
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
    how = Reading.of(objective, variant, reading)
    own = instances is not None or how.options not in ({}, {"objective": "makespan"})
    if instances is None:
        instances = testbed("beta2", 1 if quick else REPLICATIONS)
    return _launch(
        gather(instances, reading=how),
        [reference, *(entrant for _, entrants in entered for entrant in entrants)],
        Path(out),
        options,
        how,
        kind="calibrate",
        grids=[each for each, _ in entered],
        baseline=reference.name,
        as_published=not grid and not own and reference.name == "neh",
    )


def report(folder: str | Path, *, schedules: bool = False) -> Experiment:
    """Write a folder's tables, figures and ``report.html`` anew from the runs stored so far.

    ``schedules`` is as for `bench`.
    """
    experiment = Experiment(folder)
    _write_report(experiment)
    if schedules:
        write_every_schedule(experiment)
    return experiment


def _write_report(experiment: Experiment) -> None:
    from hfs_bench.reporting.folder import write_report

    write_report(experiment)


def _launch(
    shops: list[Instance],
    entrants: list[Entrant],
    out: Path,
    options: Options,
    reading: Reading,
    **details: Any,
) -> Experiment:
    _check(options)
    entrants = distinct(entrants)
    given_limit = options.get("time_limit")
    # As in `solve`, an infinite limit is none.
    limit = None if given_limit in (None, "inf", NO_LIMIT) else TimeLimit.parse(given_limit)
    parcels = wrap(shops, entrants)
    plan = Plan(
        shops=[_planned(shop, parcels[shop.name].hash) for shop in shops],
        heuristics={entrant.name: entrant.fingerprint for entrant in entrants},
        seeds=_seeds(options.get("seeds", 1)),
        time_limit=str(limit) if limit else None,
        limits={shop.name: limit.of(shop) for shop in shops} if limit else {},
        reading={key: str(getattr(each, "name", each)) for key, each in reading.options.items()},
        **details,
    )
    briefing = Briefing(
        entrants={entrant.name: entrant for entrant in entrants},
        evaluator=options.get("evaluator"),
        keep_schedules=plan.kind != "calibrate",
        shop_sources={
            needs: of_plugins((kind, name) for kind, name, _ in needs)
            for needs in {parcel.needs for parcel in parcels.values() if parcel.needs}
        },
    )
    if plan.kind == "reproduce" and len(plugins().family("numpy")) == len(plugins().evaluators):
        notice("without hfs-numba, the fast evaluator, this takes hours and not minutes")
    with store.writing(out) as runs:
        if (last := runs.plan()) and (dropped := last.heuristics.keys() - plan.heuristics.keys()):
            notice(
                f"the runs of {min(dropped)}{' and others' * (len(dropped) > 1)} stay stored, "
                "but the report covers only the heuristics that this command names"
            )
        runs.set_plan(plan, shops)
        engine = options.get("workers"), options.get("scheduler"), options.get("timeout")
        complete(runs, plan, parcels, briefing, *engine)
        experiment = Experiment(out)
        experiment._shops = {shop.name: plain(shop) for shop in shops}
        if options.get("report", True):
            _write_report(experiment)
        return experiment


def _planned(shop: Instance, content: str) -> Shop:
    kind = (
        shop.objective.name,
        shop.objective.needs_due,
        shop.variant.name if shop.variant else None,
    )
    return Shop(shop.name, content, shop.n_jobs, shop.n_stages, *kind)


def _several(heuristics: HeuristicLike | Iterable[HeuristicLike]) -> list[HeuristicLike]:
    return [heuristics] if isinstance(heuristics, str) or callable(heuristics) else list(heuristics)


def _require(specs: list[str]) -> None:
    registry = plugins()
    names = sorted({spec.partition("(")[0] for spec in specs} - registry.heuristics.keys())
    if missing := [f"hfs-{name}" for name in names]:
        broken = [
            f"; {who} did not load: {why}" for who, why in registry.problems if who in missing
        ]
        raise InputError(
            f"the study needs plugins that are missing or switched off: {', '.join(missing)}"
            + "".join(broken)
        )


def _check(options: Options) -> None:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    workers, timeout = options.get("workers"), options.get("timeout")
    if workers is not None and not (isinstance(workers, numbers.Integral) and workers >= 1):
        raise InputError(f"the number of workers must be 1 or more, not {workers!r}")
    if workers is not None and options.get("scheduler"):
        raise InputError(
            "a Dask cluster has its own workers; give workers or a scheduler, not both"
        )
    if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
        raise InputError(f"the timeout must be more than 0 seconds, not {timeout!r}")


def _seeds(given: Any) -> list[int]:
    if isinstance(given, numbers.Integral):
        if not 1 <= int(given) <= _MOST_SEEDS:
            raise InputError(f"the number of seeds must be from 1 to {_MOST_SEEDS:,}, not {given}")
        return list(range(given))
    seeds = list(given) if isinstance(given, Iterable) else []
    if not seeds or not all(isinstance(s, numbers.Integral) and 0 <= int(s) < 2**63 for s in seeds):
        raise InputError(f"seeds must be a count, or whole numbers from 0, not {given!r:.60}")
    return list(dict.fromkeys(map(int, seeds)))
