"""Facilities as a user meets them: in a study, and from `init` to their page."""

import pandas as pd
import pytest

from tests.workflow.in_process import run_in_process
from tests.workflow.studies import ZONE_EDGE
from tests.workflow.test_conditions import LATITUDES, local_inputs

pytestmark = pytest.mark.slow


def pump(name, row, **keys):
    position = {"latitude": float(LATITUDES[row]), "longitude": ZONE_EDGE}
    return {"name": name, "position": position, "load": {"kw": 9}, "battery": {"max_kwh": 0}} | keys


def test_a_facility_takes_what_it_leaves_out_from_its_place(fresh):
    stated = {"outages": {"model": "custom", "rate_per_year": 1, "mean_duration_h": 5}}
    facilities = [pump("south", 0), pump("north", 3, **stated)]
    fresh.edit(inputs=local_inputs(fresh.folder), facilities=facilities)
    checked = fresh.check()
    assert "tariff SCE TOU-D-PRIME" in checked

    fresh.snakemake("facilities/south/summary.csv", "facilities/north/summary.csv")
    south, north = (
        pd.read_csv(fresh.results / f"facilities/{n}/site.csv").iloc[0] for n in ("south", "north")
    )
    assert south.tariff.startswith("PG&E") and north.tariff.startswith("SCE")
    assert south.elevation_m == 400 and south.generator_share == pytest.approx(1 - 0.115 * 0.1)
    # Its circuit's 68 hours, drawn a little toward the quiet circuits around it
    assert 30 < south.outage_hours_per_year < 68
    assert north.outage_hours_per_year == pytest.approx(5, rel=0.05)


def test_a_faulty_facility_is_named_in_the_report_and_tried_again(finished):
    def facility(name, load):
        window = {"month": 10, "day": 1, "duration_h": 8}
        outages = {"model": "season", "windows": [window]}
        coverage = {"systems": ["battery"], "targets": [0.9]}
        return {"name": name, "method": "coverage", "load": load, "outages": outages, "coverage": coverage}

    def atlas():
        return (finished.results / "report/index.html").read_text()

    meter = finished.folder / "account 4471.csv"
    meter.write_text("kW\n12\n")
    finished.edit(facilities=[facility("clinic", {"file": meter.name}), facility("pump", {"kw": 2})])
    outcome = finished.run(status=1)
    assert "Could not size backup power for clinic: " in outcome.errors and meter.name in outcome.errors
    assert "Report: " in outcome.printed and not outcome.touched
    assert "clinic could not be sized: " in atlas() and "could not be sized for clinic" in atlas()
    assert "facilities/pump.html" in atlas() and "out of date" not in atlas() and "4471" not in atlas()
    assert "for clinic: " in finished.snakemake(status=1).errors


def test_a_new_user_gets_from_init_to_an_answer(tmp_path):
    def wuigrid(*arguments):
        return run_in_process("wuigrid", arguments, tmp_path, {})

    assert wuigrid("init", "--facility", "Ridge clinic (new)").returncode == 0
    file = "Ridge clinic (new)/facility.yaml"
    assert "meter.csv" in wuigrid("check", file).stderr
    (tmp_path / file).with_name("meter.csv").write_text("kW\n" + "12\n" * 8760)
    assert "105,120 kWh a year" in wuigrid("check", file).stdout
    assert "wuigrid backup" in wuigrid("run", file).stderr
    said = wuigrid("backup", file, "--results", "out").stdout
    (best,) = pd.read_csv(tmp_path / "out/summary.csv").query("best").itertuples()
    gallons = best.tank_litres / 3.7854
    bought = f"Buy a {best.generator_kw:.0f} kW diesel generator, with a tank for {gallons:.3g} gallons"
    assert bought in said and bought in (tmp_path / "out/index.html").read_text()
    assert "With no weather" in said
