"""A case for every key of a study, grouped by the stage whose result it must change."""

from wuigrid.io.energyplus.program import bundled_weather, find_energyplus

from tests.settings.cases import Case, cases
from tests.settings.shared_cases import OUTAGES, SOLAR, metered

GEODATA = ("footprints", "hazard_zones", "wind_map", "counties", "places")
STUDY = {
    "name": "hamlets",
    "inputs": {key: f"{key}.gpkg" for key in (*GEODATA, "vulnerability")}
    | {"weather": str(bundled_weather())},
    "search": {"evaluations": 256, "fresh_shutoffs": 100},
    "report": {"figures": False},
}
ALL_HOURS = {"usd_per_kwh": 0.2}
EVENINGS = {"hours": [16, 21]}
WINDOW_CHANGES = {"months": [6, 7], "hours": [7, 20], "days": "weekends"}


def _reading_options(key):
    return [
        Case(f"inputs.{key}_{option}", value, {f"inputs.{key}": f"{key}_needs_{option}.gpkg"})
        for option, value in (("crs", "EPSG:3310"), ("layer", "second"))
    ]


TABLE = {"inputs.communities": "communities.gpkg"}
DRAWN = {"communities.outline": [[-123, 37], [-122, 37], [-122.4, 38]]}
SCREENING = [
    *cases("inputs", {key: f"{key}_other.gpkg" for key in GEODATA} | {"weather": "other.epw"}),
    *(case for key in GEODATA for case in _reading_options(key)),
    *cases("inputs", {"hazard_zones_scale": {"Very High": "high"}, "hazard_zones_column": "later"}),
    *cases("region", {"counties": ["West"], "box": [-123, 37, -122.36, 38]}),
    *cases(
        "screening",
        {
            "eps_m": 5000,
            "min_samples": 7,
            "projection": "EPSG:32610",
            "max_buildings": 7,
            "max_area_km2": 0.006,
            "min_hazard_share": 0,
            "hazard_classes": ["moderate"],
            "min_wind_m_s": 6,
            "min_home_m2": 150,
            "max_home_m2": 90,
            "far_station_km": 1,
        },
    ),
    *cases("screening", {"scope": "all_homes"}, {"screening.max_buildings": 7}),
    *cases("", DRAWN | TABLE),
    *cases("communities", {"place": "Elm"}),
    *cases("communities", {"name": "Ashby", "homes": 140}, DRAWN),
    *_reading_options("communities"),
    *cases("inputs", {"communities_homes_column": "spaces", "communities_name_column": "owner"}, TABLE),
    *cases("screening", {"wire_m_per_home": 9}, TABLE),
]

LOGS = {"inputs.outage_records": "outage_records"}
CIRCUITS = {"inputs.circuits": "circuits.gpkg"}
CONDITIONS = [
    *cases("inputs", {"elevation": "elevation.tif", "climate_normals": "climate_normals.csv"}),
    *cases("inputs", {key: f"{key}.gpkg" for key in ("zip_codes", "utilities", "outage_records")}),
    *cases("inputs", {"billed_use": "billed_use.csv"}, {"inputs.zip_codes": "zip_codes.gpkg"}),
    *cases("inputs", {"households": "households.csv"}, {"inputs.zip_codes": "zip_codes.gpkg"}),
    *cases("inputs", {"circuits": "circuits_other.gpkg"}, LOGS | CIRCUITS),
    *cases("inputs", {"elevation_crs": "EPSG:3310"}, {"inputs.elevation": "elevation_needs_crs.tif"}),
    *cases("inputs", {"elevation_unit": "ft"}, {"inputs.elevation": "elevation.tif"}),
    *(case for key in ("zip_codes", "utilities", "outage_records") for case in _reading_options(key)),
    *(Case(case.key, case.value, case.context | LOGS) for case in _reading_options("circuits")),
    *cases("outages", {"first_year": 2021, "last_year": 2020}, LOGS | CIRCUITS),
]

