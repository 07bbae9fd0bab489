"""Loads from the ladder beside a direct EnergyPlus run on each place's own weather, and what they cost.

Needs WUIGRID_REFERENCE_DATA. About 800 runs of EnergyPlus; with --zip-codes, which takes all of fire country
in place of the named places, 2,000.
"""

import os
import sys
import timeit
from dataclasses import replace

import numpy as np
import pandas as pd
from wuigrid.demand.community import average_homes, home_loads
from wuigrid.demand.house import simulate_run
from wuigrid.demand.ladder import HouseRun, house_runs
from wuigrid.demand.place import Place
from wuigrid.io.weather.shift import moved
from wuigrid.settings.design.loads import Loads

from benchmarks.places import Located, locate
from benchmarks.reference import reference_data
from benchmarks.targets import meets

# Longitude and latitude.
# The prototype's interpolation was developed on all but the last ten, and stock homes' on all.
PLACES = {
    "Magalia": (-121.578, 39.812),
    "Placerville": (-120.798, 38.730),
    "Arnold": (-120.351, 38.255),
    "Guerneville": (-122.996, 38.502),
    "Boulder Creek": (-122.122, 37.126),
    "Shaver Lake": (-119.318, 37.104),
    "Weaverville": (-122.942, 40.731),
    "Portola": (-120.469, 39.810),
    "Idyllwild": (-116.719, 33.740),
    "Borrego Springs": (-116.375, 33.256),
    "Forest Ranch": (-121.673, 39.882),
    "Nevada City": (-121.016, 39.262),
    "Cobb": (-122.723, 38.822),
    "Mariposa": (-119.966, 37.485),
    "Julian": (-116.602, 33.079),
    "Ojai": (-119.243, 34.448),
    "Carmel Valley": (-121.732, 36.480),
    "Shingletown": (-121.889, 40.492),
    "Three Rivers": (-118.905, 36.439),
    "Wrightwood": (-117.633, 34.361),
    "Quincy": (-120.947, 39.937),
    "Dunsmuir": (-122.272, 41.208),
    "Willits": (-123.356, 39.410),
    "Groveland": (-120.233, 37.838),
    "Tehachapi": (-118.449, 35.132),
    "Big Bear City": (-116.845, 34.261),
    "Cambria": (-121.081, 35.564),
    "Topanga": (-118.601, 34.094),
    "Pine Valley": (-116.529, 32.821),
    "Kernville": (-118.425, 35.755),
    "Fort Jones": (-122.841, 41.607),
    "Burney": (-121.661, 40.882),
    "Garberville": (-123.795, 40.100),
    "Angwin": (-122.450, 38.576),
    "Markleeville": (-119.780, 38.695),
    "Oakhurst": (-119.649, 37.328),
    "Big Sur": (-121.808, 36.270),
    "Frazier Park": (-118.945, 34.823),
    "Anza": (-116.674, 33.555),
    "Pioneertown": (-116.496, 34.157),
}
STOCK, PROTOTYPE = Loads(), Loads(homes="prototype")


def errors(located: Located, loads: Loads) -> tuple[pd.DataFrame, float]:
    """Each option's error in the year and at the peak, and the CPU seconds of a direct run."""
    _, ladder = average_homes(located.houses(loads), loads, located.place)
    weather = moved(located.weather, located.place.shift_c, located.place.elevation_m)
    here = Place(1, rain_mm=located.place.rain_mm)
    before_s = sum(os.times()[:4])
    runs = {run: simulate_run(weather, located.zone, run, loads) for run in house_runs(loads, here)}
    run_s = (sum(os.times()[:4]) - before_s) / len(runs)
    rows = {
        heating: [of(ladder[heating].total_kw) / of(home.total_kw) - 1 for of in (np.sum, np.max)]
        for heating, home in average_homes(runs, loads, here)[1].items()
    }
    return pd.DataFrame.from_dict(rows, orient="index", columns=["year", "peak"]), run_s


def zip_codes() -> pd.DataFrame:
    return pd.read_csv(reference_data() / "homes/fire_country_zips.csv", index_col=0)


def usual_runs(loads: Loads) -> float:
    """The median over stations, when they serve all the ZIP codes of fire country."""
    runs: dict[object, set[HouseRun]] = {}
    for located in locate(zip_codes()):
        runs.setdefault(located.epw, set()).update(house_runs(loads, located.place))
    return float(np.median([len(of_station) for of_station in runs.values()]))


def print_adding_up(located: Located) -> None:
    for n_homes in (99, 10_000):
        times_ms = []
        for loads, place in (
            (STOCK, replace(located.place, n_homes=n_homes, billed_kwh=(700.0,) * 12)),
            (PROTOTYPE, Place(n_homes)),
        ):
            given = (replace(located, place=place).houses(loads), loads, place)
            times_ms.append(1000 * min(timeit.repeat(lambda g=given: home_loads(*g), number=1)))
        print(
            f"{n_homes:,} homes: {times_ms[0]:.0f} ms stock with bills, {times_ms[1]:.0f} ms plain prototype"
        )


def main() -> int:
    named = pd.DataFrame.from_dict(PLACES, orient="index", columns=["longitude", "latitude"])
    points = zip_codes() if "--zip-codes" in sys.argv else named
    places = locate(points)
    met, run_s = [], {}
    for loads in (STOCK, PROTOTYPE):
        tables, seconds = zip(*(errors(located, loads) for located in places), strict=True)
        table, run_s[loads.homes] = pd.concat(tables, keys=points.index), np.median(seconds)
        print((100 * table).unstack().round(1).to_string())
        for name, limit in (("year", 0.03), ("peak", 0.10)):
            met.append(
                meets(f"{loads.homes}: worst error, {name}", table[name].abs().max(), "at most", limit)
            )
    for loads in (STOCK, PROTOTYPE):
        station_s = usual_runs(loads) * run_s[loads.homes]
        ratio = station_s / (3 * run_s["prototype"])
        met.append(meets(f"{loads.homes}: a station's CPU over three prototypes'", ratio, "at most", 3))
    print_adding_up(places[0])
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
