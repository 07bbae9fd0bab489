"""conditions.csv: each community's climate, use, tariff and outages as it is designed for them."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from wuigrid.conditions.cautions import settled_warnings
from wuigrid.conditions.community import NORMAL_COLUMNS, Community, bases, read_communities
from wuigrid.conditions.community_file import Conditions, read_conditions_file
from wuigrid.conditions.given import kept_given
from wuigrid.conditions.households import LocalHouseholds, customers_of
from wuigrid.errors import InputError
from wuigrid.io.files import read_json, whole_file, write_json
from wuigrid.io.results.layout import Layout
from wuigrid.io.results.receipts import is_current, receipt_beside
from wuigrid.io.tables.writing import as_text
from wuigrid.outages.local import is_ranked, local_figures
from wuigrid.outages.model import outage_model
from wuigrid.runner.plan import Plan
from wuigrid.runner.station_needs import StationCode, conditions_fingerprint
from wuigrid.settings.design.given import given_files
from wuigrid.settings.study import SiteSettings, Study
from wuigrid.tariffs.periods import rates_of_periods
from wuigrid.year import MONTH

TEMPERATURES = [f"temp_c_{month:02}" for month in range(1, 13)]
USES = [f"kwh_per_home_{month:02}" for month in range(1, 13)]
OUTAGES = [
    *("shutoffs_per_year", "shutoff_hours_per_year"),
    *("other_outages_per_year", "other_outage_hours_per_year"),
]
PARTS_OF_OUTAGES = [
    *("recent_shutoff_hours_per_year", "storm_hours_per_year"),
    *("assumed_other_outages_per_year", "assumed_other_outage_hours_per_year"),
]
OF_LOCAL_DATA = ["zip_code", "billed_years", "homes_basis"]
OF_LOCAL_OUTAGES = [
    *("other_outage_basis", "outage_years"),
    *("quietest_year", "quietest_year_hours", "worst_year", "worst_year_hours"),
]
HOME_GROUPS = ["ordinary", "well", "medical", "vacant"]
HOUSEHOLDS = [
    *(f"homes_{group}" for group in HOME_GROUPS),
    *("shops", "households_basis", "vacant_basis", "mobile_basis", "medical_basis", "well_basis"),
    *("shops_basis", "shop_kwh_per_year", "shop_use_basis"),
]
COLUMNS = [
    *("community_id", "elevation_m", *TEMPERATURES, "kwh_per_home", *USES, "utility", "tariff", *OUTAGES),
    *("climate_basis", "use_basis", "outage_basis", "tariff_basis", "station_elevation_m"),
    *OF_LOCAL_DATA,
    *OF_LOCAL_OUTAGES,
    "use_warming_c",
    *PARTS_OF_OUTAGES,
    "ranked",
    *HOUSEHOLDS,
]
DECIMALS = {**dict.fromkeys([*TEMPERATURES, *USES], 1), "kwh_per_home": 0, **dict.fromkeys(OUTAGES, 3)}
DECIMALS |= dict.fromkeys(PARTS_OF_OUTAGES, 3)


def write_conditions(study: Study, layout: Layout, code: StationCode) -> None:
    """Write conditions.csv and its warnings.

    A figure is blank where its station or file failed, or has not been run with the present settings.
    """
    shared_settings = study.site_settings()
    own_settings = {name: study.site_settings(name) for name in study.communities}
    stored = dict(_current_conditions(Plan(study, layout, redo=[]), code))
    outages = _OutageFigures()
    rows = [
        _row(community, own_settings.get(name, shared_settings), stored.get(name), layout, outages)
        for name, community in read_communities(layout).items()
    ]
    table = pd.DataFrame(rows, columns=[*COLUMNS, "latitude", "in_california"])
    warnings = read_json(layout.places.with_suffix(".warnings.json"))
    if study.inputs.outage_records and not study.outage_years:
        warnings.append(
            "inputs.outage_records is not used, since the study states its own outages. "
            "To learn them from the records, set outages.model to local."
        )
    if rows:
        # These come first, as the console shows only the first few.
        warnings[:0] = settled_warnings(table, study)
    write_json(warnings, layout.conditions_warnings)
    table = table[COLUMNS].astype(
        dict.fromkeys(DECIMALS, float) | {"quietest_year": "Int64", "worst_year": "Int64"}
    )
    with whole_file(layout.conditions) as partial:
        as_text(table.round(DECIMALS), ["utility", "tariff"]).to_csv(
            partial, index=False, float_format="%.6g"
        )


def _current_conditions(plan: Plan, code: StationCode) -> Iterator[tuple[str, Conditions]]:
    """Each community's stored conditions, if they are those of the present study."""
    for station in {station for batch in plan.batches.values() for station in batch.stations}:
        needs = plan.needs_of(station)
        for group in needs.homes:
            for name in group.community_digests:
                path = plan.layout.community_conditions(name)
                if is_current(receipt_beside(path), conditions_fingerprint(needs, group, name, code)):
                    yield name, read_conditions_file(path, with_loads=False)


