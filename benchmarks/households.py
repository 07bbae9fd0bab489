"""The measured defaults of docs/methods/households.md, and the weight of a ZIP code's region.

Needs WUIGRID_REFERENCE_DATA.
"""

import sys
from dataclasses import replace

import numpy as np
import pandas as pd
from sklearn.cluster import DBSCAN
from wuigrid.conditions import households
from wuigrid.conditions.billed_months import BILLED_COLUMNS, usual_years
from wuigrid.conditions.household_shares import (
    MEDICAL_HOMES_PER_EMPOWER_PERSON,
    VACANT,
    drawn_toward_region,
)
from wuigrid.conditions.shops import LEAST_SHOP_M2, USUAL_KWH_A_YEAR
from wuigrid.io.geo.building_use import Business
from wuigrid.io.geo.sources import GeoInput
from wuigrid.io.households import read_households
from wuigrid.io.meters.billed_use import read_commercial_use
from wuigrid.screening.buildings import read_buildings
from wuigrid.screening.shape import are_homes
from wuigrid.settings.screening import Screening

from benchmarks.places import HOUSEHOLD_TABLES, household_shares
from benchmarks.reference import reference_data
from benchmarks.targets import meets

SMALL_ZIP_CODE_HOMES = 300


def agrees(what: str, measured: float, default: float) -> bool:
    what = f"{what}: {measured:.5g} against a default of {default:g}; off by"
    return meets(what, abs(default / measured - 1), "at most", 0.1)


def figures_of(*names: str) -> pd.DataFrame:
    return read_households(GeoInput("households", [reference_data() / "households" / n for n in names]), [])


def homes_of(fire_country: pd.DataFrame) -> list[bool]:
    figures = figures_of(*HOUSEHOLD_TABLES).reindex(fire_country["zip"].astype(str))
    occupied = figures["homes"] * (1 - figures["vacant_share"])
    on_equipment = figures["power_dependent"].sum() / occupied.sum()
    shutoffs = pd.read_excel(reference_data() / "outages/cpuc_psps_2013_2021.xlsx", header=1)
    columns = ["MEDICAL BASELINE CUSTOMERS", "RESIDENTIAL CUSTOMERS"]
    counts = shutoffs[columns].apply(pd.to_numeric, errors="coerce").dropna()
    counts = counts.groupby(shutoffs["Utility"].replace({"PGE": "PG&E", "SDGE": "SDG&E"})).sum()
    on_baseline = counts[columns[0]] / counts[columns[1]]
    print(f"On medical baseline: {on_baseline.round(4).to_dict()}; in emPOWER: {on_equipment:.4f}")
    print(household_shares(fire_country).describe().round(3))
    return [
        agrees("Vacant, the median", figures["vacant_share"].median(), households.DEFAULT_VACANT_SHARE),
        agrees("PG&E's medical baseline", on_baseline["PG&E"], households.DEFAULT_MEDICAL_SHARE),
        agrees("Over emPOWER", on_baseline["PG&E"] / on_equipment, MEDICAL_HOMES_PER_EMPOWER_PERSON),
    ]


def equipment_owned() -> list[bool]:
    """RECS 2020's Californian houses and mobile homes."""
    recs = pd.read_csv(reference_data() / "homes/recs2020_california.csv")
    houses = recs[recs["TYPEHUQ"].isin([1, 2])]
    rural, after_outage = houses[houses["UATYP10"] == "R"], houses[houses["POWEROUT"] == 1]

    def share_with(column: str, homes: pd.DataFrame) -> float:
        return float(np.average(homes[column] == 1, weights=homes["NWEIGHT"]))

    print(f"A generator, of all {len(houses)} houses: {share_with('BACKUP', houses):.3f}")
    return [
        agrees(
            f"Solar, of {len(rural)} rural houses", share_with("SOLAR", rural), households.DEFAULT_SOLAR_SHARE
        ),
        agrees(
            f"A generator, of {len(after_outage)} that had a day-long outage",
            share_with("BACKUP", after_outage),
            households.DEFAULT_GENERATOR_SHARE,
        ),
    ]


def later_survey_foretold() -> bool:
    """Small ZIP codes' vacancy of 2022 from that of 2018, as surveyed and drawn toward their region's."""
    later, earlier = (figures_of(name) for name in HOUSEHOLD_TABLES[:2])
    centres = pd.read_csv(reference_data() / "homes/zcta_centroids.csv", dtype={"zip": str})
    earlier = earlier[["vacant_share", "homes"]].dropna().rename(columns={"vacant_share": "share"})
    placed = centres.rename(columns={"zip": "zip_code"}).join(earlier, on="zip_code", how="inner")
    small = placed[placed["homes"] < SMALL_ZIP_CODE_HOMES].join(later["vacant_share"], on="zip_code")
    small = small.dropna(subset="vacant_share").sort_values("zip_code")

    def rms_error(region_homes: float) -> float:
        share = replace(VACANT, region_homes=region_homes)
        ours = [value for value, _ in drawn_toward_region(share, placed, small)]
        return float(np.sqrt(np.mean((ours - small["vacant_share"]) ** 2)))

    print("Error by weight:", {n: round(rms_error(n), 4) for n in (0, 10, 25, 50, 100, 200, 400)})
    raw, drawn = (rms_error(homes) for homes in (0, VACANT.region_homes))
    what = f"{len(small)} small ZIP codes, {drawn:.3f} against {raw:.3f} as surveyed; ratio"
    return meets(what, drawn / raw, "at most", 1)


def shops_of_sonoma() -> bool:
    """Sonoma County's footprints, clustered as screening does by default."""
    screening = Screening()
    read = read_buildings(GeoInput("footprints", [reference_data() / "buildings/sonoma_footprints.parquet"]))
    rows = read.rows
    points = np.column_stack([read.x_m, read.y_m])
    cluster = DBSCAN(eps=screening.eps_m, min_samples=screening.min_samples).fit_predict(points)
    buildings = pd.DataFrame(
        {
            "homes": are_homes(rows.area_m2, rows.use, screening.min_home_m2, screening.max_home_m2),
            "shops": (rows.business == Business.YES) & (rows.area_m2 >= LEAST_SHOP_M2),
        }
    )
    places = buildings.groupby(cluster).sum().drop(-1).query("homes > 0")
    places = places.assign(places=1, with_a_shop=places["shops"] > 0)
    places["by_default"] = places["homes"].map(households.usual_shops)
    print(places.groupby(pd.cut(places["homes"], [0, 10, 20, 50, 200, 1000, 10_000, np.inf])).sum())
    return agrees(
        "Shops for each home", places["shops"].sum() / places["homes"].sum(), households.SHOPS_PER_HOME
    )


def use_of_shops(fire_country: pd.DataFrame) -> bool:
    bills = usual_years(read_commercial_use(GeoInput("billed_use", [reference_data() / "homes/pge_by_zip"])))
    kwh = bills[BILLED_COLUMNS].sum(axis=1).reindex(fire_country["zip"].astype(str)).dropna()
    print(
        f"{len(kwh)} ZIP codes have commercial bills; {(~kwh.between(*USUAL_KWH_A_YEAR)).sum()} are unusual"
    )
    print(kwh.describe().round())
    return agrees("A commercial account's kWh", kwh.median(), households.DEFAULT_SHOP_KWH_PER_YEAR)


def main() -> int:
    fire_country = pd.read_csv(reference_data() / "homes/fire_country_zips.csv")
    met = [*homes_of(fire_country), *equipment_owned(), later_survey_foretold()]
    met += [shops_of_sonoma(), use_of_shops(fire_country)]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
