import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings
from wuigrid.io.energyplus.program import kept_warm

from tests.demand.simulated_once import FOLDER_VARIABLE, run_energyplus_once

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=40)
settings.load_profile("seeded")

# Python otherwise spends much of its time looking for garbage among the imported libraries.
gc.set_threshold(100_000)


def pytest_collection_finish():
    gc.freeze()


@pytest.fixture(scope="session")
def reference_data():
    folder = os.environ.get("WUIGRID_REFERENCE_DATA")
    if not folder:
        pytest.skip("needs real data: set WUIGRID_REFERENCE_DATA to the folder that holds it")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def session_folder(tmp_path_factory, worker_id):
    """One folder for all workers."""
    base = tmp_path_factory.getbasetemp()
    return base if worker_id == "master" else base.parent


@pytest.fixture(scope="session", autouse=True)
def _folder_of_simulations(session_folder):
    os.environ[FOLDER_VARIABLE] = str(session_folder / "simulations")


@pytest.fixture(scope="module")
def quick_energyplus():
    """For tests of houses, and not of the engine: it starts once, and no simulation is repeated."""
    with kept_warm(), pytest.MonkeyPatch.context() as patch:
        patch.setattr("wuigrid.demand.house.run_energyplus", run_energyplus_once)
        yield