@dataclass
class _OutageFigures:
    """The outage columns. Those of a model that is not local are kept, since communities share them."""

    of_settings: dict[str, dict[str, float]] = field(default_factory=dict)

    def figures(self, community: Community, settings: SiteSettings, history: Any) -> dict[str, float]:
        outages = settings.outages.model_copy(update={"on_fire_weather": False})  # that moves only their days
        if outages.model == "local":
            return local_figures(community.local_data, outages)
        if (key := outages.digest()) not in self.of_settings:
            self.of_settings[key] = outage_model(outages, None, history).figures
        return self.of_settings[key]


def _households(community: Community, settings: SiteSettings) -> dict[str, Any]:
    """The columns on who lives there. Counts are text, since six digits of a town's would not add up."""
    local = LocalHouseholds.of(community.local_data)
    customers = customers_of(community.n_homes, local, settings)
    # Rounding the running total keeps the sum whole.
    totals = np.cumsum([customers.counts[group] for group in HOME_GROUPS]).round(3)
    counts = np.diff(totals, prepend=0)
    return {
        **{f"homes_{group}": f"{count:.3f}" for group, count in zip(HOME_GROUPS, counts, strict=True)},
        "shops": customers.counts["shop"],
        "households_basis": customers.basis,
        **{f"{name}_basis": basis for name, basis in customers.bases.items()},
        "shop_kwh_per_year": local.shop_kwh,
        "shop_use_basis": local.shop_use_basis,
    }


def _row(
    community: Community,
    settings: SiteSettings,
    stored: Conditions | None,
    layout: Layout,
    outages: _OutageFigures,
) -> dict[str, Any]:
    """One community's row. Without `stored` conditions it has only what the local inputs say."""
    local_data = community.local_data
    given = {}
    for file in given_files(settings, community.station):
        with suppress(InputError, FileNotFoundError):
            given[file.kind] = kept_given(layout.given(file.name))
    normal_c = np.array([local_data[name] for name in NORMAL_COLUMNS], float) + settings.climate.warming_c
    if meter := given.get("meter"):
        kwh = np.bincount(MONTH - 1, meter.hourly_kw) / max(community.n_homes, 1)
    elif stored and stored.kwh_per_home:
        kwh = np.array(stored.kwh_per_home)
    else:
        kwh = np.full(12, np.nan)
    rates = (
        given.get("rates") if settings.tariff.urdb else rates_of_periods(community.placed(settings).tariff)
    )
    row = {
        **{
            name: local_data[name]
            for name in ("elevation_m", "utility", "in_california", "climate_basis", *OF_LOCAL_DATA)
        },
        **dict(zip(TEMPERATURES, stored.temp_c if stored else normal_c, strict=True)),
        **dict(zip(USES, kwh, strict=True)),
        "community_id": community.community_id,
        "latitude": community.latitude,
        "station_elevation_m": stored.station_elevation_m if stored else None,
        "kwh_per_home": sum(kwh),
        "tariff": rates.name if rates else "",
        "use_warming_c": 0 if settings.load_file else settings.climate.warming_c,
        **bases(settings, local_data),
        **_households(community, settings),
    }
    row["ranked"] = is_ranked(local_data, row["outage_basis"])
    if settings.outages.model == "local":
        row |= {name: local_data[name] for name in OF_LOCAL_OUTAGES}
    if settings.outages.model != "history" or "history" in given:
        row |= outages.figures(community, settings, given.get("history"))
    return row
