"""Coverage of all four systems, beside one linear program for each outage and system as in the paper.

The peer is given every advantage: HiGHS is called directly, steps are hours and not half hours, and the
paper's second pass, which runs every sized system through every outage, is left out.
"""

import argparse
import sys
import time

import numpy as np
from wuigrid.backup.coverage.method import cost_curve
from wuigrid.backup.coverage.systems import System
from wuigrid.backup.hybrid.linear import LinearProgram
from wuigrid.backup.site import read_site
from wuigrid.bundle import bundled
from wuigrid.io.study_file import read_settings
from wuigrid.settings.facility.file import Facility
from wuigrid.year import HOURS

from benchmarks.targets import meets

LEAST_SPEED_UP = 100
KINDS = ("generator", "battery", "pv_battery", "fuel_cell")


def size_by_linear_program(system: System, start_h: float, duration_h: float) -> tuple[float, float]:
    """Storage and area of panel of least price for one outage (Eq. 2a to 2h)."""
    hour = np.arange(int(start_h), int(np.ceil(start_h + duration_h)))
    hours = np.minimum(hour + 1, start_h + duration_h) - np.maximum(hour, start_h)
    load_kw, store, n = system.site.critical_kw[hour % HOURS], system.store, len(hour)
    lp = LinearProgram()
    storage, area = lp.variables(1), lp.variables(1, upper=system.areas_m2().max())
    given_kw, taken_kw, drawn_kwh = lp.variables(n), lp.variables(n), lp.variables(n)
    balance = lp.rows(n, lower=load_kw)
    lp.add(balance, given_kw)
    lp.add(balance, taken_kw, -1.0)
    lp.add(balance, area, system.site.outage_sun_kw_per_kw[hour % HOURS] / system.panels.m2_per_kw)
    tally = lp.rows(n, 0.0, 0.0)
    lp.add(tally, drawn_kwh, -1.0)
    lp.add(tally[1:], drawn_kwh[:-1])
    lp.add(tally, given_kw, hours / store.efficiency)
    lp.add(tally, taken_kw, -hours * store.efficiency)
    within = lp.rows(n, upper=0.0)
    lp.add(within, drawn_kwh)
    lp.add(within, storage, -store.kwh_per_unit * (1 - store.min_soc))
    prices = np.zeros(lp.n_variables)
    prices[storage], prices[area] = store.price_per_unit, system.panels.price_per_unit
    best = lp.minimise(prices)
    return best[storage][0], best[area][0]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peer-outages", type=int, default=10_000, help="fewer, to scale the peer's time up")
    site = read_site(read_settings(bundled("config/backup/coverage.yaml"), Facility))
    outages = site.draw(10_000)
    some = outages.take(slice(parser.parse_args().peer_outages))
    systems = [System.at(site, kind, 30.0) for kind in KINDS]
    cost_curve(systems[0], outages.take(slice(100)))  # loads the compiled code

    began = time.process_time()
    for system in systems:
        cost_curve(system, outages)
    ours_s = time.process_time() - began

    began = time.process_time()
    peer = [
        [
            size_by_linear_program(system, *outage)
            for outage in zip(some.start_h, some.duration_h, strict=True)
        ]
        for system in systems
    ]
    peer_s = (time.process_time() - began) * len(outages) / len(some)

    worst = max(
        abs(system.needs(some.take(slice(at, at + 1)), np.array([area_m2]))[0].item() - storage)
        for system, sizes in zip(systems, peer, strict=True)
        for at, (storage, area_m2) in enumerate(sizes[:200])
    )
    print(
        f"four systems, {len(outages):,} outages: ours {ours_s:.3f} s of CPU, linear programs {peer_s:.1f} s"
    )
    print(f"({len(some):,} outages solved)")
    met = [
        meets("Times faster", peer_s / ours_s, "at least", LEAST_SPEED_UP),
        meets("Largest difference in storage, in the first 200", worst, "at most", 1e-5),
    ]
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
