"""A seeded results folder in the real format, with invented figures, for testing the report alone."""

import shutil
from functools import cache
from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from wuigrid.io.files import read_json, write_json
from wuigrid.io.results.layout import Layout
from wuigrid.settings.study import Study
from wuigrid.year import HOUR_OF_DAY, HOURS, TIMES

from tests.report.made_up_advice import advice_table
from tests.report.made_up_options import option_files

PICKS = ["recommended", "cheapest", "most_reliable", "cleanest", "grid_only", "generator_only"]
KW_PER_HOME = {"gas": 0.9, "resistance": 1.7, "heat_pump": 1.2, "as_is": 1.0}
TOWNS = ["Alder Flat", "Bear Gulch", "Cañon Rojo", "Dogwood", "Elk Spring", "Fiddlers Bar", "Gold Run"]
COUNTIES = ["Upland", "Foothill"]
SHUTOFF_HOURS_PER_YEAR = 37.0
MOST_DISTINCT = 20  # later communities copy one of their size, so that a state is quick to make
SHUTOFF = slice(7000, 7060)
CENTRE = np.array([-121.5, 39.7])
# Longitude, latitude and population
PLACES = {
    "Alpaugh": (-121.492, 39.953, 1026),
    "Magalia": (-121.578, 39.812, 11_310),
    "Metropolis": (-121.493, 39.953, 3_820_914),
    "Oroville": (-121.558, 39.514, 16_260),
    "Oroville East": (-121.475, 39.511, 8280),
}
MARKUP = """</script><img src=x onerror="window.ran=1"><b>$a_b$ & Co"""


def make_results(
    root, n, *, statuses=(), places=(), zone_corners=60, n_designs=60, synthetic=False, warnings=(), **study
):
    """Communities `c0`, `c1`, ...; `statuses` and `places` replace those of the first few."""
    layout, rng = Layout(Path(root)), np.random.default_rng(1)
    inputs = {key: f"/surveys/jo/{key}.gpkg" for key in ("footprints", "hazard_zones", "weather")}
    settings = Study(name="made up", inputs=inputs | study.pop("inputs", {}), **study)
    reach = 0.15 * np.sqrt(max(n, 4) / 4)
    sites = _sites(n, reach, rng)
    sites.loc[: len(places) - 1, "place"] = list(places)
    status = dict(zip(sites.community_id, [*statuses, *["designed"] * n], strict=False))
    sites.loc[sites.community_id.map(status) == "no_homes", "n_homes"] = 0
    _write_screening(layout, sites, reach, zone_corners, rng)
    twins = {}
    for site in sites.itertuples():
        if site.Index >= MOST_DISTINCT and site.n_homes in twins:
            shutil.copytree(twins[site.n_homes], layout.community(site.community_id))
        elif status[site.community_id] != "not_designed":
            _write_community(layout, site, settings, status[site.community_id], n_designs=n_designs)
            twins[site.n_homes] = layout.community(site.community_id)
    run = {
        "format_version": 1,
        "wuigrid_version": "0.1.0",
        "energyplus_version": "25.2.0",
        "study": settings.model_dump(mode="json"),
        "synthetic": synthetic,
        "inputs": {key: [{"source": path, "path": path, "sha256": "0" * 64}] for key, path in inputs.items()},
        "warnings": ["2 communities are far from the station in /surveys/jo/weather.gpkg.", *warnings],
        "communities": status,
    }
    write_json(run, layout.run)
    return layout


def _sites(n, reach, rng):
    longitude, latitude = (CENTRE + rng.uniform(-reach, reach, (n, 2))).T
    buildings = np.minimum(5 + rng.exponential(22, n).astype(int), 99)
    return pd.DataFrame(
        {
            "community_id": [f"c{row}" for row in range(n)],
            "n_buildings": buildings,
            "n_homes": np.ceil(0.8 * buildings).astype(int),
            "area_km2": buildings * 0.008,
            "hazard_share": rng.uniform(0.8, 1, n),
            "latitude": latitude,
            "longitude": longitude,
            "wind_m_s": np.nan,
            "station": "Ridge_Airport",
            "station_km": rng.uniform(5, 45, n),
            "climate_zone": "3B",
            "county": np.where(longitude < CENTRE[0], *COUNTIES),
            "place": [f"{1 + row // 7} km NE of {TOWNS[row % 7]}" for row in range(n)],
            "origin": "eligible",
            "wire_m": buildings * 70.0,
        }
    ).astype({"community_id": str, "place": str})


