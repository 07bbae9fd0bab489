"""Each way to back a facility up, sized and then entered in the ledger."""

from dataclasses import dataclass

import numpy as np

from wuigrid.backup.choice.generators import enlarged_generators, new_generators
from wuigrid.backup.choice.metered_site import owned_at, with_new_generator, with_owned_sets, without_battery
from wuigrid.backup.choice.plants import cheapest_for_bills, islanding_plants
from wuigrid.backup.choice.systems import System, Trial, cheapest
from wuigrid.microgrid.kernel.lanes import Records
from wuigrid.microgrid.model.design import Designs, as_records
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.search.shutoff_sets import shutoff_sets
from wuigrid.options.pricing.costs import Costs, costs_of, months_of
from wuigrid.options.pricing.ledger import Account, Ledger
from wuigrid.options.pricing.ranges import ranges_of
from wuigrid.options.pricing.uncertainty import Range
from wuigrid.options.sizing.scenario import Scenario
from wuigrid.settings.facility.file import Facility
from wuigrid.settings.price_table import default_price
from wuigrid.settings.stated import stated_prices


@dataclass(frozen=True)
class Comparison:
    """Each by option, with doing nothing first."""

    systems: dict[str, System]
    objections: dict[str, str]  # why it may not be the best; mostly empty
    ledger: Ledger


def _generators(site: Site, trial: Trial, facility: Facility) -> dict[str, list[System]]:
    """Every standby generator on offer, by fuel."""
    by_fuel: dict[str, list[System]] = {}
    if facility.existing.generator_kw:
        kept, on_sale = with_owned_sets(site, facility.existing), bool(facility.generator.sizes_kw)
        by_fuel[facility.generator.fuel] = enlarged_generators(kept, trial, on_sale)
    for fuel in facility.choice.fuels if facility.generator.sizes_kw else ():
        new = new_generators(with_new_generator(site, fuel, facility.choice), trial)
        by_fuel[fuel] = [*by_fuel.get(fuel, []), *new]
    return by_fuel


def _beside_panels(generator: System, panels: Designs, trial: Trial) -> System:
    design = generator.design.copy()
    design["pv_kw"] = panels["pv_kw"]
    return next(trial.systems(generator.site, design))


def _cheapest_clean(systems: list[System]) -> System:
    return cheapest([one for one in systems if one.meets_target and not one.fouls] or systems)


def _sized(site: Site, kept: Site, trial: Trial, facility: Facility, panels: Designs) -> dict[str, System]:
    settings, by_fuel = site.settings, _generators(site, trial, facility)
    systems = {f"{fuel}_generator": _cheapest_clean(offered) for fuel, offered in by_fuel.items()}
    mixes = [_beside_panels(generator, panels, trial) for generator in systems.values()]
    spared = [one for offered in by_fuel.values() for one in offered if one.has_spare_set]
    if spared and not cheapest(systems.values()).has_spare_set:
        systems["generator_with_spare"] = _cheapest_clean(spared)
    if settings.battery.max_kwh:
        systems["battery"] = cheapest(islanding_plants(kept, trial, panels=False, generator=False))
        mixes.append(systems["battery"])
        if settings.pv.max_kw:
            systems["pv_battery"] = cheapest(islanding_plants(kept, trial, panels=True, generator=False))
            mixes.append(systems["pv_battery"])
        for fuel in facility.choice.fuels if settings.generator.sizes_kw else ():
            new = with_new_generator(site, fuel, facility.choice)
            mixes += islanding_plants(new, trial, panels=True, generator=True)
    return systems | {"best_mix": _cheapest_clean(mixes)} if by_fuel else systems


def _costs(site: Site, designs: Designs, outages: Records, backs_up: bool) -> list[Costs]:
    scenario = Scenario.of(site, outages)
    setups = scenario.setups_with_backup(designs) if backs_up else scenario.setups_without_backup(designs)
    return costs_of(site.project, setups)


def _beside(today: Costs, plant: Costs, no_plant: Costs) -> Costs:
    """Today's costs, changed by what a plant without backup adds and saves."""
    costs = Costs()
    costs.add(today)
    costs.add(plant)
    costs.add(no_plant, times=-1)
    return costs


def _islanding_range(facility: Facility) -> Range:
    share, default = facility.choice.islanding_share, default_price("choice.islanding_share")
    if default.key in stated_prices(facility):
        return Range(share, share, share)
    return Range(default.low, share, default.high)


def _objection(option: str, systems: dict[str, System]) -> str:
    system = systems[option]
    alike = [name for name, one in systems.items() if np.array_equal(one.design, system.design)]
    if alike == ["best_mix"] and not system.site.settings.tariff.has_own_charges:
        return "needs your own tariff"  # it is sized for the bills
    return "would foul at so light a load" if system.fouls else ""


def _objections(systems: dict[str, System]) -> dict[str, str]:
    """They give way if nothing else meets the targets."""
    objections = {option: _objection(option, systems) for option in systems}
    leaves_one = any(systems[option].meets_target for option, why in objections.items() if not why)
    return objections if leaves_one else dict.fromkeys(systems, "")


def compare(site: Site, facility: Facility) -> Comparison:
    """The price of backup is an option's cost beyond the plant of its kind that saves most on bills."""
    trial, owned = Trial(shutoff_sets(site).fresh, facility.choice), owned_at(site)
    kept, as_owned = with_owned_sets(site, facility.existing), as_records(owned)
    panels, battery, both = (
        cheapest_for_bills(kept, panels=has_panels, battery=has_battery)
        for has_panels, has_battery in ((True, False), (False, True), (True, True))
    )
    backs_up = bool(owned.generator_kw or owned.battery_kwh)
    (today,) = trial.systems(without_battery(kept), as_owned, built=backs_up)
    systems = {"do_nothing": today} | _sized(site, kept, trial, facility, panels)

    objections = _objections(systems)
    (today_costs,) = _costs(today.site, as_owned, trial.fresh, backs_up)
    accounts = {"do_nothing": Account(today_costs, [today_costs], 0, 0, today.meets_target)}
    with_any_plant = [panels, battery, both]
    bill_savers = {"battery": [battery], "pv_battery": with_any_plant, "best_mix": with_any_plant}
    for option, system in systems.items():
        if option == "do_nothing":
            continue
        plants = bill_savers.get(option, [])
        if plants:  # and its own panels and battery, with no controls
            own_plant = system.design.copy()
            own_plant["generator_kw"] = owned.generator_kw
            own_plant["tank_litres"] = owned.tank_litres
            plants = [*plants, own_plant]
        no_plant, *with_plants = _costs(
            kept, np.concatenate([as_owned, *plants]), trial.fresh, backs_up=False
        )
        without_backup = [today_costs, *(_beside(today_costs, plant, no_plant) for plant in with_plants)]
        (costs,) = _costs(system.site, system.design, trial.fresh, backs_up=True)
        accounts[option] = Account(
            costs, without_backup, 0, 0, system.meets_target and not objections[option]
        )
    ranges = ranges_of(site.project, site.outages.year_range) | {"controls": _islanding_range(facility)}
    return Comparison(systems, objections, Ledger(1, months_of(site.project), ranges, accounts))
