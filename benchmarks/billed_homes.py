"""Stock homes beside PG&E's bills in fire country, and beside RECS. With --fit, their habits are fitted anew.

Needs WUIGRID_REFERENCE_DATA. About 300 runs of EnergyPlus the first time.
"""

import argparse
import sys
from dataclasses import replace
from itertools import compress

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from scipy.optimize import least_squares
from sklearn.neighbors import BallTree
from wuigrid.conditions.bills import BILLED_COLUMNS, find_bills
from wuigrid.demand.average_home import kwh_by_month
from wuigrid.demand.community import home_loads
from wuigrid.demand.place import Homes, Place
from wuigrid.demand.stock_mix import FITTED, Habits, stock_homes
from wuigrid.demand.vacancy import VACANCY_EXPONENT, vacancy_factor
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.weather.epw import read_site
from wuigrid.settings.design.loads import Loads

from benchmarks.places import Located, locate, weather_of, with_households
from benchmarks.reference import reference_data
from benchmarks.targets import meets

AS_IS = Loads(heating=("as_is",))
MONTHS = [f"kwh_{month:02}" for month in range(1, 13)]
TOWNS = {"Paradise": 95969, "Magalia": 95954, "Placerville": 95667, "Guerneville": 95446}
HIGH_M = 1500
SUMMER, WINTER = [5, 6, 7], [11, 0, 1]
TARGETS = {"year": ("at most", 0.15), "shape": ("at most", 0.10), "summer over winter": ("at least", 0.7)}


def modelled_kwh(places: list[Located], habits: Habits = FITTED) -> np.ndarray:
    homes = (stock_homes(each.houses(AS_IS), AS_IS, each.place, habits)[0] for each in places)
    return np.array([kwh_by_month(home.total_kw) for home in homes])


def corrected_kwh(places: list[Located], habits: Habits, exponent: float) -> np.ndarray:
    """For places `with_households`."""
    factors = np.array([vacancy_factor(each.place.vacant_share, exponent) for each in places])
    return modelled_kwh(places, habits) * factors[:, None]


def shares(kwh: np.ndarray) -> np.ndarray:
    return kwh / kwh.mean(axis=1, keepdims=True)


def year_errors(ours: np.ndarray, billed: np.ndarray) -> np.ndarray:
    return ours.sum(axis=1) / billed.sum(axis=1) - 1


def cv_rmse(ours: np.ndarray, billed: np.ndarray) -> np.ndarray:
    return np.sqrt(((ours - billed) ** 2).mean(axis=1)) / billed.mean(axis=1)


def fit(places: list[Located], billed: np.ndarray) -> Habits:
    """A ZIP code's year counts as much as its twelve months' shape, and outliers count for little."""

    def misses(figures: np.ndarray) -> np.ndarray:
        ours = modelled_kwh(places, Habits(*figures))
        shape = (shares(ours) - shares(billed)).ravel() / np.sqrt(12)
        return np.r_[np.log1p(year_errors(ours, billed)), shape]

    found = least_squares(
        misses, [1, 22, 0.1, 0.5, 0], x_scale="jac", loss="soft_l1", f_scale=0.05, ftol=1e-5
    )
    return Habits(*found.x.round(3).tolist())


def fit_vacancy(places: list[Located], billed: np.ndarray, habits: Habits) -> float:
    """The exponent of `vacancy_factor`, with the habits as they are."""

    def misses(figures: np.ndarray) -> np.ndarray:
        return np.log1p(year_errors(corrected_kwh(places, habits, figures[0]), billed))

    return round(float(least_squares(misses, [3], loss="soft_l1", f_scale=0.05).x[0]), 1)


def scores(ours: np.ndarray, billed: np.ndarray) -> dict[str, float]:
    ratios = [kwh[:, SUMMER].sum(axis=1) / kwh[:, WINTER].sum(axis=1) for kwh in (ours, billed)]
    return {
        "year": np.median(np.abs(year_errors(ours, billed))),
        "bias": np.median(year_errors(ours, billed)),
        "shape": np.median(cv_rmse(shares(ours), shares(billed))),
        "summer over winter": np.corrcoef(*ratios)[0, 1],
    }


def judged(where: str, found: dict[str, float]) -> list[bool]:
    return [meets(f"{where}, {name}", found[name], *target) for name, target in TARGETS.items()]


