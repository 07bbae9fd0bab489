"""Our capital for the equipment of microgrids that were built, beside what they cost."""

import sys
from dataclasses import dataclass

import numpy as np
import pandas as pd
import wuigrid
from wuigrid.io.energyplus.program import bundled_weather
from wuigrid.microgrid.model.prices import capital_range_usd

KWH_PER_PV_KW = 1550  # the bundled weather's, so that panels are priced at the project's own size


@dataclass(frozen=True)
class Project:
    design: wuigrid.Design
    customers: int
    cost_usd: float = np.nan


PROJECTS = {
    "Redwood Coast Airport": Project(wuigrid.Design(2500, battery_kwh=8900, battery_kw=2300), 20, 11e6),
    "Blue Lake Rancheria": Project(wuigrid.Design(450, battery_kwh=1000, battery_kw=500), 1, 6.3e6),
    "Briceburg": Project(
        wuigrid.Design(36.5, battery_kwh=68, battery_kw=27, generator_kw=70, tank_litres=1900), 5
    ),
}


def priced(project: Project) -> dict[str, float]:
    load_kw = np.full(8760, project.design.pv_kw * KWH_PER_PV_KW / 8760)
    site = wuigrid.make_site(load_kw, bundled_weather(), n_homes=project.customers)
    ours_usd = wuigrid.simulate_design(site, project.design).capital_usd
    low_usd, high_usd = capital_range_usd(site.prices, np.array(ours_usd))
    equipment_usd = ours_usd - site.prices.controls_usd
    return {
        "equipment": equipment_usd,
        "ours": ours_usd,
        "low": low_usd,
        "high": high_usd,
        "built": project.cost_usd,
    }


def main() -> int:
    """It judges nothing: the price of controls was argued from these same projects."""
    table = pd.DataFrame({name: priced(project) for name, project in PROJECTS.items()}, dtype=float).T
    print("Millions of dollars", (table / 1e6).round(2), sep="\n")
    return 0


if __name__ == "__main__":
    sys.exit(main())
