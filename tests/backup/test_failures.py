"""In a study, a facility's fault is recorded and costs no other its results."""

import errno

import pandas as pd
import pytest
from wuigrid.backup import place, run
from wuigrid.errors import InputError
from wuigrid.io.energyplus.program import bundled_weather
from wuigrid.io.results.backup import backup_failure, read_backup_results
from wuigrid.settings.facility.file import Facility


def clinic(load):
    return Facility(
        name="clinic",
        method="coverage",
        load=load,
        outages={"model": "season", "windows": [{"month": 10, "day": 1, "duration_h": 8}]},
        coverage={"systems": ["battery"], "targets": [0.9]},
    )


def test_a_failure_replaces_earlier_results_and_is_replaced_by_later_ones(tmp_path):
    folder, meter = tmp_path / "clinic", tmp_path / "meter.csv"
    assert run.run_facility_of_a_study(clinic({"kw": 2}), folder, None) is None
    sized = read_backup_results(folder).summary
    (folder / "notes.csv").write_text("mine")

    meter.write_text("kW\n12\n")
    error = run.run_facility_of_a_study(clinic({"file": meter}), folder, None)
    assert "meter.csv" in error and backup_failure(folder) == error
    assert sorted(path.name for path in folder.glob("*.csv")) == ["notes.csv", "summary.csv"]
    assert pd.read_csv(folder / "summary.csv").empty

    assert run.run_facility_of_a_study(clinic({"kw": 2}), folder, None) is None
    assert backup_failure(folder) is None and read_backup_results(folder).summary.equals(sized)


def test_a_fault_of_the_program_is_outlived_but_a_full_disk_is_not(tmp_path, monkeypatch):
    faults = [OSError(errno.ENOSPC, "No space left on device"), ZeroDivisionError("by zero")]

    def fails(*_):
        raise faults.pop()

    monkeypatch.setattr(run, "run_facility", fails)
    assert run.run_facility_of_a_study(clinic({"kw": 2}), tmp_path, None) == "ZeroDivisionError: by zero"
    with pytest.raises(OSError, match="No space"):
        run.run_facility_of_a_study(clinic({"kw": 2}), tmp_path, None)


def test_only_the_facility_whose_weather_cannot_be_fetched_is_left_without_a_place(tmp_path, monkeypatch):
    def fetch_weather_of(places):
        if "pump" in places:
            raise InputError("The station's year could not be downloaded.")

    monkeypatch.setattr(place, "fetch_weather_of", fetch_weather_of)
    at = {"latitude": 37.6, "longitude": -122.4, "years": None, "has_weather": False}
    places = place.places_of_a_study(
        [at | {"name": "clinic"}, at | {"name": "pump"}], [bundled_weather()], {}, 0
    )
    assert "error" not in places["clinic"] and places["clinic"]["weather_source"]
    error = run.run_facility_of_a_study(clinic({"kw": 2}), tmp_path, places["pump"])
    assert error == backup_failure(tmp_path) == "The station's year could not be downloaded."