def compared(where: str, plain: np.ndarray, corrected: np.ndarray, billed: np.ndarray) -> bool:
    """Whether the households' tables lower the year's median error."""
    before, after = (year_errors(kwh, billed) for kwh in (plain, corrected))
    errors = [np.median(np.abs(each)) for each in (before, after)]
    what = (
        f"{where} ({len(billed)}), from {errors[0]:.3f} (bias {np.median(before):+.3f}) to {errors[1]:.3f} "
        f"(bias {np.median(after):+.3f}) with households; their ratio"
    )
    return meets(what, errors[1] / errors[0], "at most", 1)


def by_households(
    zips: pd.DataFrame, places: list[Located], billed: np.ndarray, habits: Habits, exponent: float
) -> list[bool]:
    """The half of fire country that was not fitted, with and without its vacant and mobile homes."""
    plain = modelled_kwh(places, habits)
    corrected = corrected_kwh(with_households(places, zips), habits, exponent)
    is_high, held_out = (zips["centroid_elev_m"] > HIGH_M).to_numpy(), np.arange(len(zips)) % 2 == 1
    is_small = (zips["customers"] <= zips["customers"].quantile(0.25)).to_numpy()
    groups = {
        "Held out": held_out,
        "Held out, of the smallest quarter": held_out & is_small,
        f"Held out, above {HIGH_M} m": held_out & is_high,
        f"Fitted or not, above {HIGH_M} m": is_high,
    }
    return [compared(name, plain[at], corrected[at], billed[at]) for name, at in groups.items()]


def across_regions(places: list[Located], billed: np.ndarray, is_north: np.ndarray) -> list[bool]:
    """Every other ZIP code has fitted neighbours. Here the north is foretold from the south, and back."""
    ours = np.zeros_like(billed)
    for name, here in (("north", is_north), ("south", ~is_north)):
        habits = fit(list(compress(places, ~here)), billed[~here])
        ours[here] = modelled_kwh(list(compress(places, here)), habits)
        print(f"The {name}, with {habits}:", pd.Series(scores(ours[here], billed[here])).round(3).to_dict())
    return judged("From the other region", scores(ours, billed))


def billed_in(zips: pd.DataFrame, years: tuple[int, ...]) -> pd.DataFrame:
    folder = reference_data() / "homes"
    inputs = (
        GeoInput("billed_use", [folder / "pge_by_zip"]),
        GeoInput("zip_codes", [folder / "zcta_centroids.csv"]),
    )
    return find_bills(zips.assign(community_id=zips["zip"].astype(str)), *inputs, years)[0]


def elsewhere(fire_country: pd.DataFrame, habits: Habits, exponent: float) -> list[bool]:
    """PG&E's other ZIP codes. Cities' flats use less than any house, so rural ones are also judged apart."""
    zips = pd.read_csv(reference_data() / "homes/zcta_centroids.csv").rename(columns={"zcta": "zip"})
    radians = np.radians(zips[["latitude", "longitude"]])
    zips["apart_km"] = 6371 * BallTree(radians, metric="haversine").query(radians, k=2)[0][:, 1]
    in_fire_country = zips["zip"].isin(fire_country["zip"])
    usual_km = zips["apart_km"][in_fire_country].median()
    zips = zips[~in_fire_country].reset_index(drop=True)
    bills = billed_in(zips, (2017, 2018))
    own = bills["use_basis"] == "local"
    places, billed = locate(zips[own]), bills[BILLED_COLUMNS][own].to_numpy()
    ours = modelled_kwh(places, habits)
    corrected = corrected_kwh(with_households(places, zips[own]), habits, exponent)
    district = gpd.read_parquet(reference_data() / "grid/hftd_tiers.parquet").to_crs(4326)
    groups = {
        "all": own,
        f"over {usual_km:.1f} km from the next, as half of fire country's": zips["apart_km"] > usual_km,
        "in the fire-threat district, mostly very small": shapely.intersects_xy(
            district.make_valid().union_all(), zips["longitude"], zips["latitude"]
        ),
    }
    met = []
    for name, chosen in groups.items():
        found = scores(ours[chosen[own]], billed[chosen[own]])
        met += judged(f"Elsewhere, {chosen[own].sum()} {name} (bias {found['bias']:+.2f})", found)
        at = np.asarray(chosen[own])
        met.append(compared(f"Elsewhere, {name}", ours[at], corrected[at], billed[at]))
    at = np.array([(each.place.elevation_m or 0) > HIGH_M for each in places])
    return [*met, compared(f"Elsewhere, above {HIGH_M} m", ours[at], corrected[at], billed[at])]


