"""The releases' studies, results folders and notebooks. The first release is also checked out and run.

Its kernels take a minute to compile, so its searches are replayed from tests/stored/searches_ff35deb, which
holds what it found for the study of KEYS. Never write that again. All its other steps run.
"""

import json
import re
import shutil
import subprocess

import numpy as np
import pandas as pd
import pytest
import wuigrid
from wuigrid.io.energyplus.program import bundled_weather
from wuigrid.settings.reference import reference_page

from benchmarks.release import FIRST_RELEASE, LAST_RELEASE, environment_of, release_folder
from tests.tariffs.urdb_records import EVENINGS, record
from tests.workflow.studies import CHECKOUT, WUIGRID

pytestmark = [pytest.mark.slow, pytest.mark.filterwarnings("ignore::UserWarning")]

QUICK_COMPILING = {"NUMBA_OPT": "0"}  # the release's kernels take longer to optimise than to run
STORED_SEARCHES = CHECKOUT / "tests/stored/searches_ff35deb"
REPLAYING = f"""
def design_files(site, with_sensitivity):
    import json, pathlib

    read = {{".csv": pd.read_csv, ".parquet": pd.read_parquet, ".json": lambda p: json.loads(p.read_text())}}
    folder = pathlib.Path({str(STORED_SEARCHES)!r}, f"{{site.n_homes}}_homes")
    return {{path.name: read[path.suffix](path) for path in sorted(folder.iterdir())}}
"""
CLINIC = [[-122.405, 37.58], [-122.39, 37.58], [-122.39, 37.59], [-122.405, 37.59]]
KEYS = {
    "screening": {"eps_m": 480, "max_buildings": 9, "min_hazard_share": "75%", "far_station_km": 10},
    "loads": {"homes": None, "envelope": "iecc_2006", "heating_setpoint_c": 20, "yearly_kwh_per_home": 8000},
    "outages": {"model": "history", "file": "outages.csv", "notice_h": 12, "critical_share": 0.8},
    "tariff": {"urdb": "rate.json", "export_file": "exports.csv", "cap_export_credit": False},
    "pv": {"tilt_deg": 30, "mounting": "roof", "usd_per_kw": 2000},
    "wind": {"curve_file": "curve.csv", "hub_height_m": 30},
    "battery": {"usd_per_kwh": 350, "usd_per_kw": 700, "min_soc": 0.1},
    "generator": {"fuel_usd_per_litre": 1.5, "refuel_every_h": 72},
    "grid": {"controls_usd": 50_000, "wires": "buried"},
    "finance": {"years": 20, "discount_rate": 0.04, "incentive_share": 0.2},
    "search": {"seed": 5, "target_served_share": 0.95},
    "report": {"title": "Hamlets", "budget_usd": 500_000, "figures": False},
    "communities": {
        "clinic": {"outline": CLINIC, "load_file": "meter.csv", "tariff": {"applies_to": "community"}}
    },
    "facilities": [
        {"name": "pump", "method": "coverage", "load": {"kw": 1}, "coverage": {"systems": ["battery"]}}
    ],
}


def write_given_files(folder):
    tiers = [[{"rate": 0.2, "max": 300}, {"rate": 0.3}], [{"rate": 0.5}]]
    (folder / "rate.json").write_text(
        json.dumps(record(energyratestructure=tiers, energyweekdayschedule=EVENINGS))
    )
    prices = "".join(f"{month},{hour},{hour / 170}\n" for month in range(1, 13) for hour in range(24))
    (folder / "exports.csv").write_text(f"month,hour,usd_per_kwh\n{prices}")
    (folder / "curve.csv").write_text("wind_m_s,power_kw\n3,0\n5,1\n8,5\n11,10\n20,10\n")
    (folder / "meter.csv").write_text("kW\n" + "".join(f"{5 + hour % 24 / 7}\n" for hour in range(8760)))
    start = pd.date_range("2019-01-05", periods=40, freq="631h")
    hours = pd.to_timedelta(np.random.default_rng(1).integers(2, 60, 40), "h")
    pd.DataFrame({"start": start, "end": start + hours}).to_csv(folder / "outages.csv", index=False)


def tables(results):
    files = [path for pattern in ("*.csv", "*.parquet") for path in results.rglob(pattern)]
    read = {".csv": pd.read_csv, ".parquet": pd.read_parquet}
    return {path.relative_to(results).as_posix(): read[path.suffix](path) for path in files}


def assert_kept(released, results):
    """Every file and column, the same places and loads, and the same price for the same equipment."""
    now = tables(results)
    for name, table in released.items():
        assert set(table) <= set(now[name]), name
        if name.startswith(("screening", "weather")) or "load_by" in name:
            pd.testing.assert_frame_equal(now[name][list(table)], table, obj=name)
        if name.endswith("picks.csv"):
            before, after = table.set_index("pick"), now[name].set_index("pick")
            assert after.npc_usd["grid_only"] == pytest.approx(before.npc_usd["grid_only"], rel=0.005)
            sizes = ["pv_kw", "turbines", "battery_kwh", "battery_kw", "generator_kw", "tank_litres"]
            site = wuigrid.community_site(results, name.split("/")[1])
            priced = wuigrid.simulate_design(site, wuigrid.Design(**before.loc["recommended", sizes]))
            assert priced.capital_usd == pytest.approx(before.capital_usd["recommended"], rel=1e-6)


