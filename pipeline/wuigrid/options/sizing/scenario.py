"""A site with its drawn outages, at which designs are simulated to find their setups and losses."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from wuigrid.microgrid.kernel.lanes import LENGTH_BANDS_H, Array, Records
from wuigrid.microgrid.model.design import SIZES, Design, Designs, as_records
from wuigrid.microgrid.model.economics import bill_usd_per_year, co2_kg_per_year
from wuigrid.microgrid.model.shutoffs import NO_SHUTOFFS, sum_during
from wuigrid.microgrid.model.simulate import Operation, hourly_year, operate, operate_once
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.reliability import lost_to_failures
from wuigrid.options.quantities import Losses, Outcome, Purchase, Setup, YearlyUse
from wuigrid.outages.model import NEVER_DOWN
from wuigrid.year import Hourly

NO_EQUIPMENT = as_records(Design())


@dataclass(frozen=True, eq=False)
class Scenario:
    """A site, the drawn outages on which designs are judged there, and the site if its grid never failed."""

    site: Site
    outages: Records
    site_without_outages: Site

    @classmethod
    def of(cls, site: Site, outages: Records) -> Self:
        return cls(site, outages, replace(site, outages=NEVER_DOWN))

    def changed(self, change: Callable[[Site], Site]) -> Self:
        """The same outages at a changed site. The change is also made to the site without them."""
        return type(self)(change(self.site), self.outages, change(self.site_without_outages))

    @cached_property
    def outage_hours(self) -> float:
        """The hours of outage in an expected year."""
        return float(self.site.down_share.sum())

    @cached_property
    def all_outage_demand_kwh(self) -> float:
        """All demand in a year's outages, with any that is meant to be shed."""
        return float(self._demand_kwh_by_band.sum())

    @cached_property
    def today(self) -> Outcome:
        """The outcome of buying nothing."""
        run = self._run_without_backup(NO_EQUIPMENT)
        (setup,) = self._setups(NO_EQUIPMENT, run, has_controls=False)
        losses = self._losses(self._demand_kwh_by_band, _unserved_outside_outages_kwh(run).item())
        return Outcome(setup, losses, co2_kg_per_year(self.site, NO_EQUIPMENT, run).item())

    def outcomes_with_backup(self, designs: Designs) -> list[Outcome]:
        """The outcome of each design, when it has the controls to run through outages."""
        run = operate_once(self.site, designs, self.outages)
        setups = self._setups(designs, run, has_controls=True)
        co2_kg = co2_kg_per_year(self.site, designs, run)
        other_kwh = _unserved_outside_outages_kwh(run)
        supplied_share = self.site.settings.outages.critical_share
        shed_kwh_by_band = (1 - supplied_share) * self._demand_kwh_by_band
        breakdown_h = self.outage_hours * supplied_share * lost_to_failures(self.site, designs, self.outages)
        outcomes = []
        for row, setup in enumerate(setups):
            unserved_kwh_by_band = shed_kwh_by_band + self._lost_kwh_by_band(designs, run, row)
            losses = self._losses(unserved_kwh_by_band, float(other_kwh[row]))
            losses = replace(losses, breakdown_dark_hours=float(breakdown_h[row]))
            outcomes.append(Outcome(setup, losses, float(co2_kg[row])))
        return outcomes

    def setups_with_backup(self, designs: Designs) -> list[Setup]:
        """The setups alone of `outcomes_with_backup`, which are quicker to find."""
        return self._setups(designs, operate(self.site, designs, self.outages), has_controls=True)

    def setups_without_backup(self, designs: Designs) -> list[Setup]:
        """The setup of each design when it has no controls, and so goes dark in every outage."""
        return self._setups(designs, self._run_without_backup(designs), has_controls=False)

    def _run_without_backup(self, designs: Designs) -> Operation:
        run = operate(self.site, designs, NO_SHUTOFFS)
        not_yet_counted_kwh = self.site.shutoff_demand_kwh - run.shutoff_unserved_kwh
        return replace(
            run,
            unserved_kwh=run.unserved_kwh + not_yet_counted_kwh,
            shutoff_unserved_kwh=run.shutoff_unserved_kwh + not_yet_counted_kwh,
        )

    def _setups(self, designs: Designs, run: Operation, has_controls: bool) -> list[Setup]:
        run_without_outages = operate(self.site_without_outages, designs, NO_SHUTOFFS)
        return setups_of(
            designs,
            SimulatedYear(self.site, run),
            SimulatedYear(self.site_without_outages, run_without_outages),
            has_controls,
        )

    @cached_property
    def _demand_kwh_by_band(self) -> Array:
        return self._in_outages_by_band(self.site.load_kw)

    def _in_outages_by_band(self, power_kw: Hourly) -> Array:
        """The expected yearly energy of an hourly series within the outages of each band of length."""
        bands = np.searchsorted(LENGTH_BANDS_H, self.outages["hours"])
        kwh = self.outages["weight"] * sum_during(self.outages, power_kw)
        return np.bincount(bands, kwh, len(LENGTH_BANDS_H)).astype(float)

    def _lost_kwh_by_band(self, designs: Designs, run: Operation, row: int) -> Array:
        """The energy that one design fails to serve, of what it is meant to."""
        if self.site.outages.fixed is None:
            return run.unserved_kwh_by_band[:, row]
        year = hourly_year(self.site, designs[[row]], self.site.down_share > 0)  # fixed outages lie within it
        return self._in_outages_by_band(year["unserved_kw"].to_numpy())

    def _losses(self, unserved_kwh_by_band: Array, unserved_outside_outages_kwh: float) -> Losses:
        shares = (unserved_kwh_by_band / (self.all_outage_demand_kwh or 1)).round(12)
        return self.losses_of_shares(
            dict(zip(LENGTH_BANDS_H, shares.tolist(), strict=True)), unserved_outside_outages_kwh
        )

    def losses_of_shares(
        self, shares_by_length: dict[int, float], unserved_outside_outages_kwh: float
    ) -> Losses:
        """The losses that leave unserved, in each band of length, these shares of all demand in outages."""
        return Losses(
            {band: share * self.all_outage_demand_kwh for band, share in shares_by_length.items()},
            {band: share * self.outage_hours for band, share in shares_by_length.items()},
            unserved_outside_outages_kwh,
        )


