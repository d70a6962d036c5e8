"""From shops, heuristics and options to a plan, and on to its stored runs."""

import contextlib
import numbers
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TypedDict

import attrs

import hfs_front
from hfs_bench.analysis.experiment import Experiment
from hfs_bench.heuristics.budgets import LimitLike, Limits, limits_of, rows_of
from hfs_bench.heuristics.entrants import (
    Entrant,
    EvaluatorLike,
    distinct,
    pickled,
)
from hfs_bench.heuristics.fingerprints import digest, of_modules, of_plugins
from hfs_bench.running.dispatching import complete
from hfs_bench.running.packed_shops import PackedShop, pack_shops
from hfs_bench.running.tasks import WorkerSettings
from hfs_bench.shops.constraints import names_of
from hfs_bench.shops.reading import Reading
from hfs_bench.storage import store
from hfs_bench.storage.packing import plain
from hfs_bench.storage.plan import Plan, Shop
from hfs_core import InputError, Instance, notice, plugins

_MOST_SEEDS = 100_000


class Options(TypedDict, total=False):
    """What all kinds of experiment take; `bench` describes them."""

    seeds: int | Iterable[int]
    time_limit: LimitLike | Iterable[LimitLike]
    evaluator: EvaluatorLike
    workers: int | None
    scheduler: str | None
    timeout: float | None
    report: bool


@contextlib.contextmanager
def run_experiment(
    shops: list[Instance],
    entered: list[tuple[Entrant, Limits]],
    out: Path,
    options: Options,
    reading: Reading,
    **details: Any,
) -> Iterator[Experiment]:
    """Do the runs that the folder lacks. It stays locked until the block ends."""
    check_options(options)
    entrants = {each.name: each for each in distinct(entrant for entrant, _ in entered)}
    packed_shops = pack_shops(shops, entrants.values())
    plan = plan_of(shops, packed_shops, entered, options, reading=reading.as_text, **details)
    settings = settings_of(entrants, packed_shops, options, plan.kind != "calibrate")
    if plan.front_points:
        # A front is another result than one plan, and it depends on the code that finds it.
        finder = digest(plan.front_points, sorted(of_modules(hfs_front).items()))
        heuristics = {name: digest(code, finder) for name, code in plan.heuristics.items()}
        plan = attrs.evolve(plan, heuristics=heuristics)
        settings = attrs.evolve(settings, front_points=plan.front_points)
    if plan.kind == "reproduce" and len(plugins().family("numpy")) == len(plugins().evaluators):
        notice("without hfs-numba, the fast evaluator, this takes hours and not minutes")
    with store.writing(out) as runs:
        if (last := runs.plan()) and (dropped := _dropped(last, plan)):
            notice(
                f"the runs of {min(dropped)}{' and others' * (len(dropped) > 1)} stay stored, "
                "but the report covers only the heuristics that this command names"
            )
        runs.set_plan(plan, shops)
        executor = options.get("workers"), options.get("scheduler"), options.get("timeout")
        complete(runs, plan, packed_shops, settings, *executor)
        experiment = Experiment(out)
        experiment._shops = {shop.name: plain(shop) for shop in shops}
        yield experiment


def plan_of(
    shops: Iterable[Instance],
    packed_shops: dict[str, PackedShop],
    entered: list[tuple[Entrant, Limits]],
    options: Options,
    **details: Any,
) -> Plan:
    fingerprints = {entrant.name: entrant.fingerprint for entrant, _ in entered}
    rows = rows_of(entered, limits_of(options.get("time_limit")))
    return Plan(
        shops=[_planned(shop, packed_shops[shop.name].hash) for shop in shops],
        heuristics={name: fingerprints[row.spec] for name, row in rows.items()},
        rows=rows,
        seeds=_seeds(options.get("seeds", 1)),
        **details,
    )


def settings_of(
    entrants: dict[str, Entrant],
    packed_shops: dict[str, PackedShop],
    options: Options,
    keep_schedules: bool,
) -> WorkerSettings:
    return WorkerSettings(
        entrants=entrants,
        evaluator=_sendable(options.get("evaluator")),
        keep_schedules=keep_schedules,
        shop_sources={
            needs: of_plugins((kind, name) for kind, name, _ in needs)
            for needs in {packed.needs for packed in packed_shops.values() if packed.needs}
        },
    )


def _sendable(evaluator: EvaluatorLike) -> str | bytes | None:
    if isinstance(evaluator, type):
        return pickled(evaluator, [evaluator.__module__], f"the evaluator {evaluator.name}")
    return evaluator


def _dropped(last: Plan, plan: Plan) -> set[str]:
    return {last.row(name).spec for name in last.heuristics} - {r.spec for r in plan.rows.values()}


def _planned(shop: Instance, content: str) -> Shop:
    kind = (
        shop.objective.name,
        shop.objective.needs_due,
        shop.variant.name if shop.variant else None,
        names_of(shop) or None,
    )
    return Shop(shop.name, content, shop.n_jobs, shop.n_stages, *kind)


def check_options(options: Options) -> None:
    if unknown := options.keys() - Options.__annotations__.keys():
        raise TypeError(f"unexpected keyword argument {min(unknown)!r}")
    workers, timeout = options.get("workers"), options.get("timeout")
    if workers is not None and not (isinstance(workers, numbers.Integral) and workers >= 0):
        raise InputError(f"the number of workers must be 0 or more, not {workers!r}")
    if workers is not None and options.get("scheduler"):
        raise InputError(
            "a Dask cluster has its own workers; give workers or a scheduler, not both"
        )
    if workers == 0 and timeout is not None:
        raise InputError("a timeout ends a worker, so it needs 1 worker or more")
    if timeout is not None and not (isinstance(timeout, int | float) and timeout > 0):
        raise InputError(f"the timeout must be more than 0 seconds, not {timeout!r}")


def _seeds(given: int | Iterable[int]) -> list[int]:
    if isinstance(given, numbers.Integral):
        if not 1 <= int(given) <= _MOST_SEEDS:
            raise InputError(f"the number of seeds must be from 1 to {_MOST_SEEDS:,}, not {given}")
        return list(range(given))
    seeds = list(given) if isinstance(given, Iterable) else []
    if not seeds or not all(isinstance(s, numbers.Integral) and 0 <= int(s) < 2**63 for s in seeds):
        raise InputError(f"seeds must be a count, or whole numbers from 0, not {given!r:.60}")
    return list(dict.fromkeys(map(int, seeds)))
