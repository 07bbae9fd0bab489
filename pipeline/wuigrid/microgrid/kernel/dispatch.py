"""One hour of dispatch for a block of designs while the grid is up (Perera et al. 2023, section 4.5).

Battery power is positive when discharging. docs/methods/microgrid.md names the states.
"""

from typing import NamedTuple

from wuigrid.microgrid.kernel.compiled import inlined
from wuigrid.microgrid.kernel.lanes import Record
from wuigrid.microgrid.kernel.vectors import Block, Vector, where

# A connected hour's case is made of these bits. Leaving one out saves work, where no lane needs it.
PLAIN = 0
RULED = 1  # the rules may start a generator
TRADING = 2  # the price may have a battery buy from the grid, or sell to it
STRAINED = 4  # load may pass the import limit; only with both of the above
ANY_HOUR = RULED | TRADING | STRAINED
ON_NOTICE = ANY_HOUR | 8  # batteries charge as fast as they can
BARE = 16  # no lane has a battery, and none of the other bits is needed

NOTHING_KW = 1e-9


class Flows(NamedTuple):
    generator_kw: Vector
    battery_kw: Vector
    import_kw: Vector
    export_kw: Vector
    dumped_kw: Vector
    unserved_kw: Vector
    wasted_kw: Vector  # the renewable part of what is dumped
    litres: Vector
    running_h: Vector


@inlined
def clip(value: Vector, low: Vector, high: Vector) -> Vector:
    return min(max(value, low), high)


@inlined
def _down_to_kw(plant: Record, stored_kwh: Vector, floor_kw: Vector) -> Vector:
    """The discharge that takes the battery down to a level in this hour, whatever its power limit."""
    return max(stored_kwh * plant.discharge_efficiency - floor_kw, 0)


@inlined
def up_to_kw(plant: Record, stored_kwh: Vector, ceiling_kw: Vector) -> Vector:
    """The same for charging up to a level, so negative if the battery is below it."""
    return stored_kwh * plant.per_charge_efficiency - ceiling_kw


@inlined
def battery_limits_kw(b: Block, plant: Record, stored_kwh: Vector) -> tuple[Vector, Vector]:
    """The lowest power, which is the most that it can take, and the highest."""
    lowest_kw = max((stored_kwh - b.usable_kwh) * plant.per_charge_efficiency, b.charging_limit_kw)
    return lowest_kw, min(stored_kwh * plant.discharge_efficiency, b.battery_kw)


@inlined
def stored_after(b: Block, plant: Record, stored_kwh: Vector, battery_kw: Vector) -> Vector:
    """Eq. 6."""
    discharged_kwh = stored_kwh - battery_kw * plant.per_discharge_efficiency
    return clip(min(discharged_kwh, stored_kwh - battery_kw * plant.charge_efficiency), 0, b.usable_kwh)


@inlined
def _running_kw(b: Block, wanted_kw: Vector) -> Vector:
    return where(wanted_kw > NOTHING_KW, clip(wanted_kw, b.least_generator_kw, b.generator_kw), 0)


@inlined
def litres_per_hour(b: Block, kw: Vector) -> Vector:
    """Eq. 5, while it runs."""
    return b.fuel_0 + kw * (b.fuel_1 + kw * (b.fuel_2 + kw * (b.fuel_3 + kw * b.fuel_4)))


@inlined
def _fuzzy_generator_kw(
    b: Block, plant: Record, deficit_kw: Vector, stored_kwh: Vector, lowest_kw: Vector
) -> Vector:
    """Level 1: four Takagi-Sugeno rules from mismatch (Eq. 7) and depth of discharge to output."""
    mismatch = min(deficit_kw * plant.per_peak_kw, 1)
    low_kw = b.low_empty_kw + stored_kwh * b.low_kw_per_kwh
    high_kw = b.high_empty_kw + stored_kwh * b.high_kw_per_kwh
    ruled_kw = min(low_kw + mismatch * (high_kw - low_kw), b.generator_kw)
    output_kw = min(ruled_kw, deficit_kw - lowest_kw)  # never for sale
    return where((deficit_kw > 0) & (output_kw >= b.least_generator_kw), output_kw, 0)


@inlined
def _automaton_kw(
    b: Block, plant: Record, hour: Record, gap_kw: Vector, stored_kwh: Vector, case: int
) -> Vector:
    """Level 2: the battery power that the eight states ask for, given the gap left after the generator."""
    above_reserve_kw = _down_to_kw(plant, stored_kwh, b.reserve_kw)
    wanted_kw = min(gap_kw, where(hour.buy_usd > b.discharge_above, above_reserve_kw, 0))
    exported_first_kw = where(hour.sell_usd > b.export_first_above, plant.export_limit_kw, 0)
    wanted_kw = max(wanted_kw, min(gap_kw + exported_first_kw, 0))
    if not case & TRADING:
        return wanted_kw
    buying_kw = min(min(gap_kw, 0), up_to_kw(plant, stored_kwh, b.grid_charge_kw))
    selling_kw = min(_down_to_kw(plant, stored_kwh, b.export_floor_kw), gap_kw + plant.export_limit_kw)
    wanted_kw = where(hour.buy_usd < b.grid_charge_below, buying_kw, wanted_kw)
    selling_kw = max(selling_kw, min(gap_kw, above_reserve_kw))
    return where(hour.sell_usd > b.sell_battery_above, selling_kw, wanted_kw)


@inlined
def connected(b: Block, plant: Record, hour: Record, case: int) -> Flows:
    stored_kwh = b.stored_kwh * plant.kept_per_hour
    gap_kw = deficit_kw = hour.load_kw - b.pv_kw * hour.pv_kw_per_kw - b.turbines * hour.turbine_kw
    lowest_kw, give_kw = battery_limits_kw(b, plant, stored_kwh)

    generator_kw = battery_kw = litres = running_h = unserved_kw = b.zero
    if case & RULED:
        generator_kw = _fuzzy_generator_kw(b, plant, deficit_kw, stored_kwh, lowest_kw)
    if case & STRAINED:
        # Where grid and battery together fall short, the generator runs whatever the rules say (Eq. 8).
        generator_kw = max(generator_kw, _running_kw(b, deficit_kw - plant.import_limit_kw - give_kw))
    if case & RULED:
        gap_kw, running_h = deficit_kw - generator_kw, where(generator_kw > 0, 1, 0)
        litres = litres_per_hour(b, generator_kw) * running_h
    if case != BARE:
        wanted_kw = (
            lowest_kw if case == ON_NOTICE else _automaton_kw(b, plant, hour, gap_kw, stored_kwh, case)
        )
        if case & TRADING:
            lowest_kw = max(lowest_kw, gap_kw - plant.import_limit_kw)
        battery_kw = clip(wanted_kw, lowest_kw, give_kw)
        b.stored_kwh = stored_after(b, plant, stored_kwh, battery_kw)

    import_kw = max(gap_kw - battery_kw, 0)
    spare_kw = import_kw - (gap_kw - battery_kw)
    if case & STRAINED:
        unserved_kw = clip(import_kw - plant.import_limit_kw, 0, hour.load_kw)
        import_kw = min(import_kw, plant.import_limit_kw)
    export_kw = min(spare_kw, plant.export_limit_kw)
    wasted_kw = dumped_kw = spare_kw - export_kw
    if case & RULED:
        wasted_kw = clip(hour.load_kw - deficit_kw, 0, dumped_kw)
    return Flows(
        generator_kw, battery_kw, import_kw, export_kw, dumped_kw, unserved_kw, wasted_kw, litres, running_h
    )
