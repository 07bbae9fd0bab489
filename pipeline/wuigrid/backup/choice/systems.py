"""A system that could be bought, and how it fares in outages."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from math import ceil

import numpy as np

from wuigrid.backup.choice.metered_site import owned_at
from wuigrid.microgrid.kernel.lanes import LANES, Array, Records
from wuigrid.microgrid.model.design import Designs
from wuigrid.microgrid.model.economics import score
from wuigrid.microgrid.model.generators import count_sets
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.reliability import ride_each_kind
from wuigrid.settings.facility.choice import Choice


@dataclass(frozen=True)
class System:
    """`site` holds its fuel, the size of its sets and what it keeps of the equipment that is owned."""

    site: Site
    design: Designs  # one record
    scores: dict[str, float]
    survival: Array  # by hour: with sound equipment, and with breakdowns
    served_shortfall: float
    ride_through_shortfall: float

    @property
    def meets_target(self) -> bool:
        return not (self.served_shortfall or self.ride_through_shortfall)

    @property
    def n_sets(self) -> int:
        return int(count_sets(self.site.settings.generator, self.design["generator_kw"])[0])

    @property
    def has_spare_set(self) -> bool:
        rated_kw = self.design["generator_kw"][0]
        return self.n_sets > 1 and rated_kw * (1 - 1 / self.n_sets) >= self.site.needed_generator_kw - 1e-9

    @property
    def fouls(self) -> bool:
        """A new diesel whose mean load is below the least at which its working sets may run."""
        settings, rated_kw = self.site.settings, self.design["generator_kw"][0]
        if settings.generator.fuel != "diesel" or rated_kw <= owned_at(self.site).generator_kw:
            return False
        mean_kw, each_kw = self.site.load_kw.mean() * settings.outages.critical_share, rated_kw / self.n_sets
        working_kw = min(rated_kw, each_kw * ceil(self.site.needed_generator_kw / each_kw - 1e-9))
        return bool(mean_kw < settings.generator.min_load * working_kw)


@dataclass(frozen=True)
class Trial:
    """Every system meets the same outages and the same breakdowns."""

    fresh: Records
    choice: Choice

    def systems(self, site: Site, designs: Designs, built: bool = True) -> Iterator[System]:
        for first in range(0, len(designs), LANES):
            some = designs[first : first + LANES]
            scores = score(site, some, self.fresh, built)
            sound, real, of_others = ride_each_kind(site, some, self.fresh)
            scores |= of_others | {
                "ride_through_share": sound.ride_through_share,
                "ride_through_share_with_failures": real.ride_through_share,
                "shutoff_served_share_with_failures": real.served_share,
            }
            short = np.maximum(self.choice.target_served_share - scores["shutoff_served_share"] - 1e-12, 0)
            unridden = np.maximum(self.choice.target_ride_through_share - real.ride_through_share, 0)
            if site.outage_step_h < 1:  # the curves are of outages that go on for whole hours
                sound, real, _ = ride_each_kind(replace(site, outage_step_h=1.0), some, self.fresh)
            for row in range(len(some)):
                own = {name: float(values[row]) for name, values in scores.items()}
                survival = np.array([sound.survival[:, row], real.survival[:, row]])
                yield System(site, some[[row]], own, survival, float(short[row]), float(unridden[row]))


def cheapest(systems: Iterable[System]) -> System:
    """Of those that meet both targets, or else of those that come nearest to them."""
    return min(
        systems, key=lambda one: (one.served_shortfall, one.ride_through_shortfall, one.scores["npc_usd"])
    )