def _unserved_outside_outages_kwh(run: Operation) -> Array:
    return (run.unserved_kwh - run.shutoff_unserved_kwh).round(9)


@dataclass(frozen=True)
class SimulatedYear:
    """Some designs' expected year at a site."""

    site: Site
    run: Operation

    def uses(self) -> list[YearlyUse]:
        run = self.run
        rows = np.array([run.battery_wear, run.generator_hours, run.all_fuel_litres]).T.tolist()
        return [
            YearlyUse(battery_wear=wear, generator_hours=hours, fuel_litres=litres)
            for wear, hours, litres in rows
        ]

    def bills_usd(self) -> list[float]:
        return bill_usd_per_year(self.site, self.run).tolist()


def setups_of(
    designs: Designs, year: SimulatedYear, year_without_outages: SimulatedYear, has_controls: bool
) -> list[Setup]:
    """For each design, the setup in which the site buys one such system."""
    uses = year.uses()
    uses_without_outages = year_without_outages.uses()
    bills_usd = year.bills_usd()
    bills_without_outages_usd = year_without_outages.bills_usd()
    setups = []
    for row, design in enumerate(designs[list(SIZES)].tolist()):
        sizes = dict(zip(SIZES, design, strict=True))
        purchase = Purchase(
            for_a_home=year.site.prices.buyer == "home",
            count=1.0,
            **sizes,
            has_controls=has_controls,
            use=uses[row],
            use_without_outages=uses_without_outages[row],
            is_portable=False,
        )
        buys_anything = has_controls or any(sizes.values())
        setups.append(
            Setup([purchase] if buys_anything else [], bills_usd[row], bills_without_outages_usd[row])
        )
    return setups
