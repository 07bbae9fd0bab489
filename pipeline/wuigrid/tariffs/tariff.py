"""A tariff laid on the one calendar, in the form that dispatch and billing need."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from wuigrid import year
from wuigrid.errors import InputError
from wuigrid.io.tariffs.rates import WEEK_SHAPE, Rates, Tier
from wuigrid.io.tariffs.urdb import read_urdb
from wuigrid.settings.design.tariff import TariffSettings
from wuigrid.tariffs.periods import prices_of_periods, rates_of_periods
from wuigrid.tariffs.plans import plan_of
from wuigrid.year import Hourly

Floats = NDArray[np.float64]
Indices = NDArray[np.int64]


@dataclass(frozen=True)
class Steps:
    """Tiers as steps: past `start[k]` the price changes by `usd[k]`. The first starts at zero."""

    start: Floats  # [step, bin or charge]
    usd: Floats


@dataclass(frozen=True, eq=False)
class Tariff:
    """Hours that are billed alike share a bin, so a bill needs only each bin's energy and peak."""

    name: str
    applies_to: str
    import_usd_per_kwh: Hourly  # the signal for dispatch; with tiers, the price just past the first
    least_import_usd_per_kwh: Hourly
    export_usd_per_kwh: Hourly
    credit_capped: bool
    bins: Indices  # of each hour
    bins_of_month: Floats  # [month, bin], ones and zeros
    energy: Steps  # by bin; steps start at the meter's kWh in the whole month
    demand: Steps  # by charge, which is one demand period in one month
    bins_of_charge: Indices  # [charge, any], padded with repeats
    charges_of_month: Floats  # [month, charge], ones and zeros
    fixed_usd_by_month: Floats  # per meter, as are the minimums
    minimum_usd_by_month: Floats
    minimum_usd_per_year: float
    warnings: tuple[str, ...]
    islanded_usd_per_kwh: float = 0.0  # for load served in an outage; only homes on their own meters pay any

    @property
    def n_bins(self) -> int:
        return self.bins_of_month.shape[1]

    @cached_property
    def fixed_usd_per_year(self) -> float:
        return float(self.fixed_usd_by_month.sum())

    @property
    def has_demand_charges(self) -> bool:
        return len(self.bins_of_charge) > 0

    @cached_property
    def has_only_prices(self) -> bool:
        """Whether there are no tiers, demand charges or minimums, so that months need no settling apart."""
        has_minimum = self.minimum_usd_per_year or self.minimum_usd_by_month.any()
        return len(self.energy.usd) == 1 and not self.has_demand_charges and not has_minimum

    def meters(self, n_homes: int) -> int:
        return max(n_homes, 1) if self.applies_to == "home" else 1

    def scaled(self, factor: float) -> Self:
        """Every price, charge and export credit times `factor`, and so every bill."""
        return replace(
            self,
            import_usd_per_kwh=self.import_usd_per_kwh * factor,
            least_import_usd_per_kwh=self.least_import_usd_per_kwh * factor,
            export_usd_per_kwh=self.export_usd_per_kwh * factor,
            energy=replace(self.energy, usd=self.energy.usd * factor),
            demand=replace(self.demand, usd=self.demand.usd * factor),
            fixed_usd_by_month=self.fixed_usd_by_month * factor,
            minimum_usd_by_month=self.minimum_usd_by_month * factor,
            minimum_usd_per_year=self.minimum_usd_per_year * factor,
            islanded_usd_per_kwh=self.islanded_usd_per_kwh * factor,
        )