def _write_screening(layout, sites, reach, zone_corners, rng):
    folder, n = layout.screening, len(sites)
    folder.mkdir(parents=True, exist_ok=True)
    sites.to_csv(layout.sites, index=False)
    rejected = _sites(4 * n + 6, reach, rng).assign(rejected_because="outside_hazard_zone")
    rejected["community_id"] = "r" + rejected.community_id
    rejected.loc[:1, "rejected_because"] = "too_many_buildings"
    pd.concat([sites, rejected]).to_csv(folder / "clusters.csv", index=False)
    counts = {"buildings": 900 * (n + 1), "clusters": 5 * n + 6, "small": 5 * n + 4, "in_hazard_zone": n}
    counts |= {"eligible": n, "dropped_stray": 1}
    pd.DataFrame(counts.items(), columns=["step", "count"]).to_csv(folder / "funnel.csv", index=False)
    (folder / "left_out.csv").write_text("reason,n_buildings\nkept,40\ntoo_large,900\nin_no_settlement,60\n")
    (folder / "stations.csv").write_text(
        "station,name,latitude,longitude,source\nRidge_Airport,Ridge Airport,39.5,-121.6,r.epw\n"
    )

    owner = np.repeat(np.arange(n), sites.n_buildings)
    spots = sites[["longitude", "latitude"]].to_numpy(float)[owner] + rng.normal(0, 0.0015, (len(owner), 2))
    buildings = pd.DataFrame(spots, columns=["longitude", "latitude"]).assign(
        community_id=sites.community_id.to_numpy()[owner], area_m2=140.0, in_hazard_zone=True
    )
    buildings["is_home"] = buildings.groupby("community_id").cumcount() < sites.n_homes.to_numpy()[owner]
    buildings.to_parquet(layout.site_buildings)
    hulls = [shapely.multipoints(spots[owner == row]).convex_hull for row in range(n)]
    gpd.GeoDataFrame(sites, geometry=hulls, crs=4326).to_file(folder / "sites.gpkg")

    centres = pd.concat([sites, rejected])[["longitude", "latitude"]].to_numpy(float)
    turn = np.linspace(0, 2 * np.pi, zone_corners, endpoint=False)
    circle = np.column_stack([np.cos(turn), np.sin(turn)])
    edge = 1 + 0.3 * np.sin(5 * turn) + 0.05 * np.sin(zone_corners // 7 * turn)
    zones = [shapely.Polygon(centre + 0.018 * edge[:, None] * circle + 0.008) for centre in centres]
    classes = ["very_high"] * n + ["high", "moderate"] * (2 * n + 3)
    gpd.GeoDataFrame({"hazard_class": classes}, geometry=zones, crs=4326).to_parquet(
        folder / "hazard_zones.parquet"
    )
    (west, south), (east, north) = CENTRE - 1.2 * reach, CENTRE + 1.2 * reach
    halves = [shapely.box(west, south, CENTRE[0], north), shapely.box(CENTRE[0], south, east, north)]
    gpd.GeoDataFrame({"county": COUNTIES}, geometry=halves, crs=4326).to_parquet(folder / "counties.parquet")


def redesign(layout, community_id, price):
    """Rewrite one community as a rerun would, with its equipment at `price` times the cost."""
    site = next(row for row in pd.read_csv(layout.sites).itertuples() if row.community_id == community_id)
    _write_community(layout, site, Study(**read_json(layout.run)["study"]), price=price)


def _write_community(layout, site, study, status="designed", *, price=1.0, n_designs=60):
    rng = np.random.default_rng(list(site.community_id.encode()))
    settings, folder = study.site_settings(site.community_id), layout.community(site.community_id)
    options = list(settings.loads.design_for) if status in ("designed", "out_of_date") else []
    files = dict(_load_tables(site.n_homes)) if options else {}
    for heating in options:
        tables = _design_tables(site, KW_PER_HOME[heating], settings, price, n_designs, rng)
        if site.community_id not in study.communities:
            del tables["sensitivity.csv"]
        files |= {f"{heating}/{name}": table for name, table in tables.items()}
    for name, table in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        if name.endswith(".json"):
            write_json(table, folder / name)
        elif name.endswith(".csv"):
            table.to_csv(folder / name, index=False, float_format="%.8g")
        else:
            table.to_parquet(folder / name)
    record = {
        "status": "designed" if options else status,
        "error": "/surveys/jo/meter.csv has no rows." if status == "failed" else None,
        "fingerprint": f"{site.community_id}-{price}",
        "settings_digest": settings.digest(),
        "warnings": [],
        "designed_for": options,
        "files": list(files),
    }
    write_json(record, layout.community_record(site.community_id))


def _day(hour):
    return 1 + 0.35 * np.sin((hour - 13) / 24 * 2 * np.pi)


@cache
def _load_tables(homes):
    seasons = {"winter": 1.3, "spring": 0.8, "summer": 1.1, "autumn": 0.8}
    by_season = [
        (heating, season, hour, homes * kw * factor * _day(hour))
        for heating, kw in KW_PER_HOME.items()
        for season, factor in seasons.items()
        for hour in range(24)
    ]
    by_heating = [(name, homes * kw * HOURS, 3 * homes * kw, 280 * kw) for name, kw in KW_PER_HOME.items()]
    return {
        "load_by_season.csv": pd.DataFrame(by_season, columns=["heating", "season", "hour", "load_kw"]),
        "load_by_heating.csv": pd.DataFrame(
            by_heating, columns=["heating", "yearly_kwh", "peak_kw", "bill_usd_per_home_month"]
        ),
    }


def _designs(homes, kw, served, sun, price, has_shutoffs):
    """Designs that serve these shares of shutoff demand, with `sun` kW of solar for each kW of load."""
    load_kw, built = homes * kw, (served > 0) | (sun > 0)
    table = pd.DataFrame(
        {"pv_kw": load_kw * sun, "wind_kw": 0.0, "battery_kwh": load_kw * sun * served * 1.5}
    )
    table["generator_kw"] = np.round(load_kw * 1.6 * served**4)
    parts = {
        "npc_pv_usd": 2300 * table.pv_kw * price,
        "npc_battery_usd": 700 * table.battery_kwh * price,
        "npc_generator_usd": 900 * table.generator_kw * price,
        "npc_controls_usd": 120_000.0 * built,
    }
    table["capital_usd"] = sum(parts.values())
    table = table.assign(
        **parts, npc_grid_usd=load_kw * 280 * 12 * 16 / (1 + 0.45 * sun), npc_fuel_usd=90 * table.generator_kw
    )
    table = table.assign(npc_wind_usd=0, npc_wires_usd=0, npc_lost_load_usd=0, npc_incentives_usd=0)
    table["npc_usd"] = table.filter(like="npc_").sum(axis=1)
    return table.assign(
        design_id=np.arange(len(table)),
        usd_per_home_month=table.npc_usd / 16 / 12 / homes,
        lec_usd_per_kwh=table.npc_usd / 16 / (load_kw * HOURS),
        lolp=(1 - served) * SHUTOFF_HOURS_PER_YEAR / HOURS * has_shutoffs,
        shutoff_served_share=served if has_shutoffs else np.nan,
        grid_integration=1 / (1 + 0.45 * sun),
        renewable_share=1 - 1 / (1 + 0.45 * sun),
        co2_kg_per_kwh=0.22 / (1 + 0.2 * sun),
        co2_kg_per_year=0.22 / (1 + 0.2 * sun) * load_kw * HOURS,
        generator_hours=30.0 * (table.generator_kw > 0) * has_shutoffs,
    )


def _design_tables(site, kw, settings, price, n_designs, rng):
    homes, has_shutoffs = site.n_homes, settings.outages.model != "none"
    best = rng.uniform(0.9901, 0.998)
    served, sun = np.array([best, 0.3, 1, 0.95, 0, 0.992]), np.array([rng.uniform(3, 5), 3, 5, 9, 0, 0])
    picks = _designs(homes, kw, served, sun, price, has_shutoffs).assign(pick=PICKS)
    through, down_h = picks.shutoff_served_share**9, SHUTOFF_HOURS_PER_YEAR * has_shutoffs
    saved = picks.usd_per_home_month[4] - picks.usd_per_home_month
    picks = picks.assign(
        ride_through_share=through,
        pv_land_m2=24.3 * picks.pv_kw,
        ride_through_share_with_failures=0.96 * through,
        dark_hours_per_year=down_h * (1 - served),
        home_hours_avoided_per_year=homes * down_h * served,
        co2_saved_kg_per_year=picks.co2_kg_per_year[4] - picks.co2_kg_per_year,
        payback_years=np.where(saved > 0, 12.4, np.nan),
        resilience_index=picks.shutoff_served_share,
        meets_target=(served >= settings.search.target_served_share) | (not has_shutoffs),
        at_upper_bound=["pv_kw" if settings.pv.max_kw else "", "", "", "pv_kw battery_kwh", "", ""],
    )
    hours = np.arange(169 * has_shutoffs)
    lasting = np.power.outer(served, hours / 5).ravel()
    survival = pd.DataFrame(
        {"pick": np.repeat(PICKS, len(hours)), "hours": np.tile(hours, 6), "survival": lasting}
    )
    cases = [
        _designs(homes, kw, served[:1], sun[:1], price * factor**power, has_shutoffs).assign(
            parameter=parameter, factor=factor, grid_only_usd_per_home_month=picks.usd_per_home_month[4]
        )
        for parameter, power in (("battery_price", 0.2), ("pv_price", 0.5))
        for factor in (0.5, 1, 2)
    ]
    design = {
        "yearly_kwh": homes * kw * HOURS,
        "peak_kw": 3 * homes * kw,
        "shutoffs_per_year": 0.89 * has_shutoffs,
        "shutoff_hours_per_year": down_h,
        "critical_share": settings.outages.critical_share,
        "target_served_share": settings.search.target_served_share,
        "max_generator_hours": 200,
        "target_met": bool(picks.meets_target[0]),
        "tariff": "a made-up one",
        "tariff_applies_to": "home",
        "wire_m": site.wire_m,
        "wire_burial_usd": 600 * site.wire_m,
        "wires_included": False,
        "controls_usd": 500_000,
        "project_years": 25,
        "bound": None,
        "warnings": [],
    }
    return {
        "front.csv": _designs(
            homes, kw, rng.random(n_designs) ** 0.3, rng.uniform(0, 9, n_designs), price, has_shutoffs
        ),
        "picks.csv": picks,
        "survival.csv": survival.assign(survival_with_failures=0.97 * lasting),
        "hourly.parquet": _year(homes * kw, picks.pv_kw[0], has_shutoffs),
        "sensitivity.csv": pd.concat(cases),
        "design.json": design,
        "advice.csv": advice_table(homes, price, has_shutoffs),
        **option_files(homes, site.wire_m, down_h, price),
    }


def _year(mean_kw, pv_kw, has_shutoffs):
    grid_up = np.ones(HOURS, bool)
    grid_up[SHUTOFF] = not has_shutoffs
    load = mean_kw * _day(HOUR_OF_DAY)
    solar = 0.7 * pv_kw * np.sin((HOUR_OF_DAY - 5.5) / 12 * np.pi).clip(min=0)
    short, spare = (load - solar).clip(min=0), (solar - load).clip(min=0)
    return pd.DataFrame({"time": TIMES, "grid_up": grid_up, "load_kw": load, "pv_kw": solar}).assign(
        battery_kw=0.4 * short - 0.3 * spare,
        generator_kw=0.6 * short * ~grid_up,
        import_kw=0.6 * short * grid_up,
        export_kw=0.7 * spare * grid_up,
        dumped_kw=0.7 * spare * ~grid_up,
        wind_kw=0.0,
        unserved_kw=0.0,
        soc=0.5,
    )