def next_year(zips: pd.DataFrame, places: list[Located]) -> list[bool]:
    """The hourly load of 20 homes, calibrated on the bills of 2017 and 2018, against those of 2019."""
    before, after = (billed_in(zips, years) for years in ((2017, 2018), (2019,)))
    own = np.flatnonzero((before["use_basis"] == "local") & (after["use_basis"] == "local"))
    ours = []
    for at in own:
        place = replace(places[at].place, n_homes=20, billed_kwh=tuple(before[BILLED_COLUMNS].iloc[at]))
        ours.append(kwh_by_month(home_loads(places[at].houses(AS_IS), AS_IS, place).kw["as_is"]))
    pair = np.array(ours), after[BILLED_COLUMNS].to_numpy()[own]
    return [
        meets(f"2019 in {len(own)} ZIP codes, year", np.median(np.abs(year_errors(*pair))), "at most", 0.07),
        meets("2019, by month", np.median(cv_rmse(*pair)), "at most", 0.12),
    ]


def beside_recs(habits: Habits) -> list[bool]:
    """RECS 2015's homes of dry California, mostly urban, each at the station nearest in degree days."""
    recs = pd.read_csv(reference_data() / "homes/recs2015_pacific_dry_kwh.csv")
    recs = recs[recs["HousingUnitType"].isin(["Single-family detached", "Mobile home"])]
    files = sorted((reference_data() / "weather").glob("*.epw"))
    above_f = (
        np.array([weather_of(f).hours["air_c"].to_numpy().reshape(-1, 24).mean(1) for f in files]) * 1.8 - 33
    )
    degree_days = np.column_stack([np.maximum(sign * above_f, 0).sum(axis=1) for sign in (-1, 1)])
    rain_mm = [each.place.rain_mm for each in locate(pd.DataFrame([vars(read_site(f)) for f in files]))]
    places = []
    for home in recs.itertuples():
        kind = "newer" if "1980" <= home.YearMade < "3" else "older"
        kind = "manufactured" if home.HousingUnitType == "Mobile home" else kind
        at = np.hypot(*(degree_days - [home.HDD65, home.CDD65]).T).argmin()
        homes = (Homes(kind, 1, home.TOTSQFT_EN * 0.0929),)
        places.append(Located(files[at], Place(1, homes, rain_mm=rain_mm[at])))
    recs = recs.assign(ours=modelled_kwh(places, habits).sum(axis=1))
    met = []
    for name, homes in recs.groupby("HousingUnitType"):
        ours, theirs = np.average(homes[["ours", "kwh"]], axis=0, weights=homes["NWEIGHT"])
        what = f"RECS, {len(homes)} of {name}: {ours:,.0f} kWh against {theirs:,.0f}"
        met.append(meets(what, abs(ours / theirs - 1), "at most", 0.15))
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--fit", action="store_true")
    zips = pd.read_csv(reference_data() / "homes/fire_country_zips.csv").sort_values("zip", ignore_index=True)
    places, billed = locate(zips), zips[MONTHS].to_numpy(float)
    habits = FITTED
    if parser.parse_args().fit:
        habits = fit(places[::2], billed[::2])
    fitted_exponent = fit_vacancy(with_households(places, zips)[::2], billed[::2], habits)
    print(f"The exponent of vacancy is {VACANCY_EXPONENT}; the fitted half gives {fitted_exponent}")
    exponent = VACANCY_EXPONENT if habits == FITTED else fitted_exponent
    ours = modelled_kwh(places, habits)
    halves = {"fitted": slice(0, None, 2), "held out": slice(1, None, 2), "all": slice(None)}
    table = {name: scores(ours[rows], billed[rows]) for name, rows in halves.items()}
    print(habits, pd.DataFrame(table).round(3), sep="\n")
    constant = np.tile(np.median(billed[::2], axis=0), (len(billed[1::2]), 1))
    print(
        f"One constant, held out: year {np.median(np.abs(year_errors(constant, billed[1::2]))):.3f}, "
        f"shape {np.median(cv_rmse(shares(constant), shares(billed[1::2]))):.3f}"
    )
    by_height = pd.Series(year_errors(ours, billed)).groupby(
        pd.cut(zips["centroid_elev_m"], [0, 150, 300, 900, 1200, 1500, 3000])
    )
    print(by_height.agg(["size", "median"]).round(2))
    for name, code in TOWNS.items():
        at = zips["zip"] == code
        print(f"{name}: {ours[at].sum():,.0f} kWh against {billed[at].sum():,.0f}")
    met = judged("Held out", table["held out"])
    met += by_households(zips, places, billed, habits, exponent)
    met += across_regions(places, billed, (zips["latitude"] > zips["latitude"].median()).to_numpy())
    met += elsewhere(zips, habits, exponent)
    return int(not all([*met, *beside_recs(habits), *next_year(zips, places)]))


if __name__ == "__main__":
    sys.exit(main())
