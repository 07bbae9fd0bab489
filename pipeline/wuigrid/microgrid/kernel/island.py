"""One hour of dispatch while the grid is down, and whether the island holds through it.

docs/methods/microgrid.md gives the rules. Battery power is positive when discharging.
"""

import numpy as np

from wuigrid.microgrid.kernel.compiled import inlined
from wuigrid.microgrid.kernel.dispatch import (
    NOTHING_KW,
    Flows,
    battery_limits_kw,
    clip,
    litres_per_hour,
    stored_after,
    up_to_kw,
)
from wuigrid.microgrid.kernel.lanes import Record
from wuigrid.microgrid.kernel.vectors import Block, Vector, any_lane, where

# Assumptions
FIRM_SHARE = 0.2  # of the hour's sun and wind is still there at its peak: one cloud shades a whole array
PEAK_H = 0.25  # a battery counts as charged if it can give its part of the peak for this long

_TINY, _FLAT_KW = 1e-12, 1e-3


@inlined
def _peak_and_start_kw(plant: Record, load_kw: float, renewable_kw: Vector) -> tuple[Vector, Vector]:
    """The hour's peak, and the rating of an inverter that could start a motor on top of it."""
    # Panels and turbines follow no step in load, so the swing falls on the sources that form the grid.
    peak_kw = plant.swing_kw * np.sqrt(load_kw) + max(load_kw - renewable_kw * FIRM_SHARE, 0)
    return peak_kw, (peak_kw + plant.motor_start_kva) * plant.per_battery_surge


@inlined
def _spare_with_headroom_kw(
    b: Block, plant: Record, load_kw: float, renewable_kw: Vector, stored_kwh: Vector
) -> tuple[Vector, Vector, Vector]:
    """What the battery has to spare alone, what it and a running generator have, and what it may then give.

    They must carry the hour's mean, its peak, and on top of that a motor's start. The last figure is
    negative if the battery needs charging before it can take its part of the peak.
    """
    peak_kw, start_kw = _peak_and_start_kw(plant, load_kw, renewable_kw)
    alone_kw = max(peak_kw, start_kw)
    beside_kw = max(max(peak_kw - b.generator_kw, start_kw - b.generator_start_kw), 0)

    deficit_kw, charge_kw = load_kw - renewable_kw, stored_kwh * plant.island_kw_per_kwh
    give_kw = min(charge_kw - beside_kw * PEAK_H, b.battery_kw)
    alone = min(b.peak_battery_kw - alone_kw + NOTHING_KW, charge_kw - alone_kw * PEAK_H - max(deficit_kw, 0))

    # Controls see only the past. Until they call the generator, a charged battery meets the peak alone.
    is_called_late = min(deficit_kw, b.last_deficit_kw) <= b.dispatch_load_kw
    b.last_deficit_kw = deficit_kw
    inverter_kw = where(is_called_late & (charge_kw > b.peak_battery_kw * PEAK_H), alone_kw, beside_kw)
    together = min(b.peak_battery_kw - inverter_kw, b.generator_kw + give_kw - deficit_kw) + NOTHING_KW
    return alone, together, give_kw


@inlined
def _generator_kw(b: Block, plant: Record, deficit_kw: Vector, stored_kwh: Vector, give_kw: Vector) -> Vector:
    """Its output if it runs; its rating turns load following into peak shaving."""
    charging_kw = clip(up_to_kw(plant, stored_kwh, b.generator_charge_kw), b.charging_limit_kw, 0)
    battery_kw = where(deficit_kw < b.critical_load_kw, charging_kw, 0) + plant.battery_first * give_kw
    return clip(deficit_kw - min(battery_kw, give_kw), b.least_generator_kw, b.generator_kw)


@inlined
def has_only_generators(b: Block, plant: Record) -> bool:
    """Whether `islanded_by_generators` will do for these designs."""
    return not plant.load_control and not any_lane(b.battery_kw > 0)


