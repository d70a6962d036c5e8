"""Writing an experiment's files."""

import base64
from pathlib import Path

import jinja2

from hfs_bench.analysis.experiment import Experiment
from hfs_bench.analysis.records import Records
from hfs_bench.analysis.schedule_files import write_new_bests
from hfs_bench.reporting import of_calibration, of_comparison, of_study
from hfs_bench.reporting.caveats import caveats, missing_section
from hfs_bench.reporting.drawing import Picture, styled
from hfs_bench.reporting.findings import beating_best_known, findings
from hfs_bench.reporting.provenance import provenance
from hfs_bench.reporting.sections import Section
from hfs_bench.reporting.tables import Table, csv_text
from hfs_bench.reporting.wording import counted, listed
from hfs_bench.storage.paths import make_folder
from hfs_core import printable, whole_file

_TITLES = {
    "bench": "Comparison of heuristics",
    "reproduce": "The 2018 study, reproduced",
    "calibrate": "Calibration",
    "starts": "Does the start of a search matter?",
}
# Every file that a report can have. One that this report lacks is of an earlier one, and goes.
_TABLES = "summary by_group by_size tests new_bests gaps levels kruskal conclusions hypotheses"
_TABLES += " published published_by_group published_by_size by_budget by_instance ranks starts"
_FIGURES = "tradeoff arpd ardi groups published levels budgets ranks convergence"
_FIGURES += " convergence_evaluations ahvg fronts"
_OPTIONAL = {
    "missing.csv",
    "improvements.csv",
    "fronts.csv",
    *(f"tables/{name}.{suffix}" for name in _TABLES.split() for suffix in ("tex", "csv")),
    *(f"figures/{name}.{suffix}" for name in _FIGURES.split() for suffix in ("svg", "pdf")),
}


def write_report(experiment: Experiment) -> None:
    records = experiment._records
    with styled():
        sections = _sections(experiment, records)
    texts = {
        "results.csv": csv_text(experiment.results),
        "summary.csv": csv_text(experiment.summary),
    }
    if records.plan.front_points:
        texts["fronts.csv"] = csv_text(experiment.fronts)
    elif any(row.limit or row.is_search for row in records.plan.rows.values()):
        texts["improvements.csv"] = csv_text(experiment.improvements)
    if len(experiment.missing):
        texts["missing.csv"] = csv_text(experiment.missing)
    files: dict[str, bytes] = {}
    for part in (part for section in sections for part in section.parts):
        if isinstance(part, Table):
            texts[f"tables/{part.name}.tex"] = part.latex()
            texts[f"tables/{part.name}.csv"] = csv_text(records.measure.labelled(part.frame))
        elif isinstance(part, Picture):
            files |= {f"figures/{part.name}.svg": part.svg, f"figures/{part.name}.pdf": part.pdf}
    texts["report.html"] = _page(experiment, records, sections)
    files |= {name: text.encode() for name, text in texts.items()}
    for name, content in files.items():
        make_folder((path := records.folder / name).parent)
        with whole_file(path) as temporary:
            temporary.write_bytes(content)
    for name in _OPTIONAL - files.keys():
        (records.folder / name).unlink(missing_ok=True)
    write_new_bests(experiment, set(beating_best_known(experiment).instance))


def _sections(experiment: Experiment, records: Records) -> list[Section]:
    sections = [missing_section(experiment)] if len(experiment.missing) else []
    if records.comparison.empty:
        return sections
    if records.plan.kind == "calibrate":
        return [*sections, *of_calibration.sections(experiment, records)]
    sections += of_comparison.sections(experiment, records)
    if records.plan.kind == "reproduce":
        sections += of_study.sections(experiment, records)
    return sections


def _page(experiment: Experiment, records: Records, sections: list[Section]) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        finalize=lambda value: printable(value) if type(value) is str else value,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda data: base64.b64encode(data).decode()
    plan = records.plan
    specs = {plan.row(name).spec for name in plan.heuristics}
    sizes = (specs, "heuristic"), (records.budgets, "budget"), (plan.shops, "instance")
    kinds = {" + ".join(filter(None, (s.variant, s.constraints))) or "plain" for s in plan.shops}
    kind = f" ({listed(sorted(kinds))})" if kinds != {"plain"} else ""
    return environment.get_template("report.html.jinja").render(
        title=_TITLES[plan.kind],
        subject=f"Hybrid flow shop{kind}, {listed(records.objectives)}",
        sizes=[
            counted(len(items), noun) for items, noun in (*sizes, (plan.seeds, "seed")) if items
        ],
        findings=findings(experiment, records),
        caveats=list(caveats(experiment, records)),
        sections=sections,
        provenance=provenance(experiment, records),
    )
