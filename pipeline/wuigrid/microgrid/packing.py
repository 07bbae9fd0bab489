"""Designs laid out in the lanes of blocks."""

from typing import Any

import numpy as np

from wuigrid.microgrid.compiled import compiled, inlined
from wuigrid.microgrid.design import Designs
from wuigrid.microgrid.generators import fuel_curves
from wuigrid.microgrid.lanes import BLOCK, Array, Record, Records, aligned_zeros
from wuigrid.settings.study import SiteSettings


@inlined
def _inverse(size: float) -> float:
    return 1 / size if size > 0 else 0.0


@inlined
def _level_kwh(soc: float, min_soc: float, battery_kwh: float) -> float:
    return max(min(soc, 1) - min_soc, 0) * battery_kwh


@inlined
def _fill_battery(b: Record, j: int, design: Record, min_soc: float, health: float) -> None:
    battery_kwh = design.battery_kwh * health
    b.battery_kw[j], b.usable_kwh[j] = design.battery_kw, (1 - min_soc) * battery_kwh
    b.per_battery_kwh[j], b.per_usable_kwh[j] = _inverse(battery_kwh), _inverse(battery_kwh) / (1 - min_soc)
    b.reserve_kwh[j] = _level_kwh(design.reserve_soc, min_soc, battery_kwh)
    b.grid_charge_kwh[j] = _level_kwh(design.grid_charge_soc, min_soc, battery_kwh)
    b.export_floor_kwh[j] = _level_kwh(design.export_floor_soc, min_soc, battery_kwh)
    b.generator_charge_kwh[j] = _level_kwh(design.generator_charge_soc, min_soc, battery_kwh)
    b.discharge_above[j] = design.discharge_above_usd_per_kwh
    b.grid_charge_below[j] = design.grid_charge_below_usd_per_kwh
    b.export_first_above[j] = design.export_first_above_usd_per_kwh
    b.sell_battery_above[j] = design.sell_battery_above_usd_per_kwh


@inlined
def _fill_generator(b: Record, j: int, design: Record, fuel: Array) -> None:
    b.generator_kw[j], b.per_generator_kw[j] = design.generator_kw, _inverse(design.generator_kw)
    b.tank_litres[j] = design.tank_litres
    b.fuel_0[j], b.fuel_1[j], b.fuel_2[j], b.fuel_3[j], b.fuel_4[j] = fuel
    b.rule_low_full[j], b.rule_low_empty[j] = design.rule_low_full, design.rule_low_empty
    b.rule_high_full[j], b.rule_high_empty[j] = design.rule_high_full, design.rule_high_empty
    b.dispatch_load_kw[j], b.critical_load_kw[j] = design.dispatch_load_kw, design.critical_load_kw


@compiled
def _fill(blocks: Records, designs: Designs, fuel: Array, min_soc: float, health: float) -> None:
    lanes = len(blocks[0].pv_kw)
    for i in range(len(designs)):
        b, j, design = blocks[i // lanes], i % lanes, designs[i]
        b.pv_kw[j], b.turbines[j] = design.pv_kw, design.turbines
        _fill_battery(b, j, design, min_soc, health)
        _fill_generator(b, j, design, fuel[:, i])


def pack(settings: SiteSettings, designs: Designs, block: np.dtype[Any] = BLOCK) -> Records:
    """Lay designs out in blocks of lanes. Spare lanes hold designs without equipment."""
    blocks = aligned_zeros((-(-len(designs) // block["pv_kw"].shape[0]),), block)
    fuel = fuel_curves(settings.generator, designs["generator_kw"])
    _fill(blocks, designs, fuel, settings.battery.min_soc, settings.battery.mean_health)
    return blocks
