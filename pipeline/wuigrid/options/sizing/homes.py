"""One home of a community, and what the community comes to when all its homes buy systems of their own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from wuigrid.demand.spread import one_home_kw
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.shutoff_sets import weighted_for
from wuigrid.options.quantities import Losses, Outcome, Setup
from wuigrid.options.sizing.scenario import Scenario

GENERATOR_SIZES_KW = (10.0, 14.0, 18.0, 22.0, 26.0)  # a home's propane sets; an assumption


def one_home(community: Site) -> Site:
    """A site for one of a community's homes, with a household's peaks, prices and fuel."""
    settings, n_homes = community.settings, community.n_homes
    generator: dict[str, object] = {"sizes_kw": GENERATOR_SIZES_KW}
    if settings.generator.fuel != "propane":
        generator |= {"fuel": "propane", "fuel_curve": None, "co2_kg_per_litre": None}
    export_limit_kw = settings.grid.export_limit_kw and settings.grid.export_limit_kw / n_homes
    home = community.with_settings(
        generator=generator, grid={"import_limit_kw": None, "export_limit_kw": export_limit_kw}
    )
    # Of a metered community, only the sum of its homes is known.
    mean_kw = community.load_kw / n_homes if community.mean_home_kw is None else community.mean_home_kw
    return replace(
        home,
        load_kw=one_home_kw(mean_kw, n_homes),
        mean_home_kw=None,
        n_homes=1,
        wire_m=0.0,
        other_prices=community.prices.for_a_home(),
    )


@dataclass(frozen=True, eq=False)
class Homes:
    """A community seen as so many equal homes.

    A mix is a list of pairs: a share of the homes, and what each of those homes gets. The community's bill
    and CO2 are today's, changed by what the homes change. So one peaky home's bill never stands for all.
    """

    community: Scenario

    @cached_property
    def home(self) -> Scenario:
        """One home, in the community's outages."""
        site = one_home(self.community.site)
        return Scenario.of(site, weighted_for(site, self.community.outages))

    def setup_of(self, mix: Sequence[tuple[float, Setup]]) -> Setup:
        """The community's setup, when its homes have this mix of setups."""
        home_today = self.home.today.setup
        purchases = []
        bill_usd = self.community.today.setup.bill_usd
        bill_without_outages_usd = self.community.today.setup.bill_without_outages_usd
        for share, setup in mix:
            n_homes = share * self.community.site.n_homes
            purchases += [replace(purchase, count=n_homes * purchase.count) for purchase in setup.purchases]
            bill_usd += n_homes * (setup.bill_usd - home_today.bill_usd)
            bill_without_outages_usd += n_homes * (
                setup.bill_without_outages_usd - home_today.bill_without_outages_usd
            )
        return Setup(purchases, bill_usd, bill_without_outages_usd)

    def outcome_of(self, mix: Sequence[tuple[float, Outcome]]) -> Outcome:
        """The community's outcome, when its homes have this mix of outcomes."""
        setup = self.setup_of([(share, outcome.setup) for share, outcome in mix])
        losses = self._losses_of([(share, outcome.losses) for share, outcome in mix])
        added_co2_kg = sum(share * (outcome.co2_kg - self.home.today.co2_kg) for share, outcome in mix)
        return Outcome(
            setup, losses, self.community.today.co2_kg + self.community.site.n_homes * added_co2_kg
        )

    def _losses_of(self, mix: Sequence[tuple[float, Losses]]) -> Losses:
        """The community's losses: the same share of its demand as its homes lose of theirs."""
        today = self.community.today.losses
        shares_by_length = {}
        for band in today.dark_hours_by_length:
            dark_hours = sum(share * losses.dark_hours_by_length[band] for share, losses in mix)
            shares_by_length[band] = dark_hours / (self.home.outage_hours or 1)
        return replace(
            self.community.losses_of_shares(shares_by_length, today.unserved_outside_outages_kwh),
            breakdown_dark_hours=sum(share * (losses.breakdown_dark_hours or 0) for share, losses in mix),
        )
