"""Bring the average home to its bills, month by month, and carry that to the other options."""

from collections.abc import Mapping

import numpy as np

from wuigrid.demand.average_home import AverageHome, kwh_by_month, through_months
from wuigrid.settings.design.loads import Heating
from wuigrid.year import MONTH, Hourly

# Assumptions. Cooling or heating is as likely to be wrong by its own size as a month's bill by this share.
MONTH_NOISE = 0.1
# Cooling and today's heating stay within these multiples of the household's own factor.
LEAST_FACTOR, MOST_FACTOR = 0.2, 3.0


def calibrated(
    today: AverageHome, options: Mapping[Heating, AverageHome], unwarmed: AverageHome, billed_kwh: np.ndarray
) -> tuple[AverageHome, dict[Heating, AverageHome]]:
    """Today's home by these twelve bills, and each option as the same change to it as before.

    The factors are those with which `unwarmed`, today's home in the climate of the bills, meets them exactly.
    Low bills are taken as homes that are small or often empty, so a change shrinks with them. High bills do
    not show that a house needs more heat, so it never grows.
    """
    household, cooling, heating = _factors_by_use(unwarmed, billed_kwh)

    def by_use(home: AverageHome) -> AverageHome:
        return AverageHome(
            household * home.routine_kw,
            household * home.appliances_kw,
            cooling * home.cooling_kw,
            heating * home.heating_kw,
        )

    met = by_use(today).scaled(_smooth_factor(by_use(unwarmed).total_kw, billed_kwh))
    lived_in = min(household, 1.0)

    def carried(option: AverageHome) -> AverageHome:
        parts_kw = {
            part: np.maximum(met_kw + lived_in * (getattr(option, part) - getattr(today, part)), 0)
            for part, met_kw in vars(met).items()
        }
        if not np.array_equal(option.heating_kw, today.heating_kw):  # it replaces all that the bills hold
            parts_kw["heating_kw"] = lived_in * option.heating_kw
        return AverageHome(**parts_kw)

    return met, {name: carried(option) for name, option in options.items()}


def _factors_by_use(home: AverageHome, billed_kwh: np.ndarray) -> tuple[float, float, float]:
    """For the household, cooling and heating: least squares, with the last two drawn toward the first.

    So a high winter is laid on cold hours and a high summer on hot ones, and not on every hour alike.
    """
    uses_kwh = np.column_stack(
        [kwh_by_month(kw) for kw in (home.routine_kw + home.appliances_kw, home.cooling_kw, home.heating_kw)]
    )
    overall = billed_kwh.sum() / uses_kwh.sum()
    alike = MONTH_NOISE * uses_kwh.sum() / 12 * np.array([[-1, 1, 0], [-1, 0, 1]])
    fitted = np.linalg.lstsq(np.vstack([uses_kwh, alike]), np.r_[billed_kwh, 0, 0])[0]
    household = max(fitted[0], LEAST_FACTOR * overall)
    cooling, heating = np.clip(fitted[1:], LEAST_FACTOR * household, MOST_FACTOR * household)
    return household, cooling, heating


def _smooth_factor(load_kw: Hourly, billed_kwh: np.ndarray) -> Hourly:
    """A positive factor that meets every month's bill, with no step at a month's end.

    The last line mends what smoothing leaves, which is nothing unless the bills leap from month to month.
    """
    log_factors = np.zeros(12)
    for _ in range(30):
        factor = np.exp(through_months(log_factors))
        short = _ratio(billed_kwh, kwh_by_month(load_kw * factor))
        if np.abs(short - 1).max() < 1e-4:
            break
        log_factors += np.log(short)
    return factor * short[MONTH - 1]


def _ratio(billed_kwh: np.ndarray, used_kwh: np.ndarray) -> np.ndarray:
    """A user's model may use nothing in some month, which no factor mends."""
    return np.divide(billed_kwh, used_kwh, out=np.ones(12), where=used_kwh > 0)
