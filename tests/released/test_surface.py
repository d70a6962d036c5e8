"""Programs keep working: every name, argument and flag of a release is still there."""

import json
from pathlib import Path

import pytest

from tests.released.surface import surface

# None means txt wherever txt can hold the shop, as it can every shop of 0.1.0.
WIDENED = {("hfs_bench.generate", "format")}


@pytest.mark.parametrize(
    "path", sorted(Path(__file__).parent.glob("surface-*.txt")), ids=lambda p: p.stem
)
def test_nothing_is_gone_moved_or_newly_required(path):
    released, now = dict(map(json.loads, path.read_text("utf-8").splitlines())), surface()
    assert len(released) > 200
    assert [name for name in released if name not in now] == []
    for name, old in released.items():
        old_names, new_names = (
            [key for key, by_place, _ in p if by_place] for p in (old, now[name])
        )
        assert new_names[: len(old_names)] == old_names, name
        defaults = {key: default for key, _, default in now[name]}
        for key, _, default in old:
            assert key in defaults, name
            assert default in (defaults.pop(key), "required") or (name, key) in WIDENED, (name, key)
        assert "required" not in defaults.values(), name
