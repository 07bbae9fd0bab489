import pytest
from wuigrid.demand.house import simulate_run, simulate_together
from wuigrid.demand.ladder import HouseRun, stock_run
from wuigrid.io.energyplus.program import bundled_weather
from wuigrid.io.weather.year import read_epw
from wuigrid.settings.design.loads import CLIMATE_ZONES, House


@pytest.mark.parametrize("shift_c", [-16, 8])  # with defrosting and the backup heater; with cooling
def test_homes_in_one_model_use_what_energyplus_meters_for_each_alone(shift_c, tmp_path):
    weather = read_epw(bundled_weather())
    models = {run: tmp_path / f"{run.name}.idf" for run in HouseRun("heat_pump", shift_c, "older").company}
    together = simulate_together(weather, "3C", models, House())
    assert [run.kind for run in together] == ["older", "newer"]
    for run, uses in together.items():
        alone = simulate_run(weather, "3C", run, House())
        assert alone["backup_kw" if shift_c < 0 else "cooling_kw"].sum() > 100
        assert list(uses) == list(alone)
        assert uses.sum().to_dict() == pytest.approx(alone.sum().to_dict(), rel=0.002, abs=0.5)
        assert uses["total_kw"].max() == pytest.approx(alone["total_kw"].max(), rel=0.002)
        assert f"{run.kind}_living" in models[run].read_text()


@pytest.mark.parametrize("kind", ["older", "newer", "manufactured"])
def test_a_stored_run_has_one_company_whoever_asks_for_it(kind):
    run = stock_run(kind)
    for other in run.company:
        assert other.company == run.company
        assert all(other.zone_for(zone) == run.zone_for(zone) for zone in CLIMATE_ZONES)
