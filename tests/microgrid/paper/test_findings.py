"""Which of the paper's findings hold at today's prices, on real weather. See docs/appendix/perera.md."""

import pickle

import pandas as pd
import pytest
from filelock import FileLock
from wuigrid.bundle import bundled
from wuigrid.demand.house import simulate_run
from wuigrid.demand.ladder import house_runs
from wuigrid.demand.place import Place
from wuigrid.demo.planted import N_HOMES, climate_of, spread_out
from wuigrid.io.study_file import read_study
from wuigrid.io.weather.stations import read_stations
from wuigrid.io.weather.year import climate_zone_of, read_epw
from wuigrid.microgrid.model.site import build_site
from wuigrid.microgrid.paper.findings import judge, shutoff_premiums
from wuigrid.microgrid.paper.run import study_place
from wuigrid.renewables.solar import solar_kw_per_kw
from wuigrid.settings.design.loads import Loads

from tests.demand.made_up import community_loads_kw

pytestmark = pytest.mark.slow


def study_and_judge(reference_data):
    folder = reference_data / "weather"
    settings = read_study(bundled("config/paper.yaml"), {"inputs": {"weather": str(folder)}}).site_settings()
    stations = read_stations([folder])
    chosen = stations.loc[spread_out(pd.DataFrame(map(climate_of, stations.source)), stations, 7)]
    studied = {}
    for station in chosen.itertuples():
        weather = read_epw(station.source)
        loads, place, zone = Loads(homes="prototype"), Place(N_HOMES, seed=1), climate_zone_of(weather)
        houses = {run: simulate_run(weather, zone, run, loads) for run in house_runs(loads, place)}
        loads_kw = community_loads_kw(houses, loads, place)
        sun = solar_kw_per_kw(weather, settings.pv)
        site = build_site(settings, loads_kw["heat_pump"], sun, weather.hours, n_homes=N_HOMES)
        studied[station.station] = study_place(site, loads_kw)
    findings, by_place = judge(studied)
    return (
        studied,
        findings.set_index("finding"),
        by_place.set_index(["finding", "community_id"]).sort_index(),
    )


@pytest.fixture(scope="module")
def judged(reference_data, quick_energyplus, session_folder):
    """Worked out once for all workers, as it takes a minute."""
    path = session_folder / "findings.pickle"
    with FileLock(f"{path}.lock"):
        if not path.exists():
            path.write_bytes(pickle.dumps(study_and_judge(reference_data)))
    return pickle.loads(path.read_bytes())


@pytest.fixture
def findings(judged):
    return judged[1]


def test_shutoffs_cost_a_few_per_cent_on_the_grid_and_nothing_measurable_nearly_off_it(judged, findings):
    assert findings.loc["shutoffs_raise_cost", "n_tested"] == 7
    assert findings.loc["shutoffs_raise_cost", "verdict"] != "holds"
    assert abs(findings.loc["shutoffs_raise_cost", "median"]) < 0.01
    for place in judged[0].values():
        assert 0.005 < shutoff_premiums(place).rise.iloc[-1] < 0.1


def test_cost_does_not_climb_steeply_as_unserved_energy_nears_zero(findings):
    row = findings.loc["steep_near_zero"]
    assert (row.verdict, row.n_tested) == ("does not hold", 7)
    assert 0 < row["median"] <= row.most < 0.05


def test_more_renewables_waste_more_everywhere_but_far_less_than_in_the_paper(findings):
    row = findings.loc["renewables_bring_waste"]
    assert (row.verdict, row.n_tested) == ("does not hold", 7)
    assert row.least > 0


def test_electricity_use_ranks_gas_then_heat_pump_then_resistance(findings):
    assert list(findings.loc["heating_ranks", ["verdict", "n_tested"]]) == ["holds", 7]


def test_summer_use_is_nearly_equal_except_where_summer_nights_need_heating(judged):
    passed = judged[2].loc["equal_in_summer", "passed"]
    assert len(passed) == 7
    assert list(passed.index[~passed]) == [
        "ARCATA_725945_CZ2010",
        "TRUCKEE-TAHOE_725846_CZ2010",
        "USA_CA_San.Francisco.Intl.AP.724940_TMY3",
    ]


def test_climate_alone_does_not_make_cost_vary_widely(findings):
    assert findings.loc["cost_varies_by_place", "verdict"] == "does not hold"
    assert 0.1 < findings.loc["cost_varies_by_place", "median"] < 0.4
