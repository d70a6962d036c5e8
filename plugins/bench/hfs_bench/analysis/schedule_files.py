"""Stored schedules as the JSON files that ``hfs check`` reads."""

from collections.abc import Collection, Iterable

from hfs_bench.analysis.experiment import Experiment
from hfs_bench.storage.paths import file_names, make_folder
from hfs_core import InputError, notice, write


def write_every_schedule(experiment: Experiment) -> None:
    plan = experiment._records.plan
    folders, stems = _by_name(plan.heuristics), _by_name(shop.name for shop in plan.shops)
    for run in experiment.results.itertuples():
        result = experiment.result(run.instance, run.heuristic, run.seed)
        folder = experiment.folder / "schedules" / folders[run.heuristic] / f"seed{run.seed}"
        write(result, make_folder(folder) / f"{stems[run.instance]}.json")


def write_new_bests(experiment: Experiment, instances: Collection[str]) -> None:
    for name, stem in _by_name(shop.name for shop in experiment._records.plan.shops).items():
        if name in instances:
            try:
                result = experiment.result(name)
            except InputError as error:
                # The report itself needs no plugin, and is written by now.
                return notice(f"the folder new_bests is not brought up to date, as {error}")
            write(result, make_folder(experiment.folder / "new_bests") / f"{stem}.json")


def _by_name(names: Iterable[str]) -> dict[str, str]:
    names = list(names)
    return dict(zip(names, file_names(names), strict=True))
