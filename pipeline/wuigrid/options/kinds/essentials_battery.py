"""One installed battery for a home's essentials, with the panels that the home has or needs."""

from wuigrid.microgrid.model.design import Designs
from wuigrid.options.quantities import Offers, Protection
from wuigrid.options.sizing.darkness import darkness_of
from wuigrid.options.sizing.essentials import Essentials, homes_by_own_need
from wuigrid.options.sizing.step import SizingInputs


def offer(sizing: SizingInputs) -> Offers | None:
    """One module, which serves the whole home on the grid and the essentials off it."""
    if sizing.site.settings.battery.max_kwh == 0:
        return None
    outages, demand_kwh = sizing.advice_outages, sizing.exposure.home_kwh_in_outages
    needs = [
        (Essentials.of(sizing.homes.home.site, own_need), groups)
        for own_need, groups in homes_by_own_need().items()
    ]

    def protect(designs: Designs) -> list[list[Protection]]:
        by_need = []
        for essentials, groups in needs:
            darkness = darkness_of(essentials.island, designs, outages, essentials.load_kw)
            by_need.append(darkness.protections(groups, essentials.cover(outages), demand_kwh))
        return [list(of_one_design) for of_one_design in zip(*by_need, strict=True)]

    return sizing.home_storage.offers([1], protect)
