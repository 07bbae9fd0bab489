import re

import numpy as np
import pandas as pd
import pytest
import wuigrid
from wuigrid.conditions.community import read_communities
from wuigrid.conditions.station_files import StationFiles
from wuigrid.io.energyplus.program import bundled_weather
from wuigrid.io.results.layout import Layout
from wuigrid.settings.design.site import SiteSettings

from tests.demand.made_up import made_up_run
from tests.workflow.studies import CHECKOUT, INSIDE

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_every_public_name_loads():
    assert all(callable(getattr(wuigrid, name)) for name in wuigrid.__all__)


def test_make_site_refuses_an_unknown_key_as_a_study_does():
    with pytest.raises(wuigrid.InputError, match="Did you mean usd_per_kwh"):
        wuigrid.make_site(np.ones(8760), bundled_weather(), battery={"usd_kwh": 1})


def test_make_site_refuses_a_key_that_can_change_no_design():
    with pytest.raises(wuigrid.InputError, match=r"generator\.refuel_every_h has no effect while outages"):
        wuigrid.make_site(
            np.ones(8760), bundled_weather(), outages={"model": "none"}, generator={"refuel_every_h": 24}
        )


@pytest.mark.slow
def test_with_load_control_a_generator_of_half_the_load_serves_half_of_a_fixed_shutoff():
    outages = {"model": "season", "windows": [{"month": 10, "day": 1, "duration_h": 24}]}
    site = wuigrid.make_site(
        np.full(8760, 20.0), bundled_weather(), outages=outages, island={"load_control": True}
    )
    scores = wuigrid.simulate_design(site, wuigrid.Design(generator_kw=10, tank_litres=1000))
    assert scores.shutoff_served_share == pytest.approx(0.5)
    assert scores.lolp == pytest.approx(12 / 8760)


@pytest.mark.slow
def test_a_community_optimised_in_python_equals_the_run(undisturbed):
    name = undisturbed.id_of(10)
    picks = wuigrid.optimise_site(wuigrid.community_site(undisturbed.results, name)).picks
    written = pd.read_csv(undisturbed.results / "communities" / name / "heat_pump/picks.csv")
    np.testing.assert_allclose(picks.npc_usd, written.npc_usd, rtol=1e-6)
    with pytest.raises(wuigrid.InputError, match="run it again"):
        wuigrid.community_site(undisturbed.results, name, pv={"tilt_deg": 50})


@pytest.mark.slow
def test_the_examples_in_the_docs_run(finished, monkeypatch):
    monkeypatch.chdir(finished.folder)
    (finished.folder / "weather.epw").write_bytes(bundled_weather().read_bytes())
    page = (CHECKOUT / "docs/python.md").read_text(encoding="utf-8").replace("results/butte", "results")
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, flags=re.DOTALL)), names)
    assert sorted(names["communities"].n_homes) == sorted(homes for homes, _ in INSIDE)
    assert names["scores"].capital_usd > 0


@pytest.mark.slow
def test_a_meter_is_read_with_another_unit_clock_or_weekday_after_its_file_is_gone(finished):
    dated, bare = finished.id_of(8), finished.id_of(9)
    times = pd.date_range("2023-01-01", periods=17_520, freq="30min")
    pd.DataFrame({"time": times, "load": 1 + 9 * (times.hour == 20)}).to_csv(
        finished.folder / "a.csv", index=False
    )
    (finished.folder / "b.csv").write_text(
        "kW\n" + "".join(f"{1 + (hour // 24 % 7 == 0)}\n" for hour in range(8760))
    )
    entries = {dated: {"load_file": "a.csv", "load_unit": "kW"}, bare: {"load_file": "b.csv"}}
    finished.edit(communities=entries).run("--until", "designs")
    for name in ("a.csv", "b.csv"):
        (finished.folder / name).unlink()

    def load_kw(name, **overrides):
        return wuigrid.community_site(finished.results, name, **overrides).load_kw

    assert load_kw(dated, load_unit="kWh") == pytest.approx(2 * load_kw(dated))
    assert (load_kw(dated)[24:48].argmax(), load_kw(dated, load_clock="utc")[24:48].argmax()) == (20, 12)
    # The file's first day has twice the load, and the simulated year starts on a Sunday.
    assert load_kw(bare)[168:336].argmax() == 0
    assert load_kw(bare, load_first_weekday="Tuesday")[168:336].argmax() == 2 * 24


@pytest.mark.slow
def test_stock_homes_are_read_as_earlier_versions_stored_them(finished):
    layout, settings = Layout(finished.results), SiteSettings(climate={"warming_c": 4})
    community = read_communities(layout)[finished.id_of(8)]
    earlier = StationFiles(layout, on_close_rungs=True).house_files(community, settings)
    assert {run.shift_c for run in earlier} == {4} and all(run.kind for run in earlier)
    for path in earlier.values():
        path.parent.mkdir(parents=True, exist_ok=True)
        made_up_run("heat_pump", 4).drop(columns="backup_kw").to_parquet(path)
    stored = StationFiles(layout).as_stored_for(community, settings)
    assert stored.house_files(community, settings) == earlier
    assert min(stored.conditions_of(community, settings).kwh_per_home) > 300
