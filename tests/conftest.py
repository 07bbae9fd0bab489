import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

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
