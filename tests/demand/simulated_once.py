"""The bundled EnergyPlus runs each model once in a test session, and later tests get that run's results."""

import hashlib
import os
import pickle
from pathlib import Path

from wuigrid.io.energyplus.program import find_energyplus, run_energyplus
from wuigrid.io.files import whole_file

FOLDER_VARIABLE = "WUIGRID_TEST_SIMULATIONS"


def run_energyplus_once(engine, idf, epw, label):
    """As `run_energyplus`. A failure is not kept, nor a run of another engine or with further files."""
    model = idf.read_bytes()
    if engine != find_energyplus() or b"schedule:file" in model.lower():
        return run_energyplus(engine, idf, epw, label)
    kept = Path(os.environ[FOLDER_VARIABLE], hashlib.sha256(model + epw.read_bytes()).hexdigest())
    sizes = idf.with_name("eplusout.eio")
    if kept.exists():
        meters, sizes_text = pickle.loads(kept.read_bytes())
        sizes.write_bytes(sizes_text)
        return meters
    meters = run_energyplus(engine, idf, epw, label)
    with whole_file(kept) as partial:
        partial.write_bytes(pickle.dumps((meters, sizes.read_bytes())))
    return meters