PROTOTYPE = {"loads.homes": "prototype"}
OF_ANY_HOUSE = {"heating_setpoint_c": 19, "cooling_setpoint_c": 27, "daylight_saving": False}
HOUSE = [
    *cases("loads", OF_ANY_HOUSE | {"homes": "prototype"}),
    *cases("loads", OF_ANY_HOUSE | {"all_electric": True, "envelope": "iecc_2006"}, PROTOTYPE),
]

DESIGN = [
    *OUTAGES,
    *SOLAR,
    *cases("outages", {"notice_h": 12}),
    *cases("inputs", {"wind_map_height_m": 50}),
    *cases("climate", {"warming_c": 2}),
    *cases("loads", {"design_for": ["gas"], "yearly_kwh_per_home": 7000, "all_electric": True}),
    *cases("loads", {"heating": ["gas"], "timing_spread_h": 3, "hourly_variation": 1}),
    *cases("households", {"vacant_share": 0.6, "mobile_share": 0.6}),
    *cases("communities", {"load_file": "meter.csv"}),
    *metered("communities.load_file", "communities.load_"),
    *cases(
        "tariff",
        {
            "utility": "SCE",
            "southern_seasons": True,
            "fixed_usd_per_day": 2,
            "fixed_usd_per_month": 9,
            "minimum_usd_per_month": 400,
            "urdb": "rate.json",
            "export_file": "prices.csv",
            "net_metering": True,
            "applies_to": "community",
            "daylight_saving": False,
        },
    ),
    *cases("tariff", {"urdb_leave_out": ["fixedchargefirstmeter"]}, {"tariff.urdb": "rate.json"}),
    *cases("tariff", {"cap_export_credit": False}, {"tariff.periods": [{"usd_per_kwh": 0.001}]}),
    *(
        case
        for key in ("periods", "export_periods")
        for case in cases(
            f"tariff.{key}",
            WINDOW_CHANGES | {"usd_per_kwh": 0.4},
            {f"tariff.{key}": [ALL_HOURS, EVENINGS | {"usd_per_kwh": 0.01}]},
        )
    ),
    *cases(
        "tariff.demand_periods",
        WINDOW_CHANGES | {"usd_per_kw": 9},
        {"tariff.demand_periods": [EVENINGS | {"usd_per_kw": 5}]},
    ),
    *cases(
        "pv",
        {
            "usd_per_kw": 900,
            "om_usd_per_kw_year": 5,
            "life_years": 12,
            "degradation_per_year": 0.02,
            "tax_credit_share": 0.3,
            "co2_kg_per_kw": 1,
        },
    ),
    *cases(
        "wind",
        {
            "turbine": "nps_100c_21",
            "curve_file": "curve.csv",
            "hub_height_m": 60,
            "cut_out_m_s": 10,
            "map_shear": 0.4,
            "weibull_shape": 3,
            "tax_credit_share": 0.3,
            "losses": 0.4,
            "usd_per_kw": 900,
            "om_usd_per_kw_year": 5,
            "life_years": 12,
            "co2_kg_per_kw": 1,
        },
    ),
    *cases("wind", {"anemometer_height_m": 30, "station_shear": 0.3}, {"inputs.wind_map": None}),
    *cases(
        "battery",
        {
            "usd_per_kwh": 90,
            "usd_per_kw": 90,
            "fixed_usd": 90,
            "module_usd": 900,
            "module_setup_usd": 90,
            "module_kwh": 5,
            "module_kw": 2,
            "tax_credit_share": 0,
            "surge_ratio": 1,
            "om_share_per_year": 0.1,
            "charge_efficiency": 0.8,
            "discharge_efficiency": 0.8,
            "min_soc": 0.5,
            "self_discharge_per_hour": 0.01,
            "life_years": 5,
            "fade_share": 0.5,
            "cycles_by_depth": [[1, 500]],
            "co2_kg_per_kwh": 1,
        },
    ),
    *cases(
        "generator",
        {
            "usd_per_kw": 90,
            "om_usd_per_kw_year": 5,
            "om_usd_per_kw_hour": 1,
            "fuel": "propane",
            "surge_ratio": 1,
            "derate_per_km": 0.3,
            "test_hours_per_year": 50,
            "fuel_usd_per_litre": 3,
            "fuel_curve": [0.2, 0.2, 0, 0, 0],
            "min_load": 0.9,
            "life_hours": 100,
            "life_years": 5,
            "tank_usd_per_litre": 9,
            "refuel_every_h": 6,
            "co2_kg_per_litre": 1,
            "co2_kg_per_kw": 1,
        },
    ),
    *cases(
        "grid",
        {
            "import_limit_kw": 3,
            "export_limit_kw": 1,
            "co2_kg_per_kwh": 0.9,
            "controls_usd": 1,
            "controls_usd_per_home": 1,
            "controls_om_share_per_year": 0.1,
            "wires": "buried",
        },
    ),
    *cases("island", {"load_control": True, "swing_kw": 1, "motor_start_kva": 60}),
    *cases("island", {"load_control_usd_per_home": 9}, {"island.load_control": True}),
    *cases("grid", {"burial_usd_per_m": 90}, {"grid.wires": "buried"}),
    *cases(
        "finance",
        {
            "years": 10,
            "discount_rate": 0.09,
            "electricity_escalation": 0.03,
            "fuel_escalation": 0.03,
            "incentive_share": 0.3,
            "lost_load_usd_per_kwh": 9,
            "include_lost_load": True,
        },
    ),
    *cases("search", {"fresh_shutoffs": 300}),
]

