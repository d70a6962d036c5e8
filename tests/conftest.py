import gc
import os
import shutil
import signal
from pathlib import Path

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

import hfs_core
from hfs_cli import main
from hfs_numba import QueueTrial

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=int(os.environ.get("HFS_EXAMPLES", 30)),
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")

# A shell's background job ignores Ctrl-C, and so would every process that a test starts.
signal.signal(signal.SIGINT, signal.default_int_handler)
# Its threads spin at the start of every process that a test starts, and take the other core.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
# At Python's default, looking for garbage among numba's objects takes an eighth of a compilation.
gc.set_threshold(100_000)


def pytest_collection_modifyitems(items):
    """The longest test goes first, so that no worker waits for it at the end."""
    items.sort(key=lambda item: "test_every_kernel_compiles" not in item.name)


@pytest.fixture(scope="session")
def data():
    """The folder of other people's benchmark files, which are not part of this repository."""
    beside = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("HFS_TEST_DATA", beside))
    if not folder.is_dir():
        pytest.skip("the outside benchmark data is absent; HFS_TEST_DATA names its folder")
    return folder


@pytest.fixture
def hfs():
    """Runs the command in this process: ``hfs("solve", path)`` has exit_code, stdout and stderr."""

    def run(*arguments):
        return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)

    yield run
    if hfs_core.plugins().directories or hfs_core.plugins().disabled:
        hfs_core.load_plugins()


@pytest.fixture
def extras(tmp_path, hfs):
    """The objective and the variants of a released manual, loaded as plugins."""
    for file in (Path(__file__).parent / "released/plugins-0.2.0/manual/extras").glob("*.py"):
        shutil.copy(file, tmp_path)
    hfs_core.load_plugins(tmp_path)
    return tmp_path


@pytest.fixture(scope="module")
def browser():
    """A headless Chromium, driven by Playwright."""
    names = [os.environ.get("HFS_TEST_BROWSER", "chromium"), "chromium-browser", "google-chrome"]
    executable = next(filter(None, map(shutil.which, names)), None)
    if executable is None:
        pytest.skip("no Chromium on PATH; HFS_TEST_BROWSER names another")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable)
        yield chromium
        chromium.close()


@pytest.fixture(autouse=True)
def as_in_a_new_process():
    """Which decoder a rule gets must not depend on the tests that ran before."""
    QueueTrial.operations_left = QueueTrial.OPERATIONS


@pytest.fixture
def on_lanes(as_in_a_new_process):
    """As after a large run. Else the small shops of a test never reach the lanes with queues."""
    QueueTrial.operations_left = 0


@pytest.fixture(params=["on trial", "on lanes"])
def each_decoder(request, as_in_a_new_process):
    QueueTrial.operations_left = 2**62 if request.param == "on trial" else 0
