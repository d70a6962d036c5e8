"""Against a real dask.distributed cluster on loopback."""

import contextlib
import logging
import os
import runpy
import shutil
import time
from pathlib import Path

import attrs
import psutil
import pytest

import hfs_bench
from hfs_bench import planning
from hfs_bench.heuristics.entrants import enter
from hfs_bench.running import cluster
from hfs_bench.running.dispatching import _batches
from hfs_bench.running.pool import Pool
from hfs_bench.running.tasks import WorkerSettings
from hfs_core import HfsError, Objective, load_plugins, solve

distributed = pytest.importorskip("distributed")


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address=None,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            silence_logs=logging.CRITICAL,
        ) as own,
        distributed.Client(own, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def on_cluster(bench, client):
    address = client.scheduler.address
    return lambda heuristics, **more: bench(heuristics, workers=None, scheduler=address, **more)


def test_a_cluster_gives_the_local_results_and_survives_a_crash(bench, on_cluster, loose, client):
    def shuffled(context):
        return context.rng.permutation(context.instance.n_jobs)

    loose.add("mine", "context.rng.shuffle(jobs)")
    loose.add("dies", "if (shop, context.seed) == ('a', 1): os._exit(1)")
    specs = ["mch(2)", "neh(rule=random)", "mine", shuffled]
    workers = client.run(os.getpid)
    local = bench(specs, seeds=2, out="local").results
    remote = on_cluster([*specs, "dies"], seeds=2)
    columns = ["instance", "heuristic", "seed", "makespan"]
    results = remote.results[remote.results.heuristic != "dies"]
    assert len(local) == 32 and results[columns].values.tolist() == local[columns].values.tolist()
    assert remote.missing[columns[:3]].values.tolist() == [["a", "dies", 1]]
    assert client.run(os.getpid) == workers
    left = client.run(lambda: [" ".join(each.cmdline()) for each in psutil.Process().children()])
    assert "LokyProcess" not in str(left)


def test_a_plugins_folder_reaches_workers_that_lack_it(on_cluster, loose, monkeypatch):
    loose.add("mine")
    complete = planning.complete

    def without_the_folder(*arguments):
        shutil.rmtree(loose.folder)
        complete(*arguments)

    monkeypatch.setattr(planning, "complete", without_the_folder)
    assert len(on_cluster("mine").results) == 4


def test_a_killed_worker_costs_no_run(on_cluster, loose, tmp_path):
    loose.add(
        "mine",
        f"""
        if shop == 'b' and not (mark := Path({str(tmp_path / "mark")!r})).exists():
            mark.touch(), os.kill(os.getppid(), signal.SIGKILL), time.sleep(60)
        """,
    )
    assert list(on_cluster("mine").results.instance) == list("abcd")
    assert (tmp_path / "mark").exists()


def test_a_worker_that_lacks_a_plugin_is_named(on_cluster, client, tmp_path):
    client.wait_for_workers(2)
    address = min(client.nthreads())
    client.run(lambda: os.environ.update(HFS_DISABLE="cds1"), workers=[address])
    try:
        with pytest.raises(HfsError, match=f"worker {address} lacks the plugin hfs-cds1"):
            on_cluster(["neh", "cds1"])
    finally:
        client.run(lambda: os.environ.pop("HFS_DISABLE"), workers=[address])
    assert hfs_bench.Experiment(tmp_path / "out").missing.error.isna().all()


def test_a_worker_with_another_python_is_sent_no_code(on_cluster, client, monkeypatch):
    client.wait_for_workers(2)
    address = max(client.nthreads())

    def pose_as_python_3_8(dask_worker):
        versions = distributed.versions.get_versions()
        versions["host"]["python"] = "3.8.1.final.0"
        dask_worker.handlers["versions"] = lambda packages=None: versions

    def be_itself(dask_worker):
        dask_worker.handlers["versions"] = dask_worker.versions

    sent, run = [], distributed.Client.run
    client.run(pose_as_python_3_8, workers=[address])
    try:
        for method in ("run", "submit"):
            monkeypatch.setattr(distributed.Client, method, lambda _, f, *a, **k: sent.append(f))
        with pytest.raises(HfsError, match=rf"worker {address} has Python 3\.8, and this"):
            on_cluster("neh")
    finally:
        run(client, be_itself, workers=[address])
    assert not sent


def test_a_worker_that_joins_late_checks_its_python_before_it_loads_a_function():
    entrant = attrs.evolve(enter("neh", "numpy"), pickled=b"not for this Python")
    settings = WorkerSettings(
        entrants={"neh": entrant}, evaluator="numpy", keep_schedules=False, python="3.8.1"
    )
    with (
        contextlib.closing(Pool(settings)) as pool,
        pytest.raises(HfsError, match=r"this command has 3\.8;"),
    ):
        pool.check()


def test_a_wrong_address_is_named(bench):
    with pytest.raises(HfsError, match="cannot reach a Dask scheduler at nonsense://"):
        bench("neh", workers=None, scheduler="nonsense://127.0.0.1")


def test_a_shop_reaches_the_cluster_whole(on_cluster, manual, dated, monkeypatch):
    """The plugins folder is gone, as on another machine, so its modules get other names."""
    own = Objective("own", lambda completion, jobs: -(completion * jobs.weights).min(axis=1))
    kinds = {"objective": "on_time"}, {"variant": "buffer"}, {"objective": own, "variant": "buffer"}
    shops = [shop.replace(**kind) for shop, kind in zip(dated, kinds, strict=True)]
    shutil.copy(Path(__file__).with_name("rest.py"), manual)
    load_plugins([manual])
    script = runpy.run_path(str(manual / "rest.py"))
    for name, rest in ("plugin", "rest(time=40)"), ("script", script["Rest"](70)):
        shops.append(dated[0].with_constraints(rest, "buffers(before=1)").replace(name=name))
    expected = [solve(shop, "neh", evaluator="numpy").cost for shop in shops]
    complete = planning.complete
    monkeypatch.setattr(planning, "complete", lambda *a: (shutil.rmtree(manual), complete(*a)))
    assert on_cluster("neh", instances=shops).results.cost.tolist() == expected


def test_a_scheduler_without_the_plugin_is_named(on_cluster, monkeypatch):
    monkeypatch.setattr(distributed.Client, "run_on_scheduler", lambda *_: None)
    with pytest.raises(HfsError, match=r"scheduler .* lacks hfs-bench"):
        on_cluster("neh")


def test_the_loss_of_the_last_worker_is_told_and_a_new_one_goes_on(caplog, monkeypatch):
    """The worker leaves before the only run. A new one joins once the user has been told."""
    local = {"host": "127.0.0.1", "dashboard_address": None, "silence_logs": logging.CRITICAL}
    local["scheduler_kwargs"] = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    monkeypatch.setattr(cluster, "_check_workers", lambda *_: None)
    monkeypatch.setattr(cluster, "_run", lambda *_: "done")
    with (
        distributed.LocalCluster(n_workers=1, processes=False, protocol="tcp", **local) as own,
        cluster.dask_executor(
            WorkerSettings(entrants={}, evaluator="numpy", keep_schedules=False),
            own.scheduler_address,
        ) as executor,
    ):
        own.scale(0)
        while own.workers:
            time.sleep(0.01)

        def watch():
            executor.watch()
            own.scale(int("lost its last worker" in caplog.text))

        assert list(_batches(executor._replace(watch=watch), ["task"])) == [[("task", "done")]]
    assert caplog.text.count("lost its last worker") == 1