SEARCH = [
    *cases("pv", {"max_kw": 9, "availability": 0.5}),
    *cases("grid", {"controls_range_usd": [1, 900_000]}, {"grid.controls_usd": 90_000}),
    *cases("generator", {"max_sets": 1}, {"generator.sizes_kw": [7]}),
    *cases("wind", {"max_turbines": 0}),
    *cases("battery", {"max_kw_per_kwh": 0.05, "max_kwh": 9, "availability": 0.5}),
    *cases(
        "generator",
        {
            "sizes_kw": [7],
            "tank_hours": 5,
            "availability": 0.5,
            "failure_to_start": 0.5,
            "mean_hours_to_failure": 9,
        },
    ),
    *cases(
        "search",
        {
            "objectives": ["lec", "co2"],
            "limits": {"grid_integration": 0.2},
            "dispatch": "load_following",
            "algorithm": "nsga2",
            "evaluations": 512,
            "seed": 2,
            "target_served_share": 0.5,
            "max_generator_hours": 1,
        },
    ),
]

OPTIONS = [
    *cases("", {"ownership": "single"}),
    *cases("grid", {"line_km": 3, "line_usd_per_km": 90_000}),
    *cases(
        "grid", {"own_wires_usd_per_m_year": 90, "own_service_usd_per_home_year": 9, "departing_share": 0.1}
    ),
    *cases(
        "options",
        {
            "allow": ["home_batteries"],
            "shaded_roof_share": 0.9,
            "home_generator_usd": 900,
            "home_generator_usd_per_kw": 90,
            "own_meters_front": True,
        },
    ),
    *cases("ranges", {f"{name}_price": [0.1, 3] for name in ("pv", "wind", "battery", "generator", "fuel")}),
    *cases("ranges", {"home_generator_price": [0.1, 3], "outage_rate": [1, 9], "burial_chance": 0.4}),
    *cases("ranges", {"electricity_escalation": [-0.1, 0.1]}),
    *cases("ranges", {"line_price": [0.1, 3]}, {"grid.line_km": 3}),
]

