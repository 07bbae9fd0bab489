"""Cases for the sections that studies and facility files have in common."""

from tests.settings.cases import cases

WINDOW = {"month": 10, "day": 2, "duration_h": 30}
CUSTOM = {"outages": {"model": "custom", "rate_per_year": 2, "mean_duration_h": 20}}
LOG = {"outages": {"model": "history", "file": "log.csv"}}
SERIES = {"outages": {"model": "history", "file": "series.csv"}}

OUTAGES = [
    *cases(
        "outages",
        {
            "model": "season",
            "utility": "SCE",
            "rate_per_year": 3,
            "on_fire_weather": True,
            "smoke_dimming": 0.6,
            "critical_share": 0.5,
        },
    ),
    *cases("outages", {"fire_weather_day_share": 0.6}, {"outages.on_fire_weather": True}),
    *cases(
        "outages.windows",
        {"month": 12, "day": 9, "hour": 17, "duration_h": 70},
        {"outages": {"model": "season", "windows": [WINDOW]}},
    ),
    *cases(
        "outages",
        {"rate_per_year": 4, "mean_duration_h": 9, "duration_sd_h": 3, "duration_fit": "weibull"},
        CUSTOM,
    ),
    *cases(
        "outages",
        {
            "file": "later.csv",
            "more_files": ["later.csv"],
            "first_year": 2020,
            "last_year": 2020,
            "utility": "A",
            "circuit": "A",
            "county": "A",
            "record_years": 9,
            "duration_fit": "inverse_gaussian",
        },
        LOG,
    ),
    *cases(
        "outages",
        {"date_order": "day_first"},
        {"outages": {"model": "history", "file": "either_order.csv", "date_order": "month_first"}},
    ),
    *cases(
        "outages",
        {
            "customers": 500,
            "customers_file": "customers.csv",
            "customers_out_share": 0.05,
            "time_zone": "America/New_York",
        },
        SERIES,
    ),
]

SOLAR = [
    *cases(
        "pv",
        {
            "model": "durisch",
            "tilt_deg": 50,
            "azimuth_deg": 120,
            "losses": 0.3,
            "inverter_efficiency": 0.9,
            "dc_ac_ratio": 2,
            "mounting": "roof",
            "power_per_degree": -0.006,
        },
    ),
    *cases(
        "pv",
        {"module": "poly_si", "tilt_deg": 50, "azimuth_deg": 120, "losses": 0.3}
        | {"inverter_efficiency": 0.9, "dc_ac_ratio": 2},
        {"pv.model": "durisch"},
    ),
]


def metered(file_key, prefix):
    """A community spells these `load_unit`, and a facility `load.unit`."""
    return [
        *cases("", {f"{prefix}yearly_kwh": 9000}, {file_key: "meter.csv"}),
        *cases("", {f"{prefix}clock": "local"}, {file_key: "meter.csv", f"{prefix}clock": "standard"}),
        *cases("", {f"{prefix}unit": "kWh"}, {file_key: "no_unit.csv", f"{prefix}unit": "kW"}),
        *cases("", {f"{prefix}first_weekday": "Friday"}, {file_key: "bare.csv", f"{prefix}unit": "kW"}),
    ]
