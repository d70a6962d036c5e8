"""Why the report's tests can disagree, and where they do."""

from collections.abc import Iterator

from hfs_bench.analysis.experiment import Experiment
from hfs_bench.analysis.records import Records

_MOST_NAMED = 4


def disagreements(experiment: Experiment, records: Records) -> Iterator[str]:
    indicator = records.measure.name
    yield (
        "These tests can disagree, because they ask different questions. Wilcoxon's test looks at "
        "two heuristics alone, and gives more weight to the larger differences. Nemenyi's test "
        "looks only at places in the ranking. So it misses more, and it changes when a third "
        f"heuristic is added. The {indicator} is a mean, which a few instances can decide. Its "
        "intervals also hold the differences between instances, so they can overlap although one "
        "heuristic wins on every instance. To compare two heuristics, go by Wilcoxon's test."
    )
    cases: dict[str, list[str]] = {}
    for budget, test in experiment._friedman.items():
        pairs = experiment.tests[experiment.tests.budget == budget] if budget else experiment.tests
        cliques = test.cliques()
        for _, pair in pairs.iterrows():
            first, second = pair["first"], pair.second
            named = f"{records.short_name(first)} against {records.short_name(second)}"
            named += f" with {budget}" if budget else ""
            ranks_differ = not any(first in each and second in each for each in cliques)
            if pair.significant != ranks_differ:
                only = "Wilcoxon's" if pair.significant else "Nemenyi's"
                cases.setdefault(f"only {only} test finds a difference", []).append(named)
            if pair.significant and (pair.better == first) != (pair.difference < 0):
                case = f"Wilcoxon's test favours the one without the lower {indicator}"
                cases.setdefault(case, []).append(named)
    for case, names in cases.items():
        more = f"; and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
        yield f"Here, {case}: {'; '.join(names[:_MOST_NAMED])}{more}."
