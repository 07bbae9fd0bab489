"""A place's own outages as plain columns, and the model that those columns describe.

A row that an earlier release wrote lacks the columns of storms and of recent years.
"""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wuigrid.outages.events import ASSUMED_YEAR_RANGE, Floats, OutageModel, OutagePattern, Tally, mixture
from wuigrid.outages.timing import dark_days, day_weight, start_share
from wuigrid.settings.design.outages import OutageSettings

# The shares at which a row gives durations: closer in the tail, which sizes tanks and batteries.
DURATION_SHARES = np.array([*np.linspace(0, 0.95, 39), 0.96, 0.97, 0.98, 0.99, 0.995, 0.999, 1])
PREFIXES = ("shutoff", "other_outage")
_FIGURES = [name for prefix in PREFIXES for name in (f"{prefix}s_per_year", f"{prefix}_hours_per_year")]


def pattern_columns(prefix: str, pattern: OutagePattern, hours_per_year: float) -> dict[str, Any]:
    """The columns of one kind. Its durations are stretched so that their mean gives these hours."""
    durations_h = pattern.duration_quantile_h(DURATION_SHARES)
    if mean_h := Tally(pattern.rate_per_year, hours_per_year).mean_h:
        durations_h = durations_h * mean_h / np.trapezoid(durations_h, DURATION_SHARES)
    return {
        f"{prefix}s_per_year": float(pattern.rate_per_year),
        f"{prefix}_hours_per_year": float(hours_per_year),
        f"{prefix}_durations_h": durations_h.tolist(),
        f"{prefix}_month_shares": pattern.month_share.tolist(),
        f"{prefix}_clock_hour_shares": pattern.clock_hour_share.tolist(),
    }


def local_figures(row: Mapping[str, Any], settings: OutageSettings) -> dict[str, float]:
    """`OutageModel.figures`, and the parts of them that a place's row tells."""
    parts = ("storm_hours_per_year", "assumed_other_outages_per_year", "assumed_other_outage_hours_per_year")
    figures = {name: row.get(name, np.nan) for name in parts}
    if settings.rate_per_year:
        return figures | local_model(row, settings).figures
    return figures | {name: row.get(name, np.nan) for name in (*_FIGURES, "recent_shutoff_hours_per_year")}


def local_model(
    row: Mapping[str, Any], settings: OutageSettings, weather_hours: pd.DataFrame | None = None
) -> OutageModel:
    """From a row of `find_outages`. `rate_per_year` and `on_fire_weather` apply to the shutoffs alone."""
    rate_per_year = settings.rate_per_year or row["shutoffs_per_year"]
    model = _kind(row, "shutoff", rate_per_year, day_weight(settings, weather_hours))
    if not settings.rate_per_year:
        model = replace(model, year_range=_year_range(row))
    if row["other_outages_per_year"]:
        return replace(model, others=_others(row, weather_hours))
    if rate_per_year:
        return model
    quiet = f"The outage records show no outages here ({row['outage_years']}), so no design is sized for any."
    return replace(model, warnings=(quiet,))


def _others(row: Mapping[str, Any], weather_hours: pd.DataFrame | None) -> OutageModel:
    """Faults and fast trips, and storms. The row's pattern of other outages is that of the first two."""
    storms_per_year = row.get("storms_per_year") or 0.0
    faults = _kind(row, "other_outage", max(row["other_outages_per_year"] - storms_per_year, 0))
    if not storms_per_year:
        return faults
    days = dark_days(weather_hours) if weather_hours is not None and "ghi_w_m2" in weather_hours else None
    return mixture([faults, _kind(row, "storm", storms_per_year, days)])


def _kind(
    row: Mapping[str, Any], prefix: str, rate_per_year: float, days: Floats | None = None
) -> OutageModel:
    durations_h = np.array(row[f"{prefix}_durations_h"], float)
    months = np.array(row[f"{prefix}_month_shares"], float)
    clock_hours = np.array(row[f"{prefix}_clock_hour_shares"], float)
    starts = start_share(months, clock_hours, days)
    return OutageModel(float(rate_per_year), starts, partial(_quantile_h, durations_h))


def _quantile_h(durations_h: Floats, shares: Floats) -> Floats:
    return np.interp(shares, DURATION_SHARES, durations_h)


def _year_range(row: Mapping[str, Any]) -> tuple[float, float]:
    """The quietest year's hours and the worst's, over the mean.

    A default is the same in every year only for want of a record, so its part gets the assumed range.
    """
    mean_h = row["shutoff_hours_per_year"] + row["other_outage_hours_per_year"]
    if not mean_h:
        return ASSUMED_YEAR_RANGE
    low, high = ASSUMED_YEAR_RANGE
    quietest_h, worst_h = np.array([row.get("quietest_year_hours"), row.get("worst_year_hours")], float)
    if worst_h > quietest_h:
        assumed_h = row.get("assumed_other_outage_hours_per_year") or 0.0
        if not len(row.get("shutoff_hours_by_year", ())):
            assumed_h += row["shutoff_hours_per_year"]
        low = (quietest_h + (low - 1) * assumed_h) / mean_h
        high = (worst_h + (high - 1) * assumed_h) / mean_h
    if shutoffs_in_2019_h := row.get("assumed_shutoff_hours_in_2019"):
        high = max(high, (shutoffs_in_2019_h + row["other_outage_hours_per_year"]) / mean_h)
    return float(np.clip(low, 0, 1)), max(high, 1.0)


def is_ranked(row: Mapping[str, Any], outage_basis: str) -> bool:
    """Whether a community's outages are more than a default, once its settings have given them this basis."""
    return outage_basis != "default" or bool(row.get("ranked"))
