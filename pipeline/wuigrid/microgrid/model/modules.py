"""What follows for a design when its battery is bought as modules."""

import numpy as np

from wuigrid.microgrid.kernel.compiled import compiled, inlined
from wuigrid.microgrid.kernel.lanes import Array
from wuigrid.microgrid.model.design import Designs
from wuigrid.microgrid.model.whole_units import BatteryTerms, modules_and_price_usd

_modules_and_price_usd = inlined(modules_and_price_usd)


@compiled
def min_socs(designs: Designs, terms: BatteryTerms, of_modules: float, of_others: float) -> Array:
    """The lowest charge of each design's battery."""
    socs = np.empty(len(designs))
    for row in range(len(designs)):
        n_modules, _ = _modules_and_price_usd(designs[row].battery_kwh, designs[row].battery_kw, terms)
        socs[row] = of_modules if n_modules > 0 else of_others
    return socs


@compiled
def fill_modules(designs: Designs, terms: BatteryTerms, most_kwh: float, most_kw_per_kwh: float) -> None:
    """Give each such battery all that its modules have, within the limits on size."""
    module_kwh, module_kw = terms[-2:]
    for row in range(len(designs)):
        design = designs[row]
        n_modules, _ = _modules_and_price_usd(design.battery_kwh, design.battery_kw, terms)
        if n_modules > 0:
            design.battery_kwh = min(np.rint(n_modules * module_kwh * 1e9) / 1e9, most_kwh)
            kw = min(n_modules * module_kw, design.battery_kwh * most_kw_per_kwh)
            design.battery_kw = np.rint(kw * 1e9) / 1e9
