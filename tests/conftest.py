import gc
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from tests.registries import forgetting_registrations
from tests.scratch import compile_each_kernel_once, shared_folder

os.environ["MLFLOW_DISABLE_TELEMETRY"] = "true"
# Idle BLAS threads sleep at once, and do not spin on a core that another worker needs.
os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "4")

SLOW_FOLDERS = [Path(__file__).parent / name for name in ("lab", "released")]


def pytest_configure():
    # Before the workers start, so that they all get the same.
    shared_folder()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """`make quick` leaves out the folders whose tests run commands, and the tests on public instances."""
    for item in items:
        if "data" in item.fixturenames or any(item.path.is_relative_to(folder) for folder in SLOW_FOLDERS):
            item.add_marker(pytest.mark.slow)


def pytest_collection_finish():
    compile_each_kernel_once()
    # Else the collector walks through all that was imported, again and again.
    gc.freeze()
    gc.set_threshold(50_000)


@pytest.fixture(scope="session")
def data():
    """The folder of public instances."""
    if not os.environ.get("CREWLAB_DATA"):
        pytest.skip("needs the public instances: set CREWLAB_DATA")
    return Path(os.environ["CREWLAB_DATA"]).resolve()


@pytest.fixture(scope="session")
def verify(data):
    """Scores a solution file with the independent checker that lies beside the public instances."""
    script = data.parent / "tools" / "verify.py"
    if not script.exists():
        pytest.skip("needs tools/verify.py beside CREWLAB_DATA")

    def score(*arguments):
        finished = subprocess.run([sys.executable, script, *map(str, arguments)], capture_output=True, text=True)
        assert finished.returncode == 0, finished.stdout + finished.stderr
        return json.loads(finished.stdout)

    return score


@pytest.fixture
def own_registry():
    """What a test registers is forgotten afterwards."""
    with forgetting_registrations():
        yield
