import pandas as pd
import pytest
import yaml
from wuigrid.bundle import bundled

from tests.workflow.in_process import run_in_process


@pytest.mark.slow
def test_a_study_sizes_its_facility_again_only_when_it_changes(tmp_path):
    summary = tmp_path / "out/facilities/Ridge pump/summary.csv"

    def battery_kwh(load_kw):
        facility = {
            "name": "Ridge pump",
            "method": "coverage",
            "load": {"kw": load_kw},
            "outages": {"model": "season", "windows": [{"month": 10, "day": 1, "duration_h": 7.6}]},
            "coverage": {"systems": ["battery"], "targets": [0.9]},
        }
        inputs = {key: f"demo:{key}" for key in ("footprints", "hazard_zones", "weather")}
        study = {"name": "test", "results": str(tmp_path / "out"), "inputs": inputs, "facilities": [facility]}
        (tmp_path / "study.yaml").write_text(yaml.safe_dump(study))
        command = ["-c1", "-s", bundled("workflow/Snakefile")]
        target = ["--configfile", "study.yaml", "--", "facilities/Ridge pump/summary.csv"]
        run_in_process("snakemake", [*command, *target], tmp_path, {}).check_returncode()
        return pd.read_csv(summary)["battery_kwh"].item()

    assert battery_kwh(1) == 10
    written_ns = summary.stat().st_mtime_ns
    assert battery_kwh(1) == 10 and summary.stat().st_mtime_ns == written_ns
    assert battery_kwh(2) == 20