def checked_out(commit):
    if subprocess.run(["git", "cat-file", "-e", commit], cwd=CHECKOUT, capture_output=True).returncode:
        pytest.skip("needs the git history, from which the release is checked out")
    return release_folder(commit)


def with_its_searches_replayed(release, folder):
    for name in ("pipeline", "workflow", "resources", "config"):
        shutil.copytree(release / name, folder / name)
    with (folder / "pipeline/wuigrid/microgrid/outputs.py").open("a", encoding="utf-8") as module:
        module.write(REPLAYING)
    return folder


def names_after_the_notebook_of(release):
    """Run the examples of a release's docs/python.md in the working folder."""
    shutil.copy(bundled_weather(), "weather.epw")
    page = (release / "docs/python.md").read_text(encoding="utf-8").replace("results/butte", "results")
    names = {}
    exec("\n".join(re.findall(r"```python\n(.*?)```", page, flags=re.DOTALL)), names)
    return names


def test_a_study_of_many_keys_and_the_notebook_run_in_a_folder_that_the_release_wrote(fresh, monkeypatch):
    release = checked_out(FIRST_RELEASE)
    write_given_files(fresh.folder)
    fresh.edit(**KEYS)
    environment = environment_of(with_its_searches_replayed(release, fresh.folder.with_name("release")))
    subprocess.run([*WUIGRID, "run", fresh.study], env=environment | QUICK_COMPILING, check=True)
    released = tables(fresh.results)
    assert sum(name.endswith("picks.csv") for name in released) == 3
    (notes := fresh.results / "communities/clinic/notes.txt").write_text("mine")
    assert wuigrid.community_site(fresh.results, "clinic").load_kw.min() == 5

    assert fresh.run().touched == set(fresh.statuses) and set(fresh.statuses.values()) == {"designed"}
    assert_kept(released, fresh.results)
    assert notes.exists()
    assert "Nothing to do" in fresh.run().printed

    monkeypatch.chdir(fresh.folder)
    names = names_after_the_notebook_of(release)
    assert len(names["recommended"]) == 3 and names["scores"].capital_usd > 0

    # Design reads the results folder alone.
    for name in ("rate.json", "exports.csv", "curve.csv", "meter.csv", "outages.csv"):
        (fresh.folder / name).write_text("spoilt")
    picks = wuigrid.optimise_site(wuigrid.community_site("results", "clinic")).picks
    np.testing.assert_allclose(
        picks.npc_usd, pd.read_csv("results/communities/clinic/metered/picks.csv").npc_usd, 1e-6
    )


def test_a_run_works_in_the_stored_results_of_format_1(fresh):
    stored = CHECKOUT / "tests/stored/format_1"
    shutil.copytree(stored / "results", fresh.results)
    shutil.copy(stored / "study.yaml", fresh.study)
    assert fresh.run("--results", str(fresh.results)).touched == {"9q9j20s"}
    assert wuigrid.open_results(fresh.results).picks.meets_target[0]


def test_a_run_and_the_notebook_work_in_the_stored_results_of_the_last_release(fresh, monkeypatch):
    stored = CHECKOUT / "tests/stored/format_1_e2bccc7"
    shutil.copytree(stored / "results", fresh.results)
    fresh.study.write_text((stored / "study.yaml").read_text() + "results: results\n")
    assert fresh.run().searched == {"9q9j20s"}

    now = tables(fresh.results)
    for name, table in tables(stored / "results").items():
        assert set(table) <= set(now[name]), name
        if name.startswith("screening") and "stations" not in name:
            pd.testing.assert_frame_equal(now[name][list(table)], table, obj=name)
    for path in [*(stored / "results").glob("communities/**/*.json"), stored / "results/run.json"]:
        written_now = json.loads((fresh.results / path.relative_to(stored / "results")).read_text())
        assert json.loads(path.read_text()).keys() <= written_now.keys(), path.name

    monkeypatch.chdir(fresh.folder)
    names = names_after_the_notebook_of(checked_out(LAST_RELEASE))
    assert len(names["recommended"]) == 1 and names["scores"].capital_usd > 0


@pytest.mark.parametrize("commit", [FIRST_RELEASE, LAST_RELEASE])
def test_every_key_that_a_release_documents_is_still_documented(commit):
    def keys(page):
        sections = re.findall(r"^## (.*?)\n(.*?)(?=^## |\Z)", page, flags=re.DOTALL | re.MULTILINE)
        return {
            (title, key) for title, body in sections for key in re.findall(r"^\| `(\w+)`", body, re.MULTILINE)
        }

    def names(found):
        return {key for _, key in found}

    released = keys((checked_out(commit) / "docs/study-file.md").read_text(encoding="utf-8"))
    assert len(released) > 200 and names(released) <= names(keys(reference_page()))
