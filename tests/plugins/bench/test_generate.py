import hashlib
import subprocess
import sys
from collections import Counter

import numpy as np
import pytest

import hfs_bench
import hfs_core
from hfs_bench.shops.instances import gather


def checksum(shops):
    text = "".join(f"{s.name} {list(s.machines)} {s.times.T.tolist()}\n" for s in shops)
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def test_taillards_seed_gives_his_first_instance(data):
    (shop,) = hfs_bench.generate(jobs=20, stages=5, machines=1, taillard_seed=873654221)
    assert shop == hfs_core.read(data / "benchmarks/taillard/ta001.txt")


def test_the_generator_is_the_minimal_standard():
    """Park and Miller (1988): from the seed 1, the 10,000th state is 1043618065."""
    (shop,) = hfs_bench.generate(jobs=10_000, stages=1, taillard_seed=1)
    assert shop.times[-1, 0] == 1 + int(1043618065 / (2**31 - 1) * 99)


def test_the_testbeds_never_change():
    assert checksum(hfs_bench.generate("beta1")) == "dc9a611938d03d62"
    assert checksum(hfs_bench.generate("beta2")) == "e03d20a766d08fe3"


def test_the_documented_scheme_rebuilds_a_shop():
    name = "beta1_n50_m10_s2_r07"
    state = 1 + int(hashlib.sha256(name.encode()).hexdigest()[:16], 16) % (2**31 - 2)
    shares = [pow(16807, k, 2**31 - 1) * state % (2**31 - 1) / (2**31 - 1) for k in range(1, 511)]
    (shop,) = [each for each in hfs_bench.generate("beta1") if each.name == name]
    assert shop.times.T.ravel().tolist() == [1 + int(share * 99) for share in shares[:500]]
    assert list(shop.machines) == [1 + int(share * 3) for share in shares[500:]]


def test_a_testbed_has_the_studys_distribution():
    shops = hfs_bench.generate("beta1")
    kinds = Counter((s.n_jobs, s.n_stages, s.name.split("_")[3]) for s in shops)
    assert len(kinds) == 36 and set(kinds.values()) == {10}
    counts = np.bincount(np.concatenate([shop.times.ravel() for shop in shops]))
    assert len(counts) == 100 and counts[0] == 0
    assert np.allclose(counts[1:], counts[1:].mean(), rtol=0.08)
    machines = {s: [shop.machines for shop in shops if f"_s{s}_" in shop.name] for s in range(3)}
    assert all(sorted(each) == [2] + [3] * (len(each) - 1) for each in machines[0])
    assert set(np.concatenate(machines[1])) == {3}
    assert np.allclose(np.bincount(np.concatenate(machines[2]))[1:], 1400 / 3, rtol=0.15)


@pytest.mark.parametrize("format", ["txt", "json"])
def test_written_shops_read_back(hfs, tmp_path, format):
    arguments = ["--jobs", "4", "--machines", "3,1,2,1", "--count", "11", "--seed", "5"]
    assert hfs("generate", *arguments, "--format", format, "--out", tmp_path).exit_code == 0
    expected = hfs_bench.generate(jobs=4, machines=[3, 1, 2, 1], count=11, seed=5)
    assert [(s, s.name) for s in gather(tmp_path)] == [(s, s.name) for s in expected]
    assert len(set(expected + hfs_bench.generate(jobs=4, machines=[3, 1, 2, 1], seed=6))) == 12


def test_anyones_testbed_is_written_inside_the_folder(hfs, tmp_path):
    (tmp_path / "sets.py").write_text(
        "from hfs_core import *\n"
        "shops = [Instance([[k + 1]], name=n) for k, n in enumerate(['../up', 'A', 'a', ''])]\n"
        "@hookimpl\n"
        "def hfs_instance_sets(): return [InstanceSet('mine', lambda: shops)]\n"
    )
    hfs("--plugins-dir", tmp_path, "generate", "mine", "--out", tmp_path / "out")
    names = {file.name for file in (tmp_path / "out").iterdir()}
    assert names == {"_._up.txt", "A.txt", "a-2.txt", "mine_4.txt"}


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("", "name a testbed"),
        ("beta", "Did you mean 'beta"),
        ("beta1 --jobs 5", "not both"),
        ("--jobs 0 --stages 2", "at least one job"),
        ("--jobs 99999999 --stages 2", "limit"),
        ("--jobs 5 --stages 2 --machines 1,2,3", "3 machine counts for 2 stages"),
        ("--jobs 5 --stages 2 --machines two", "whole numbers"),
        ("--jobs 5 --stages 2 --setup 3", "0, 1 or 2"),
        ("--jobs 5 --stages 2 --count 0", "at least 1"),
        ("--jobs 5 --stages 2 --taillard-seed 0", "from 1"),
    ],
)
def test_bad_input_is_named(hfs, tmp_path, arguments, cause):
    result = hfs("generate", *arguments.split(), "--out", tmp_path / "out")
    assert result.exit_code == 2 and cause in result.stderr
    assert not (tmp_path / "out").exists()


def test_loading_the_plugin_imports_none_of_its_work():
    code = "import sys, hfs_core; hfs_core.plugins(); print(*sys.modules)"
    modules = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert {m for m in modules if m.startswith("hfs_bench")} == {"hfs_bench", "hfs_bench.commands"}
    assert not modules & {"pandas", "scipy", "joblib", "matplotlib", "jinja2", "dask", "sqlite3"}


def test_a_name_that_is_cut_for_its_file_is_said(tmp_path, caplog):
    hfs_bench.generate(jobs=2, stages=2, count=2, seed=10**60, out=tmp_path)
    assert len(list(tmp_path.iterdir())) == 2 and "not every shop's name fits" in caplog.text