def build_tariff(
    settings: TariffSettings, rates: Rates | None = None, export_prices: Floats | None = None
) -> Tariff:
    """Look up each hour's periods by the wall clock. Files are read unless their content is given."""
    if rates is None:
        rates = (
            read_urdb(settings.urdb, settings.urdb_leave_out) if settings.urdb else rates_of_periods(settings)
        )
    if settings.export_file and export_prices is None:
        from wuigrid.io.tariffs.export_prices import read_export_prices  # imports pandas

        export_prices = read_export_prices(settings.export_file)
    clock = year.clock_hours(settings.daylight_saving)
    day_type = (year.WEEKDAY[clock] >= 5).astype(int)
    slot = np.ravel_multi_index((day_type, year.MONTH[clock] - 1, year.HOUR_OF_DAY[clock]), WEEK_SHAPE)

    marks = [np.indices(WEEK_SHAPE)[1], rates.energy_period, *(charge.applies for charge in rates.demand)]
    kinds, bin_of_slot = np.unique(np.reshape(marks, (len(marks), -1)), axis=1, return_inverse=True)
    month, period, in_demand_period = kinds[0], kinds[1], kinds[2:].astype(bool)
    bins = bin_of_slot.ravel()[slot]

    energy = _steps([rates.energy[at] for at in period], month)
    energy.usd[0] += rates.adjustment_usd_per_kwh_by_month[month]
    tier_prices = energy.usd.cumsum(axis=0)
    import_usd_per_kwh = tier_prices[min(1, len(tier_prices) - 1)][bins]
    export_usd_per_kwh, export_warnings = _export_prices(
        settings, rates, export_prices, slot, import_usd_per_kwh
    )

    charges = [
        (charge.tiers, at, members)
        for charge, applies in zip(rates.demand, in_demand_period, strict=True)
        for at in range(12)
        if len(members := np.flatnonzero(applies & (month == at)))
    ]
    month_of_charge = np.array([at for _, at, _ in charges], dtype=np.int64)
    width = int(np.bincount(month).max())
    return Tariff(
        name=rates.name,
        applies_to=settings.applies_to,
        import_usd_per_kwh=import_usd_per_kwh,
        least_import_usd_per_kwh=tier_prices.min(axis=0)[bins],
        export_usd_per_kwh=export_usd_per_kwh,
        credit_capped=settings.cap_export_credit,
        bins=bins,
        bins_of_month=np.eye(12)[:, month],
        energy=energy,
        demand=_steps([tiers for tiers, _, _ in charges], month_of_charge),
        bins_of_charge=np.array([np.resize(m, width) for _, _, m in charges], np.int64).reshape(-1, width),
        charges_of_month=np.eye(12)[:, month_of_charge],
        fixed_usd_by_month=rates.fixed_usd_by_month,
        minimum_usd_by_month=rates.minimum_usd_by_month,
        minimum_usd_per_year=rates.minimum_usd_per_year,
        warnings=(*rates.warnings, *export_warnings, *_fit_warnings(settings, rates)),
    )


def _steps(tiers_by_column: Sequence[tuple[Tier, ...]], month: Indices) -> Steps:
    shape = (max(map(len, tiers_by_column), default=1), len(tiers_by_column))
    steps = Steps(np.zeros(shape), np.zeros(shape))
    for column, tiers in enumerate(tiers_by_column):
        days = year.DAYS_IN_MONTH[month[column]]
        steps.start[1 : len(tiers), column] = [t.up_to * (days if t.per_day else 1) for t in tiers[:-1]]
        steps.usd[: len(tiers), column] = np.diff([tier.usd for tier in tiers], prepend=0)
    return steps


def _export_prices(
    settings: TariffSettings,
    rates: Rates,
    from_file: Floats | None,
    slot: Indices,
    import_usd_per_kwh: Hourly,
) -> tuple[Hourly, list[str]]:
    if settings.net_metering:
        if any(len(tiers) > 1 for tiers in rates.energy):
            raise InputError(
                f"{settings.urdb} has tiers in energyratestructure, so an hour has no one import price. "
                "Replace tariff.net_metering with tariff.export_periods."
            )
        return import_usd_per_kwh, []
    if from_file is not None:
        return from_file.ravel()[slot], []
    if settings.export_periods:
        return prices_of_periods(settings.export_periods).ravel()[slot], []

    if rates.export_rule.lower() == "buy all sell all":
        raise InputError(
            f"{settings.urdb}: dgrules is 'Buy All Sell All', but a microgrid serves its own load first. "
            "Set tariff.export_periods to price only the surplus."
        )
    keys = "tariff.export_periods, export_file or net_metering"
    netted = rates.export_rule.lower() == "net metering"
    not_netted = f" The record's dgrules, {rates.export_rule}, is not applied." if netted else ""
    if rates.sell_usd_per_kwh is not None:
        said = f"Exports earn the record's sell rates.{not_netted} To change that, set {keys}."
        return rates.sell_usd_per_kwh.ravel()[slot], [said] if netted else []
    plan = plan_of(settings)
    whose = f"{plan.exports_of}'s mean net-billing prices of 2026"
    said = f"Exports earn {whose}.{not_netted} To change that, set {keys}."
    go_together = not settings.has_own_charges and plan.name.startswith(plan.exports_of)
    return prices_of_periods(plan.export_periods).ravel()[slot], [] if go_together else [said]


def _fit_warnings(settings: TariffSettings, rates: Rates) -> list[str]:
    warnings = []
    if settings.applies_to == "home" and rates.sector.lower() not in ("", "residential"):
        warnings.append(
            f"A {rates.sector.lower()} tariff is charged to each home, fixed charges included. "
            "For one shared meter, set tariff.applies_to: community."
        )
    if rates.demand:
        shared = ", shared equally among homes" if settings.applies_to == "home" else ""
        warnings.append(
            f"Demand charges use the community's hourly peaks{shared}; a meter's own peaks are higher."
        )
    return warnings
