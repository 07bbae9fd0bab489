"""What each gene, between 0 and 1, says of a design.

Compiled, as a community takes dozens of small broods, on which numpy spends more in calls than in sums.
Values are rounded, so that a design read back from a table simulates to the same figures.
"""

import numpy as np

from wuigrid.compiling import cached
from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.model.design import NEVER_RESTS_KW, Designs

GENES = (
    *("pv", "turbines", "battery_kwh", "battery_kw", "generator"),
    *("rule_low_full", "rule_low_empty", "rule_high_full", "rule_high_empty"),
    *("discharge_above", "grid_charge_below", "export_first_above", "sell_battery_above"),
    *("reserve", "grid_charge", "export_floor", "generator_charge", "dispatch_load", "critical_load"),
)
SIZE_GENES = 5
DISPATCH_GENES = len(GENES) - SIZE_GENES
MARGIN = 0.04  # of a gene's range at each end gives exactly its least or its most


@cached()
def _stretched(gene: float) -> float:
    return min(max((gene - MARGIN) / (1 - 2 * MARGIN), 0.0), 1.0)


@cached()
def one_of(choices: Array, gene: float) -> float:
    return choices[min(int(gene * len(choices)), len(choices) - 1)]


@cached()
def _rounded(value: float, steps_per_unit: float = 1000) -> float:
    return np.rint(value * steps_per_unit) / steps_per_unit


@cached()
def decode_sizes(
    designs: Designs, genes: Array, most: Array, kw_per_kwh: float, generator_kw: Array, tank_litres: Array
) -> None:
    """`most` bounds the panels, the turbines, and the battery's kWh and kW."""
    for row in range(len(designs)):
        design, gene = designs[row], genes[row]
        design.pv_kw = np.floor(_stretched(gene[0]) ** 2 * most[0] * 10) / 10
        design.turbines = np.rint(_stretched(gene[1]) ** 2 * most[1])
        kwh = np.floor(_stretched(gene[2]) ** 2 * most[2] * 10) / 10
        design.battery_kw = np.floor(min(_stretched(gene[3]) ** 2 * most[3], kwh * kw_per_kwh) * 10) / 10
        design.battery_kwh = kwh if design.battery_kw > 0 else 0.0
        design.generator_kw, design.tank_litres = (
            one_of(generator_kw, gene[4]),
            one_of(tank_litres, gene[4]),
        )


@cached()
def decode_dispatch(
    designs: Designs,
    genes: Array,
    buy_usd: Array,
    sell_usd: Array,
    min_socs: Array,
    peak_kw: float,
    holding_kw: float,
) -> None:
    """`buy_usd` and `sell_usd` are the thresholds of price to choose from.

    A battery with less power than `holding_kw` cannot carry every hour, so its generator may run throughout.
    """
    for row in range(len(designs)):
        design, gene, min_soc = designs[row], genes[row, SIZE_GENES:], min_socs[row]
        design.rule_low_full, design.rule_low_empty = _rounded(2 * gene[0] - 1), _rounded(2 * gene[1] - 1)
        design.rule_high_full, design.rule_high_empty = _rounded(2 * gene[2] - 1), _rounded(2 * gene[3] - 1)
        design.discharge_above_usd_per_kwh = one_of(buy_usd, gene[4])
        design.grid_charge_below_usd_per_kwh = one_of(buy_usd, gene[5])
        design.export_first_above_usd_per_kwh = one_of(sell_usd, gene[6])
        design.sell_battery_above_usd_per_kwh = one_of(sell_usd, gene[7])
        design.reserve_soc = _rounded(min_soc + (1 - min_soc) * _stretched(gene[8]))
        design.grid_charge_soc = _rounded(min_soc + (1 - min_soc) * _stretched(gene[9]))
        design.export_floor_soc = _rounded(min_soc + (1 - min_soc) * _stretched(gene[10]))
        design.generator_charge_soc = _rounded(min_soc + (1 - min_soc) * _stretched(gene[11]))
        design.dispatch_load_kw = _rounded(_stretched(gene[12]) * 1.01 * peak_kw, 100)
        if gene[12] <= MARGIN and 0 < design.battery_kw < holding_kw:
            design.dispatch_load_kw = NEVER_RESTS_KW
        design.critical_load_kw = _rounded(_stretched(gene[13]) * 1.01 * peak_kw, 100)
