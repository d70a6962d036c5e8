"""From shops, heuristics and options to a plan, and on to its stored runs."""

import contextlib
import numbers
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, TypedDict

from hfs_bench.analysis.experiment import Experiment
from hfs_bench.heuristics.budgets import LimitLike, Limits, limits_of, rows_of
from hfs_bench.heuristics.entrants import (
    Entrant,
    EvaluatorLike,
    distinct,
    pickled,
)
from hfs_bench.heuristics.fingerprints import of_plugins
from hfs_bench.running.dispatching import complete
from hfs_bench.running.packed_shops import pack_shops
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
    _check(options)
    entrants = {each.name: each for each in distinct(entrant for entrant, _ in entered)}
    rows = rows_of(entered, limits_of(options.get("time_limit")))
    packed_shops = pack_shops(shops, entrants.values())
    plan = Plan(
        shops=[_planned(shop, packed_shops[shop.name].hash) for shop in shops],
        heuristics={name: entrants[row.spec].fingerprint for name, row in rows.items()},
        rows=rows,
        seeds=_seeds(options.get("seeds", 1)),
        reading=reading.as_text,
        **details,
    )
    settings = WorkerSettings(
        entrants=entrants,
        evaluator=_sendable(options.get("evaluator")),
        keep_schedules=plan.kind != "calibrate",
        shop_sources={
            needs: of_plugins((kind, name) for kind, name, _ in needs)
            for needs in {packed.needs for packed in packed_shops.values() if packed.needs}
        },
    )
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


def _seeds(given: int | Iterable[int]) -> list[int]:
    if isinstance(given, numbers.Integral):
        if not 1 <= int(given) <= _MOST_SEEDS:
            raise InputError(f"the number of seeds must be from 1 to {_MOST_SEEDS:,}, not {given}")
        return list(range(given))
    seeds = list(given) if isinstance(given, Iterable) else []
    if not seeds or not all(isinstance(s, numbers.Integral) and 0 <= int(s) < 2**63 for s in seeds):
        raise InputError(f"seeds must be a count, or whole numbers from 0, not {given!r:.60}")
    return list(dict.fromkeys(map(int, seeds)))
