"""Designs laid out in the lanes of blocks."""

import math
from typing import Any

import numpy as np

from wuigrid.microgrid.kernel.compiled import compiled, inlined
from wuigrid.microgrid.kernel.island import PEAK_H
from wuigrid.microgrid.kernel.lanes import BLOCK, LANES, Array, Record, Records, aligned_zeros
from wuigrid.microgrid.model.design import Designs
from wuigrid.microgrid.model.fuel import fuel_curves, litres_per_test_hour
from wuigrid.microgrid.model.generators import largest_set_kw
from wuigrid.microgrid.model.site import Site
from wuigrid.microgrid.model.whole_units import sets_in

# An assumption. Where a battery cannot carry every hour, the generator is called by this share of its power.
CALL_SHARE = 0.5
_sets_in = inlined(sets_in)


@inlined
def _inverse(size: float) -> float:
    return 1 / size if size > 0 else 0.0


@inlined
def _above_least(soc: float, min_soc: float) -> float:
    """The share of a battery that lies between its least charge and `soc`."""
    return max(min(soc, 1) - min_soc, 0)


@inlined
def _fill_battery(block: Record, lane: int, design: Record, min_soc: float, plant: Record) -> None:
    battery_kwh = design.battery_kwh * plant.mean_health
    usable_kwh = (1 - min_soc) * battery_kwh
    # Wear goes by the depth of a cycle in the cells, of which a module has more than it is sold by.
    block.battery_kwh[lane] = usable_kwh / (1 - plant.min_soc)
    block.usable_kwh[lane] = usable_kwh
    block.stored_kwh[lane] = usable_kwh
    block.battery_kw[lane] = design.battery_kw
    block.charging_limit_kw[lane] = -design.battery_kw
    block.peak_battery_kw[lane] = min(design.battery_kw, usable_kwh * plant.discharge_efficiency / PEAK_H)

    # The power that would empty, or fill, the whole battery in an hour
    emptying_kw = battery_kwh * plant.discharge_efficiency
    filling_kw = battery_kwh * plant.per_charge_efficiency
    block.reserve_kw[lane] = _above_least(design.reserve_soc, min_soc) * emptying_kw
    block.export_floor_kw[lane] = _above_least(design.export_floor_soc, min_soc) * emptying_kw
    block.grid_charge_kw[lane] = _above_least(design.grid_charge_soc, min_soc) * filling_kw
    block.generator_charge_kw[lane] = _above_least(design.generator_charge_soc, min_soc) * filling_kw

    block.discharge_above[lane] = design.discharge_above_usd_per_kwh
    block.grid_charge_below[lane] = design.grid_charge_below_usd_per_kwh
    block.export_first_above[lane] = design.export_first_above_usd_per_kwh
    block.sell_battery_above[lane] = design.sell_battery_above_usd_per_kwh


@inlined
def _fill_generator(block: Record, lane: int, design: Record, fuel_curve: Array, plant: Record) -> None:
    derated_kw = design.generator_kw * plant.altitude_share
    block.generator_kw[lane] = derated_kw
    block.least_generator_kw[lane] = plant.min_load * derated_kw
    # The rating of an inverter that would start the same motor
    block.generator_start_kw[lane] = derated_kw * plant.generator_surge * plant.per_battery_surge
    block.tank_litres[lane] = design.tank_litres if design.generator_kw > 0 else 0

    per_kw = _inverse(design.generator_kw)  # the curve is wanted by output, and given by load factor
    block.fuel_0[lane] = fuel_curve[0]
    block.fuel_1[lane] = fuel_curve[1] * per_kw
    block.fuel_2[lane] = fuel_curve[2] * per_kw**2
    block.fuel_3[lane] = fuel_curve[3] * per_kw**3
    block.fuel_4[lane] = fuel_curve[4] * per_kw**4
    block.test_litres[lane] = plant.test_hours * litres_per_test_hour(fuel_curve)

    if plant.battery_first:  # always frugal, and never charging
        block.dispatch_load_kw[lane] = np.inf
        block.critical_load_kw[lane] = -np.inf
    else:
        block.dispatch_load_kw[lane] = design.dispatch_load_kw
        block.critical_load_kw[lane] = design.critical_load_kw
    if design.battery_kw < plant.holding_kw and not plant.load_control:
        latest_call_kw = CALL_SHARE * design.battery_kw
        block.dispatch_load_kw[lane] = min(block.dispatch_load_kw[lane], latest_call_kw)


@inlined
def _fill_rules(block: Record, lane: int, design: Record, min_load: float) -> None:
    """Set the generator's output on the grid as a line in the battery's charge, at low and high mismatch."""
    rated_kw = block.generator_kw[lane]
    per_usable_kwh = _inverse(block.usable_kwh[lane])
    strongest = max(
        design.rule_low_full, design.rule_low_empty, design.rule_high_full, design.rule_high_empty
    )
    block.ruled_to_start[lane] = rated_kw > 0 and strongest >= min_load
    block.low_empty_kw[lane] = design.rule_low_empty * rated_kw
    block.high_empty_kw[lane] = design.rule_high_empty * rated_kw
    block.low_kw_per_kwh[lane] = (design.rule_low_full - design.rule_low_empty) * rated_kw * per_usable_kwh
    block.high_kw_per_kwh[lane] = (design.rule_high_full - design.rule_high_empty) * rated_kw * per_usable_kwh


@compiled
def _fill(
    blocks: Records, designs: Designs, min_socs: Array, curves: Array, largest_kw: float, plants: Records
) -> None:
    n_lanes = len(blocks[0].pv_kw)
    plant = plants[0]
    for row in range(len(designs)):
        design = designs[row]
        block = blocks[row // n_lanes]
        lane = row % n_lanes
        block.in_use[lane] = 1
        block.pv_kw[lane] = design.pv_kw
        block.turbines[lane] = design.turbines
        block.generator_sets[lane] = _sets_in(design.generator_kw, largest_kw)
        _fill_battery(block, lane, design, min_socs[row], plant)
        _fill_generator(block, lane, design, curves[:, row], plant)
        _fill_rules(block, lane, design, plant.min_load)


def pack(site: Site, designs: Designs, block_type: np.dtype[Any] = BLOCK) -> Records:
    """Lay designs out in blocks of lanes. Spare lanes hold designs without equipment."""
    (n_lanes,) = block_type["pv_kw"].shape
    blocks = aligned_zeros((math.ceil(len(designs) / n_lanes),), block_type)
    generator = site.settings.generator
    curves = fuel_curves(generator, designs["generator_kw"])
    _fill(blocks, designs, site.min_soc_of(designs), curves, largest_set_kw(generator), site.plant)
    return blocks


def pack_twice(site: Site, designs: Designs) -> Records:
    """Two equal blocks, as `ride_shutoffs` takes them. The designs repeat until they fill the lanes."""
    rows = np.arange(LANES) % len(designs)
    blocks = pack(site, designs.take(np.concatenate([rows, rows])))
    blocks["in_use"][:, len(designs) :] = 0  # the year is then spared a half that holds only repeats
    return blocks
