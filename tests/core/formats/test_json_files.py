import json

import attrs
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hfs_core as hfs
from tests.shops import shops

# Format version 1, as released. These two texts must open in every later release.
SHOP_V1 = """{"format_version": 1, "name": "Week 1", "jobs": ["A", "B"], "stages": ["Saw", "Paint"],
"machines": [1, 2], "clock": "h:mm", "times": [[1.5, 2], [0, 3]]}"""
SCHEDULE_V1 = """{"format_version": 1, "heuristic": "neh", "evaluator": "numba", "seed": 0,
"makespan": 3.5, "lower_bound": 3.5, "optimal": true, "cut_short": null, "seconds": 0.001,
"sequence": ["B", "A"], "name": "Week 1", "jobs": ["A", "B"], "stages": ["Saw", "Paint"],
"machines": [1, 2], "clock": "h:mm", "operations": [
{"job": "A", "stage": "Saw", "machine": 1, "start": 0, "end": 1.5},
{"job": "B", "stage": "Paint", "machine": 1, "start": 0, "end": 3},
{"job": "A", "stage": "Paint", "machine": 2, "start": 1.5, "end": 3.5}]}"""
SHOP_V3 = """{"format_version": 3, "machines": [2, 1], "times": [[10, 40], [12, 30]], "constraints":
[{"name": "max_wait", "after": [[20, null], null]}, {"name": "buffers", "before": 1}]}"""


def saved(folder, text):
    (folder / "file.json").write_text(text)
    return folder / "file.json"


def test_format_version_1_opens_whole(tmp_path):
    shop = hfs.read(saved(tmp_path, SHOP_V1))
    names = {"jobs": "AB", "stages": ["Saw", "Paint"]}
    assert shop == hfs.Instance([[1.5, 2], [0, 3]], [1, 2], clock="h:mm", **names)
    assert shop.name == "Week 1"
    schedule = hfs.read_schedule(saved(tmp_path, SCHEDULE_V1), shop)
    assert schedule.start.tolist() == [[0, 15], [0, 0]]
    assert schedule.machine.tolist() == [[0, 1], [-1, 0]]
    assert schedule.sequence.tolist() == [1, 0]


@given(shop=shops(), scale=st.sampled_from([1, 10, 10**9]), name=st.text(min_size=1))
def test_shops_and_schedules_come_back_as_written(tmp_path, shop, scale, name):
    times = shop.times.copy()
    times[0, 0] = 7  # so that no coarser tick would do
    jobs = [f"{name}{job}" for job in shop.jobs]
    shop = attrs.evolve(shop, times=times, ticks_per_unit=scale, jobs=jobs)
    result = hfs.solve(shop, "dispatch")
    hfs.write(shop, tmp_path / "shop.json")
    hfs.write(result, tmp_path / "plan.json")
    assert hfs.read(tmp_path / "shop.json") == shop
    assert hfs.read_schedule(tmp_path / "plan.json", shop) == result.schedule


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SHOP_V1[:-9], "line 2, column .*not valid JSON"),
        (SHOP_V1.replace('version": 1', 'version": 4'), "format version 4.*upgrade hfs"),
        (SHOP_V1.replace("1.5", "-1.5"), "job A, stage Saw: the time -1.5 is negative"),
        (SHOP_V1.replace("1.5", "NaN"), "not a number"),
        (SHOP_V1.replace('"name"', '"times"'), '"times" is given twice'),
        (SHOP_V1.replace('"machines"', '"x"'), '"machines" is missing'),
        (SHOP_V1.replace('["A", "B"]', '"AB"'), '"jobs" must be a list'),
        (SCHEDULE_V1, "a schedule, not a shop"),
        ("[1]", "must be an object"),
        ("[" * 100_000, "nested too deeply"),
    ],
    ids=lambda value: value[-20:],
)
def test_a_wrong_file_is_refused_with_the_cause(tmp_path, text, message):
    with pytest.raises(hfs.InputError, match=message):
        hfs.read(saved(tmp_path, text))


@pytest.mark.parametrize(
    ("more", "version"),
    [({}, 1), ({"variant": "no_wait"}, 2), ({"constraints": "max_wait(after=0.25)"}, 3)],
)
def test_the_lowest_version_that_holds_the_shop_is_written(tmp_path, more, version):
    shop = hfs.read(saved(tmp_path, SHOP_V1)).replace(**more)
    result = hfs.solve(shop, "dispatch", evaluator="numpy")
    for item, name in (shop, "shop.json"), (result, "plan.json"):
        hfs.write(item, tmp_path / name)
        document = json.loads((tmp_path / name).read_text())
        assert document["format_version"] == version
    assert document.get("constraints") == (["max_wait"] if version == 3 else None)
    assert hfs.read(tmp_path / "shop.json") == shop
    assert hfs.read_schedule(tmp_path / "plan.json", shop) == result.schedule


def test_format_version_3_opens_whole(tmp_path):
    limits, places = hfs.read(saved(tmp_path, SHOP_V3)).constraints
    assert (limits.after, places.before) == (((20, None), None), 1)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('version": 3', 'version": 2', 'the key "constraints" needs "format_version": 3'),
        ('"constraints"', '"constraint"', "Did you mean 'constraints'"),
        ('"name": "buffers", ', "", 'constraint 2: "name" is missing'),
        ('{"name": "buffers", "before": 1}', '"buffers"', "constraint 2: it must be an object"),
        ("before", "befor", "unknown key 'befor' for the constraint buffers"),
    ],
)
def test_a_wrong_constraint_is_refused_with_its_place(tmp_path, old, new, message):
    with pytest.raises(hfs.InputError, match=message):
        hfs.read(saved(tmp_path, SHOP_V3.replace(old, new)))


JUNK = st.recursive(
    st.none() | st.booleans() | st.integers() | st.floats() | st.text(max_size=3),
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(st.text(max_size=3), inner),
    max_leaves=5,
)


@given(junk=JUNK)
def test_junk_in_any_field_is_an_input_error_at_worst(tmp_path, junk):
    shop = hfs.read(saved(tmp_path, SHOP_V1))
    for text, read in ((SHOP_V1, hfs.read), (SCHEDULE_V1, lambda p: hfs.read_schedule(p, shop))):
        document = json.loads(text)
        for holder in [document, *document.get("operations", [])[:1]]:
            for key, value in holder.items():
                holder[key] = junk
                try:
                    assert read(saved(tmp_path, json.dumps(document))) is not None
                except hfs.InputError as error:
                    assert "file.json" in str(error)
                holder[key] = value
