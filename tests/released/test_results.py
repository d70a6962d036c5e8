"""Programs keep working: a seeded run gives exactly what it gave in a release."""

import json
from pathlib import Path

import pytest

from tests.released.results import SHOPS, results, shortened

RECORDS = [
    json.loads(line)
    for path in sorted(Path(__file__).parent.glob("results-*.txt"))
    for line in path.read_text("utf-8").splitlines()
]


# The reference evaluator is slow, so it gets only the smaller shop of each kind.
@pytest.mark.parametrize(
    ("name", "evaluator"),
    [(name, None) for name in SHOPS] + [(name, "numpy") for name in SHOPS[1::2]],
)
def test_every_result_is_as_released(name, evaluator):
    released = [(case, values) for shop, case, values in RECORDS if shop == name]
    now = {case: shortened(values) for case, values in results(name, evaluator)}
    assert len(released) > 15
    assert [
        f"{case}: {key} was {value}, and is {now[case][key]}"
        for case, values in released
        for key, value in values.items()
        if now[case][key] != value
    ] == []