@inlined
def islanded_by_generators(b: Block, plant: Record, hour: Record) -> Flows:
    """What `islanded` comes to with no battery and no load control, in a third of the time."""
    load_kw, pv_kw_per_kw = hour.load_kw * plant.critical_share, hour.pv_kw_per_kw * plant.smoke_factor
    renewable_kw = b.pv_kw * pv_kw_per_kw + b.turbines * hour.turbine_kw
    deficit_kw = load_kw - renewable_kw
    peak_kw, start_kw = _peak_and_start_kw(plant, load_kw, renewable_kw)
    lacking_kw = max(max(peak_kw, deficit_kw) - b.generator_kw, start_kw - b.generator_start_kw)
    output_kw = clip(deficit_kw, b.least_generator_kw, b.generator_kw)
    hour_litres = max(litres_per_hour(b, output_kw), _TINY)
    lit = (lacking_kw < NOTHING_KW) & (b.litres_left >= hour_litres)

    litres, generator_kw = where(lit, hour_litres, 0), where(lit, output_kw, 0)
    b.litres_left -= litres
    renewable_kw = max(renewable_kw, 0)
    dumped_kw = where(lit, max(output_kw - deficit_kw, 0), renewable_kw)
    unserved_kw, wasted_kw = where(lit, 0, load_kw), min(renewable_kw, dumped_kw)
    running_h = where(lit, 1, 0)
    return Flows(generator_kw, b.zero, b.zero, b.zero, dumped_kw, unserved_kw, wasted_kw, litres, running_h)


@inlined
def islanded(b: Block, plant: Record, hour: Record) -> Flows:
    load_kw, pv_kw_per_kw = hour.load_kw * plant.critical_share, hour.pv_kw_per_kw * plant.smoke_factor
    stored_kwh = b.stored_kwh * plant.kept_per_hour
    renewable_kw = b.pv_kw * pv_kw_per_kw + b.turbines * hour.turbine_kw
    deficit_kw = load_kw - renewable_kw
    lowest_kw, _ = battery_limits_kw(b, plant, stored_kwh)
    highest_kw = min(stored_kwh * plant.island_kw_per_kwh, b.battery_kw)

    if plant.load_control:  # whatever forms a grid serves what it can (Eq. 8)
        alone = where(b.peak_battery_kw > 0, highest_kw - deficit_kw + NOTHING_KW, 0)
        together, give_kw = b.zero, highest_kw
        holding = max(alone, highest_kw - _FLAT_KW)
    else:
        alone, together, give_kw = _spare_with_headroom_kw(b, plant, load_kw, renewable_kw, stored_kwh)
        holding = alone

    # In a dark hour the generator is off, and sun and wind can only charge the battery.
    litres = running_h = generator_kw = b.zero
    if any_lane(b.litres_left > 0):  # skipping this halves the time of a block without generators
        output_kw = _generator_kw(b, plant, deficit_kw, stored_kwh, give_kw)
        hour_litres = max(litres_per_hour(b, output_kw), _TINY)
        resting = (alone > 0) & (deficit_kw <= b.dispatch_load_kw)
        litres = where(resting, 0, min(hour_litres, b.litres_left))
        holding = max(holding, litres if plant.load_control else where(litres >= hour_litres, together, 0))
        litres = where(holding > 0, litres, 0)
        running_h = litres / hour_litres
        generator_kw = output_kw * running_h
        b.litres_left -= litres
    lit = holding > 0
    renewable_kw = max(renewable_kw, 0)
    gap_kw = where(lit, deficit_kw - generator_kw, 0 - renewable_kw)
    battery_kw = clip(gap_kw, lowest_kw, highest_kw)
    b.stored_kwh = stored_after(b, plant, stored_kwh, battery_kw)
    unserved_kw = where(lit, clip(gap_kw - battery_kw, 0, load_kw), load_kw)
    dumped_kw = max(battery_kw - gap_kw, 0)
    wasted_kw = min(renewable_kw, dumped_kw)
    return Flows(
        generator_kw, battery_kw, b.zero, b.zero, dumped_kw, unserved_kw, wasted_kw, litres, running_h
    )