ADVICE = [
    *cases(
        "households", dict.fromkeys(("medical_share", "well_share", "solar_share", "generator_share"), 0.5)
    ),
    *cases(
        "options",
        {
            "portable_generator_usd_per_kw": 90,
            "transfer_switch_usd": 90,
            "gasoline_usd_per_litre": 9,
            "portable_battery_usd_per_kwh": 90,
        },
    ),
    *cases("outage_cost", {"scale": 3, "first_day_usd": 9, "length_exponent": 1, "further_day_share": 3}),
    *cases(
        "outage_cost", {"essentials_share": 0.1, "well_factor": 9, "medical_factor": 2, "vacant_factor": 1}
    ),
    *cases("outage_cost", {"shop_usd_per_kwh": 90}, {"communities.shops": 2}),
    *cases("communities", {"shops": 2}),
]

WITH_HUBS = {"inputs.hub_sites": "hub_sites.gpkg"}
HUBS = [
    *cases("inputs", {"hub_sites": "hub_sites_other.gpkg"}, WITH_HUBS),
    *_reading_options("hub_sites"),
    *cases(
        "hubs",
        {"avoided_share": 0.5, "fit_out_usd": 9, "staffing_usd_per_day": 9},
        WITH_HUBS,
    ),
]

TILES = {"report.map_tiles": "https://tiles.example/{z}/{x}/{y}.png", "report.map_tiles_credit": "Tiles"}
REPORT = [
    *cases("", {"name": "Another"}),
    *cases("inputs", {"vulnerability": "vulnerability_other.gpkg"}),
    *_reading_options("vulnerability"),
    *cases("inputs", {"roads": "roads.gpkg"}),
    *_reading_options("roads"),
    *cases(
        "report",
        {
            "title": "Another",
            "budget_usd": 123_000,
            "credits": {"footprints": "The county"},
            "vulnerability_column": "own",
            "vulnerability_top_score": 200,
            "vulnerability_weight": 4,
            "vulnerable_from": 0.95,
        },
    ),
    *cases("plan", {"budget_usd": 123_000, "clean_only": True, "own_system_share": 0.5}),
    *cases("plan", {"beyond_break_even": True}, {"plan.budget_usd": 1e6}),
    *cases("report", {"heating": "gas"}, {"loads.design_for": ["heat_pump", "gas"]}),
    *cases("report", {"map_tiles": "https://other.example/{z}/{x}/{y}.png", "map_tiles_credit": "Us"}, TILES),
]

# These need a whole run or a program of their own, or by design change no figure. Each names its test.
TESTED_ELSEWHERE = {
    Case("results", "elsewhere", {}): "test_paths_follow_the_study_file_and_results_the_working_directory",
    Case("paper_studies", True, {}): "test_one_station_gives_one_place_and_a_page_that_says_so",
    Case("inputs.downloads", "mirror.csv", {"inputs.places": "california_places"}): (
        "test_downloaded_inputs_give_what_local_files_give_and_only_needed_stations_are_fetched"
    ),
    Case("screening.clustering", "scikit-learn", {}): "test_a_border_point_joins_its_nearest_core_point",
    Case("loads.idf", {"gas": "house.idf"}, {"loads.heating": ["gas"]}): (
        "test_a_users_model_is_put_on_the_one_calendar"
    ),
    Case("loads.energyplus", str(find_energyplus().program), {}): (
        "test_the_setting_comes_before_the_variable_and_that_before_the_bundled_program"
    ),
    Case("search.bound", True, {}): "test_the_cheapest_design_lies_just_above_the_bound",
    Case("report.units", "metric", {}): "test_one_setting_turns_a_brief_metric",
    Case("report.figures", True, {}): "test_every_figure_is_written_twice_and_only_changed_ones_again",
    Case("report.figure_communities", ["c0"], {"report.figures": True}): (
        "test_every_figure_is_written_twice_and_only_changed_ones_again"
    ),
}
STAGES = {
    "screening": SCREENING,
    "conditions": CONDITIONS,
    "house": HOUSE,
    "design": DESIGN,
    "search": SEARCH,
    "options": OPTIONS,
    "advice": ADVICE,
    "hubs": HUBS,
    "report": REPORT,
}
