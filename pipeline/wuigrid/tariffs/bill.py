"""A year's utility bill, for many designs at once."""

import numpy as np
from numpy.typing import ArrayLike

from wuigrid.tariffs.tariff import Floats, Tariff
from wuigrid.year import HOURS


def yearly_bill_usd(
    tariff: Tariff, import_kwh: Floats, peak_kw: Floats, export_usd: Floats, n_homes: int
) -> Floats:
    """The bill of all meters, from imports and peaks by [bin, design] and the year's export earnings.

    Charges and the monthly minimum are settled month by month. The export credit is settled once a year, and
    cannot take the bill below the minimums.
    """
    meters = tariff.meters(n_homes)
    if tariff.has_only_prices:  # the usual case, which searches ask for thousands of times
        year_usd = tariff.energy.usd[0] @ import_kwh
        credit_usd = np.minimum(export_usd, year_usd) if tariff.credit_capped else export_usd
        return year_usd - credit_usd + meters * tariff.fixed_usd_per_year

    energy_usd = _energy_usd_by_month(tariff, import_kwh, meters)
    usd = energy_usd + meters * tariff.fixed_usd_by_month[:, None]
    if tariff.has_demand_charges:
        usd += _demand_usd_by_month(tariff, peak_kw, meters)
    credit_usd = np.minimum(export_usd, energy_usd.sum(axis=0)) if tariff.credit_capped else export_usd

    least_usd = meters * max(tariff.minimum_usd_by_month.sum(), tariff.minimum_usd_per_year)
    if not least_usd:
        return usd.sum(axis=0) - credit_usd
    usd = np.maximum(usd, meters * tariff.minimum_usd_by_month[:, None])
    return np.maximum(usd.sum(axis=0) - credit_usd, least_usd)


def bill_of_hours(tariff: Tariff, import_kw: ArrayLike, export_kw: ArrayLike, n_homes: int) -> float:
    """The bill for a year of mean power, given hourly or in equal shorter steps."""
    imports, exports = _steps_of_each_hour(import_kw), _steps_of_each_hour(export_kw)
    import_kwh = np.bincount(tariff.bins, imports.mean(axis=1), tariff.n_bins).astype(float)
    peak_kw = np.zeros(tariff.n_bins)
    if tariff.has_demand_charges:
        np.maximum.at(peak_kw, tariff.bins, imports.max(axis=1))
    export_usd = np.array([exports.mean(axis=1) @ tariff.export_usd_per_kwh])
    return float(yearly_bill_usd(tariff, import_kwh[:, None], peak_kw[:, None], export_usd, n_homes)[0])


def _steps_of_each_hour(kw: ArrayLike) -> Floats:
    values = np.asarray(kw, dtype=float)
    if values.ndim != 1 or not len(values) or len(values) % HOURS:
        raise ValueError(
            f"a year has {HOURS} hours, or a multiple of that in shorter steps, not {values.shape}"
        )
    return values.reshape(HOURS, -1)


def _energy_usd_by_month(tariff: Tariff, import_kwh: Floats, meters: int) -> Floats:
    """Tiers count the month's whole use, and each period takes its share of every tier."""
    of_month, steps = tariff.bins_of_month, tariff.energy
    usd = (of_month * steps.usd[0]) @ import_kwh
    if len(steps.usd) > 1:
        month_kwh = np.maximum(of_month @ import_kwh, 1e-12)
        for start_kwh, step_usd in zip(steps.start[1:], steps.usd[1:], strict=True):
            allowance_kwh = meters * (of_month * start_kwh).max(axis=1, keepdims=True)
            usd += np.maximum(1 - allowance_kwh / month_kwh, 0) * ((of_month * step_usd) @ import_kwh)
    return usd


def _demand_usd_by_month(tariff: Tariff, peak_kw: Floats, meters: int) -> Floats:
    charged_kw = peak_kw[tariff.bins_of_charge].max(axis=1)
    above_kw = np.maximum(charged_kw - meters * tariff.demand.start[:, :, None], 0)
    return tariff.charges_of_month @ (above_kw * tariff.demand.usd[:, :, None]).sum(axis=0)
