"""From the `outages` settings to a model that draws outages."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from wuigrid.errors import InputError
from wuigrid.outages.events import (
    ASSUMED_YEAR_RANGE,
    Floats,
    LearntOutages,
    OutageModel,
    OutagePattern,
    Outages,
)
from wuigrid.outages.local import local_model
from wuigrid.outages.psps import shutoff_record
from wuigrid.outages.timing import day_weight, start_share
from wuigrid.settings.base import changed_keys
from wuigrid.settings.design.outages import OutageSettings, Window, too_many_hours
from wuigrid.year import DAYS_IN_MONTH, HOURS

__all__ = ["ALWAYS_DOWN", "NEVER_DOWN", "OutageModel", "Outages", "outage_model"]

NEVER_DOWN = OutageModel(0.0, np.full(HOURS, 1 / HOURS), np.zeros_like)


def outage_model(
    settings: OutageSettings,
    weather_hours: pd.DataFrame | None = None,
    history: LearntOutages | None = None,
    *,
    local_outages: Mapping[str, Any] | None = None,
    southern: bool = False,
) -> OutageModel:
    """The model that `settings` describe. The weather is needed only for `on_fire_weather`.

    `local_outages` is the place's row of `find_outages`. `southern` moves the default season by half a year.
    """
    model = _model(settings, weather_hours, history, local_outages, southern)
    if model.probability > 1 + 1e-9:
        mend = "Lower outages.rate_per_year." if settings.rate_per_year else "Check the outages' records."
        raise InputError(f"The {too_many_hours(model.probability * HOURS)}. {mend}")
    return model


def _model(
    settings: OutageSettings,
    weather_hours: pd.DataFrame | None,
    history: LearntOutages | None,
    local_outages: Mapping[str, Any] | None,
    southern: bool,
) -> OutageModel:
    if settings.model == "local":
        if local_outages is None:
            raise InputError(
                "outages.model local learns from a study's inputs.outage_records, and there are none here. "
                "Run a study that has them, or choose another model."
            )
        return local_model(local_outages, settings, weather_hours)
    if settings.model == "none":
        return NEVER_DOWN
    if settings.model == "season":
        if southern and "windows" not in changed_keys(settings):
            return _fixed_model(
                [w.model_copy(update={"month": (w.month + 5) % 12 + 1}) for w in settings.windows]
            )
        return _fixed_model(settings.windows)
    if settings.model == "psps" and not settings.on_fire_weather:
        return _recorded_model(settings.utility, settings.rate_per_year, southern)
    pattern, warnings = (history.pattern, history.warnings) if history else _pattern(settings, southern)
    model = _random_model(pattern, settings.rate_per_year, day_weight(settings, weather_hours), warnings)
    return _uncertain(model, settings.rate_per_year) if settings.model == "psps" else model


def _uncertain(model: OutageModel, stated_rate: float | None) -> OutageModel:
    return model if stated_rate else replace(model, year_range=ASSUMED_YEAR_RANGE)


@cache  # so that sites share it, and with it what is drawn from it
def _recorded_model(utility: str, rate_per_year: float | None, southern: bool) -> OutageModel:
    return _uncertain(_random_model(shutoff_record(utility, southern), rate_per_year), rate_per_year)


def _random_model(
    pattern: OutagePattern,
    rate_per_year: float | None,
    days: Floats | None = None,
    warnings: tuple[str, ...] = (),
) -> OutageModel:
    return OutageModel(
        rate_per_year or pattern.rate_per_year,
        start_share(pattern.month_share, pattern.clock_hour_share, days),
        pattern.duration_quantile_h,
        warnings=warnings,
    )


def _pattern(settings: OutageSettings, southern: bool) -> tuple[OutagePattern, tuple[str, ...]]:
    # scipy.stats takes a second to import, which the default model should not pay.
    if settings.model == "history":
        from wuigrid.outages.history import outage_history

        history = outage_history(settings)
        return history.pattern, history.warnings
    if settings.model == "custom" and settings.mean_duration_h:
        from wuigrid.outages.durations import from_moments

        family = "inverse_gaussian" if settings.duration_fit == "best" else settings.duration_fit
        fit = from_moments(
            family, settings.mean_duration_h, settings.duration_sd_h or settings.mean_duration_h
        )
        return OutagePattern(0.0, DAYS_IN_MONTH / 365, np.full(24, 1 / 24), fit.quantile_h), ()
    return shutoff_record(settings.utility, southern), ()


def _fixed_model(windows: list[Window]) -> OutageModel:
    in_order = sorted(windows, key=lambda window: window.start_h)
    start_h = np.array([window.start_h for window in in_order])
    duration_h = np.array([window.duration_h for window in in_order])
    return OutageModel(
        float(len(windows)),
        np.bincount(start_h, minlength=HOURS) / len(windows),
        partial(np.quantile, duration_h, method="inverted_cdf"),
        Outages(start_h.astype(float), duration_h),
    )


ALWAYS_DOWN = _fixed_model([Window(month=1, day=1, duration_h=HOURS)])
