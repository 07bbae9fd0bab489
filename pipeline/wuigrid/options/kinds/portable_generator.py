"""A gasoline generator and a transfer switch, for a home's essentials. Someone must start and refuel it."""

from dataclasses import replace

from wuigrid.microgrid.model.design import Design, as_records
from wuigrid.microgrid.model.simulate import operate
from wuigrid.options.quantities import Offer, Offers, Purchase, Setup, YearlyUse
from wuigrid.options.sizing.darkness import darkness_of
from wuigrid.options.sizing.essentials import Essentials, homes_by_own_need
from wuigrid.options.sizing.step import SizingInputs
from wuigrid.settings.group_table import GROUPS

# Assumptions
SIZES_KW = (3.5, 5.0, 7.5)
FUEL_AT_HOME_LITRES = 60.0  # its tank and two cans
REFUEL_CHANCE = 0.8  # that as much can be bought each day; pumps need power too, and snow closes roads
START_CHANCE = 0.9  # it has stood unused, often with old fuel
SETUP_H = 0.5
_SET = {
    "sizes_kw": SIZES_KW,
    "fuel_curve": (0.17, 0.38, 0.0, 0.0, 0.0),  # a 7.5 kW set burns 2.7 litres an hour at half load
    "min_load": 0.0,
    "surge_ratio": 1.25,
    "availability": 1.0,
    "failure_to_start": 1 - START_CHANCE,
    "mean_hours_to_failure": 1100.0,  # as for a standby set
}


def offer(sizing: SizingInputs) -> Offers:
    """Each size, for each group of homes."""
    outages = sizing.advice_outages
    designs = as_records(*(Design(generator_kw=kw, tank_litres=FUEL_AT_HOME_LITRES) for kw in SIZES_KW))
    offers = []
    for own_need, groups in homes_by_own_need().items():
        essentials = Essentials.of(sizing.homes.home.site, own_need)
        island = replace(essentials.island, load_kw=essentials.load_kw)
        refuelled = island.with_settings(generator=_SET | {"refuel_every_h": 24})
        darkness = darkness_of(refuelled, designs, outages)
        cut_off = refuelled.with_settings(generator={"refuel_every_h": None})
        darkness = darkness.or_else(1 - REFUEL_CHANCE, darkness_of(cut_off, designs, outages))
        darkness = darkness.after_a_delay(SETUP_H)
        refuelled_run, cut_off_run = operate(refuelled, designs, outages), operate(cut_off, designs, outages)
        hours = (
            REFUEL_CHANCE * refuelled_run.generator_hours + (1 - REFUEL_CHANCE) * cut_off_run.generator_hours
        )
        litres = REFUEL_CHANCE * refuelled_run.fuel_litres + (1 - REFUEL_CHANCE) * cut_off_run.fuel_litres
        for name in groups:
            at_home_chance = GROUPS[name].at_home_chance
            protections = darkness.protections(
                [name], essentials.cover(outages), sizing.exposure.home_kwh_in_outages, at_home_chance
            )
            runs_share = at_home_chance * START_CHANCE
            for row, size_kw in enumerate(SIZES_KW):
                use = YearlyUse(0.0, runs_share * float(hours[row]), runs_share * float(litres[row]))
                purchase = Purchase.portable(generator_kw=size_kw, use=use)
                offers.append(Offer(Setup([purchase], 0.0, 0.0), [protections[row]], fuel="gasoline"))
    return Offers(offers)
