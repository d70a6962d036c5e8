"""How the figures were obtained: what a reader needs to repeat them."""

import datetime
import importlib.metadata
import json

from hfs_bench.analysis.experiment import Experiment
from hfs_bench.analysis.records import Records
from hfs_bench.analysis.significance import WILCOXON_METHOD
from hfs_bench.reporting.wording import counted, listed


def provenance(experiment: Experiment, records: Records) -> dict[str, list[str]]:
    """Lines of text under each heading."""
    plan, environments = records.plan, [json.loads(each) for each in records.environments]
    evaluators = experiment.results.evaluator.value_counts().items()
    versions = {(n, version) for each in environments for n, version in each["versions"].items()}
    analysis = ("hfs-bench", "scipy", "pandas", "matplotlib")
    facts = {
        "Instances": [f"{len(plan.shops):,}: {listed((shop.name for shop in plan.shops), 4)}"],
        "Read with": [
            f"{key.replace('_', ' ')}: {text:.500}" for key, text in plan.reading.items()
        ],
        "Objective": [listed(records.objectives)],
        "Fronts": [f"At most {plan.front_points} plans each"] if plan.front_points else [],
        "Seeds": [listed(plan.seeds, 100)],
        "Time limit": list(
            dict.fromkeys(plan.row(name).limit or "none" for name in plan.heuristics)
        ),
        "Evaluator": [f"{name}, in {counted(count, 'run')}" for name, count in evaluators],
        "CPU": sorted({f"{each['cpu']}, {each['system']}" for each in environments}),
        "Timing": [
            "CPU time of a process that does one run at a time, with numerical libraries held to "
            "one thread. It leaves out imports, compilation and the check of the schedule. A run "
            "of under 2 ms is timed up to four times, and the lowest time counts. "
            "Where the CPU clock is coarse, as on Windows, a short run has its wall time instead."
            + " A front is timed once, as a whole and with its checks."
            * bool(plan.front_points)
        ],
        "Wilcoxon test": [WILCOXON_METHOD] if plan.kind != "calibrate" else [],
        "Wall time": [
            f"{datetime.timedelta(seconds=round(each.seconds))} for {counted(each.runs, 'run')} "
            f"on {each.engine}, from {each.began}"
            for each in records.launches
        ],
        "Run with": [", ".join(f"{name}\xa0{version}" for name, version in sorted(versions))],
        "Reported with": [
            ", ".join(f"{name}\xa0{importlib.metadata.version(name)}" for name in analysis)
            + f"; folder format {records.format_version}"
        ],
    }
    return {heading: lines for heading, lines in facts.items() if any(lines)}
