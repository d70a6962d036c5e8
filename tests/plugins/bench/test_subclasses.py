"""Shops that carry data of their own. The times (3, 1), (1, 3) give 7 as listed, else 5."""

import sys
import threading

import attrs
import pytest

import hfs_core
from hfs_core import Instance

TIMES = [[3, 1], [1, 3]]


class Dated(Instance):
    def __init__(self, dates):
        super().__init__(TIMES)
        object.__setattr__(self, "dates", dates)


@attrs.frozen(init=False)
class Slotted(Instance):
    dates: object

    def __init__(self, dates):
        for name, value in attrs.asdict(Instance(TIMES), recurse=False).items():
            object.__setattr__(self, name, value)
        object.__setattr__(self, "dates", dates)


def by_date(context):
    assert isinstance(context.instance, Dated | Slotted)
    assert not context.instance.times.flags.writeable
    return sorted(range(2), key=context.instance.dates.__getitem__)


@pytest.mark.parametrize("kind", [Dated, Slotted])
def test_a_subclass_reaches_the_heuristic_and_its_data_counts_as_content(on_worker, kind):
    first = on_worker([by_date, "neh"], kind([1, 2]))
    assert first.missing.error.tolist() == [] and first.results.makespan.tolist() == [7, 5]
    assert first.result("instance1").instance == Instance(TIMES)
    again = on_worker([by_date, "neh"], kind([1, 2]))
    assert again.results.seconds.tolist() == first.results.seconds.tolist()
    assert on_worker(by_date, kind([2, 1])).results.makespan.tolist() == [5]


def test_a_plugin_gets_its_own_class(on_worker, loose):
    loose.add("picky", "assert type(context.instance) is Own")
    with (loose.folder / "picky.py").open("a") as file:
        file.write("import hfs_core\nclass Own(hfs_core.Instance): pass\n")
    hfs_core.load_plugins([loose.folder])
    module = sys.modules[hfs_core.plugins().heuristics["picky"].function.__module__]
    experiment = on_worker("picky", module.Own(TIMES))
    assert experiment.missing.error.tolist() == [] and len(experiment.results) == 1


def test_data_that_a_worker_cannot_rebuild_fails_the_run_with_the_cause(on_worker, tmp_path):
    class FromFile:
        def __reduce__(self):
            return open, (str(tmp_path / "absent.csv"),)

    (error,) = on_worker("neh", Dated(FromFile())).missing.error
    assert "cannot rebuild the instance: FileNotFoundError" in error and "absent.csv" in error


def test_data_that_cannot_be_sent_is_left_behind_with_the_cause(bench, caplog):
    assert bench("neh", Dated(threading.Lock())).results.makespan.tolist() == [5]
    assert "_thread.lock" in caplog.text and "without what Dated adds" in caplog.text


def test_a_subclass_takes_an_objective_and_keeps_its_own_due(bench):
    def by_due(context):
        return [context.instance.jobs.index(job) for job in context.instance.due]

    shop = Dated([])
    object.__setattr__(shop, "due", ["J2", "J1"])
    assert bench(by_due, shop, objective="flow_time").results.cost.tolist() == [4 + 5]
